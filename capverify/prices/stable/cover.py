"""A whole cover of the demands by a given number of stable sets, from a pool of them.

Each move drops the chosen set that is missed least, and adds the best one for a cell that is short.
Cells that stay short gain weight, as in the row weighting search of Gao, Yao, Weise and Li (2015).
"""

import random

import numpy as np

from capverify.prices.stable import cover_kernel
from capverify.runtime.compiled import Bytes2, Floats, Int32s, Ints

_SECONDS_PER_LOOK = 1.2e-9


class CoverSearch:
    """It starts from a fractional cover: the first sets of `pool`, in these `amounts`.

    Only `loose` whole copies of each can be exchanged, so large demands cost nothing extra.
    """

    def __init__(
        self,
        pool: Bytes2,
        amounts: Floats,
        demands: Ints,
        weights: Ints,
        size: int,
        loose: int,
        rng: random.Random,
    ) -> None:
        self.pool, self.weights, self.rng = pool, weights, rng
        counts = np.floor(amounts + 1e-6).astype(np.int64)
        self.fixed: Ints = np.maximum(counts - loose, 0)
        rounded_up = np.resize(np.argsort(counts - amounts, kind="stable"), size - counts.sum())
        free = np.repeat(np.arange(len(counts)), counts - self.fixed)
        self.chosen: Ints = np.concatenate([free, rounded_up])
        self.short: Ints = demands - self.fixed @ pool[: len(counts)]
        self.short -= pool[self.chosen].sum(axis=0, dtype=np.int64)
        self.lists = (*_listed(pool), *_listed(pool.T))
        self.moved, self.move = np.zeros(len(pool), np.int64), 3

    @property
    def done(self) -> bool:
        return bool(self.short.max() <= 0)

    def run(self, seconds: float) -> float:
        """Search for about that long, or until done. Return an estimate of the time taken."""
        if self.done or not len(self.chosen):
            return 0 if self.done else seconds
        self.move = cover_kernel.swap(
            *self.lists,
            self.chosen,
            self.short,
            self.weights,
            self.moved,
            np.empty_like(self.short),
            self.move,
            int(seconds / _SECONDS_PER_LOOK),
            self.rng.getrandbits(62),
        )
        return seconds

    def sets(self) -> Ints:
        """The rows of `pool` in the cover, each as often as it is taken."""
        return np.concatenate([np.repeat(np.arange(len(self.fixed)), self.fixed), self.chosen])


def _listed(table: Bytes2) -> tuple[Ints, Int32s]:
    """Where each row's entries start in the list of their columns, and that list."""
    rows, columns = np.nonzero(table)
    return rows.searchsorted(np.arange(len(table) + 1)), columns.astype(np.int32)
