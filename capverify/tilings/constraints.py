"""Frequency-distance constraints on a generalised lattice (Definition 2.2)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

from capverify.errors import InputError
from capverify.tilings.form import Point
from capverify.tilings.limits import MAX_DISTANCES, MAX_POINTS
from capverify.tilings.roots import Rational, ceil_root, root_text
from capverify.tilings.sites import SQUARE, TRIANGULAR, Link, Sites
from capverify.tilings.sublattices import Sublattice, is_first_of_its_shape, of_index, short_vectors


@dataclass(frozen=True)
class Constraints:
    """Two sites closer than the root of `squares[i]` may not have labels exactly i apart.

    hops: distances count the edges of the lattice graph, as in Theorem 3.2.
    """

    sites: Sites
    squares: tuple[Rational, ...]
    hops: bool = False

    def __post_init__(self) -> None:
        if not 1 <= len(self.squares) <= MAX_DISTANCES:
            raise InputError(f"give from 1 to {MAX_DISTANCES} distances, the co-channel one first.")
        if self.hops and self.sites not in (TRIANGULAR, SQUARE):
            raise InputError("hops are counted on the triangular and the square lattice only.")

    def __str__(self) -> str:
        distances = ", ".join(map(root_text, self.squares))
        return f"{self.sites.name} lattice, distances ({distances}){' in hops' * self.hops}"

    @property
    def non_increasing(self) -> bool:
        return self.squares == self.relaxed().squares

    def relaxed(self) -> "Constraints":
        """The largest non-increasing vector that asks for no more than this one."""
        return replace(self, squares=tuple(accumulate(self.squares, min)))

    def measure(self, link: Link) -> Rational:
        """The squared distance that a link covers."""
        if not self.hops:
            return self.sites.squared_length(link)
        p, q = link[2]
        return (abs(p) + abs(q) if self.sites == SQUARE else max(abs(p), abs(q), abs(p + q))) ** 2

    @cached_property
    def links(self) -> tuple[list[Link], ...]:
        """For each difference of labels, the links that may not have it."""
        found: dict[Rational, list[Link]] = {}
        total = 0
        for square in self.squares:
            if square not in found:
                links = self.sites.links(square)  # a path is no shorter than the straight line
                found[square] = [k for k in links if not self.hops or self.measure(k) < square]
            if (total := total + len(found[square])) > MAX_POINTS:
                raise InputError(
                    f"the distances together reach more sites than the limit of {MAX_POINTS:,}."
                )
        return tuple(found[square] for square in self.squares)

    def require_small(self) -> None:
        """Refuse distances past the limits before any other work is spent on them."""
        _ = self.links

    def admits(self, period: Sublattice) -> bool:
        """Whether this can be a co-channel lattice: its minimum distance is at least d₀."""
        vectors: list[Point] = short_vectors(self.sites.form, period)
        if not self.hops:
            del vectors[1:]
        return all(self.measure((0, 0, v)) >= self.squares[0] for v in vectors)

    @property
    def least_index(self) -> int:
        """No co-channel lattice has a smaller index, as none packs better than a triangular one."""
        square = Fraction(self.squares[0])
        if self.hops:  # a straight line is at least 1/√2 or √3/2 of the hops between its ends
            square *= Fraction(1, 2) if self.sites == SQUARE else Fraction(3, 4)
        return max(1, ceil_root(3 * square**2 / (4 * self.sites.form.squared_area)))

    def periods(self, index: int) -> Iterator[Sublattice]:
        """The co-channel lattices of this index, leaving out rotated and mirrored copies."""
        for period in of_index(index):
            if self.admits(period) and is_first_of_its_shape(period, self._symmetries):
                yield period

    @cached_property
    def _symmetries(self) -> list[tuple[Point, Point]]:
        return self.sites.form.symmetries() if len(self.sites.offsets) == 1 else []
