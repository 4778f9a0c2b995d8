"""Rhombic integers, p² + pq + q²: the squared distances of the triangular lattice."""

import math

from capverify.model.hexagonal import squared_length
from capverify.tilings.form import Point
from capverify.tilings.roots import Rational, ceil_root


def rhombic_point(square: Rational) -> Point:
    """A shortest non-zero (p, q) with p ≥ q ≥ 0 and p² + pq + q² ≥ square, in O(√square) steps."""
    target = max(1, math.ceil(square))
    candidates = (
        ((ceil_root(4 * target - 3 * q * q) - q + 1) // 2, q)
        for q in range(ceil_root(target) + 1)
        if 3 * q * q <= 4 * target
    )
    return min((p for p in candidates if p[0] >= p[1]), key=lambda p: squared_length(*p))


def next_rhombic(square: Rational) -> int:
    """The least positive rhombic integer that is at least `square`, which is (d⁺)² for d²."""
    return squared_length(*rhombic_point(square))
