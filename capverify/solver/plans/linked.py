"""Local search that moves both ends of an exact distance at once, as duplex links need.

Each link is always on one of its options, so only separations break. Those that stay broken gain
weight. The work of a move follows the number of allowed channels, however wide their band is.
"""

import random
from collections.abc import Collection, Mapping, Sequence
from itertools import chain

import numpy as np

from capverify.model.objectives import Channels
from capverify.runtime.compiled import Bytes2, Ints, Ints2
from capverify.solver.plans import linked_kernel
from capverify.solver.plans.local import Rules
from capverify.solver.plans.local_kernel import CELL, GAP

_MAX_TABLE = 15_000_000
_CORE_WEIGHT = 30
_STEPS_PER_DECAY = 10_000


class LinkedSearch:
    """A search on the channels `low` to `high`, from what fits of `start`.

    The rules among the `core` cells start heavy, so that the other cells give way first.
    """

    @staticmethod
    def suits(rules: Rules, width: int) -> bool:
        instance = rules.instance
        paired = len(set(chain(*instance.distances))) == 2 * len(instance.distances)
        small = rules.fit(width) and len(instance.cells) * width <= _MAX_TABLE
        return bool(instance.distances) and paired and small and max(instance.demands) == 1

    def __init__(
        self,
        rules: Rules,
        low: int,
        high: int,
        rng: random.Random,
        start: Mapping[int, Sequence[int]],
        core: Collection[int] = (),
    ) -> None:
        self.low, self.rng = low, rng
        n, (masks, chosen) = len(rules.owner), rules.masks(low, high)
        used = masks[np.unique(chosen)].any(axis=0)
        ranks = np.concatenate([[0], used.cumsum()]).astype(np.int32)
        links, options = _links(rules, masks, chosen.tolist())
        self.possible = bool((links[:, 3] > links[:, 2]).all())
        self.at = _kept(rules, start, low, masks[chosen], links)
        owner = np.repeat(np.arange(n), np.diff(rules.starts))
        other, gap = rules.edges[:, CELL], rules.edges[:, GAP]
        apart = links[owner, 0] != links[other, 0]
        owner, other, gap = owner[apart], other[apart], gap[apart]
        pairs = np.minimum(owner, other) * n + np.maximum(owner, other)
        pairs, rule = np.unique(pairs, return_inverse=True)
        ends = np.column_stack(np.divmod(pairs, n))
        self.weights = np.where(np.isin(ends, list(core)).all(axis=1), _CORE_WEIGHT, 1)
        self.broken = np.zeros((2, len(pairs) + 1), np.int64)
        self.broken[1] = -1
        self.blame = np.zeros(n, np.int64)
        self.tables = (
            owner.searchsorted(np.arange(n + 1)),
            np.column_stack([other, gap, rule]),
            ends,
            links,
            ranks[options],
            np.flatnonzero(used),
            ranks,
            self.at,
            self.weights,
            self.broken,
            np.empty((2, ranks[-1] + 1), np.int64),
            self.blame,
            np.empty(n, np.int64),
        )
        self.step_seconds = 1e-7 + 8e-9 * int(ranks[-1]) + 4e-8 * len(rule) / n
        self.unpaid = 5e-4 + 2e-6 * n + 1e-7 * len(rule)

    @property
    def done(self) -> bool:
        return self.possible and not self.broken[0, -1] and bool((self.at >= 0).all())

    def run(self, seconds: float) -> float:
        """Search for about that long, or until done. Return an estimate of the time taken."""
        spent, self.unpaid = self.unpaid, 0.0
        while self.possible and not self.done:
            steps = linked_kernel.mend(*self.tables, _STEPS_PER_DECAY, self.rng.getrandbits(62))
            self.weights -= self.weights >> 3
            spent += (steps + len(self.at) / 4) * self.step_seconds
            if spent >= seconds:
                break
        return spent

    def plan(self) -> Channels:
        return [[channel + self.low] for channel in self.at.tolist()]


def _links(rules: Rules, masks: Bytes2, chosen: list[int]) -> tuple[Ints2, Ints2]:
    """The kernel's `links`, and the options as channels. Links that are alike share theirs."""
    instance, width = rules.instance, masks.shape[1]
    linked = set(chain(*instance.distances))
    lone = (((v, v), 0) for v in range(len(chosen)) if v not in linked)
    rows: dict[int, tuple[int, ...]] = {}
    stretches: dict[tuple[int, int, int], tuple[int, int]] = {}
    options, count = [], 0
    for (u, v), distance in (*instance.distances.items(), *lone):
        if u != v and distance < instance.separation(u, v):
            distance = width
        if (key := (chosen[u], chosen[v], distance)) not in stretches:
            ones, before = np.flatnonzero(masks[chosen[u]]), count
            for shift in sorted({-distance, distance}):
                inside = ones[(ones + shift >= 0) & (ones + shift < width)]
                fitting = inside[masks[chosen[v], inside + shift] > 0]
                options.append(np.column_stack([fitting, fitting + shift]))
                count += len(fitting)
            stretches[key] = before, count
        rows[u] = rows[v] = (u, v, *stretches[key])
    return np.array([rows[v] for v in range(len(chosen))]), np.concatenate(options)


def _kept(
    rules: Rules, start: Mapping[int, Sequence[int]], low: int, usable: Bytes2, links: Ints2
) -> Ints:
    """Each cell's channel in `start` if its whole link may stay there, and else -1."""
    n, width = usable.shape
    at = np.array([own[0] - low if (own := start.get(v)) else -1 for v in range(n)])
    fits = (at >= 0) & (at < width) & (usable[np.arange(n), at.clip(0, width - 1)] > 0)
    distances = np.array(
        [rules.instance.distances.get((u, v), 0) for u, v in links[:, :2].tolist()]
    )
    one, other = links[:, 0], links[:, 1]
    return np.where(fits[one] & fits[other] & (abs(at[one] - at[other]) == distances), at, -1)
