"""Plans, and everything that can be wrong with one."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from capverify.model.instance import Instance

Channels = Sequence[Sequence[int]]
"""A plan as the methods hold it: each cell's channels, by cell index."""
Plan = dict[str, list[int]]
"""A plan as users see it: each cell's name, to its increasing channels."""


@dataclass(frozen=True)
class Violation:
    """One broken rule. `needed` and `actual` are separations, distances or channel counts."""

    kind: Literal["count", "separation", "distance", "allowed", "preset"]
    cells: tuple[str, ...]
    channels: tuple[int, ...] = ()
    needed: int | None = None
    actual: int | None = None

    def __str__(self) -> str:
        cell = f'"{self.cells[0]}"'
        if self.kind == "count":
            return f"{cell} has {self.actual} channel(s) and demands {self.needed}"
        if self.kind == "allowed":
            return f"{cell} may not use channel {self.channels[0]}"
        if self.kind == "preset":
            return f"{cell} lacks its preset channel {self.channels[0]}"
        rule = "at least" if self.kind == "separation" else "exactly"
        return (
            f'{cell} on {self.channels[0]} and "{self.cells[1]}" on {self.channels[1]} '
            f"are {self.actual} apart and need {rule} {self.needed}"
        )


def named(instance: Instance, channels: Channels) -> Plan:
    return {cell: sorted(own) for cell, own in zip(instance.cells, channels, strict=True)}


def indexed(instance: Instance, plan: Plan) -> list[list[int]]:
    return [sorted(plan.get(cell, ())) for cell in instance.cells]


def highest_of(channels: Channels) -> int:
    """The highest channel, which for an empty plan is 0."""
    return max((max(own) for own in channels if own), default=0)


def span_of(channels: Channels) -> int:
    return highest_of(channels) - min((min(own) for own in channels if own), default=0)


def value_of(instance: Instance, channels: Channels) -> int:
    """What the plan scores on the instance's objective."""
    return highest_of(channels) if instance.objective == "highest" else span_of(channels)


def is_valid(instance: Instance, channels: Channels) -> bool:
    return next(violations(instance, channels), None) is None


def violations(instance: Instance, channels: Channels) -> Iterator[Violation]:
    """Yield every broken rule, in time linear in the plan per neighbour, plus the output."""
    cells = instance.cells
    plan = [sorted(own) for own in channels]
    anchored = instance.anchored
    for v, (cell, own) in enumerate(zip(cells, plan, strict=True)):
        if len(own) != instance.demands[v]:
            yield Violation("count", (cell,), tuple(own), instance.demands[v], len(own))
        cosite = instance.cosite[v]
        for i, a in enumerate(own):
            while (i := i + 1) < len(own) and own[i] - a < cosite:
                yield Violation("separation", (cell, cell), (a, own[i]), cosite, own[i] - a)
        if anchored:
            band = instance.allowed.get(v)
            for a in own:
                if a < 0 or (band is not None and not _holds(band, a)):
                    yield Violation("allowed", (cell,), (a,))
            for a in instance.presets.get(v, ()):
                if not _holds(own, a):
                    yield Violation("preset", (cell,), (a,))
    for (u, v), needed in instance.separations.items():
        other = plan[v]
        for a in plan[u]:
            j = bisect_right(other, a - needed)
            while j < len(other) and (b := other[j]) < a + needed:
                yield Violation("separation", (cells[u], cells[v]), (a, b), needed, abs(a - b))
                j += 1
    for (u, v), needed in instance.distances.items():
        for a in plan[u]:
            for b in plan[v]:
                if abs(a - b) != needed:
                    yield Violation("distance", (cells[u], cells[v]), (a, b), needed, abs(a - b))


def _holds(increasing: Sequence[int], channel: int) -> bool:
    i = bisect_left(increasing, channel)
    return i < len(increasing) and increasing[i] == channel
