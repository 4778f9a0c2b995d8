"""Reducing an instance for as long as it keeps a property."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from capverify.model.instance import Instance

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")


def shrink(instance: Instance, keeps: Callable[[Instance], bool]) -> Instance:
    """Return an instance with the property, of which no one-step reduction has it."""
    while True:
        before = instance
        for step in _STEPS:
            while smaller := next(filter(keeps, step(instance)), None):
                instance = smaller
        if instance is before:
            return instance


def _fewer_cells(instance: Instance) -> Iterator[Instance]:
    """Leave out a half, then a quarter, and so on down to single cells."""
    cells = list(range(len(instance.cells)))
    width = len(cells) // 2
    while width:
        for start in range(0, len(cells), width):
            yield instance.restricted(cells[:start] + cells[start + width :])
        width //= 2


def _lower(value: int, least: int) -> list[int]:
    return sorted({lower for lower in (least, value // 2, value - 1) if least <= lower < value})


def _with(values: tuple[int, ...], v: int, value: int) -> tuple[int, ...]:
    return (*values[:v], value, *values[v + 1 :])


def _without(table: Mapping[_Key, _Value], key: _Key) -> dict[_Key, _Value]:
    return {other: value for other, value in table.items() if other != key}


def _lower_demands(instance: Instance) -> Iterator[Instance]:
    linked = {v for pair in instance.distances for v in pair}
    for v, demand in enumerate(instance.demands):
        for lower in _lower(demand, max(len(instance.presets.get(v, ())), int(v in linked))):
            yield replace(instance, demands=_with(instance.demands, v, lower))


def _fewer_rules(instance: Instance) -> Iterator[Instance]:
    if instance.objective != "span":
        yield replace(instance, objective="span", old_plan=None)
    for i in range(len(groups := instance.intermodulation)):
        yield replace(instance, intermodulation=groups[:i] + groups[i + 1 :])
    if instance.positions is not None:
        yield replace(instance, positions=None, geometry="plane")
    for field in ("allowed", "presets", "distances", "separations", "priorities", "old_plan"):
        table = getattr(instance, field) or {}
        for key in table:
            change: dict[str, Any] = {field: _without(table, key)}
            yield replace(instance, **change)


def _lower_separations(instance: Instance) -> Iterator[Instance]:
    """Equal separations first fall together, since many methods need them to be equal."""
    for value in sorted({*instance.cosite, *instance.separations.values()}):
        for lower in _lower(value, 1):
            yield replace(
                instance,
                cosite=tuple(lower if c == value else c for c in instance.cosite),
                separations={
                    pair: lower if c == value else c for pair, c in instance.separations.items()
                },
            )
    for v, cosite in enumerate(instance.cosite):
        for lower in _lower(cosite, 1):
            yield replace(instance, cosite=_with(instance.cosite, v, lower))
    for pair, separation in instance.separations.items():
        for lower in _lower(separation, 1):
            yield replace(instance, separations={**instance.separations, pair: lower})
    for pair, distance in instance.distances.items():
        for lower in _lower(distance, 0):
            yield replace(instance, distances={**instance.distances, pair: lower})


def _shorter_lists(instance: Instance) -> Iterator[Instance]:
    for field in ("allowed", "presets"):
        table = getattr(instance, field)
        for v, own in table.items():
            for i in range(len(own) if len(own) > 1 else 0):
                change: dict[str, Any] = {field: {**table, v: own[:i] + own[i + 1 :]}}
                yield replace(instance, **change)


_STEPS = (_fewer_cells, _lower_demands, _fewer_rules, _lower_separations, _shorter_lists)
