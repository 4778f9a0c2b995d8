"""A generalised lattice: finitely many shifted copies of one lattice."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice

from capverify.errors import InputError
from capverify.tilings.form import ORIGIN, Form, Point, Vector, minus
from capverify.tilings.limits import MAX_POINTS
from capverify.tilings.roots import Rational, root_text

Plane = tuple[float, float]
Site = tuple[int, Point]
"""The number of an offset, and the lattice point that is added to it."""
Link = tuple[int, int, Point]
"""(i, j, v): from site (i, p) to site (j, p + v), for every lattice point p."""


@dataclass(frozen=True)
class Sites:
    """The sites u + L for each offset u. No two offsets differ by a point of the lattice L.

    axes: where the basis lies in the plane, if not with its first vector along the x-axis.
          Only pictures and the positions of a network use it.
    """

    form: Form
    offsets: tuple[Vector, ...] = (ORIGIN,)
    axes: tuple[Plane, Plane] | None = field(default=None, compare=False)

    @property
    def name(self) -> str:
        known = next((name for name, sites in NAMED.items() if sites == self), None)
        return known or ("rational" if len(self.offsets) == 1 else "generalised")

    @property
    def squared_density(self) -> Fraction:
        return len(self.offsets) ** 2 / self.form.squared_area

    def vector(self, site: Site) -> Vector:
        (x, y), (p, q) = self.offsets[site[0]], site[1]
        return x + p, y + q

    def in_plane(self, v: Vector) -> Plane:
        a, b = self.axes or self._upright_axes()
        return v[0] * a[0] + v[1] * b[0], v[0] * a[1] + v[1] * b[1]

    def _upright_axes(self) -> tuple[Plane, Plane]:
        aa, ab, _ = self.form.gram
        return (math.sqrt(aa), 0.0), (ab / math.sqrt(aa), math.sqrt(self.form.squared_area / aa))

    def around(self, centre: Vector, square: Rational) -> Iterator[Site]:
        """The sites that are strictly closer than √square to a point."""
        for j, offset in enumerate(self.offsets):
            for point in self.form.within(square, minus(centre, offset)):
                yield j, point

    def nearest(self, point: Vector) -> Vector:
        """The site that is nearest to a point."""
        near = (
            self.vector((j, self.form.nearest(minus(point, offset))))
            for j, offset in enumerate(self.offsets)
        )
        return min(near, key=lambda site: self.form.norm(minus(point, site)))

    def links(self, square: Rational) -> list[Link]:
        """Every way from a site to another that is strictly closer than √square."""
        every = (
            (i, j, point)
            for i, offset in enumerate(self.offsets)
            for j, point in self.around(offset, square)
            if i != j or point != ORIGIN
        )
        links = list(islice(every, MAX_POINTS + 1))
        if len(links) > MAX_POINTS:
            raise InputError(
                f"the distance {root_text(square)} reaches more sites than the limit of "
                f"{MAX_POINTS:,}. Check that it is in the unit of the lattice."
            )
        return links

    def squared_length(self, link: Link) -> Fraction:
        i, j, point = link
        return self.form.norm(point if i == j else minus(self.vector((j, point)), self.offsets[i]))

    def squared_distances(self, below: Rational) -> list[Fraction]:
        """The squared distances between sites. On the triangular lattice: the rhombic integers."""
        return sorted({self.squared_length(link) for link in self.links(below)})

    def next_squared_distance(self, square: Rational) -> Fraction:
        """(d⁺)², where d⁺ is the least distance between two sites that is at least d."""
        shortest = self.form.norm(self.form.minimal_basis()[0])
        # A multiple of the shortest vector is long enough, so nothing beyond it is needed.
        enough = shortest * (math.isqrt(math.floor(square / shortest)) + 1) ** 2
        return min([enough, *(s for s in self.squared_distances(enough) if s >= square)])


TRIANGULAR = Sites(Form(1, 1, 1))
SQUARE = Sites(Form(1, 0, 1))
HONEYCOMB = Sites(Form(3, 3, 3), (ORIGIN, (Fraction(1, 3), Fraction(1, 3))))
NAMED = {"triangular": TRIANGULAR, "square": SQUARE, "honeycomb": HONEYCOMB}
"""In each of these the closest sites are 1 apart."""
