"""What is known of χ(1, x): channels per unit of density and of d₀², for d₁ = x·d₀ large.

Theorem 4.11 of van den Heuvel and McDiarmid (2001), but between 1/√3 and 1/√2 the upper bound is
the sharper one of the ledger's lattices/theorem-4.11-sharpened. Every piece is rational in x² once
it is squared, and every break point is rational in x⁴, so all of it is exact.
"""

from dataclasses import dataclass
from fractions import Fraction

from capverify.tilings.roots import Rational


@dataclass(frozen=True)
class Piece:
    """While x⁴ ≤ `until`, the square of the bound is (c₀ + c₁·x² + c₂·x⁴) / x^`divisor`."""

    formula: str
    until: Fraction
    coefficients: tuple[Rational, Rational, Rational]
    divisor: int = 0

    def squared(self, square: Rational) -> Rational:
        constant, linear, quadratic = self.coefficients
        top = constant + linear * square + quadratic * square * square
        return top / Fraction(square) ** (self.divisor // 2)


LOWER = (
    Piece("sqrt(3)/2", Fraction(3, 16), (Fraction(3, 4), 0, 0)),
    Piece("2*x^2", Fraction(1, 4), (0, 0, 4)),
    Piece("1", Fraction(1, 3), (1, 0, 0)),
    Piece("sqrt(3)*x^2", Fraction(1), (0, 0, 3)),
)
UPPER = (
    Piece("sqrt(3)/2", Fraction(1, 9), (Fraction(3, 4), 0, 0)),
    Piece("sqrt(4*x^2 - 1)/(2*x^2)", Fraction(1, 4), (Fraction(-1, 4), 1, 0), divisor=4),
    Piece("2*sqrt(x^2 - 1/4)", Fraction(1), (-1, 4, 0)),
)


def piece_at(pieces: tuple[Piece, ...], square: Rational) -> Piece:
    """The piece that holds at x² = `square`, which is from 0 to 1."""
    return next(piece for piece in pieces if square * square <= piece.until)


def squared_bounds(square: Rational) -> tuple[Rational, Rational]:
    """The squares of the lower and of the upper bound."""
    return piece_at(LOWER, square).squared(square), piece_at(UPPER, square).squared(square)
