"""Sublattices of finite index, and the classes of the quotient group."""

from collections.abc import Iterator
from dataclasses import dataclass

from capverify.tilings.form import Basis, Form, Point, combination
from capverify.tilings.roots import floor_root


@dataclass(frozen=True, order=True)
class Sublattice:
    """The lattice with basis (width, 0), (shear, height), where 0 ≤ shear < width.

    Each sublattice has exactly one such basis (its Hermite normal form). The points with
    0 ≤ p < width and 0 ≤ q < height represent the classes, which are numbered q·width + p.
    """

    width: int
    shear: int
    height: int

    @classmethod
    def spanned_by(cls, s: Point, t: Point) -> "Sublattice":
        """The two vectors must be independent."""
        while s[1]:
            s, t = combination((s, t), -(t[1] // s[1]), 1), s
        if t[1] < 0:
            t = -t[0], -t[1]
        return cls(abs(s[0]), t[0] % abs(s[0]), t[1])

    @property
    def basis(self) -> Basis:
        return (self.width, 0), (self.shear, self.height)

    @property
    def index(self) -> int:
        return self.width * self.height

    def class_of(self, point: Point) -> int:
        turns, q = divmod(point[1], self.height)
        return q * self.width + (point[0] - turns * self.shear) % self.width

    def point(self, number: int) -> Point:
        return number % self.width, number // self.width

    def moved(self, number: int, step: Point) -> int:
        """The class that a step leads to."""
        return self.class_of((number % self.width + step[0], number // self.width + step[1]))


def of_index(index: int) -> Iterator[Sublattice]:
    for small in range(1, floor_root(index) + 1):
        if index % small == 0:
            for width in sorted({index // small, small}, reverse=True):
                for shear in range(width):
                    yield Sublattice(width, shear, index // width)


def is_first_of_its_shape(sublattice: Sublattice, symmetries: list[Basis]) -> bool:
    """True for exactly one of the sublattices that the symmetries map to each other."""
    s, t = sublattice.basis
    return all(
        sublattice <= Sublattice.spanned_by(combination(image, *s), combination(image, *t))
        for image in symmetries
    )


def short_vectors(form: Form, sublattice: Sublattice) -> list[Point]:
    """Up to sign, every vector that is less than √3 times as long as the shortest, and more."""
    basis = form.minimal_basis(sublattice.basis)
    return [combination(basis, x, y) for x, y in ((1, 0), (0, 1), (1, -1), (1, 1))]
