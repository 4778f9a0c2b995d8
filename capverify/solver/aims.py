"""What a search can aim at: a value of the objective and, for a span within a band, where."""

import math
from bisect import bisect_right
from collections import Counter
from typing import NamedTuple

import numpy as np

from capverify.model.instance import Instance
from capverify.prices.bands.cover import Cover
from capverify.solver.board import Board

Window = tuple[int, int]
"""The lowest and the highest channel that a plan may use."""

_MAX_WINDOWS = 100
_MAX_LISTED = 500
_RANKED_BANDS = 50


class Aim(NamedTuple):
    """A plan of at most `bound`, or with None any plan. Every plan in `window` is one."""

    bound: int | None
    window: Window | None = None


class Aims:
    def __init__(self, instance: Instance, board: Board) -> None:
        self.instance, self.board = instance, board
        self.sliding = instance.objective == "span" and instance.anchored
        self._cover, self._seen = Cover(instance), 0
        bands = {id(own): own for own in instance.allowed.values()}
        common = Counter(map(id, instance.allowed.values())).most_common(_RANKED_BANDS)
        self._bands = [(np.array(bands[key]), count) for key, count in common]
        banded = len(instance.allowed) == len(instance.cells)
        self.channels: list[int] = sorted(set().union(*bands.values())) if banded else []
        """Those that some cell may use, if every cell has a band."""
        self._attainable: list[int] = []
        if instance.goal.extent and len(self.channels) <= _MAX_LISTED:
            lows = self.channels if self.sliding else [0]
            self._attainable = sorted({b - a for b in self.channels for a in lows if b >= a})

    def between(self, share: float) -> int:
        """A bound this share of the way from floor to ceiling, raised as far as changes nothing."""
        floor, ceiling = self.board.floor, self.board.ceiling
        bound = floor if ceiling is None else floor + math.ceil(share * (ceiling - floor) - 0.5)
        if (i := bisect_right(self._attainable, bound)) < len(self._attainable):
            bound = self._attainable[i] - 1
        return bound if ceiling is None else min(bound, ceiling)

    def at(self, bound: int | None) -> list[Aim]:
        """The aims that are left to rule out for this bound, or the roomiest of them, in order.

        A window takes in the gap above its last channel, so that it covers later starts as well.
        """
        if bound is None or not self.sliding:
            return [Aim(bound)]
        starts = self._updated().open(bound)
        highs = starts + bound
        if self.channels and len(starts):
            ends = np.array([*self.channels, max(self.channels[-1], highs[-1]) + 1])
            highs = ends[ends.searchsorted(highs, side="right")] - 1
        highs, firsts = np.unique(highs, return_index=True)
        starts = starts[firsts]
        if not len(starts):
            return [Aim(bound)]
        room = np.zeros(len(starts), np.int64)
        for band, count in self._bands:
            room += count * (band.searchsorted(highs, side="right") - band.searchsorted(starts))
        order = np.argsort(-room, kind="stable")[:_MAX_WINDOWS]
        return [Aim(bound, (int(starts[i]), int(highs[i]))) for i in order]

    def wanted(self, aim: Aim) -> bool:
        if aim.bound is None or aim.window is None:
            return self.board.wants(aim.bound)
        low, high = aim.window
        return self.board.wants(aim.bound) and not any(
            case.low <= low and high <= case.high for case in self.board.excluded
        )

    def band(self, aim: Aim) -> Window | None:
        """Channels in which a plan meets the aim if any does, unless those can lie anywhere."""
        if aim.window is not None:
            low, high = aim.window
        elif aim.bound is None and self.channels:
            low, high = self.channels[0], self.channels[-1]
        elif aim.bound is None or self.sliding or not self.instance.goal.extent:
            return None
        else:
            low, high = 0, aim.bound
        i = bisect_right(self.channels, high)
        return low, max(low, self.channels[i - 1]) if i else high

    def _updated(self) -> Cover:
        self._cover.add(self.board.excluded[self._seen :])
        self._seen = len(self.board.excluded)
        return self._cover
