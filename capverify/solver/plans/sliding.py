"""Local search on the order of the channels: serve the heaviest cell that is short, and evict
only what cannot slide out of its way.

A partial plan is a sequence of cells. Each entry has a window, from the earliest channel that its
predecessors allow to the latest that its successors do. A new channel x at separation c from an
entry conflicts with it only if latest - c < x < earliest + c. Sort the others by their windows'
midpoints: those below x can take their earliest channel and those above it their latest. In a band,
both ends of a window are channels that its cell can take, so the same holds.

Light cells wait until the heavy ones are served. The search therefore spends its time on the
hardest part of the network, with nothing else there to narrow the windows.
"""

import random
from collections.abc import Collection, Mapping, Sequence

import numpy as np

from capverify.model.objectives import Channels
from capverify.solver.plans import sliding_kernel
from capverify.solver.plans.local import Rules
from capverify.solver.plans.local_kernel import CELL, GAP

_MAX_WIDTH = 16_000
"""Keeps a channel plus a separation within 16 bits, which doubles the speed of a move."""
_MAX_MOVE_COST = 400_000
_LANES = 64


def _padded(cells: int) -> int:
    return -(-cells // _LANES) * _LANES


class SlidingSearch:
    """A search on the channels `low` to `high`, from what fits of `start`.

    The `core` cells start heavy, so that the other cells give way first.
    """

    @staticmethod
    def suits(rules: Rules, width: int) -> bool:
        instance = rules.instance
        small = len(rules.owner) * _padded(len(instance.cells)) <= _MAX_MOVE_COST
        return small and not instance.distances and 0 < width <= _MAX_WIDTH

    def __init__(
        self,
        rules: Rules,
        low: int,
        high: int,
        rng: random.Random,
        start: Mapping[int, Sequence[int]],
        core: Collection[int] = (),
    ) -> None:
        self.band, self.low, self.rng = rules.band, low, rng
        self.missing = np.array(rules.band.wanted)
        cells, calls, width = len(self.missing), int(self.missing.sum()), high - low + 1
        self.usable, self.possible = rules.usable(low, high)
        self.nearest = np.zeros((0, width), np.int16)
        if not self.usable.all():
            both = np.vstack([self.usable, self.usable[:, ::-1]])
            places = np.where(both, np.arange(width, dtype=np.int16), np.int16(width))
            self.nearest = np.minimum.accumulate(places[:, ::-1], axis=1)[:, ::-1].copy()
        self.gaps = np.full((cells, _padded(cells)), -_MAX_WIDTH, np.int16)
        sources = np.repeat(np.arange(cells), np.diff(rules.starts))
        self.gaps[sources, rules.edges[:, CELL]] = rules.edges[:, GAP].clip(0, width)
        self.entries = np.zeros((3, calls), np.int32)
        self.tabu = np.zeros((cells, width), np.int64)
        self.weights = np.ones(cells, np.int64)
        self.weights[list(core)] = rng.choice((10, 100))
        self.blame = np.zeros(cells, np.int64)
        self.tenure = rng.choice((1, 1, 2))
        self.memory = rng.choice((1_000, 3_000, 10_000))
        self.light = rng.choice((0.1, 0.5))
        self.moves = 0
        self.step_seconds = 3e-9 * width + calls * (8e-9 + 1.2e-10 * _padded(cells))
        self.unpaid: float = 3e-4 + calls * self.step_seconds
        self._seat(start, high)

    def _seat(self, start: Mapping[int, Sequence[int]], high: int) -> None:
        ready, count = np.full(self.gaps.shape[1], self.low), 0
        for channel, v in sorted((c, v) for v, own in start.items() for c in own):
            if (
                self.missing[v]
                and ready[v] <= channel <= high
                and self.usable[v, channel - self.low]
            ):
                ready = np.maximum(ready, self.gaps[v].astype(np.int64) + channel)
                self.entries[0, count] = v
                self.missing[v] -= 1
                count += 1

    @property
    def done(self) -> bool:
        return self.possible and not self.missing.any()

    def run(self, seconds: float) -> float:
        """Search for about that long, or until done. Return an estimate of the time taken."""
        spent, self.unpaid = self.unpaid, 0.0
        while self.possible and not self.done and spent < seconds:
            batch = self.memory - self.moves % self.memory
            before = self.weights.copy()
            moves = self._move(min(batch, 50 + int((seconds - spent) / self.step_seconds)))
            self.blame += self.weights - before
            if moves == batch and not self.done:
                self._drop_light()
                self.weights -= self.weights >> 1
            spent += moves * self.step_seconds + 2e-5
        return spent

    def _drop_light(self) -> None:
        """Take out the cells far lighter than those short, since they pin the others' windows."""
        sequence = self.entries[0, : self.entries.shape[1] - self.missing.sum()]
        kept = self.weights[sequence] >= self.light * self.weights[self.missing > 0].max()
        np.add.at(self.missing, sequence[~kept], 1)
        self.entries[0, : kept.sum()] = sequence[kept]

    def _move(self, moves: int) -> int:
        first, self.moves = (
            self.moves,
            sliding_kernel.insert(
                self.gaps,
                self.nearest,
                self.entries,
                self.missing,
                self.weights,
                self.tabu,
                np.empty(self.gaps.shape[1], np.int16),
                np.empty(self.tabu.shape[1] + 1, np.int64),
                self.moves,
                self.moves + moves,
                self.tenure,
                self.rng.getrandbits(62),
            ),
        )
        return self.moves - first

    def plan(self) -> Channels:
        self._move(0)
        plan: list[list[int]] = [[] for _ in self.missing]
        for v, earliest, _ in self.entries.T.tolist():
            plan[v].append(self.low + earliest)
        return [self.band.with_presets(v, own) for v, own in enumerate(plan)]
