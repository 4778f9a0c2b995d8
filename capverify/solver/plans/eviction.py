"""Local search on a partial plan: serve a cell that is short, and evict what conflicts.

A move costs the same whatever the demands, and weights belong to cells, so this search learns
quickly where cells have tens or hundreds of channels.

`held[v, c]` is the weight that cell v's channel c had when it was placed, or 0 if v lacks it.
`cost[v, c]` adds up the weights that would be evicted if v took c.
"""

import random
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from capverify.model.objectives import Channels
from capverify.runtime.compiled import Ints
from capverify.solver.plans import eviction_kernel
from capverify.solver.plans.local import Rules
from capverify.solver.plans.local_kernel import GAP

_MAX_TABLE = 15_000_000


class EvictionSearch:
    """A search on the channels `low` to `high`, from what fits of `start`.

    The `core` cells start heavy, so that the other cells give way first.
    """

    @staticmethod
    def suits(rules: Rules, width: int) -> bool:
        instance = rules.instance
        small = rules.fit(width) and len(instance.cells) * width <= _MAX_TABLE
        return small and not instance.distances

    def __init__(
        self,
        rules: Rules,
        low: int,
        high: int,
        rng: random.Random,
        start: Mapping[int, Sequence[int]],
        core: Collection[int] = (),
    ) -> None:
        self.rules, self.low, self.rng = rules, low, rng
        self.demands = np.array(rules.band.wanted)
        self.usable, self.possible = rules.usable(low, high)
        self.held = np.zeros(self.usable.shape, np.int32)
        for v, own in start.items():
            self.held[v, [c - low for c in own if low <= c <= high]] = 1
        self.weights = np.ones(len(self.demands), np.int64)
        self.weights[list(core)] = rng.choice((30, 300))
        self.missing = self.demands.copy()
        cells, width = len(self.held), high - low + 1
        reach = float(np.minimum(2 * rules.edges[:, GAP], width).sum())
        self.step_seconds = 6e-10 * width + (2e-8 * len(rules.edges) + 1e-9 * reach) / cells
        self.unpaid: float = 3e-4 + 3 * len(rules.owner) * self.step_seconds

    @property
    def blame(self) -> Ints:
        """How much trouble each cell has given."""
        return self.weights

    @property
    def done(self) -> bool:
        return self.possible and not self.missing.any()

    def run(self, seconds: float) -> float:
        """Search for about that long, or until done. Return an estimate of the time taken."""
        spent, self.unpaid = self.unpaid, 0.0
        short = np.empty(len(self.rules.owner), np.int64)
        while self.possible and not self.done and spent < seconds:
            if self.weights.max() > eviction_kernel.MAX_WEIGHT // 4:
                self.weights = (self.weights + 1) // 2
            self.missing = self.demands.copy()
            cost = np.zeros_like(self.held)
            tabu = np.where(self.usable, np.int32(0), np.int32(eviction_kernel.NEVER))
            tables = self.rules.starts, self.rules.edges, self.held, cost, tabu
            eviction_kernel.reweigh(*tables, self.weights, self.missing)
            moves = eviction_kernel.serve(
                *tables,
                self.weights,
                self.missing,
                short,
                self.rng.getrandbits(62),
                max(10_000, 3 * len(short)),
            )
            spent += (moves + len(short)) * self.step_seconds + 4e-9 * cost.size + 5e-5
        return spent

    def plan(self) -> Channels:
        own = (np.flatnonzero(row) + self.low for row in self.held)
        return [self.rules.band.with_presets(v, channels) for v, channels in enumerate(own)]
