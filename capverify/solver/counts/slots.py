"""The tables of the local search in `slots_kernel`, and a search on them."""

import random
from bisect import bisect_left
from collections.abc import Iterable

import numpy as np

from capverify.model.instance import Instance
from capverify.model.objectives import Channels
from capverify.solver.counts import slots_kernel
from capverify.solver.counts.first import ties_of
from capverify.solver.counts.slots_kernel import DEMAND, MATE, NEVER, OWNED, PRIORITY, WEIGHT

MAX_SLOTS = 8_000_000
_SPARE_CHANNELS = 1_000


def channels_to_try(instance: Instance, plan: Channels | None) -> list[int]:
    """Every listed channel, those of the plan, and some more for the cells that have no band."""
    lists = {id(own): own for own in instance.allowed.values()}.values()
    given = (*lists, *instance.presets.values(), *(instance.old_plan or {}).values(), *(plan or ()))
    channels = set().union(*given)
    if len(instance.allowed) < len(instance.cells):
        gap = max([*instance.cosite, *instance.separations.values(), *instance.distances.values()])
        top = max(channels, default=0) + gap * (4 if plan else sum(instance.demands))
        channels.update(range(0, top + 1, top // _SPARE_CHANNELS + 1))
    return sorted(channels)


class Slots:
    """The instance on a list of channels. Presets are left out, with all that they rule out."""

    def __init__(self, instance: Instance, channels: list[int]) -> None:
        self.instance, self.channels = instance, np.array(channels, np.int64)
        count, ties = len(instance.cells), ties_of(instance)
        self.presets = [list(instance.presets.get(v, ())) for v in range(count)]
        self.cells = np.zeros((count, OWNED + 1), np.int64)
        self.cells[:, DEMAND] = instance.demands
        self.cells[:, DEMAND] -= list(map(len, self.presets))
        self.cells[:, PRIORITY] = [instance.priorities.get(v, 1) for v in range(count)]
        self.cells[:, MATE] = -1
        self.usable = np.ones((count, len(channels)), np.bool_)
        masks = {id(own): own for own in instance.allowed.values()}
        usable = {key: self.mask(own) for key, own in masks.items()}
        for v, band in instance.allowed.items():
            self.usable[v] = usable[id(band)]
        rows = [[(v, instance.cosite[v]), *instance.neighbours[v].items()] for v in range(count)]
        for v, own in instance.presets.items():
            for a in own:
                for u, gap in rows[v]:
                    near = slice(bisect_left(channels, a - gap + 1), bisect_left(channels, a + gap))
                    self.usable[u, near] = False
                for u, distance in ties[v].items():
                    self.usable[u] &= abs(self.channels - a) == distance
        self.usable[self.cells[:, DEMAND] <= 0] = False
        self.across = np.full((count if instance.distances else 1, len(channels), 2), -1)
        for (u, v), distance in instance.distances.items():
            single = (self.cells[[u, v], MATE] < 0).all() and self.cells[[u, v], DEMAND].all()
            if single and distance >= instance.separation(u, v):
                self.cells[[u, v], MATE] = v, u
                wanted = self.channels[:, None] + [-distance, distance]
                places = np.searchsorted(self.channels, wanted).clip(max=len(channels) - 1)
                self.across[[u, v]] = np.where(self.channels[places] == wanted, places, -1)
                rows[u], rows[v] = ([e for e in rows[x] if e[0] != y] for x, y in ((u, v), (v, u)))
            else:
                rows[u].append((v, -distance))
                rows[v].append((u, -distance))
        self.starts = np.cumsum([0, *map(len, rows)])
        self.edges = np.array([edge for row in rows for edge in row], np.int64)
        self.old = self.table((instance.old_plan or {}).get(v, ()) for v in range(count))
        kept = self.old & self.table(self.presets)
        self.lost = int((self.old & ~self.usable & ~kept).sum())
        self.old &= self.usable
        self.move_seconds = 1e-7 + 8e-10 * len(channels) + 4e-8 * len(self.edges) / count

    def mask(self, own: Iterable[int]) -> np.ndarray:
        return np.isin(self.channels, list(own))

    def table(self, plan: Iterable[Iterable[int]]) -> np.ndarray:
        pairs = [(v, a) for v, own in enumerate(plan) for a in own]
        cells, wanted = np.array(pairs, np.int64).reshape(-1, 2).T
        places = np.searchsorted(self.channels, wanted).clip(max=len(self.channels) - 1)
        found = self.channels[places] == wanted
        table = np.zeros(self.usable.shape, np.bool_)
        table[cells[found], places[found]] = True
        return table


class SlotSearch:
    """A search from what fits of `start`, on the channels that are `open`."""

    def __init__(self, slots: Slots, start: np.ndarray, rng: random.Random) -> None:
        self.slots, self.rng = slots, rng
        self.held = start.astype(np.int32)
        self.open = np.ones(len(slots.channels), np.bool_)
        self.cells = slots.cells.copy()
        self.cells[:, WEIGHT] = rng.choice((1, 4, 20))
        self.bonus = slots.old.astype(np.int32) * np.int32(rng.choice((2, 10, 40)))
        self.rate, self.heaviest = rng.choice((1, 3, 8, 30)), rng.choice((30, 100, 1_000))
        longest = max(sum(slots.instance.demands), int(slots.old.sum()))
        self.lists = np.zeros((3, longest + 2), np.int64)
        self.trouble = NEVER
        """The least that was short or over budget during the last run. It is 0 on success."""

    def run(self, budget: int, moves: int) -> float:
        """Search until the budget is kept. Return an estimate of the seconds taken."""
        slots, weights = self.slots, self.cells[:, WEIGHT]
        if max(weights.max(), self.bonus.max()) > self.heaviest:
            weights -= weights >> 1
            self.bonus -= self.bonus >> 1
        cost = np.zeros_like(self.held)
        tabu = np.where(slots.usable & self.open, np.int32(0), np.int32(NEVER))
        tables = (
            *(slots.starts, slots.edges, slots.channels, self.cells),
            *(self.held, cost, tabu, self.bonus, slots.across, self.lists),
        )
        slots_kernel.reweigh(*tables)
        dropping, seed = slots.instance.goal.partial, self.rng.getrandbits(62)
        made, self.trouble = slots_kernel.serve(*tables, budget, dropping, self.rate, seed, moves)
        return (made + self.lists.shape[1]) * slots.move_seconds + 5e-9 * cost.size + 6e-5

    def plan(self) -> Channels:
        channels = self.slots.channels
        pairs = zip(self.slots.presets, self.held, strict=True)
        return [sorted([*presets, *channels[row > 0].tolist()]) for presets, row in pairs]
