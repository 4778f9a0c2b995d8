"""Local search for a plan in a fixed band. The moves are in `local_kernel`."""

import random
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

import numpy as np

from capverify.model.instance import Instance
from capverify.model.objectives import Channels
from capverify.prices.bands.band import Band
from capverify.runtime.compiled import Bytes, Bytes2, Ints
from capverify.solver.plans import local_kernel
from capverify.solver.plans.local_kernel import CELL, COLUMN, GAP

_MAX_WEIGHTS = 50_000_000
_MAX_WIDTH = 300_000
_MAX_MASKS = 100_000_000
_CORE_WEIGHT = 30


def load_of(instance: Instance) -> float:
    """The demand of the cell that the average channel belongs to."""
    return sum(demand * demand for demand in instance.demands) / sum(instance.demands)


class Rules:
    """An instance's separations and exact distances, as the kernel's arrays."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.band = instance, Band(instance)
        demands = instance.demands
        rows: list[list[list[int]]] = [[] for _ in demands]
        lengths = [0] * len(demands)
        cosite = {(v, v): instance.cosite[v] for v, demand in enumerate(demands) if demand > 1}
        links = [(pair, -distance) for pair, distance in instance.distances.items()]
        for (u, v), gap in (*cosite.items(), *instance.separations.items(), *links):
            rows[u].append([v, gap, lengths[u], lengths[v]])
            if u != v:
                rows[v].append([u, gap, lengths[v], lengths[u]])
                lengths[v] += demands[u]
            lengths[u] += demands[v]
        self.first = np.cumsum([0, *demands])
        self.starts = np.cumsum([0, *map(len, rows)])
        self.edges = np.array([edge for row in rows for edge in row], np.int64).reshape(-1, 4)
        self.owner = np.repeat(np.arange(len(demands)), demands)
        self.row = np.cumsum(np.concatenate([[0], np.array(lengths)[self.owner]]))
        self.typical_gap = float(np.abs(self.edges[:, GAP]).mean()) if len(self.edges) else 1.0
        self.load = load_of(instance)
        self.lists = len({id(band) for band in instance.allowed.values()})
        self.lists += sum(map(len, instance.presets.values()))

    def fit(self, width: int) -> bool:
        """Whether the masks of a band this wide stay within memory."""
        return 0 < width <= _MAX_WIDTH and self.lists * width <= _MAX_MASKS

    def usable(self, low: int, high: int) -> tuple[Bytes2, bool]:
        """Each cell's places that are allowed and clear of presets, and whether that may do."""
        usable = self.band.usable(range(len(self.instance.cells)), low, high)
        enough = bool((usable.sum(axis=1) >= self.band.wanted).all())
        return usable, enough and self.band.holds_presets(low, high)

    def masks(self, low: int, high: int) -> tuple[Bytes, Ints]:
        """The distinct sets of usable places in a band, and each call's set."""
        channels = np.arange(low, high + 1)
        masks = [np.ones(len(channels), np.bool_)]
        chosen = np.zeros(len(self.owner), np.int64)
        shared: dict[int, int] = {}
        for v, band in self.instance.allowed.items():
            if id(band) not in shared:
                shared[id(band)] = len(masks)
                masks.append(np.isin(channels, band))
            chosen[self.first[v] : self.first[v + 1]] = shared[id(band)]
        for v, presets in self.instance.presets.items():
            for call, preset in enumerate(presets, self.first[v]):
                masks.append(masks[chosen[call]] & (channels == preset))
                chosen[call] = len(masks) - 1
        return np.array(masks, np.uint8), chosen


class LocalSearch:
    """A search on the channels `low` to `high`, from what fits of `start`.

    The rules among the `core` cells start heavy, so that the other cells give way first.
    """

    @staticmethod
    def suits(rules: Rules, width: int) -> bool:
        return rules.fit(width) and rules.row[-1] <= _MAX_WEIGHTS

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
        width, count = high - low + 1, len(rules.owner)
        self.flat = max(1, round(rules.typical_gap * rng.choice((0.4, 0.7, 1.2))))
        self.tenure = rng.choice((1, 2, 3))
        self.raises = max(rng.choice((2_000, 5_000, 10_000)), int(rules.row[-1]) // 200)
        self.blame = np.zeros(len(rules.instance.cells), np.int64)
        self.at = np.full(count, -1, np.int32)
        self.weights = self._weights(set(core))
        self.troubles = np.zeros((3, count + 1), np.int32)
        masks, chosen = rules.masks(low, high)
        self.possible = bool(masks.max(axis=1)[chosen].all())
        edges = rules.edges.copy()
        edges[:, GAP] = edges[:, GAP].clip(-width, width)
        pad = int(np.abs(edges[:, GAP]).max(initial=1))
        self.tables = (
            rules.first,
            rules.starts,
            edges,
            np.column_stack([rules.owner, rules.row[:-1], chosen]),
            masks,
            self.at,
            self.weights,
            self.troubles,
            np.zeros(width + 2 * pad + 2, np.int64),
        )
        self.step_seconds = 1e-7 + 2.5e-9 * width + 1.2e-8 * float(rules.row[-1]) / count
        self.unpaid = 3e-4 + count * (self.step_seconds + 1e-6)
        if self.possible:
            wishes = self._wishes(start, high)
            local_kernel.settle(*self.tables, wishes, self.flat, rng.getrandbits(30))

    def _weights(self, core: set[int]) -> np.ndarray:
        rules = self.rules
        weights = np.ones(rules.row[-1], np.int32)
        for v in core:
            demands = rules.instance.demands
            block = weights[rules.row[rules.first[v]] : rules.row[rules.first[v + 1]]]
            for edge in rules.edges[rules.starts[v] : rules.starts[v + 1]]:
                if edge[CELL] in core:
                    columns = slice(edge[COLUMN], edge[COLUMN] + demands[edge[CELL]])
                    block.reshape(demands[v], -1)[:, columns] = _CORE_WEIGHT
        return weights

    def _wishes(self, start: Mapping[int, Sequence[int]], high: int) -> Ints:
        """Each call with its starting place or -1, those that have a place first."""
        rules = self.rules
        places = np.full(len(rules.owner), -1)
        for v, own in start.items():
            presets = rules.instance.presets.get(v, ())
            kept = [*presets, *(c for c in own if c not in presets)][: rules.instance.demands[v]]
            for call, channel in enumerate(kept, rules.first[v]):
                if self.low <= channel <= high:
                    places[call] = channel - self.low
        noise = np.random.default_rng(self.rng.getrandbits(62)).random(len(places))
        order = np.lexsort((-np.diff(rules.row) * (1 + noise), places < 0))
        return np.column_stack([order, places[order]])

    @property
    def done(self) -> bool:
        return self.possible and not self.troubles[1, -1]

    def run(self, seconds: float) -> float:
        """Search for about that long, or until done. Return an estimate of the time taken."""
        spent, self.unpaid = self.unpaid, 0.0
        rests = np.empty(len(self.at), np.int64)
        while self.possible and not self.done and spent < seconds:
            steps = local_kernel.improve(
                *self.tables,
                rests,
                self.blame,
                self.flat,
                self.rng.getrandbits(62),
                self.raises,
                self.tenure,
            )
            self.weights -= self.weights >> 2
            spent += steps * self.step_seconds + 1e-9 * len(self.weights)
        return spent

    def plan(self) -> Channels:
        channels, first = self.at.tolist(), self.rules.first.tolist()
        return [sorted(c + self.low for c in channels[a:b]) for a, b in pairwise(first)]
