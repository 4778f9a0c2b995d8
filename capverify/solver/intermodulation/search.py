"""Local search under intermodulation, for any objective.

A move lifts one transmitter, counts the rules that it would break at each place, and puts it on one
of the best places or, now and then, one of the second best. A window holds the span or the highest
channel to the target. A count that is over its target weighs like broken rules.
"""

import random

import numpy as np

from capverify.model.instance import Instance
from capverify.model.objectives import Channels, highest_of, span_of
from capverify.solver.board import TURN, Board, Found, Reports, Spent, Waiting
from capverify.solver.intermodulation import products_kernel as moves
from capverify.solver.plans.descent import band_for

_MAX_CELLS = 3_000
_MAX_TABLE = 50_000_000


def avoid_products(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Take long strides while they succeed, then single steps with growing patience."""
    if len(instance.cells) > _MAX_CELLS:
        return
    network = _Network(instance)
    stride, patience = 1 / 8, 2 * TURN
    while True:
        target = board.ceiling
        if target is not None:
            target = max(board.floor, target - int(stride * (target - board.floor)))
        low, high = _window(instance, board, target, rng)
        if (high - low + 1) * (len(network.kinds) + len(network.rules) + 4) > _MAX_TABLE:
            yield Waiting()
            continue
        start = board.plan if rng.random() < 0.5 else None
        if start is None and instance.old_plan:
            start = [instance.old_plan.get(v, ()) for v in range(len(instance.cells))]
        search = _Search(network, low, high, target, start, rng)
        left = patience
        while search.possible and not search.done and left > 0 and board.wants(target):
            spent = search.run(min(TURN, left))
            left -= spent
            if search.done:
                yield Found(search.plan())
            yield Spent(spent)
        if search.done:
            stride = min(1 / 4, stride * 1.5)
        elif board.wants(target):
            stride, patience = stride / 3, min(patience * 1.1, 2)
            yield Spent(1e-3 if search.possible else TURN)


def _window(
    instance: Instance, board: Board, target: int | None, rng: random.Random
) -> tuple[int, int]:
    if instance.goal.extent and target is not None:
        return band_for(instance, target, board.plan, rng)
    lists = (
        *instance.allowed.values(),
        *instance.presets.values(),
        *(instance.old_plan or {}).values(),
    )
    top = max((own[-1] for own in lists if own), default=0)
    if len(instance.allowed) == len(instance.cells):
        return 0, top
    if board.plan is not None:
        return 0, max(top, 2 * highest_of(board.plan))
    gaps = (*instance.cosite, *instance.separations.values(), *instance.distances.values())
    spacing = max(group.spacing for group in instance.intermodulation)
    size = sum(instance.demands)
    return 0, top + size * (max(gaps) + spacing * rng.randint(1, size) ** 2)


class _Network:
    """An instance as the kernel's tables. Transmitters of one `kind` may use the same places."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        count, old = len(instance.cells), instance.old_plan or {}
        self.gaps = np.diag(np.array(instance.cosite, np.int32))
        self.exact = np.full((count, count), -1, np.int32)
        for table, pairs in ((self.gaps, instance.separations), (self.exact, instance.distances)):
            for (u, v), value in pairs.items():
                table[u, v] = table[v, u] = value
        self.kinds: dict[tuple[int, int | None, tuple[int, ...]], tuple[int, int]] = {}
        self.dropping = instance.goal.partial
        calls = []
        for v, demand in enumerate(instance.demands):
            presets = instance.presets.get(v, ())
            price = instance.priorities.get(v, 1) if self.dropping else bool(old)
            for preset in (*presets, *[None] * (demand - len(presets))):
                key = id(instance.allowed.get(v)), preset, old.get(v, ())
                kind, _ = self.kinds.setdefault(key, (len(self.kinds), v))
                calls.append((v, kind, price, self.dropping and preset is None))
        self.calls = np.array(calls, np.int64)
        groups = instance.intermodulation
        rules = [(g.spacing, "2a-b" in g.products, "a+b-c" in g.products) for g in groups]
        self.rules = np.array(rules, np.int64)
        self.member = np.array(
            [np.isin(self.calls[:, moves.CELL], g.cells) for g in groups], np.uint8
        )
        sizes = self.member.sum(axis=1, dtype=np.int64)
        self.products = float((sizes ** (2 + self.rules[:, moves.TRIPLES])).sum()) / len(calls)

    def masks(self, low: int, high: int) -> np.ndarray:
        channels = np.arange(low, high + 1)
        masks = np.ones((len(self.kinds), len(channels)), np.uint8)
        for (_, preset, old), (kind, v) in self.kinds.items():
            masks[kind, np.isin(channels, old)] = moves.OLD
            if v in self.instance.allowed:
                masks[kind] *= np.isin(channels, self.instance.allowed[v])
            if preset is not None:
                masks[kind] *= channels == preset
        return masks


class _Search:
    def __init__(
        self,
        network: _Network,
        low: int,
        high: int,
        target: int | None,
        start: Channels | None,
        rng: random.Random,
    ) -> None:
        self.network, self.low, self.rng = network, low, rng
        instance, calls, width = network.instance, network.calls, max(high - low + 1, 1)
        masks = network.masks(low, low + width - 1)
        placeable = (masks.max(axis=1)[calls[:, moves.MASK]] > 0) | (calls[:, moves.DROPPABLE] > 0)
        self.possible, self.done = bool(placeable.all()), False
        self.at = np.full(len(calls), moves.NOWHERE, np.int64)
        self.wishes = self._wishes(start, width)
        prices = calls[:, moves.PRICE]
        totals = np.zeros(6, np.int64)
        totals[moves.VALUE] = (
            prices.sum() if network.dropping else sum(map(len, (instance.old_plan or {}).values()))
        )
        totals[moves.BUDGET] = 2**60 if target is None or instance.goal.extent else target
        totals[moves.GRAIN] = max(1, rng.choice(prices.tolist()))
        totals[moves.PER_CHANNEL] = instance.objective == "distinct"
        totals[moves.DROPPING] = network.dropping
        self.tables = (
            network.gaps,
            network.exact,
            calls,
            masks,
            network.rules,
            network.member,
            np.zeros((len(network.rules), width + 1), np.int32),
            self.at,
            np.zeros(width, np.int32),
            totals,
            np.zeros(width + 1, np.int32),
            np.zeros(len(calls) + width + 1, np.int64),
        )
        self.warmth = 10 ** rng.uniform(-3, -1)
        self.move_seconds = 1e-7 + 4e-9 * (
            width + len(calls) * (1 + len(network.rules)) + 2 * network.products
        )

    def _wishes(self, start: Channels | None, width: int) -> np.ndarray:
        wishes = np.full(len(self.at), moves.NOWHERE, np.int64)
        if start is not None:
            instance, first = self.network.instance, 0
            shift = self.low
            if not instance.anchored:
                shift = self.rng.choice(
                    (highest_of(start) - span_of(start), highest_of(start) - width + 1)
                )
            for v, own in enumerate(start):
                presets = instance.presets.get(v, ())
                free = [a for a in own if a not in presets][: instance.demands[v] - len(presets)]
                for t, a in enumerate(free, first + len(presets)):
                    if 0 <= a - shift < width:
                        wishes[t] = a - shift
                first += instance.demands[v]
        return wishes

    def run(self, seconds: float) -> float:
        """Search for about that long, or until done. Return an estimate of the time taken."""
        most = len(self.wishes) + 2 + int(seconds / self.move_seconds)
        made = moves.wander(*self.tables, self.wishes, self.warmth, self.rng.getrandbits(62), most)
        self.wishes, self.done = self.wishes[:0], made < most
        return 2e-4 + made * self.move_seconds

    def plan(self) -> Channels:
        plan: list[list[int]] = [[] for _ in self.network.instance.cells]
        for v, place in zip(
            self.network.calls[:, moves.CELL].tolist(), self.at.tolist(), strict=True
        ):
            if place != moves.NOWHERE:
                plan[v].append(self.low + place)
        return list(map(sorted, plan))
