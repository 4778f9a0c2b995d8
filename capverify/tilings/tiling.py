"""Periodic labellings, and the finite test that decides them on the whole infinite lattice."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from capverify.errors import InputError
from capverify.tilings.constraints import Constraints
from capverify.tilings.form import Point, vector_text
from capverify.tilings.limits import MAX_TILE
from capverify.tilings.roots import Rational, root_text
from capverify.tilings.sites import Link, Site, Sites
from capverify.tilings.sublattices import Sublattice


@dataclass(frozen=True)
class Tiling:
    """A labelling that repeats along `period`. Site (j, p) has `labels[j·index + class of p]`."""

    sites: Sites
    period: Sublattice
    labels: tuple[int, ...]

    @classmethod
    def tabulate(cls, sites: Sites, period: Sublattice, label: Callable[[Point], int]) -> "Tiling":
        """Read one period off a labelling of a plain lattice."""
        require_small(sites, period.index)
        return cls(sites, period, tuple(label(period.point(c)) for c in range(period.index)))

    @property
    def channels(self) -> int:
        """The paper's span, which is capverify's span + 1."""
        return max(self.labels) - min(self.labels) + 1

    @property
    def strict(self) -> bool:
        return len(set(self.labels)) == len(self.labels)

    def label(self, site: Site) -> int:
        return self.labels[site[0] * self.period.index + self.period.class_of(site[1])]


@dataclass(frozen=True)
class Clash:
    """Two sites whose labels differ by an amount that their distance forbids."""

    places: tuple[str, str]
    labels: tuple[int, int]
    square: Rational
    needed: Rational

    def __str__(self) -> str:
        (here, there), (a, b) = self.places, self.labels
        return (
            f"label {a} at {here} and label {b} at {there} are {root_text(self.square)} apart "
            f"and need {root_text(self.needed)}"
        )


def require_small(sites: Sites, index: int) -> None:
    if (size := index * len(sites.offsets)) > MAX_TILE:
        raise InputError(f"one period would hold {size:,} sites, and the limit is {MAX_TILE:,}.")


def first_clash(tiling: Tiling, constraints: Constraints) -> Clash | None:
    """None exactly if the labelling is feasible on the whole infinite lattice.

    Shifting a pair of sites by a period keeps its labels and its distance. So it is enough to
    take the first site from one period, and the second from the finitely many in its reach.
    """
    period, sites = tiling.period, tiling.sites
    for difference, links in enumerate(constraints.links):
        for start, (i, j, step) in _forbidden_pairs(tiling, links, difference):
            p, q = period.point(start)
            ends = (i, (p, q)), (j, (p + step[0], q + step[1]))
            return Clash(
                (vector_text(sites.vector(ends[0])), vector_text(sites.vector(ends[1]))),
                (tiling.label(ends[0]), tiling.label(ends[1])),
                constraints.measure((i, j, step)),
                constraints.squares[difference],
            )
    return None


def _forbidden_pairs(
    tiling: Tiling, links: list[Link], difference: int
) -> Iterator[tuple[int, Link]]:
    """Each class and link from it along which the label rises by exactly `difference`."""
    period, index = tiling.period, tiling.period.index
    reach: list[dict[tuple[int, int], Link]] = [{} for _ in tiling.sites.offsets]
    for link in links:
        reach[link[0]][link[1], period.class_of(link[2])] = link
    holders: dict[int, list[int]] = {}
    for number, label in enumerate(tiling.labels):
        holders.setdefault(label, []).append(number)
    for number, label in enumerate(tiling.labels):
        i, start = divmod(number, index)
        others = holders.get(label + difference, [])
        # Both loops find the same pairs; the shorter is taken.
        if len(others) < len(reach[i]):
            p, q = period.point(start)
            for other in others:
                key = other // index, period.moved(other % index, (-p, -q))
                if key in reach[i]:
                    yield start, reach[i][key]
        else:
            for link in reach[i].values():
                other = link[1] * index + period.moved(start, link[2])
                if tiling.labels[other] == label + difference:
                    yield start, link


def validated(tiling: Tiling, constraints: Constraints) -> Tiling:
    """Let a tiling that capverify built pass only if it is feasible."""
    if clash := first_clash(tiling, constraints):
        raise RuntimeError(f"a construction for the {constraints} failed: {clash}")
    return tiling
