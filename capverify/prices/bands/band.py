"""What the allowed channels and the presets leave to each cell."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from capverify.model.instance import Instance
from capverify.runtime.compiled import Bytes2, Ints


class Band:
    """Cell v still wants `wanted[v]` channels, each allowed and clear of every preset."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        presets = instance.presets
        self.wanted = [max(0, w - len(presets.get(v, ()))) for v, w in enumerate(instance.demands)]
        lists = {id(own): own for own in instance.allowed.values()}
        arrays = {key: np.array(own, np.int64) for key, own in lists.items()}
        self._allowed = {v: arrays[id(own)] for v, own in instance.allowed.items()}
        barred: dict[int, list[tuple[int, int]]] = {}
        for u, own in presets.items():
            for v, gap in ((u, instance.cosite[u]), *instance.neighbours[u].items()):
                barred.setdefault(v, []).extend((a - gap + 1, a + gap) for a in own)
        self._barred = {v: np.sort(np.array(own).T) for v, own in barred.items() if own}

    def usable(self, cells: Sequence[int], low: int, high: int) -> Bytes2:
        """For each of the cells and each channel from `low` to `high`, 1 if it can be taken."""
        usable = np.ones((len(cells), high - low + 1), np.uint8)
        channels = np.arange(low, high + 1)
        for row, v in zip(usable, cells, strict=True):
            if (own := self._allowed.get(v)) is not None:
                row[:] = 0
                row[own[own.searchsorted(low) : own.searchsorted(high, "right")] - low] = 1
            if v in self._barred:
                begun, ended = (ends.searchsorted(channels, "right") for ends in self._barred[v])
                row[begun > ended] = 0
        return usable

    def clear(self, cells: Sequence[int], low: int, high: int) -> bool:
        """Whether these cells can take every channel from `low` to `high`, as with no band."""
        return all(
            v not in self.instance.presets and self.usable([v], low, high).all()
            for v in cells
            if v in self._allowed or v in self._barred
        )

    def holds_presets(self, low: int, high: int) -> bool:
        """Whether the presets lie from `low` to `high`, and break no rule by themselves."""
        inside = (low <= a <= high for own in self.instance.presets.values() for a in own)
        return not self.clash and all(inside)

    @cached_property
    def clash(self) -> list[int]:
        """One or two cells whose presets break a rule, if there are any."""
        instance, presets = self.instance, self.instance.presets
        for v, own in presets.items():
            if len(own) > instance.demands[v] or not np.isin(own, self._allowed.get(v, own)).all():
                return [v]
            # A preset bars itself, so it must lie in exactly one barred stretch.
            begun, ended = (ends.searchsorted(own, "right") for ends in self._barred[v])
            for a in np.array(own)[begun - ended > 1].tolist():
                for u, gap in instance.neighbours[v].items():
                    if any(abs(a - b) < gap for b in presets.get(u, ())):
                        return [v, u]
                return [v]
        return []

    def with_presets(self, v: int, channels: Sequence[int] | Ints) -> list[int]:
        """A cell's whole plan, given the channels that it wanted."""
        return sorted([*map(int, channels), *self.instance.presets.get(v, ())])
