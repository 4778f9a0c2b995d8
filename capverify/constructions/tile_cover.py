"""From a plan to a tile cover: Janssen, Wentzell and Fitzpatrick (2003), Lemmas 5.2 and 5.3.

The proof is an induction on the crossovers between inner and outer cells. Here one pass up the
band cuts off the tiles, and one pass down carries the patch through the cases that change it.
"""

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from capverify.lower_bounds.tiles.nested import NestedClique, patch_cost, tile_cost
from capverify.model.objectives import Channels

Tile = tuple[int, ...]
"""The cells of a tile or patch. A big one lists some of them twice."""


@dataclass(frozen=True)
class TileCover:
    """Tiles and one patch that hold each cell once per channel, at a cost of at most the span."""

    tiles: tuple[Tile, ...]
    patch: Tile
    cost: int


def tile_cover(clique: NestedClique, channels: Channels) -> TileCover:
    """Cover the channels that a plan gives to a nested clique. An empty plan has no patch."""
    cutter = _Cutter(clique, channels)
    patch = cutter.cut()
    for mend in reversed(cutter.mends):
        patch = mend(patch)
    cost = sum(tile_cost(clique.parameters, clique.shape_of(tile)) for tile in cutter.tiles)
    if patch:
        cost += patch_cost(clique.parameters, clique.shape_of(patch))
    return TileCover(tuple(tuple(sorted(t)) for t in cutter.tiles), tuple(sorted(patch)), cost)


class _Cutter:
    """The plan from low to high, the tiles so far, and what must still happen to the patch."""

    def __init__(self, clique: NestedClique, channels: Channels) -> None:
        self.k, self.u, a = clique.parameters
        self.inner = set(clique.inner)
        walk = sorted((c, v) for v in clique.cells for c in channels[v])
        gaps = [(y - x, self.u if self.inner & {v, w} else a) for (x, v), (y, w) in pairwise(walk)]
        gaps += [(y - x, self.k) for v in clique.cells for x, y in pairwise(sorted(channels[v]))]
        if any(gap < needed for gap, needed in gaps):
            raise ValueError(f"the plan breaks the separations {tuple(clique.parameters)}")
        self.channels = [c for c, _ in walk]
        self.cells = tuple(v for _, v in walk)
        self.tiles: list[Tile] = []
        self.mends: list[Callable[[Tile], Tile]] = []

    def cut(self) -> Tile:
        """Go up the band, and return the patch at its top."""
        cells, start = self.cells, 0
        while start < len(cells):
            tiles, start, crossover = self._run(start)
            self.tiles += tiles
            if crossover == len(cells):
                break
            first_patch, from_inner = cells[start:crossover], cells[start] in self.inner
            tiles, second_start, back = self._run(crossover)
            if back == len(cells):
                self.tiles += tiles
                return first_patch + cells[second_start:]
            if tiles:
                self.tiles += tiles[1:]
                mend = self._case_1b if from_inner else self._case_2b
                self.mends.append(partial(mend, first_patch, tiles[0]))
                start = second_start
                continue
            end = self._end_of_mixed_tile(start, back)
            if end == len(cells):
                break
            self.mends.append(partial(self._case_a, cells[start:end]))
            start = end
        return cells[start:]

    def _run(self, start: int) -> tuple[list[Tile], int, int]:
        """Lemma 5.2 up to the next crossover: the tiles, where the patch starts, and the end."""
        tiles, end, inside = [], start, self.cells[start] in self.inner
        while end < len(self.cells) and (self.cells[end] in self.inner) == inside:
            if self.channels[end] >= self.channels[start] + self.k:
                tiles.append(self.cells[start:end])
                start = end
            end += 1
        return tiles, start, end

    def _end_of_mixed_tile(self, start: int, back: int) -> int:
        """Cases 1A and 2A: the paper's c_j if that is far enough from the start, else its c_i."""
        reach = self.channels[start] + self.k
        if self.channels[back] >= reach:
            return back
        near, far = (bisect_left(self.channels, c) for c in (reach, reach + self.u))
        inside = self.cells[start] in self.inner
        return next((i for i in range(near, far) if (self.cells[i] in self.inner) == inside), far)

    def _split(self, tile: Tile) -> tuple[Tile, Tile]:
        inner = tuple(v for v in tile if v in self.inner)
        return inner, tuple(v for v in tile if v not in self.inner)

    def _case_a(self, tile: Tile, patch: Tile) -> Tile:
        """Lay a mixed tile, and keep the patch of a kind that suits the tile's first cell."""
        inner, outer = self._split(patch)
        from_inner = tile[0] in self.inner
        if not (inner if from_inner else outer):
            tile, patch = tile[1:], (*patch, tile[0])
        elif not from_inner and (twice := _repeated(patch)):
            self.tiles.append(tuple(set(patch)))
            patch = twice
        self.tiles.append(tile)
        return patch

    def _case_1b(self, inner_patch: Tile, outer_tile: Tile, patch: Tile) -> Tile:
        """Table 4."""
        if set(patch).isdisjoint(inner_patch):
            self.tiles.append(outer_tile)
            return patch + inner_patch
        if set(patch).isdisjoint(outer_tile):
            self.tiles.append(patch + outer_tile)
            return inner_patch
        return patch + outer_tile + inner_patch

    def _case_2b(self, outer_patch: Tile, inner_tile: Tile, patch: Tile) -> Tile:
        """Table 5."""
        if _repeated(patch):
            self.tiles.append(patch + tuple(v for v in inner_tile if v not in patch))
            return tuple(v for v in inner_tile if v in patch) + outer_patch
        inner, outer = self._split(patch)
        self.tiles.append(inner_tile + outer)
        return inner + outer_patch


def _repeated(tile: Tile) -> Tile:
    return tuple(a for a, b in pairwise(sorted(tile)) if a == b)
