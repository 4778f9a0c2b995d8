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
from capverify.runtime.compiled import Int32s, Ints, kernel
from capverify.solver.plans.local import Rules
from capverify.solver.plans.local_kernel import CELL, GAP

_MAX_TABLE = 15_000_000
_NEVER = 2**31 - 1
_MAX_WEIGHT = 2**12
_TENURE = 3
_MOVES_PER_RAISE = 8
_TABLES = "i8[::1], i8[:, ::1], i4[:, ::1], i4[:, ::1], i4[:, ::1], i8[::1], i8[::1]"


class EvictionSearch:
    """A search on the channels `low` to `high`, from what fits of `start`.

    The `core` cells start heavy, so that the other cells give way first.
    """

    @staticmethod
    def suits(rules: Rules, width: int) -> bool:
        instance = rules.instance
        small = rules.fit(width) and len(instance.cells) * width <= _MAX_TABLE
        return small and not instance.presets and not instance.distances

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
        self.demands = np.array(rules.instance.demands)
        masks, chosen = rules.masks(low, high)
        self.usable = masks[chosen[rules.first[:-1]]] > 0
        self.possible = bool(self.usable.any(axis=1).all())
        self.held = np.zeros(self.usable.shape, np.int32)
        for v, own in start.items():
            self.held[v, [c - low for c in own if low <= c <= high]] = 1
        self.weights = np.ones(len(self.demands), np.int64)
        self.weights[list(core)] = rng.choice((30, 300))
        self.missing = self.demands.copy()
        cells, width = self.held.shape
        reach = float(np.minimum(2 * rules.edges[:, GAP], width).sum())
        self.step_seconds = 6e-10 * width + (2e-8 * len(rules.edges) + 1e-9 * reach) / cells
        self.unpaid: float = 3e-4 + 3 * len(rules.owner) * self.step_seconds

    @property
    def blame(self) -> Ints:
        """How much trouble each cell has given."""
        return self.weights

    @property
    def done(self) -> bool:
        return not self.missing.any()

    def run(self, seconds: float) -> float:
        """Search for about that long, or until done. Return an estimate of the time taken."""
        spent, self.unpaid = self.unpaid, 0.0
        short = np.empty(len(self.rules.owner), np.int64)
        while self.possible and not self.done and spent < seconds:
            if self.weights.max() > _MAX_WEIGHT // 4:
                self.weights = (self.weights + 1) // 2
            self.missing = self.demands.copy()
            cost = np.zeros_like(self.held)
            tabu = np.where(self.usable, np.int32(0), np.int32(_NEVER))
            tables = self.rules.starts, self.rules.edges, self.held, cost, tabu
            _reweigh(*tables, self.weights, self.missing)
            moves = _serve(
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
        return [(np.flatnonzero(row) + self.low).tolist() for row in self.held]


@kernel()
def _spread(starts: Ints, edges: Ints, cost: Int32s, v: int, c: int, weight: int) -> None:
    for e in range(starts[v], starts[v + 1]):
        u, gap = edges[e, CELL], edges[e, GAP]
        for b in range(max(0, c - gap + 1), min(cost.shape[1], c + gap)):
            cost[np.uint64(u), np.uint64(b)] += weight


@kernel(_TABLES)
def _reweigh(
    starts: Ints,
    edges: Ints,
    held: Int32s,
    cost: Int32s,
    tabu: Int32s,
    weights: Ints,
    missing: Ints,
) -> None:
    """Give the held channels their cells' weights, and drop those that conflict with others."""
    for v in range(len(held)):
        for c in range(held.shape[1]):
            if held[v, c]:
                held[v, c] = 0
                if missing[v] and not cost[v, c] and not tabu[v, c]:
                    held[v, c], tabu[v, c] = weights[v], _NEVER
                    missing[v] -= 1
                    _spread(starts, edges, cost, v, c, weights[v])


@kernel(_TABLES + ", i8[::1], i8, i8")
def _serve(
    starts: Ints,
    edges: Ints,
    held: Int32s,
    cost: Int32s,
    tabu: Int32s,
    weights: Ints,
    missing: Ints,
    short: Ints,
    seed: int,
    moves: int,
) -> int:
    """Make up to `moves` moves, and return how many. `short` lists a cell per missing channel."""
    width, count, move, state = held.shape[1], 0, 0, np.uint64(seed)
    for v in range(len(held)):
        for _ in range(missing[v]):
            short[count] = v
            count += 1
    while count and move < moves:
        move += 1
        state = state * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
        luck = np.int64(state >> np.uint64(20))
        pick = (luck >> 22) % count
        v, least = short[pick], np.int32(_NEVER)
        for c in range(width):
            least = min(least, np.int32(_NEVER) if tabu[v, c] > move else cost[v, c])
        if least == _NEVER:
            continue
        c = (luck & 0x3FFFFF) % width
        while cost[v, c] != least or tabu[v, c] > move:
            c = c + 1 if c + 1 < width else 0
        count -= 1
        short[pick] = short[count]
        missing[v] -= 1
        for e in range(starts[v], starts[v + 1]):
            if not cost[v, c]:
                break
            u, gap = edges[e, CELL], edges[e, GAP]
            for b in range(max(0, c - gap + 1), min(width, c + gap)):
                if held[u, b]:
                    _spread(starts, edges, cost, u, b, -held[u, b])
                    held[u, b], tabu[u, b] = 0, move + 2 + (luck >> 8) % _TENURE
                    missing[u] += 1
                    short[count] = u
                    count += 1
        held[v, c], tabu[v, c] = weights[v], _NEVER
        _spread(starts, edges, cost, v, c, weights[v])
        if least and count and (luck >> 4) % _MOVES_PER_RAISE == 0:
            u = short[(luck >> 12) % count]
            weights[u] = min(weights[u] + 1, _MAX_WEIGHT)
    return move
