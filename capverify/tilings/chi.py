"""What is known of χ(1, x): channels per unit of density and of d₀², for d₁ = x·d₀ large.

Theorem 4.11 of van den Heuvel and McDiarmid (2001). Every piece is a polynomial in x² once it
is squared, and every break point is rational in x⁴, so all of it is exact.
"""

from dataclasses import dataclass
from fractions import Fraction

from capverify.tilings.roots import Rational


@dataclass(frozen=True)
class Piece:
    """While x⁴ ≤ `until`, the square of the bound is c₀ + c₁·x² + c₂·x⁴."""

    formula: str
    until: Fraction
    coefficients: tuple[Rational, Rational, Rational]

    def squared(self, square: Rational) -> Rational:
        constant, linear, quadratic = self.coefficients
        return constant + linear * square + quadratic * square * square


LOWER = (
    Piece("sqrt(3)/2", Fraction(3, 16), (Fraction(3, 4), 0, 0)),
    Piece("2*x^2", Fraction(1, 4), (0, 0, 4)),
    Piece("1", Fraction(1, 3), (1, 0, 0)),
    Piece("sqrt(3)*x^2", Fraction(1), (0, 0, 3)),
)
UPPER = (
    Piece("sqrt(3)/2", Fraction(1, 9), (Fraction(3, 4), 0, 0)),
    Piece("3*sqrt(3)/2*x^2", Fraction(16, 43) ** 2, (0, 0, Fraction(27, 4))),
    Piece("2*x*sqrt(1 - x^2)", Fraction(1, 4), (0, 4, -4)),
    Piece("2*sqrt(x^2 - 1/4)", Fraction(1), (-1, 4, 0)),
)


def piece_at(pieces: tuple[Piece, ...], square: Rational) -> Piece:
    """The piece that holds at x² = `square`, which is from 0 to 1."""
    return next(piece for piece in pieces if square * square <= piece.until)


def squared_bounds(square: Rational) -> tuple[Rational, Rational]:
    """The squares of the lower and of the upper bound."""
    return piece_at(LOWER, square).squared(square), piece_at(UPPER, square).squared(square)
