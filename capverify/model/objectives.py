"""What can be minimised. A new objective is a function and a line in `OBJECTIVES`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from capverify.errors import InputError
from capverify.model.fields import Fields, Objective

Channels = Sequence[Sequence[int]]
"""A plan as the methods hold it: each cell's channels, in whole steps, by cell index."""


def highest_of(channels: Channels) -> int:
    """The highest channel, which for an empty plan is 0."""
    return max((max(own) for own in channels if own), default=0)


def span_of(channels: Channels) -> int:
    return highest_of(channels) - min((min(own) for own in channels if own), default=0)


def _dropped(instance: Fields, channels: Channels) -> int:
    return sum(
        instance.priorities.get(v, 1) * max(demand - len(own), 0)
        for v, (demand, own) in enumerate(zip(instance.demands, channels, strict=True))
    )


def _changes(instance: Fields, channels: Channels) -> int:
    old = instance.old_plan or {}
    return sum(len(set(own).difference(channels[v])) for v, own in old.items())


@dataclass(frozen=True)
class Goal:
    """An objective is an `extent`, measured in the instance's unit, or else a count.

    Under a `partial` one, a cell may get fewer channels than it demands.
    """

    measure: str
    value: Callable[[Fields, Channels], int]
    extent: bool = False
    partial: bool = False


OBJECTIVES: dict[Objective, Goal] = {
    "span": Goal("span", lambda _, channels: span_of(channels), extent=True),
    "highest": Goal("highest channel", lambda _, channels: highest_of(channels), extent=True),
    "dropped": Goal("dropped", _dropped, partial=True),
    "changes": Goal("changes", _changes),
    "distinct": Goal("distinct channels", lambda _, channels: len(set().union(*channels))),
}


def value_of(instance: Fields, channels: Channels) -> int:
    """What the plan scores on the instance's objective."""
    return OBJECTIVES[instance.objective].value(instance, channels)


def require_question(instance: Fields) -> None:
    """Refuse a question that makes no sense for this network."""
    problem = None
    members = {v for group in instance.intermodulation for v in group.cells}
    members = {v for v in members if instance.demands[v] > len(instance.presets.get(v, ()))}
    if instance.objective == "dropped" and not instance.allowed:
        problem = (
            'the objective "dropped" needs a band: with no allowed channels given, every demand '
            'can be met. List the allowed channels, or use the objective "span".'
        )
    elif instance.objective == "changes" and instance.old_plan is None:
        problem = 'the objective "changes" needs the plan on air. Give it with --from PLAN.'
    elif instance.objective != "changes" and instance.old_plan is not None:
        problem = f'--from goes with the objective "changes", not "{instance.objective}".'
    elif instance.unit and (free := members.difference(instance.allowed)):
        problem = (
            f'"{instance.cells[min(free)]}" is in an intermodulation group and may use any '
            "frequency, so the answer would depend on the tuning step. Give its allowed channels."
        )
    if problem:
        raise InputError(f"{instance.name}: {problem}")
