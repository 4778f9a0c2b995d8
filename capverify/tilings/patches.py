"""Finite patches. Whatever a patch needs, the infinite lattice needs too."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import islice

from capverify.model.fields import Pair
from capverify.model.instance import Instance
from capverify.runtime.cadical import Solver
from capverify.tilings.constraints import Constraints
from capverify.tilings.form import ORIGIN
from capverify.tilings.limits import MAX_PATCH, MAX_SAT_LITERALS
from capverify.tilings.quotient_sat import UndecidedError, decide
from capverify.tilings.sites import TRIANGULAR, Link, Site, Sites

_SMALL_CLIQUE = 20
_RADII = (0.499, 0.6, 0.8, 1, 1.25, 1.6, 2, 2.5, 3)
"""Of the patches that are tried in turn, in longest distances."""


def central_sites(sites: Sites, count: int) -> list[Site]:
    """So many sites, as near to the origin as can be."""
    square = sites.form.norm(sites.form.minimal_basis()[0])
    while len(near := list(sites.around(ORIGIN, square))) < count:
        square *= 2
    return sorted(near, key=lambda site: (sites.form.norm(sites.vector(site)), site))[:count]


def growing_patches(constraints: Constraints) -> Iterator[list[Site]]:
    sites = constraints.sites
    largest = central_sites(sites, MAX_PATCH)
    lengths = [sites.form.norm(sites.vector(site)) for site in largest]
    squares = (Fraction(radius) ** 2 * max(constraints.squares) for radius in _RADII)
    for count in sorted({sum(length <= square for length in lengths) for square in squares}):
        yield largest[:count]


def attempts(constraints: Constraints) -> list[tuple[Constraints, list[Site]]]:
    """Patches to try in turn, each with distances that ask for no more than the given ones.

    A large clique with several separations has too many states for a price proof, so one with
    a single separation goes first: that of the strongest term of Theorem 4.2.
    """
    queue = [(constraints, patch) for patch in growing_patches(constraints)]
    squares = constraints.relaxed().squares
    j = max(range(len(squares)), key=lambda i: (i + 1) * squares[i])
    flat = replace(constraints, squares=(squares[j],) * (j + 1))
    if flat != constraints and len(queue[0][1]) > _SMALL_CLIQUE:
        queue[:0] = [(flat, patch) for patch in islice(growing_patches(flat), 2)]
    return queue


def _forbidden(constraints: Constraints, patch: Sequence[Site]) -> dict[Pair, list[int]]:
    """Each pair of sites, to the differences that their labels may not have."""
    by_link: dict[Link, list[int]] = {}
    pairs = {}
    for u, (i, (p, q)) in enumerate(patch):
        for v, (j, (x, y)) in enumerate(patch[u + 1 :], u + 1):
            if (link := (i, j, (x - p, y - q))) not in by_link:
                square = constraints.measure(link)
                by_link[link] = [n for n, d in enumerate(constraints.squares) if square < d]
            if by_link[link]:
                pairs[u, v] = by_link[link]
    return pairs


def patch_instance(constraints: Constraints, patch: Sequence[Site]) -> Instance:
    """The patch as a network, with the constraints lowered to non-increasing ones.

    Cells are named by their coordinates in the basis.
    """
    relaxed, sites = constraints.relaxed(), constraints.sites
    vectors = [sites.vector(site) for site in patch]
    hexagonal = sites == TRIANGULAR
    return Instance(
        cells=tuple(f"{x},{y}" for x, y in vectors),
        demands=(1,) * len(patch),
        cosite=(1,) * len(patch),
        separations={pair: len(gaps) for pair, gaps in _forbidden(relaxed, patch).items()},
        name=f"{sites.name}-patch-{len(patch)}",
        positions=tuple(p for _, p in patch) if hexagonal else tuple(map(sites.in_plane, vectors)),
        geometry="hexagonal" if hexagonal else "plane",
    )


def solver_bound(
    constraints: Constraints, patch: Sequence[Site], low: int, high: int, deadline: float
) -> int:
    """Raise a lower bound on the channels towards `high` while SAT finds the patch infeasible.

    This takes any vector. There is no certificate, so the result is the solver's word.
    """
    pairs = _forbidden(constraints, patch)
    while low < high and 4 * low * sum(map(len, pairs.values())) <= MAX_SAT_LITERALS:
        with Solver() as solver:
            for v in range(len(patch)):
                solver.add_clause(list(range(v * low + 1, (v + 1) * low + 1)))
            for (u, v), differences in pairs.items():
                if time.monotonic() > deadline:
                    return low
                for gap in {*differences, *(-n for n in differences)}:
                    for label in range(max(1, 1 - gap), min(low, low - gap) + 1):
                        solver.add_clause([-(u * low + label), -(v * low + label + gap)])
            try:
                if decide(solver, float("inf"), deadline):
                    return low
            except UndecidedError:
                return low
        low += 1
    return low
