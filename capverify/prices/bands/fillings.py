"""The fillings of a window of channels by some cells, and the most that one earns."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from capverify.checker import band as checked
from capverify.checker.prices import MAX_WORK
from capverify.model.instance import Instance
from capverify.prices.bands import fillings_kernel
from capverify.prices.states import explored, separations
from capverify.runtime.compiled import Bytes2, Int32s, Int32s2, Ints, Ints2

MAX_EARNED = 2**31 - 1
"""The positive earnings of all usable (cell, channel) pairs may add up to this."""
MAX_CELLS = 62
_SECONDS_PER_MOVE = 1.2e-9
_SECONDS_PER_CHECKED_MOVE = 5e-8


class Fillings:
    """In state s, placing the i-th cell leads to after[s, i], or -1 if it must wait.

    Going on by one channel leads to after[s, -1]. `matrix` holds the lowered separations.
    """

    def __init__(self, cells: Sequence[int], matrix: Int32s2, waits: Int32s2, after: Int32s2):
        self.cells, self.matrix, self.waits, self.after = tuple(cells), matrix, waits, after
        placed, states = np.nonzero(after[:, :-1].T >= 0)
        self._ticks: Int32s = after[:, -1].copy()
        self._starts = placed.searchsorted(np.arange(len(cells) + 1))
        self._moves = np.column_stack([states, after[states, placed]]).astype(np.int32)
        self.moves = len(after) + len(states)

    def __len__(self) -> int:
        return len(self.after)

    def fits(self, width: int) -> bool:
        """Whether a table for so many channels stays within memory and the checker's limits."""
        return len(self) * (width + 1) <= checked.MAX_TABLE and (
            2 * self.moves * (width + int(self.matrix.max())) <= checked.MAX_MOVES
        )

    def seconds(self, width: int) -> float:
        """An estimate of the time that one pass takes."""
        return 1e-4 + width * (self.moves + 50) * _SECONDS_PER_MOVE

    def seconds_to_check(self, width: int) -> float:
        return 1e-3 + self.moves * (width + 6 * len(self.cells)) * _SECONDS_PER_CHECKED_MOVE

    def earn(self, earnings: Ints2, usable: Bytes2) -> "Earned":
        """One pass. `earnings` has a row for each cell: of one entry, or of one a channel."""
        table = np.empty((usable.shape[1] + 1, len(self)), np.int32)
        whole = self._whole(earnings, usable)
        self._pass(whole, table, np.arange(len(table)))
        return Earned(self, whole, np.ascontiguousarray(usable), table)

    def most(self, earnings: Ints2, usable: Bytes2) -> Ints:
        """For each channel, the most that a filling earns from there up. It needs no table."""
        rows = np.arange(usable.shape[1] + 1) % 2
        self._pass(self._whole(earnings, usable), np.empty((2, len(self)), np.int32), rows)
        return rows[:-1]

    def proof(self, prices: Sequence[int]) -> dict[str, Any]:
        """A proof of the kind `band` with these prices."""
        between = self.matrix - np.diag(self.matrix.diagonal())
        return {
            "kind": "band",
            "cells": list(self.cells),
            "cap": max(1, int(between.max())),
            "cosite": self.matrix.diagonal().tolist(),
            "prices": [int(price) for price in prices],
        }

    def _whole(self, earnings: Ints2, usable: Bytes2) -> Int32s2:
        whole = np.maximum(earnings, -MAX_EARNED) * usable.astype(np.int64)
        if whole.sum(where=whole > 0, dtype=float) > MAX_EARNED:
            raise OverflowError("the earnings of a pass do not fit 32 bits")
        return np.ascontiguousarray(whole, np.int32)

    def _pass(self, earnings: Int32s2, table: Int32s2, rows: Ints) -> None:
        fillings_kernel.earn(self._ticks, self._starts, self._moves, earnings, table, rows)


@dataclass(frozen=True)
class Earned:
    """`table[a, s]` is the most that can be earned from the a-th channel up, in state s."""

    graph: Fillings
    earnings: Int32s2
    usable: Bytes2
    table: Int32s2

    @property
    def most(self) -> int:
        return int(self.table[0, 0])

    def filling(self, lean: Ints | None = None) -> Bytes2:
        """A best filling, as 1 for each (cell, channel) in it.

        With `lean`, a good one for earnings that are so much higher for each cell.
        """
        taken = np.zeros_like(self.usable)
        lean = np.zeros(len(taken), np.int64) if lean is None else lean
        fillings_kernel.trace(self.graph.after, self.earnings, self.usable, self.table, lean, taken)
        return taken


def fillings_of(
    instance: Instance, cells: Sequence[int], limit: int, cap: int | None = None
) -> Fillings | None:
    """The graph with separations of at most `cap`, or None if it has over `limit` states."""
    if len(cells) > MAX_CELLS:
        return None
    return fillings_under(cells, separations(instance, cells, cap), limit)


def fillings_under(cells: Sequence[int], matrix: Int32s2, limit: int) -> Fillings | None:
    """The same for a matrix whose diagonal may be lower still."""
    n = len(cells)
    found = explored(np.ascontiguousarray(matrix), limit, n + 1)
    graph = found and Fillings(cells, matrix, *found)
    return graph if graph and graph.moves * n <= MAX_WORK else None
