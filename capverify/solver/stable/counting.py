"""What a number of different channels means for the objective."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from typing import Any

from capverify.checker.proofs import MAX_PIECES
from capverify.model.instance import Instance
from capverify.prices.stable.program import MAX_VISITS
from capverify.solver.aims import Aims
from capverify.solver.board import Board, Excluded, Proof


class Counting:
    """In a band with holes, so many channels reach further than their number."""

    def __init__(self, instance: Instance, board: Board) -> None:
        self.instance, self.board = instance, board
        self.channels = Aims(instance, board).channels if instance.goal.extent else []
        self._starts = self.channels if instance.objective == "span" else [0]

    def known(self) -> int:
        """The most channels, or under `dropped` the most weight, that would be no news."""
        lower, channels = self.board.lower, self.channels
        if not channels:
            return lower + self.instance.goal.extent
        return max(bisect_right(channels, a + lower) - i for i, a in enumerate(self._starts))

    def reports(self, proof: dict[str, Any], count: int, visits: int) -> Iterator[Proof | Excluded]:
        """All that follows from a proof that `count` channels are needed."""
        windows = self._too_narrow(count)
        if 0 < len(windows) <= min(MAX_PIECES, MAX_VISITS // (visits + 1_000)):
            yield from (Excluded(low, high, proof) for low, high in windows)
        else:
            yield Proof(proof)

    def _too_narrow(self, count: int) -> list[tuple[int, int]]:
        """Windows of fewer channels, which cover all up to the least extent of that many."""
        channels = self.channels
        ends = channels[count - 1 :]
        extent = min((b - a for a, b in zip(self._starts, ends, strict=False)), default=0)
        windows, i = [], 0
        while extent >= count and i < len(self._starts):
            high = ends[i] - 1 if i < len(ends) else channels[-1] + extent
            windows.append((self._starts[i], high))
            i = bisect_left(self._starts, high - extent + 2)
        return windows
