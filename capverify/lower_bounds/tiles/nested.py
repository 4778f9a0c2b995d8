"""Nested cliques and their tiles: Janssen, Wentzell and Fitzpatrick (2003), sections 2 and 3."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import accumulate, combinations, product
from typing import NamedTuple

from capverify.lower_bounds.bound import Cells
from capverify.lower_bounds.survey import common_cosite
from capverify.model.instance import Instance


class Parameters(NamedTuple):
    """The separations k ≥ u ≥ a: within a cell, at an inner cell, and between outer cells."""

    k: int
    u: int
    a: int


class Shape(NamedTuple):
    """A tile on n inner and m outer cells. A big tile holds n2 and m2 of them twice."""

    n: int
    m: int
    n2: int = 0
    m2: int = 0


@dataclass(frozen=True)
class NestedClique:
    """Inner cells (the paper's Q) and outer cells (R) that have at least these separations."""

    inner: Cells
    outer: Cells
    parameters: Parameters

    @property
    def cells(self) -> Cells:
        return self.inner + self.outer

    def shape_of(self, tile: Iterable[int]) -> Shape:
        """The shape of a tile that is given as its cells, those of value 2 twice."""
        counts = Counter(tile)
        inner, outer = ([counts[v] for v in part if counts[v]] for part in (self.inner, self.outer))
        return Shape(len(inner), len(outer), inner.count(2), outer.count(2))


def as_nested_clique(
    instance: Instance, inner: Iterable[int], outer: Iterable[int]
) -> NestedClique | None:
    """These cells with the largest parameters that they have, or None if they are no clique.

    If no cell has two channels, every k fits, and it is taken to be u.
    """
    inner, outer = tuple(inner), tuple(outer)
    if not inner + outer:
        return None
    at_inner = [instance.separation(*p) for p in (*combinations(inner, 2), *product(inner, outer))]
    among_outer = [instance.separation(*p) for p in combinations(outer, 2)]
    u = min(at_inner or among_outer or [instance.cosite[(inner + outer)[0]]])
    k = common_cosite(instance, inner + outer, default=u)
    a = min(k, u, *among_outer)
    return NestedClique(inner, outer, Parameters(k, min(k, u), a)) if a else None


def tile_cost(parameters: Parameters, shape: Shape) -> int:
    """Table 1: the band that a tile takes up when it is repeated."""
    k, u, a = parameters
    n, m, n2, m2 = shape
    if n2:
        return max(k, n * u) + max(k, m * a) + n2 * u + m2 * a + u - a
    return max(k, n * u + m * a + (u - a if n and m else 0))


def patch_cost(parameters: Parameters, shape: Shape) -> int:
    """Table 2: the cost of the last tile of a plan, which links up with nothing."""
    k, u, a = parameters
    n, m, n2, m2 = shape
    if n2:
        return (n + n2) * u + (m2 - 1) * a + max(k, m * a)
    return n * u + (m - 1) * a if m else (n - 1) * u


def shapes(inner: int, outer: int) -> Iterator[Shape]:
    """The shapes of all tiles of a nested clique with this many inner and outer cells."""
    for n, m in product(range(inner + 1), range(outer + 1)):
        if n or m:
            yield Shape(n, m)
        for n2, m2 in product(range(1, n + 1), range(1, m + 1)):
            yield Shape(n, m, n2, m2)


def dearest_tiles(
    inner_prices: Sequence[Fraction], outer_prices: Sequence[Fraction]
) -> Iterator[tuple[Shape, Fraction]]:
    """Each shape, with the highest total price of a tile of that shape."""
    inner, outer = (
        [Fraction(0), *accumulate(sorted(prices, reverse=True))]
        for prices in (inner_prices, outer_prices)
    )
    for shape in shapes(len(inner_prices), len(outer_prices)):
        yield shape, inner[shape.n] + inner[shape.n2] + outer[shape.m] + outer[shape.m2]


def violated_tile(
    parameters: Parameters, inner_prices: Sequence[Fraction], outer_prices: Sequence[Fraction]
) -> Shape | None:
    """The shape of a tile priced above its cost, or None if prices ≥ 0 lie in the polytope TC."""
    tiles = dearest_tiles(inner_prices, outer_prices)
    return next((shape for shape, price in tiles if price > tile_cost(parameters, shape)), None)
