"""What every algorithm returns or raises."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction

from capverify.lower_bounds.bound import Bound
from capverify.model.objectives import Channels, highest_of

Band = list[list[int]]
"""Each cell's increasing channels in one stretch of spectrum, which starts at 0 or above."""


class NotApplicable(Exception):
    """An algorithm cannot plan an instance. The message names the condition that fails."""


class NoPlanFound(NotApplicable):
    """A heuristic applies but ran into a dead end. A plan may still exist."""


class InvalidConstruction(RuntimeError):
    """An algorithm broke a constraint or its guarantee: a fault in capverify, not in the input."""


@dataclass(frozen=True)
class Guarantee:
    """The promise span ≤ ratio × lower bound + constant, and the result that makes it."""

    ratio: Fraction
    constant: int
    lower_bound: Bound
    source: str

    @property
    def limit(self) -> int:
        """The widest span that keeps the promise."""
        return math.floor(self.ratio * self.lower_bound.value) + self.constant


@dataclass(frozen=True)
class Construction:
    """A plan, what was promised about it, and a remark on how it was made."""

    channels: Channels
    guarantee: Guarantee | None = None
    note: str = ""


def stacked(bands: Iterable[Band], gap: int) -> Band:
    """One plan from several, each starting `gap` above the highest channel before it."""
    plan, *others = bands
    for band in others:
        start = highest_of(plan) + gap if any(plan) else 0
        plan = [low + [start + c for c in high] for low, high in zip(plan, band, strict=True)]
    return plan


def progression(first: int, step: int, count: int, scale: int = 1) -> list[int]:
    """The channels (first + j·step) / scale for j < count, each rounded down.

    Rounding down keeps every whole separation that the exact values have. So a fractional step
    costs nothing, whereas rounding the step up would cost a share of the span.
    """
    exact = range(first, first + count * step, step)
    return list(exact) if scale == 1 else [c // scale for c in exact]
