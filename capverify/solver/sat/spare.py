"""Cells that a question can do without, because any plan of the others has room for them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from itertools import chain

from capverify.model.instance import Instance
from capverify.solver.aims import Window

Partial = dict[int, Sequence[int]]
Spare = dict[int, int | None]
"""In order of removal: each spare cell, to the cell whose channels it can copy, or None."""

_MAX_MASKED = 10_000


class Sparing:
    """A cell is spare if another's channels suit it, or if its neighbours cannot fill its band."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        groups = (group.cells for group in instance.intermodulation)
        self.tied = {*instance.presets, *chain(*instance.distances, *groups)}

    @cached_property
    def _masks(self) -> list[int]:
        bits = [1 << v for v in range(len(self.instance.cells))]
        return [sum(map(bits.__getitem__, own)) for own in self.instance.neighbours]

    def spare(self, cells: Sequence[int], window: Window | None) -> Spare:
        """The spare ones among these cells. At least one cell stays."""
        instance, left = self.instance, set(cells)
        demands, neighbours = instance.demands, instance.neighbours
        masked = len(instance.cells) <= _MAX_MASKED
        inside = sum(1 << v for v in cells) if masked else 0
        room = {
            v: (len(self._usable(v, window)) if window else 0)
            - (demands[v] - 1) * (2 * instance.cosite[v] - 1)
            - sum(demands[u] * (2 * c - 1) for u, c in neighbours[v].items() if u in left)
            for v in cells
            if v not in self.tied
        }
        spare: Spare = {}
        doubtful = set(room)
        while doubtful:
            batch, doubtful = sorted(doubtful), set()
            for v in batch:
                if v not in left or len(left) == 1:
                    continue
                model = None
                if room[v] <= 0 and (model := next(self._models(v, left, inside), None)) is None:
                    continue
                spare[v] = model
                left.remove(v)
                inside &= ~(masked << v)
                for u, c in neighbours[v].items():
                    if u in room:
                        room[u] += demands[v] * (2 * c - 1)
                        doubtful.add(u)
        return spare

    def _models(self, v: int, left: set[int], inside: int) -> Iterator[int]:
        """The cells that dominate v: every rule of v binds them at least as tightly."""
        instance = self.instance
        own, common = instance.neighbours[v], inside and inside ^ 1 << v
        for x in own:
            if not common:
                return
            if x in left:
                common &= self._masks[x]
        while common:
            common ^= 1 << (u := common.bit_length() - 1)
            theirs, band = instance.neighbours[u], instance.allowed.get(v)
            if (
                instance.demands[v] <= instance.demands[u]
                and (instance.demands[v] == 1 or instance.cosite[v] <= instance.cosite[u])
                and all(c <= theirs[x] for x, c in own.items() if x in left)
                and (band is None or _within(instance.allowed.get(u), band))
            ):
                yield u

    def _usable(self, v: int, window: Window) -> Sequence[int]:
        (low, high), band = window, self.instance.allowed.get(v)
        if band is None:
            return range(low, high + 1)
        return band[bisect_left(band, low) : bisect_right(band, high)]

    def extended(
        self, plan: Mapping[int, Sequence[int]], spare: Spare, window: Window | None
    ) -> Partial | None:
        """The plan with the spare cells added. It can fail in a narrower window than theirs."""
        instance, whole = self.instance, dict(plan)
        for v, model in reversed(spare.items()):
            if model is not None:
                whole[v] = whole[model][: instance.demands[v]]
                continue
            near = [(a, c) for u, c in instance.neighbours[v].items() for a in whole.get(u, ())]
            barred = {b for a, c in near for b in range(a - c + 1, a + c)}
            own: list[int] = []
            for a in self._usable(v, window) if window else ():
                if a not in barred and (not own or a >= own[-1] + instance.cosite[v]):
                    own.append(a)
                    if len(own) == instance.demands[v]:
                        break
            else:
                return None
            whole[v] = own
        return whole


def _within(narrow: Sequence[int] | None, wide: Sequence[int]) -> bool:
    return narrow is wide or (narrow is not None and set(wide).issuperset(narrow))
