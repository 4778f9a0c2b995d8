"""Experiments on the geometry of lattices, and the stock of lattices that all of them use."""

import math
import random
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import Any

import sympy

from capverify.ledger.experiment import Case, experiment
from capverify.tilings.estimates import squared_cell_radius
from capverify.tilings.form import ORIGIN, Form, Vector, combination, cross, minus, vector_text
from capverify.tilings.rhombic import next_rhombic
from capverify.tilings.roots import Rational, rational_root
from capverify.tilings.sites import HONEYCOMB, SQUARE, TRIANGULAR, Sites
from capverify.tilings.sublattices import Sublattice, of_index

PLAIN = (
    TRIANGULAR,
    SQUARE,
    Sites(Form.of_gram(1, Fraction(1, 3), Fraction(3, 2))),
    Sites(Form.of_gram(1, 0, 2)),
)
GENERALISED = (HONEYCOMB, Sites(Form(2, 0, 3), (ORIGIN, (Fraction(1, 2), Fraction(1, 3)))))


def root(square: Rational) -> Any:
    """An exact number that statements can compute with."""
    if (exact := rational_root(square)) is not None:
        return exact
    return sympy.sqrt(sympy.Rational(square.numerator, square.denominator))


def square_of(distance: Any) -> Fraction:
    """The square of a value from a claim's range, which must come out rational."""
    return Fraction(str(distance**2))


def described(sites: Sites, **more: object) -> dict[str, str]:
    about = {"lattice": sites.name, "gram": ", ".join(map(str, sites.form.gram))}
    if len(sites.offsets) > 1:
        about["offsets"] = " ".join(map(vector_text, sites.offsets))
    return about | {name: str(value) for name, value in more.items()}


def _box(reach: int) -> list[tuple[int, int]]:
    return list(product(range(-reach, reach + 1), range(-reach, reach + 1)))


@experiment("rhombic-integers", numbers="next_square scanned position")
def rhombic_integers(square: int) -> Iterator[Case]:
    """(d⁺)² by formula and by a scan of the triangular lattice, and its place in the list."""
    following = next_rhombic(square)
    yield Case(
        {
            "next_square": following,
            "scanned": TRIANGULAR.next_squared_distance(square),
            "position": len(TRIANGULAR.squared_distances(following + 1)),
        }
    )


@experiment("cell-structures", numbers="density radius", truths="triangular")
def cell_structures() -> Iterator[Case]:
    """The density and the covering radius of the triangular and the square lattice."""
    for sites in (TRIANGULAR, SQUARE):
        values = {
            "density": root(sites.squared_density),
            "radius": root(squared_cell_radius(sites)),
        }
        yield Case(values | {"triangular": sites == TRIANGULAR}, about=described(sites))


@experiment("quotient-orders", numbers="cosets")
def quotient_orders(s1: int, s2: int, t1: int, t2: int) -> Iterator[Case]:
    """The lattice points in the half-open parallelogram on s and t, which are one to a coset."""
    s, t = (s1, s2), (t1, t2)
    area = int(cross(s, t))
    inside = [
        v
        for v in _box(max(abs(s1) + abs(t1), abs(s2) + abs(t2)))
        if cross(v, t) // area == cross(s, v) // area == 0
    ]
    period = Sublattice.spanned_by(s, t)
    yield Case({"cosets": len({period.class_of(v) for v in inside})})


@experiment("gammas", numbers="by_definition by_minimal_basis", truths="triangular")
def gammas(aa: int, ab: Rational, bb: int) -> Iterator[Case]:
    """γ² over all bases with coordinates up to 3, and from a minimal basis."""
    form = Form.of_gram(aa, ab, bb)
    longest = (
        max(form.norm(a), form.norm(b), form.norm(minus(a, b)))
        for a, b in product(_box(3), repeat=2)
        if cross(a, b) == 1
    )
    yield Case(
        {
            "by_definition": min(longest),
            "by_minimal_basis": form.squared_gamma(),
            "triangular": form == TRIANGULAR.form,
        }
    )


@experiment("nearest-points", numbers="corners any_corners scanned")
def nearest_points(index: int) -> Iterator[Case]:
    """Squared distances from 3 random points to each sublattice of this index, in 4 lattices.

    `any_corners` takes the cell of a basis that need not be minimal.
    """
    rng = random.Random(index)
    for sites, period, _ in product(PLAIN, of_index(index), range(3)):
        point: Vector = (Fraction(rng.randint(-24, 24), 12), Fraction(rng.randint(-24, 24), 12))
        members = (v for v in _box(4 + math.isqrt(4 * index)) if period.class_of(v) == 0)
        s, t = period.basis
        x, y = cross(point, t) // index, cross(s, point) // index
        cell = (combination(period.basis, x + i, y + j) for i, j in product((0, 1), repeat=2))
        yield Case(
            {
                "any_corners": min(sites.form.norm(minus(point, v)) for v in cell),
                "corners": sites.form.squared_distance(point, period.basis),
                "scanned": min(sites.form.norm(minus(point, v)) for v in members),
            },
            about=described(sites, sublattice=period.basis, point=vector_text(point)),
        )
