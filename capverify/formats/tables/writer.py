"""Instances and plans as tables, and as the plain text of the literature."""

from collections.abc import Sequence

from capverify.formats.drafting.channel_lists import compact
from capverify.formats.native_writer import (
    by_name,
    named_pairs,
    plain_number,
    rule_entry,
    rules_and_exceptions,
    shared,
    stated_cosite,
)
from capverify.formats.plans import names_of
from capverify.formats.reuse import Reuse
from capverify.formats.tables.cells import AXES
from capverify.formats.tables.delimited import Value, Word, unambiguous
from capverify.model.instance import Instance
from capverify.model.plan import Plan
from capverify.model.scale import Scale

Table = Sequence[Sequence[Value]]


def plan_tables(plan: Plan, scale: Scale) -> dict[str, Table]:
    """The long form. A cell without channels gets a row with a blank."""
    headings = ["cell", _in(scale, "frequency" if scale.unit else "channel"), "channel name"]
    rows: list[Sequence[Value]] = [_words(*headings)]
    for cell, own in plan.items():
        rows += [(cell, *both) for both in zip(own, names_of(own, scale), strict=True)] or [
            (cell, "", "")
        ]
    return {"plan": rows if scale.names else [row[:2] for row in rows]}


def instance_tables(instance: Instance, reuse: Sequence[Reuse] = ()) -> dict[str, Table]:
    scale = instance.scale
    separation = _in(scale, "separation")
    tables = {"cells": _cells(instance)}
    if instance.channel_names:
        named = ((name, scale.number(a)) for name, a in instance.channel_names.items())
        tables["channels"] = [_words("channel name", _in(scale, "frequency")), *named]
    rules, pairs = rules_and_exceptions(instance, reuse)
    if rules:
        distances = [rule_entry(rule).get("distance") for rule in rules]
        heading = "distance" if all(distances) else "squared distance"
        tables["reuse"] = [_words(heading, separation)] + [
            [
                own if own and all(distances) else plain_number(float(rule.squared_distance)),
                scale.number(rule.separation),
            ]
            for rule, own in zip(rules, distances, strict=True)
        ]
    if pairs or not rules:
        tables["separations"] = [_words("from", "to", separation), *named_pairs(instance, pairs)]
    if instance.distances:
        links = named_pairs(instance, instance.distances)
        tables["distances"] = [_words("from", "to", _in(scale, "exact distance")), *links]
    if groups := [group for group in instance.intermodulation if group.cells]:
        tables["intermodulation"] = [_words("intermodulation", _in(scale, "spacing"), "cells")] + [
            [
                Word(" ".join(group.products)),
                scale.number(group.spacing),
                *(instance.cells[v] for v in group.cells if len(group.cells) < len(instance.cells)),
            ]
            for group in groups
        ]
    # A reader that knows no units refuses this setting, where it would drop those of headings.
    settings = [_words("unit", scale.unit)] if scale.unit else []
    if instance.objective != "span":
        settings.append(_words("objective", instance.objective))
    if settings:
        tables["settings"] = [_words("setting", "value"), *settings]
    return tables


def _cells(instance: Instance) -> Table:
    scale, indices = instance.scale, range(len(instance.cells))

    def digits(steps: int) -> str:
        return unambiguous(scale.digits(steps))

    def listed(channels: Sequence[int]) -> Value:
        """Ranges are written 1..12, because a spreadsheet takes 1-12 for a date."""
        words = []
        for item in compact(channels, scale, "..", digits):
            own = item if isinstance(item, str) else by_name(item, scale)
            words.append(own if isinstance(own, str) else digits(int(item)))
        return " ".join(words)

    columns: dict[str, Sequence[Value]] = {
        "cell": instance.cells,
        "demand": instance.demands,
        _in(scale, "cosite"): [own or 0 for own in stated_cosite(instance)],
    }
    for i, axis in enumerate(AXES[instance.geometry] if instance.positions else ()):
        columns[axis] = [plain_number(position[i]) for position in instance.positions or ()]
    if instance.allowed or instance.channel_names:
        bands = shared(instance.allowed, lambda own: listed(own) or "none")
        free = "any" if instance.channel_names else ""
        columns[_in(scale, "allowed")] = [bands.get(v, free) for v in indices]
    if instance.presets:
        columns[_in(scale, "presets")] = [listed(instance.presets.get(v, ())) for v in indices]
    if instance.priorities:
        columns["priority"] = [instance.priorities.get(v, 1) for v in indices]
    return [_words(*columns), *zip(*columns.values(), strict=True)]


def _in(scale: Scale, heading: str) -> str:
    return f"{heading} ({scale.unit})" if scale.unit else heading


def _words(*words: str) -> list[Value]:
    return [Word(word) for word in words]


def to_plain_text(instance: Instance) -> str:
    """The demand vector, then the full matrix with the co-site separations on its diagonal."""
    indices = range(len(instance.cells))
    matrix = ([instance.separation(u, v) for v in indices] for u in indices)
    demands, *rows = (" ".join(map(str, row)) for row in (instance.demands, *matrix))
    return "\n".join(("demand vector", demands, "", "separation matrix", *rows, ""))
