"""Searching the fillings of a window for one that meets the demands, guided by prices."""

import math
import random
from dataclasses import dataclass

import numpy as np

from capverify.checker.walks import MAX_COUNTS
from capverify.prices.bands import serving_kernel
from capverify.prices.bands.case import Case
from capverify.prices.bands.program import Program
from capverify.runtime.compiled import Bytes2, Floats2, Int32s2, Ints2

_MAX_TRAIL = 4_000_000
_MAX_NODES = 1_500_000
_MAX_COUNTS = 10**13
"""With more combinations of open demands than this, an exhaustive search hardly ever ends."""
_SECONDS_PER_CHECKED_NODE = 1.5e-7


@dataclass(frozen=True)
class Served:
    """The cells' channels, presets included; or a `case` that there are none; or neither."""

    plan: dict[int, list[int]] | None
    case: Case | None
    seconds: float


class Serving:
    """A program's cells in the channels `low` to `high`, under its present prices."""

    def __init__(self, program: Program, low: int, high: int) -> None:
        self.program, self.low, self.high = program, low, high
        graph, self.width = program.graph, high - low + 1
        self.usable = program.band.usable(graph.cells, low, high)
        self.prices = program.prices(self.width)
        self.earned = graph.earn(self.prices[:, None], self.usable)
        self.unpaid = graph.seconds(self.width) + 1e-3

    @property
    def counts(self) -> int:
        """How many combinations of open demands there are."""
        return math.prod(w + 1 for w in self.program.wanted.tolist())

    def beam(self, beam: int, rng: random.Random) -> Served:
        beam = max(1, min(beam, _MAX_TRAIL // self.width))
        thrift = rng.choice((3.0, 30.0, 300.0)) * self.width / max(1, self.earned.most)
        return self._search(beam, beam * self.width + 1, thrift, rng)

    def exhaust(self, limit: int, rng: random.Random) -> Served:
        """Run the checker's search on about `limit` nodes at most."""
        if self.counts * len(self.program.graph) > MAX_COUNTS or self.counts > _MAX_COUNTS:
            return Served(None, None, 0)
        return self._search(0, min(limit, _MAX_NODES) // 4 + 2, 0, rng)

    def _search(self, beam: int, entries: int, thrift: float, rng: random.Random) -> Served:
        graph, wanted, n = self.program.graph, self.program.wanted, len(self.prices)
        keys = [rng.getrandbits(62) for _ in range(n)]
        facts = np.column_stack([wanted, self.prices, keys, 1 << np.arange(n)])
        room = _room(self.usable, graph.matrix.diagonal().tolist())
        trail = np.empty((entries, 2), np.int64)
        tables = (
            graph.after,
            graph.waits,
            self.earned.table,
            self.usable,
            facts,
            self._pace(rng),
            room,
            trail,
        )
        entry, made = serving_kernel.serve(*tables, beam, thrift, rng.getrandbits(62))
        seconds = self.unpaid + made * (4e-8 + 6e-9 * n) + 1e-5 * self.width
        self.unpaid = 0
        if entry == serving_kernel.NONE:
            proof = graph.proof(self.prices.tolist()) | {"search": True}
            checking = graph.seconds_to_check(self.width) + made * n * _SECONDS_PER_CHECKED_NODE
            return Served(None, Case(self.low, self.high, proof, checking), seconds)
        return Served(self._plan(trail, entry) if entry > 0 else None, None, seconds)

    def _pace(self, rng: random.Random) -> Floats2:
        """What each cell should still want at each channel, going by the program's blend."""
        wanted = self.program.wanted
        even = self.usable * (wanted / self.usable.sum(axis=1).clip(1))[:, None]
        density = self.program.mix(self.low, self.high) + rng.choice((0.02, 0.02, 0.5)) * even
        ahead = np.zeros((self.width + 1, len(wanted)))
        ahead[:-1] = density.T[::-1].cumsum(axis=0)[::-1]
        return np.array(ahead * wanted / ahead[0].clip(1e-9))

    def _plan(self, trail: Ints2, entry: int) -> dict[int, list[int]]:
        placed = []
        while entry:
            entry, bits = trail[entry].tolist()
            placed.append(bits)
        taken = np.array(placed[::-1])
        return {
            v: self.program.band.with_presets(v, self.low + np.flatnonzero(taken >> i & 1))
            for i, v in enumerate(self.program.graph.cells)
        }


def _room(usable: Bytes2, cosite: list[int]) -> Int32s2:
    """How many channels each cell could take from each channel up, were it alone."""
    room = np.zeros((len(usable), usable.shape[1] + 1), np.int32)
    for row, own, gap in zip(room, usable.tolist(), cosite, strict=True):
        a = len(own) - 1
        while a >= 0:
            row[a] = own[a]
            a -= gap if own[a] else 1
    return np.ascontiguousarray(room[:, ::-1].cumsum(axis=1, dtype=np.int32)[:, ::-1])
