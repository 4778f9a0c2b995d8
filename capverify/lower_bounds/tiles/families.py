"""Closed-form points of the tile-cover polytope: Janssen, Wentzell and Fitzpatrick (2003)."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from capverify.lower_bounds.tiles.nested import Parameters

Point = tuple[Fraction, Fraction, Fraction, Fraction]
"""Prices of the heaviest inner cell, the other inner cells, and the same for the outer cells."""


def theorem_4_1(k: int, u: int) -> dict[int, Point]:
    """The eight cases for the parameters (k, u, 1), by number.

    Case 8 is printed with λ1 = 2u - 1, which for k < 2u - 1 is more than a tile of one cell
    costs. Here λ1 is at most k.
    """
    mu = k // u
    delta = (mu + 1) * u - k
    epsilon = nu = Fraction(1)
    if mu > 1:
        epsilon = min(
            Fraction(delta, k - 2 * u + 1), Fraction(2 * u + mu * delta - delta, k + 1), epsilon
        )
        nu = u - max(Fraction(u - 1, mu), Fraction(delta - 1, mu - 1))
    return {
        1: _point(k, 0, 0, 0),
        2: _point(0, 0, k, 0),
        3: _point(k - (mu - 1) * delta, delta, delta, 0),
        4: _point(delta, delta, k - (mu - 1) * delta, 0),
        5: _point(k - (mu - 1) * delta, delta, epsilon, epsilon),
        6: _point(u, u, 1, 1),
        7: _point(u, u, u, Fraction(k - u, k - 1) if k > 1 else 1),
        8: _point(min(2 * u - 1, k), nu, 1, 1),
    }


def theorem_4_2(k: int, u: int, a: int) -> dict[int, Point]:
    """The two points for ⌊k/u⌋ = 1 and ⌊k/a⌋ = 2; there are none for other parameters.

    The second bound is printed with the heaviest outer cell priced (2k - 3a) + (3a - k). The
    point in its proof, which is the one here, prices that cell 2k - 3a.
    """
    if k // u != 1 or k // a != 2:
        return {}
    alpha = min(Fraction(3 * a - u, 2), Fraction(k - u))
    beta = min(2 * u + 3 * a - 2 * k, u)
    return {1: _point(u, u, u, alpha), 2: _point(beta, beta, 2 * k - 3 * a, 3 * a - k)}


def lowered_theorem_4_1(parameters: Parameters) -> Iterator[tuple[str, Parameters, Point]]:
    """The cases for any parameters: with a lowered to 1, and with k and u counted in units of a."""
    k, u, a = parameters
    for unit in sorted({1, a}):
        lowered = Parameters(k // unit * unit, u // unit * unit, unit)
        for case, (l1, l2, l3, l4) in theorem_4_1(k // unit, u // unit).items():
            yield f"case {case}", lowered, (unit * l1, unit * l2, unit * l3, unit * l4)


def lowered_theorem_4_2(parameters: Parameters) -> Iterator[tuple[str, Parameters, Point]]:
    """The two points, with the parameters lowered as far as the theorem needs."""
    k = min(parameters.k, 2 * parameters.u - 1, 3 * parameters.a - 1)
    if a := min(parameters.a, k // 2):
        lowered = Parameters(k, min(parameters.u, k), a)
        for number, point in theorem_4_2(*lowered).items():
            yield f"point {number}", lowered, point


def family_prices(point: Point, inner: Sequence[int], outer: Sequence[int]) -> list[Fraction]:
    """The point's price for each inner and then each outer cell, given their demands."""
    prices = []
    for demands, heaviest, other in ((inner, *point[:2]), (outer, *point[2:])):
        top = demands.index(max(demands)) if demands else None
        prices += [heaviest if i == top else other for i in range(len(demands))]
    return prices


def family_value(point: Point, k: int, inner: Sequence[int], outer: Sequence[int]) -> Fraction:
    """The bound on the span that the point gives by Theorem 5.1, for these demands."""
    l1, l2, l3, l4 = point
    heaviest = (l1 - l2) * max(inner, default=0) + (l3 - l4) * max(outer, default=0)
    return heaviest + l2 * sum(inner) + l4 * sum(outer) - k


def _point(l1: Fraction | int, l2: Fraction | int, l3: Fraction | int, l4: Fraction | int) -> Point:
    return Fraction(l1), Fraction(l2), Fraction(l3), Fraction(l4)
