"""Exact work with square roots of rationals."""

import math
from fractions import Fraction

Rational = Fraction | int

_PRECISION = 10**30


def floor_root(square: Rational) -> int:
    return math.isqrt(math.floor(square))


def ceil_root(square: Rational) -> int:
    root = floor_root(square)
    return root if root * root == square else root + 1


def root_above(square: Rational) -> Fraction:
    """A rational that is at least the root, and within 1e-30 of it."""
    return Fraction(ceil_root(square * _PRECISION**2), _PRECISION)


def root_below(square: Rational) -> Fraction:
    """A rational that is at most the root, and within 1e-30 of it."""
    return Fraction(floor_root(square * _PRECISION**2), _PRECISION)


def rational_root(square: Rational) -> Fraction | None:
    root = Fraction(math.isqrt(square.numerator), math.isqrt(square.denominator))
    return root if root * root == square else None


def reaches_sum(whole: Rational, first: Rational, second: Rational) -> bool:
    """Whether √whole ≥ √first + √second."""
    rest = whole - first - second
    return rest >= 0 and rest * rest >= 4 * first * second


def root_text(square: Rational) -> str:
    """A distance in the notation that the command line reads."""
    root = rational_root(square)
    return f"sqrt({square})" if root is None else str(root)


def approximately(square: Rational) -> str:
    """A root exactly and, unless it is a whole number, in decimals too."""
    text = root_text(square)
    return text if text.isdigit() else f"{text} ({math.sqrt(square):.5g})"
