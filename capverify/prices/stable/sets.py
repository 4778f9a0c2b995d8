"""Heavy stable sets, as rows of 0 and 1, by tabu search and by the checker's exact search."""

import random
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from capverify.model.instance import Instance
from capverify.prices.cliques import rivals
from capverify.prices.stable import stable_kernel
from capverify.runtime.compiled import Bytes2, Ints

_SECONDS_PER_VISIT = 1e-8
_SECONDS_PER_LOOK = 3e-9


def adjacency(instance: Instance, cells: Sequence[int]) -> Bytes2:
    """Which of these cells cannot share a channel."""
    place = np.full(len(instance.cells), len(cells))
    place[list(cells)] = range(len(cells))
    table, others = np.zeros((len(cells), len(cells) + 1), np.uint8), rivals(instance)
    for i, v in enumerate(cells):
        table[i, place[list(others[v])]] = 1
    return np.ascontiguousarray(table[:, :-1])


@dataclass(frozen=True)
class Heaviest:
    """The heaviest `sets` above a floor. The search took `visits` steps with the cells in `order`.

    One that gave up has no `visits`. One that found no set is the search that the checker repeats.
    """

    sets: Bytes2
    order: Ints
    visits: int | None


class StableSets:
    """`seconds` adds up an estimate of the time spent."""

    def __init__(self, adjacent: Bytes2, rng: random.Random) -> None:
        self.adjacent, self.rng = adjacent, rng
        self.seconds = 0.0

    def heavy(self, prices: Ints, floor: int, count: int, walks: int, length: int = 100) -> Bytes2:
        """Up to `count` sets that earn more than `floor`, heaviest first.

        A move adds the cell that gains most once its neighbours are pushed out.
        """
        priced = np.flatnonzero(prices)
        n = len(priced)
        found = np.zeros((min(8 * count, walks * length), n), np.uint8)
        scratch, seen = np.empty((3, n), np.int64), np.zeros(2 * len(found), np.int64)
        tables = self._among(priced), prices[priced], scratch, seen, found
        seed = self.rng.getrandbits(62)
        found = found[: stable_kernel.wander(*tables, floor, walks if n else 0, length, seed)]
        self.seconds += walks * length * (n + 20) * _SECONDS_PER_LOOK
        best = np.argsort(-(found @ prices[priced]), kind="stable")[:count]
        return self._completed(found[best], priced, prices)

    def heaviest(self, prices: Ints, floor: int, count: int, budget: int) -> Heaviest:
        priced = np.flatnonzero(prices)
        order = priced[self._order(self._among(priced), prices[priced])]
        n, words = len(order), len(order) // 64 + 1
        bits = np.zeros((n + 1, 64 * words), np.uint8)
        bits[:n, :n], bits[n, :n] = self._among(order), 1
        masks = np.packbits(bits, axis=1, bitorder="little").view("<i8").astype(np.int64)
        found, worths = np.zeros((count, n), np.uint8), np.full(count, floor)
        visits = stable_kernel.exhaust(
            masks,
            prices[order],
            np.tile(masks[n], (n + 1, 1)),
            np.empty((n + 1, n + 1), np.int64),
            np.empty((6, n + 1), np.int64),
            found,
            worths,
            budget,
        )
        self.seconds += 5e-6 * n + visits * _SECONDS_PER_VISIT
        best = np.argsort(-worths, kind="stable")[: np.count_nonzero(worths > floor)]
        sets = self._completed(found[best], order, prices)
        return Heaviest(sets, order, visits if visits <= budget else None)

    def _among(self, cells: Ints) -> Bytes2:
        self.seconds += 5e-5 + len(cells) ** 2 * _SECONDS_PER_LOOK
        return self.adjacent[cells].take(cells, axis=1)

    def _completed(self, found: Bytes2, cells: Ints, prices: Ints) -> Bytes2:
        """Sets among some cells, as maximal ones among all."""
        sets = np.zeros((len(found), len(prices)), np.uint8)
        sets[:, cells] = found
        luck = np.frombuffer(self.rng.randbytes(len(prices)), np.uint8)
        stable_kernel.complete(self.adjacent, sets, np.lexsort((luck, -prices)), luck.copy())
        return sets

    @staticmethod
    def _order(adjacent: Bytes2, prices: Ints) -> Ints:
        """Last comes the cell whose neighbours earn most, and so on among the rest.

        The search branches on late cells, and these leave it the least to do.
        """
        around = (adjacent @ prices).astype(np.float64)
        order = np.empty(len(prices), np.int64)
        for i in reversed(range(len(prices))):
            order[i] = v = around.argmax()
            around -= adjacent[v] * float(prices[v])
            around[v] = -np.inf
        return order
