"""All positive demand vectors with a given total, up to the symmetries of a network."""

from collections.abc import Iterator
from itertools import combinations, pairwise

Demands = tuple[int, ...]


def compositions(total: int, cells: int) -> Iterator[Demands]:
    if cells == 0 or total < cells:
        yield from [()] if total == cells else []
        return
    for cuts in combinations(range(1, total), cells - 1):
        yield tuple(b - a for a, b in pairwise((0, *cuts, total)))


def partitions(total: int, cells: int, most: int | None = None) -> Iterator[Demands]:
    """Decreasing vectors, for cells that are all alike."""
    if cells == 0:
        yield from [] if total else [()]
        return
    largest = total - cells + 1 if most is None else min(most, total - cells + 1)
    for first in range(largest, max(-(-total // cells), 1) - 1, -1):
        for rest in partitions(total - first, cells - 1, first):
            yield first, *rest


def bracelets(total: int, cells: int) -> Iterator[Demands]:
    """One vector of each class under the rotations and reflections of a cycle."""
    return (w for w in compositions(total, cells) if w == bracelet_of(w))


def bracelet_of(demands: Demands) -> Demands:
    turns = range(len(demands))
    return max(w[i:] + w[:i] for w in (demands, demands[::-1]) for i in turns)
