"""What the methods `info` and `chi` of `capverify.lattice(...)` return."""

import math
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from capverify.lattices.results import Result, Rows
from capverify.tilings import chi
from capverify.tilings.estimates import squared_cell_radius
from capverify.tilings.form import Vector, minus, vector_text
from capverify.tilings.limits import MAX_RHOMBIC
from capverify.tilings.rhombic import next_rhombic
from capverify.tilings.roots import Rational, approximately, root_text
from capverify.tilings.sites import TRIANGULAR, Sites
from capverify.tilings.tiling_file import sites_document

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LISTED = 10


@dataclass(frozen=True, repr=False)
class LatticeFacts(Result):
    """The geometry of a lattice. With offsets, γ, r and the minimal basis are those without."""

    _sites: Sites
    _squares: tuple[Fraction, ...]
    _next: Fraction | None
    _point: Vector | None

    @cached_property
    def _lengths(self) -> dict[str, Fraction]:
        """By JSON key, and squared."""
        sites = self._sites
        lengths = {
            "minimum_distance": sites.next_squared_distance(0),
            "gamma": sites.form.squared_gamma(),
            "cell_radius": squared_cell_radius(sites),
            "density": sites.squared_density,
        }
        if self._next is not None:
            lengths["next_distance"] = self._next
        if self._point is not None:
            lengths["point_distance"] = sites.form.norm(
                minus(self._point, sites.nearest(self._point))
            )
        return lengths

    def to_dict(self) -> dict[str, Any]:
        facts = {
            "name": self._sites.name,
            "lattice": sites_document(self._sites),
            "minimal_basis": [list(vector) for vector in self._sites.form.minimal_basis()],
            "squared_distances": [str(square) for square in self._squares],
            **{key: root_text(square) for key, square in self._lengths.items()},
        }
        if self._point is not None:
            facts["nearest_site"] = [str(x) for x in self._sites.nearest(self._point)]
        return facts

    def _headline(self) -> str:
        aa, ab, bb = self._sites.form.gram
        return f"{self._sites.name} lattice: a.a = {aa}, a.b = {ab}, b.b = {bb}"

    def _rows(self) -> Rows:
        sites = self._sites
        rows = [(key.replace("_", " "), approximately(s)) for key, s in self._lengths.items()]
        if self._point is not None:
            rows.append(("nearest site", vector_text(sites.nearest(self._point))))
        if len(sites.offsets) > 1:
            rows.append(("offsets", " ".join(map(vector_text, sites.offsets))))
        return [
            *rows,
            ("minimal basis", " and ".join(map(vector_text, sites.form.minimal_basis()))),
            (
                "rhombic integers" if sites == TRIANGULAR else "squared distances",
                " ".join(map(str, self._squares)),
            ),
        ]


def facts(
    sites: Sites, up_to: Fraction | None, distance: Fraction | None, point: Vector | None
) -> LatticeFacts:
    """`up_to` and `distance` are squared."""
    if up_to is None:
        reach = sites.next_squared_distance(0)
        while len(squares := sites.squared_distances(reach)) < _LISTED:
            reach *= 2
        del squares[_LISTED:]
    else:
        squares = [s for s in sites.squared_distances(up_to * Fraction(101, 100)) if s <= up_to]
    following = None
    if distance is not None:
        quick = sites == TRIANGULAR and distance <= MAX_RHOMBIC
        following = (
            Fraction(next_rhombic(distance)) if quick else sites.next_squared_distance(distance)
        )
    return LatticeFacts(sites, tuple(squares), following, point)


@dataclass(frozen=True, repr=False)
class ChiBounds(Result):
    """Theorem 4.11, sharpened, at one x, or piece by piece."""

    _square: Rational | None

    def figure(self) -> "Figure":
        from capverify.lattices.pictures import chi_figure

        return chi_figure(self._square)

    def to_dict(self) -> dict[str, Any]:
        if self._square is None:
            return {
                side: [{"formula": p.formula, "until": float(p.until) ** 0.25} for p in pieces]
                for side, pieces in (("lower_pieces", chi.LOWER), ("upper_pieces", chi.UPPER))
            }
        lower, upper = chi.squared_bounds(self._square)
        return {
            "x": root_text(self._square),
            "lower": math.sqrt(lower),
            "upper": math.sqrt(upper),
            "exact_lower": root_text(lower),
            "exact_upper": root_text(upper),
        }

    def _headline(self) -> str:
        if self._square is None:
            return "bounds on chi(1, x), from Theorem 4.11, sharpened"
        lower, upper = chi.squared_bounds(self._square)
        name = f"chi(1, {root_text(self._square)})"
        if lower == upper:
            return f"{name} = {approximately(lower)}"
        return f"{approximately(lower)} <= {name} <= {approximately(upper)}"

    def _rows(self) -> Rows:
        rows = [
            (side, f"{piece.formula}, up to x = {float(piece.until) ** 0.25:.4f}")
            for side, pieces in (("lower", chi.LOWER), ("upper", chi.UPPER))
            for piece in (pieces if self._square is None else [chi.piece_at(pieces, self._square)])
        ]
        meaning = "distances (d, x*d) need about chi(1, x) * density * d^2 channels for large d"
        return [*rows, ("counting", meaning)]
