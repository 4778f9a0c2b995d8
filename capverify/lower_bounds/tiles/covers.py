"""The tile-cover program of Janssen, Wentzell and Fitzpatrick (2003), section 4, for any (k, u, a).

There are exponentially many tiles but few shapes, so the program counts tiles by shape. By the
Gale-Ryser theorem, tiles of given shapes can be placed to cover the demands exactly if, for
every j, they can cover the total of the j heaviest inner cells, and the same for the outer ones.
(Where this places a big tile's second layer outside its first, other tiles do it at no more cost.)
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate

from capverify.lower_bounds.programs import Program, Row, integer_minimum, linear_minimum
from capverify.lower_bounds.tiles.nested import Parameters, Shape, shapes, tile_cost


@dataclass(frozen=True)
class FractionalCover:
    """A point of the polytope TC that solves the dual program, and its value."""

    cost: Fraction
    inner_prices: list[Fraction]
    outer_prices: list[Fraction]


@dataclass(frozen=True)
class IntegerCover:
    """A proved lower bound on τ and, if the search showed that it is τ, a cover of that cost."""

    cost: int
    tiles: dict[Shape, int] | None


def fractional_cover(
    parameters: Parameters, inner: Sequence[int], outer: Sequence[int]
) -> FractionalCover:
    """Solve the linear relaxation and its dual, for these demands."""
    program, _ = _program(parameters, inner, outer)
    multipliers = [max(y, Fraction(0)) for y in linear_minimum(program).multipliers]
    # Rounding may leave the polytope by a hair. Shrinking towards 0 leads back into it.
    scale = math.lcm(*(y.denominator for y in multipliers))
    totals = [0] * len(program.costs)
    for row, y in zip(program.rows, multipliers, strict=True):
        if whole := int(y * scale):
            for j, a in row.terms.items():
                totals[j] += a * whole
    pairs = zip(totals, program.costs, strict=True)
    over = max((Fraction(t, cost * scale) for t, cost in pairs if t > cost * scale), default=1)
    multipliers = [y / over for y in multipliers]
    cost = sum((y * row.rhs for row, y in zip(program.rows, multipliers, strict=True)), Fraction(0))
    return FractionalCover(
        cost, _prices(inner, multipliers[: len(inner)]), _prices(outer, multipliers[len(inner) :])
    )


def integer_cover(
    parameters: Parameters,
    inner: Sequence[int],
    outer: Sequence[int],
    deadline: float = math.inf,
    *,
    big: bool = True,
) -> IntegerCover:
    """Solve the integer program, for these demands, with or without the `big` tiles."""
    program, columns = _program(parameters, inner, outer, big)
    result = integer_minimum(program, deadline)
    if result.point is None:
        return IntegerCover(result.value, None)
    counts = zip(columns, result.point, strict=True)
    return IntegerCover(result.value, {shape: count for shape, count in counts if count})


def shape_count(inner: int, outer: int) -> int:
    """How many shapes `shapes` yields."""
    return (inner + 1) * (outer + 1) - 1 + math.comb(inner + 1, 2) * math.comb(outer + 1, 2)


def _program(
    parameters: Parameters, inner: Sequence[int], outer: Sequence[int], big: bool = True
) -> tuple[Program, list[Shape]]:
    k, u, a = parameters
    # A big tile's first layer can be filled up to k at no cost.
    least_n, least_m = min(k // u, len(inner)), min(k // a, len(outer))
    columns = [
        shape
        for shape in shapes(len(inner), len(outer))
        if not shape.n2 or (big and shape.n >= least_n and shape.m >= least_m)
    ]
    more_than_needed = sum(inner) + sum(outer) + 1
    program = Program()
    for shape in columns:
        program.variable(tile_cost(parameters, shape), more_than_needed)
    for demands, layers in (
        (inner, [(shape.n, shape.n2) for shape in columns]),
        (outer, [(shape.m, shape.m2) for shape in columns]),
    ):
        for j, total in enumerate(accumulate(sorted(demands, reverse=True)), 1):
            terms = {i: min(j, one) + min(j, two) for i, (one, two) in enumerate(layers) if one}
            program.rows.append(Row(terms, total))
    return program, columns


def _prices(demands: Sequence[int], multipliers: list[Fraction]) -> list[Fraction]:
    """A cell's price is the sum of the multipliers of the rows that count its demand."""
    prices = [Fraction(0)] * len(demands)
    lightest_first = sorted(range(len(demands)), key=demands.__getitem__)
    for i, price in zip(lightest_first, accumulate(reversed(multipliers)), strict=True):
        prices[i] = price
    return prices
