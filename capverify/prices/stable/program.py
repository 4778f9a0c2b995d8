"""The best stable-set prices on given cells, by column generation (Mehrotra and Trick, 1996)."""

import math
import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pyscipopt import LP

from capverify.model.instance import Instance
from capverify.prices.stable.sets import StableSets, adjacency
from capverify.runtime.compiled import Bytes, Bytes2, Floats, Ints

MAX_VISITS = 4_000_000
"""What the checker does in about two seconds."""
_FINE_SCALE = 720_720 * 64
_SCALES = (*range(1, 13), 20, 30, 60, 120, 360, 840, 2_520, 27_720, 720_720)
_TOLERANCE = 1e-6
_FRESH = 20
_QUICK_VISITS = 300_000


@dataclass(frozen=True)
class StablePricing:
    """A proof that the cells need `bound` different channels, or must drop that weight."""

    proof: dict[str, Any]
    bound: int
    visits: int


class StableProgram:
    """Cover the demands with the fewest stable sets, in fractions; the duals are the prices.

    Given a number of `channels`, it uses that many sets and drops the least weight.
    `reach` is the most that any prices on these cells could prove, and `best` the best so far.
    """

    def __init__(
        self,
        instance: Instance,
        cells: Sequence[int],
        rng: random.Random,
        channels: int | None = None,
    ) -> None:
        self.cells, self.channels = list(cells), channels
        self.sets = StableSets(adjacency(instance, cells), rng)
        self.demands = np.array([instance.demands[v] for v in cells])
        self.weights = np.array([instance.priorities.get(v, 1) for v in cells])
        self.scale = _FINE_SCALE
        self.columns: list[Bytes] = []
        self._known: set[bytes] = set()
        self._lp = LP()
        for demand in self.demands.tolist():
            self._lp.addRow([], demand, self._lp.infinity())
        if channels is not None:
            self.scale = max(1, min(_FINE_SCALE, 2**50 // int(self.weights.max(initial=1))))
            self._lp.addRow([], -channels, self._lp.infinity())
            for i, weight in enumerate(self.weights.tolist()):
                self._lp.addCol([(i, 1)], obj=weight)
        self.add(np.eye(len(cells), dtype=np.uint8))
        self.reach: float = math.inf
        self.best: StablePricing | None = None
        self.solved = False
        self.prices: Floats = np.zeros(len(cells))
        self._safe: Floats = np.zeros(len(cells) + 1)
        self._budget, self._quick = MAX_VISITS, True

    def add(self, columns: Iterable[Bytes]) -> int:
        """Offer stable sets, and return how many were new."""
        before = len(self.columns)
        for column in columns:
            if (key := column.tobytes()) not in self._known:
                self._known.add(key)
                self.columns.append(column)
                entries = [(i, 1) for i in np.flatnonzero(column).tolist()]
                if self.channels is None:
                    self._lp.addCol(entries, obj=1)
                else:
                    self._lp.addCol([*entries, (len(self.cells), -1)])
        return len(self.columns) - before

    def demand(self, demands: Ints) -> None:
        """Go on with other demands."""
        for i in np.flatnonzero(demands != self.demands).tolist():
            self._lp.chgSide(i, int(demands[i]), self._lp.infinity())
        self.demands, self.solved, self.best = demands, False, None
        self._lp.solve()
        self.sets.seconds += self._pivoting()

    def amounts(self) -> Floats:
        """How often the fractional cover takes each of `columns`."""
        self._lp.solve(dual=False)
        return np.array(self._lp.getPrimal()[-len(self.columns) :])

    def step(self, known: float = 0) -> float:
        """One round, which seeks no proof of `known` or less. Return an estimate of its seconds.

        Sets are first sought halfway to prices that seem safe, which damps the duals' swings.
        """
        n = len(self.cells)
        self.reach = math.ceil(self._lp.solve(dual=False) - _TOLERANCE)
        duals = np.maximum([*self._lp.getDual(), 1][: n + 1], 0)
        self.prices = duals[:n]
        self.sets.seconds += self._pivoting()
        for point in ((self._safe + duals) / 2, duals):
            if self.add(self._violated(point)):
                break
            news = self._value(point) > max(known, self.best.bound if self.best else 0)
            if news and self._prove(point):
                break
            self._safe = point
        else:
            self.solved = True
        seconds, self.sets.seconds = self.sets.seconds, 0.0
        return seconds

    def near_best(self, count: int, loss: float) -> Bytes2:
        """The heaviest stable sets, up to `count`, that earn within `loss` of a channel's worth."""
        prices, floor = self._whole(self.prices, self.scale), int((1 - loss) * self.scale)
        found = self.sets.heaviest(prices, floor, count, MAX_VISITS)
        return found.sets if found.visits else self.sets.heavy(prices, floor, count, count)

    def _pivoting(self) -> float:
        """An estimate of the seconds that the last solution took."""
        n, pivots = len(self.cells), int(self._lp.getNIterations())
        return 3e-4 + (pivots + 5) * (1e-7 * n + 2e-8 * len(self.columns) + 1e-9 * n * n)

    @staticmethod
    def _whole(prices: Floats, scale: int) -> Ints:
        return np.floor(prices * scale + 1e-4).astype(np.int64)

    def _violated(self, point: Floats) -> Bytes2:
        """Sets that earn too much: by exact search while that is quick, else by tabu search."""
        prices = self._whole(point[:-1], self.scale)
        floor = int(point[-1] * self.scale * (1 + _TOLERANCE))
        if not self._quick:
            for walks in (4, 30):
                if len(sets := self.sets.heavy(prices, floor, _FRESH, walks)):
                    return sets
        found = self.sets.heaviest(prices, floor, _FRESH, _QUICK_VISITS)
        self._quick = found.visits is not None
        return (
            found.sets
            if self._quick or len(found.sets)
            else self.sets.heavy(prices, floor, _FRESH, 30)
        )

    def _value(self, point: Floats) -> int:
        worth, most = float(point[:-1] @ self.demands), float(point[-1])
        exact = worth / most if self.channels is None else worth - most * self.channels
        return math.ceil(exact - 100 * _TOLERANCE)

    def _prove(self, point: Floats) -> bool:
        """Make `best` of these prices, or else add a set that earns too much and return True.

        The prices are rounded as coarsely, and `most` is set as high, as the bound allows. That
        makes the proof easier to read and quicker to check.
        """
        bound = self._value(point)
        for scale in (*(s for s in _SCALES if s < self.scale), self.scale):
            if self.channels is None:
                prices = self._whole(point[:-1] / point[-1], scale)
            else:
                prices = np.minimum(self._whole(point[:-1], scale), scale * self.weights)
            worth = sum(map(int.__mul__, prices.tolist(), self.demands.tolist()))
            if self.channels is None:
                least, most = scale, (worth - 1) // (bound - 1) if bound > 1 else worth
            else:
                least = max(1, int(point[-1] * scale + 1e-4))
                most = (worth - 1 - (bound - 1) * scale) // max(1, self.channels)
            if most >= least:
                break
        else:
            return False
        found = self.sets.heaviest(prices, most, _FRESH, self._budget)
        if len(found.sets):
            return bool(self.add(found.sets))
        if found.visits is None:
            # A search that fails is costly, so only the last prices get the whole budget again.
            self._budget = MAX_VISITS if bound + 1 >= self.reach else MAX_VISITS // 10
            return False
        proof = {
            "kind": "stable",
            "cells": [self.cells[i] for i in found.order.tolist()],
            "prices": prices[found.order].tolist(),
            "most": most,
        }
        extra = {} if self.channels is None else {"scale": scale}
        self.best = StablePricing(proof | extra, bound, found.visits)
        return False
