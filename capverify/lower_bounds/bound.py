"""What every bound returns or raises."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction

Cells = tuple[int, ...]


@dataclass(frozen=True)
class Bound:
    """A lower bound on the span, and the subnetwork that gives it.

    `prices` is a price per channel for some of the cells. It is a proposal: the bound counts
    as checked only if the checker derives at least `value` from it.
    """

    value: int
    cells: Cells
    prices: Mapping[int, Fraction] | None = None
    note: str = ""

    def noting(self, remark: str) -> "Bound":
        return replace(self, note="; ".join(filter(None, (self.note, remark))))


class Skipped(Exception):
    """A bound does not apply to an instance, or is too costly for it. The message says why."""


def merit(bound: Bound) -> tuple[int, int]:
    """A sort key: the higher value is better, and then the smaller subnetwork."""
    return bound.value, -len(bound.cells)
