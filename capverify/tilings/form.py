"""The geometry of one lattice: lengths, minimal bases and nearest points."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from capverify.tilings.roots import Rational, floor_root

Point = tuple[int, int]
Vector = tuple[Rational, Rational]
Basis = tuple[Point, Point]

UNIT: Basis = ((1, 0), (0, 1))
ORIGIN: Point = (0, 0)


def minus(u: Vector, v: Vector) -> Vector:
    return u[0] - v[0], u[1] - v[1]


def cross(u: Vector, v: Vector) -> Rational:
    return u[0] * v[1] - u[1] * v[0]


def combination(basis: Basis, x: int, y: int) -> Point:
    m, n = basis
    return x * m[0] + y * n[0], x * m[1] + y * n[1]


def vector_text(v: Vector) -> str:
    return f"({v[0]}, {v[1]})"


@dataclass(frozen=True)
class Form:
    """The squared length of (x, y) is (xx·x² + xy·x·y + yy·y²) / scale, all in integers."""

    xx: int
    xy: int
    yy: int
    scale: int = 1

    @classmethod
    def of_gram(cls, aa: Rational, ab: Rational, bb: Rational) -> "Form":
        """The form of a basis a, b with these inner products."""
        scale = math.lcm(aa.denominator, (2 * ab).denominator, bb.denominator)
        return cls(int(aa * scale), int(2 * ab * scale), int(bb * scale), scale)

    @property
    def gram(self) -> tuple[Fraction, Fraction, Fraction]:
        return self.norm(UNIT[0]), self.dot(*UNIT), self.norm(UNIT[1])

    @property
    def squared_area(self) -> Fraction:
        """Of the fundamental cell."""
        return Fraction(4 * self.xx * self.yy - self.xy**2, 4 * self.scale**2)

    def norm(self, v: Vector) -> Fraction:
        """The squared length."""
        return Fraction(self._doubled(v, v), 2 * self.scale)

    def dot(self, u: Vector, v: Vector) -> Fraction:
        return Fraction(self._doubled(u, v), 2 * self.scale)

    def _doubled(self, u: Vector, v: Vector) -> Rational:
        mixed = u[0] * v[1] + u[1] * v[0]
        return 2 * self.xx * u[0] * v[0] + self.xy * mixed + 2 * self.yy * u[1] * v[1]

    def minimal_basis(self, basis: Basis = UNIT) -> Basis:
        """Gauss's algorithm: a shortest m, a shortest n independent of it, and m·n ≥ 0."""
        m, n = basis
        while True:
            length = self._doubled(m, m)
            n = combination((m, n), -((2 * self._doubled(m, n) + length) // (2 * length)), 1)
            if self._doubled(n, n) >= length:
                return m, n if self._doubled(m, n) >= 0 else (-n[0], -n[1])
            m, n = n, m

    def squared_gamma(self) -> Fraction:
        """γ² = |m - n|² for a minimal basis: no basis spans a triangle with shorter sides."""
        return self.norm(minus(*self.minimal_basis()))

    def deep_hole(self, basis: Basis = UNIT) -> Vector:
        """A point farthest from the lattice of this basis: the circumcentre of O, m and n."""
        m, n = self.minimal_basis(basis)
        mm, mn, nn = self.norm(m), self.dot(m, n), self.norm(n)
        twice = 2 * (mm * nn - mn * mn)
        x, y = nn * (mm - mn) / twice, mm * (nn - mn) / twice
        return x * m[0] + y * n[0], x * m[1] + y * n[1]

    def nearest(self, point: Vector, basis: Basis = UNIT) -> Point:
        """The nearest point of the lattice of this basis: one of four corners, by Lemma 6.3."""
        m, n = self.minimal_basis(basis)
        x, y = cross(point, n) // cross(m, n), cross(m, point) // cross(m, n)
        unit, (p, q) = _over_one_denominator(point)

        def remoteness(corner: Point) -> Rational:
            gap = p - unit * corner[0], q - unit * corner[1]
            return self._doubled(gap, gap)

        corners = (combination((m, n), x + i, y + j) for i in (0, 1) for j in (0, 1))
        return min(corners, key=remoteness)

    def squared_distance(self, point: Vector, basis: Basis = UNIT) -> Fraction:
        """From a point to the lattice of this basis."""
        return self.norm(minus(point, self.nearest(point, basis)))

    def within(
        self, square: Rational, centre: Vector = ORIGIN, basis: Basis = UNIT
    ) -> Iterator[Point]:
        """The points of the lattice of this basis that are strictly closer than √square."""
        m, n = self.minimal_basis(basis)
        area = cross(m, n)
        unit, (p, q) = _over_one_denominator(
            (Fraction(cross(centre, n), area), Fraction(cross(m, centre), area))
        )
        mm, mn, nn = (int(self._doubled(u, v)) for u, v in ((m, m), (m, n), (n, n)))
        # With X = unit·x - p and Y = unit·y - q, the test is (mm·X + mn·Y)² + spread·Y² ≤ room.
        room = mm * (math.ceil(2 * self.scale * unit * unit * square) - 1)
        if room < 0:
            return
        spread = mm * nn - mn * mn
        rows = floor_root(room // spread)
        for y in range(-((rows - q) // unit), (rows + q) // unit + 1):
            height = unit * y - q
            half, middle = floor_root(room - spread * height**2), mm * p - mn * height
            for x in range(-((half - middle) // (mm * unit)), (half + middle) // (mm * unit) + 1):
                yield x * m[0] + y * n[0], x * m[1] + y * n[1]

    def symmetries(self) -> list[Basis]:
        """The rotations and reflections that fix the lattice, as the images of its basis."""
        m, n = self.minimal_basis()
        short = [combination((m, n), x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)]
        sign = int(cross(m, n))
        return [
            (
                (sign * (n[1] * u[0] - m[1] * v[0]), sign * (n[1] * u[1] - m[1] * v[1])),
                (sign * (m[0] * v[0] - n[0] * u[0]), sign * (m[0] * v[1] - n[0] * u[1])),
            )
            for u in short
            for v in short
            if (self.norm(u), self.dot(u, v), self.norm(v))
            == (self.norm(m), self.dot(m, n), self.norm(n))
        ]


def _over_one_denominator(v: Vector) -> tuple[int, Point]:
    unit = math.lcm(v[0].denominator, v[1].denominator)
    return unit, (int(v[0] * unit), int(v[1] * unit))
