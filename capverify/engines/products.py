"""The products of an intermodulation group, as the models state them."""

import math
from collections.abc import Iterator
from itertools import combinations

from capverify.model.fields import Intermodulation

Pair = tuple[int, int]


def product_forms(group: Intermodulation, count: int) -> Iterator[tuple[Pair, Pair]]:
    """Two pairs of transmitters whose sums must differ by the spacing, each way only once."""
    if "2a-b" in group.products:
        for a, b, c in combinations(range(count), 3):
            yield from (((a, a), (b, c)), ((b, b), (a, c)), ((c, c), (a, b)))
    if "a+b-c" in group.products:
        for a, b, c, d in combinations(range(count), 4):
            yield from (((a, b), (c, d)), ((a, c), (b, d)), ((a, d), (b, c)))


def product_count(group: Intermodulation, count: int) -> int:
    return sum(3 * math.comb(count, 3 if kind == "2a-b" else 4) for kind in group.products)
