"""A first plan for each counting objective, without compiled code."""

from bisect import bisect_left, insort
from collections.abc import Iterable, Iterator
from itertools import chain, count

from capverify.model.instance import Instance
from capverify.model.objectives import Channels
from capverify.model.plan import holds, is_valid


def ties_of(instance: Instance) -> list[dict[int, int]]:
    """For each cell, those at an exact distance from it."""
    ties: list[dict[int, int]] = [{} for _ in instance.cells]
    for (u, v), distance in instance.distances.items():
        ties[u][v] = ties[v][u] = distance
    return ties


class Draft:
    """A partial plan that starts with the presets, and takes only channels that break no rule."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.ties = instance, ties_of(instance)
        cells = range(len(instance.cells))
        self.plan = [sorted(instance.presets.get(v, ())) for v in cells]
        self.in_use = dict.fromkeys(chain.from_iterable(self.plan))
        demands = instance.demands
        crowds = [sum(demands[u] * c for u, c in own.items()) for own in instance.neighbours]
        self.crowds = [crowds[v] + (demands[v] - 1) * instance.cosite[v] for v in cells]

    def short(self, v: int) -> bool:
        return len(self.plan[v]) < self.instance.demands[v]

    def next_free(self, v: int, channel: int) -> int:
        """The channel if v can take it, or else a higher one before which it can take none."""
        instance, plan = self.instance, self.plan
        for u, gap in chain([(v, instance.cosite[v])], instance.neighbours[v].items()):
            i = bisect_left(plan[u], channel + gap)
            if i and plan[u][i - 1] > channel - gap:
                return plan[u][i - 1] + gap
        return channel

    def take(self, v: int, channel: int) -> bool:
        """Give v the channel if it can take it."""
        band = self.instance.allowed.get(v)
        if not self.short(v) or channel < 0 or not (band is None or holds(band, channel)):
            return False
        ties = self.ties[v].items()
        if any(abs(channel - b) != distance for u, distance in ties for b in self.plan[u]):
            return False
        if self.next_free(v, channel) != channel:
            return False
        insort(self.plan[v], channel)
        self.in_use[channel] = None
        return True

    def take_tied(self, v: int, channel: int) -> bool:
        """As `take`, but only if the cells at an exact distance can follow."""
        known = len(self.in_use)
        taken = [v] if self.take(v, channel) else []
        for u in taken:
            for x, distance in self.ties[u].items():
                if self.short(x):
                    here = self.plan[u][0]
                    if not (self.take(x, here + distance) or self.take(x, here - distance)):
                        for undone in taken:
                            self.plan[undone].clear()
                        while len(self.in_use) > known:
                            self.in_use.popitem()
                        return False
                    taken.append(x)
        return bool(taken)

    def serve(self, v: int, channels: Iterable[int]) -> None:
        for channel in channels:
            if not self.short(v):
                return
            self.take_tied(v, channel)

    def lowest_first(self, v: int) -> Iterator[int]:
        """The channels that keep v's separations, at the time when each is asked for."""
        band, channel = self.instance.allowed.get(v), 0
        for tries in count():
            if self.ties[v] and band is None and tries > 10_000:
                return
            if band is not None:
                if (i := bisect_left(band, channel)) == len(band):
                    return
                channel = band[i]
            if (free := self.next_free(v, channel)) == channel:
                yield channel
            channel = max(free, channel + 1)

    def result(self) -> Channels | None:
        return self.plan if is_valid(self.instance, self.plan) else None


def first_dropping(instance: Instance) -> Channels | None:
    """Serve first the cells whose priority is highest for the room that they take."""
    draft = Draft(instance)
    worth = [instance.priorities.get(v, 1) / (1 + c) for v, c in enumerate(draft.crowds)]
    order = sorted(range(len(worth)), key=lambda v: (v not in instance.allowed, -worth[v]))
    for v in order:
        draft.serve(v, draft.lowest_first(v))
    return draft.result()


def first_changing(instance: Instance) -> Channels | None:
    """Keep what can be kept of the old plan, and fit the rest around it."""
    draft = Draft(instance)
    for v, old in (instance.old_plan or {}).items():
        for channel in old:
            draft.take(v, channel)
    for v in sorted(range(len(draft.plan)), key=lambda v: -draft.crowds[v]):
        draft.serve(v, draft.lowest_first(v))
    return draft.result()


def first_reusing(instance: Instance) -> Channels | None:
    """Open a channel only for a cell that can take none of those in use."""
    draft = Draft(instance)
    gap = max([*instance.cosite, *instance.separations.values(), 1])
    for v in sorted(range(len(draft.plan)), key=lambda v: -draft.crowds[v]):
        draft.serve(v, list(draft.in_use))
        if v not in instance.allowed and not draft.ties[v]:
            # Channels this far apart are all compatible, so each can be used again the most.
            draft.serve(v, count(max(draft.in_use, default=-gap) + gap, gap))
        draft.serve(v, draft.lowest_first(v))
    return draft.result()


FIRST_PLANS = {"dropped": first_dropping, "changes": first_changing, "distinct": first_reusing}
