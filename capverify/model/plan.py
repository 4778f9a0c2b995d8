"""Plans, and everything that can be wrong with one."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from capverify.model.instance import Instance
from capverify.model.intermodulation import hits
from capverify.model.objectives import Channels
from capverify.model.scale import Given, Number, Scale, decimals_of

Plan = dict[str, list[Any]]
"""A plan as users see it: each cell's name, to its increasing channels as `Number`s."""
Kind = Literal["count", "separation", "distance", "allowed", "preset", "intermodulation"]


@dataclass(frozen=True)
class Violation:
    """One broken rule, in the user's unit.

    `needed` and `actual` are separations, distances or channel counts. For intermodulation,
    `cells` and `channels` are a, b, perhaps c, and last the victim.
    """

    kind: Kind
    cells: tuple[str, ...]
    channels: tuple[Number, ...] = ()
    needed: Number | None = None
    actual: Number | None = None

    def describe(self, scale: Scale) -> str:
        """In words, with the unit and the channels' names."""
        cell = f'"{self.cells[0]}"'
        if self.kind == "count":
            return f"{cell} has {self.actual} channel(s) and demands {self.needed}"
        steps = [scale.steps(channel) for channel in self.channels]
        if self.kind == "allowed":
            return f"{cell} may not use channel {scale.channel(steps[0])}"
        if self.kind == "preset":
            return f"{cell} lacks its preset channel {scale.channel(steps[0])}"
        sent = [f'"{v}" on {scale.channel(a)}' for v, a in zip(self.cells, steps, strict=True)]
        actual, needed = (scale.amount(scale.steps(x)) for x in (self.actual, self.needed))
        if self.kind == "intermodulation":
            return (
                f"{self.product} of {', '.join(sent[:-1])} is {scale.amount(_mixed(steps))}, "
                f"which is {actual} from {sent[-1]} and needs at least {needed}"
            )
        rule = "at least" if self.kind == "separation" else "exactly"
        return f"{sent[0]} and {sent[1]} are {actual} apart and need {rule} {needed}"

    @property
    def product(self) -> str | None:
        if self.kind != "intermodulation":
            return None
        return "2a-b" if len(self.cells) == 3 else "a+b-c"

    def to_dict(self) -> dict[str, Any]:
        content = dict(vars(self))
        if self.product:
            scale = self._scale()
            frequency = scale.number(_mixed([scale.steps(a) for a in self.channels]))
            content |= {"product": self.product, "frequency": frequency, "victim": self.cells[-1]}
        return content

    def _scale(self) -> Scale:
        return Scale(None, decimals_of([*self.channels, self.needed or 0, self.actual or 0]))

    def __str__(self) -> str:
        return self.describe(self._scale())


def _mixed(channels: Sequence[int]) -> int:
    """The product of all but the victim."""
    a, b, *c = channels[:-1]
    return a + b - c[0] if c else 2 * a - b


def named(instance: Instance, channels: Channels) -> Plan:
    number = instance.scale.number if instance.decimals else int
    return {
        cell: list(map(number, sorted(own)))
        for cell, own in zip(instance.cells, channels, strict=True)
    }


def indexed(instance: Instance, plan: Mapping[str, Iterable[Given]]) -> list[list[int]]:
    """The inverse of `named`. `instance.holding(plan)` makes room for finer decimals."""
    return [sorted(map(instance.scale.steps, plan.get(cell, ()))) for cell in instance.cells]


def is_valid(instance: Instance, channels: Channels) -> bool:
    return next(violations(instance, channels), None) is None


def violations(instance: Instance, channels: Channels) -> Iterator[Violation]:
    """Yield every broken rule, in time linear in the plan per neighbour, plus the output.

    An intermodulation group adds the square of its size.
    """
    cells, number = instance.cells, instance.scale.number
    plan = [sorted(own) for own in channels]
    anchored, partial = instance.anchored, instance.goal.partial

    def broken(kind: Kind, owners: Iterable[int], at: Iterable[int], *gaps: int) -> Violation:
        names = tuple(cells[v] for v in owners)
        return Violation(kind, names, tuple(map(number, at)), *map(number, gaps))

    for v, (demand, own) in enumerate(zip(instance.demands, plan, strict=True)):
        if len(own) > demand or (len(own) < demand and not partial):
            yield Violation("count", (cells[v],), tuple(map(number, own)), demand, len(own))
        cosite = instance.cosite[v]
        for i, a in enumerate(own):
            while (i := i + 1) < len(own) and own[i] - a < cosite:
                yield broken("separation", (v, v), (a, own[i]), cosite, own[i] - a)
        if anchored:
            band = instance.allowed.get(v)
            for a in own:
                if a < 0 or (band is not None and not holds(band, a)):
                    yield broken("allowed", [v], [a])
            for a in instance.presets.get(v, ()):
                if not holds(own, a):
                    yield broken("preset", [v], [a])
    for (u, v), needed in instance.separations.items():
        other = plan[v]
        for a in plan[u]:
            j = bisect_right(other, a - needed)
            while j < len(other) and (b := other[j]) < a + needed:
                yield broken("separation", (u, v), (a, b), needed, abs(a - b))
                j += 1
    for (u, v), needed in instance.distances.items():
        for a in plan[u]:
            for b in plan[v]:
                if abs(a - b) != needed:
                    yield broken("distance", (u, v), (a, b), needed, abs(a - b))
    for group in instance.intermodulation:
        for hit in hits(group, plan):
            at, owners = zip(*hit, strict=True)
            yield broken("intermodulation", owners, at, group.spacing, abs(_mixed(at) - at[-1]))


def holds(increasing: Sequence[int], channel: int) -> bool:
    i = bisect_left(increasing, channel)
    return i < len(increasing) and increasing[i] == channel
