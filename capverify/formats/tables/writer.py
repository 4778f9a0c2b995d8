"""Instances and plans as tables, and as the plain text of the literature."""

from collections.abc import Sequence

from capverify.formats.channel_lists import compact
from capverify.formats.native_writer import (
    compact_bands,
    named_pairs,
    plain_number,
    rule_entry,
    rules_and_exceptions,
)
from capverify.formats.reuse import Reuse
from capverify.formats.tables.cells import AXES
from capverify.formats.tables.delimited import Value, Word
from capverify.model.instance import Instance
from capverify.model.plan import Plan

Table = Sequence[Sequence[Value]]


def plan_tables(plan: Plan) -> dict[str, Table]:
    """The long form. A cell without channels gets a row with a blank."""
    rows: list[Sequence[Value]] = [_words("cell", "channel")]
    for cell, channels in plan.items():
        rows += [(cell, channel) for channel in channels] or [(cell, "")]
    return {"plan": rows}


def instance_tables(instance: Instance, reuse: Sequence[Reuse] = ()) -> dict[str, Table]:
    tables = {"cells": _cells(instance)}
    rules, pairs = rules_and_exceptions(instance, reuse)
    if rules:
        entries = [rule_entry(rule) for rule in rules]
        if all("distance" in entry for entry in entries):
            tables["reuse"] = [_words("distance", "separation"), *([*e.values()] for e in entries)]
        else:
            squares = ((plain_number(float(r.squared_distance)), r.separation) for r in rules)
            tables["reuse"] = [_words("squared distance", "separation"), *squares]
    if pairs or not rules:
        tables["separations"] = [_words("from", "to", "separation"), *named_pairs(instance, pairs)]
    if instance.distances:
        links = named_pairs(instance, instance.distances)
        tables["distances"] = [_words("from", "to", "exact distance"), *links]
    if instance.objective != "span":
        tables["settings"] = [_words("setting", "value"), _words("objective", instance.objective)]
    return tables


def _cells(instance: Instance) -> Table:
    indices = range(len(instance.cells))
    columns: dict[str, Sequence[Value]] = {
        "cell": instance.cells,
        "demand": instance.demands,
        "cosite": instance.cosite,
    }
    for i, axis in enumerate(AXES[instance.geometry] if instance.positions else ()):
        columns[axis] = [plain_number(position[i]) for position in instance.positions or ()]
    if instance.allowed:
        bands = compact_bands(instance)
        columns["allowed"] = [(_listed(bands[v]) or "none") if v in bands else "" for v in indices]
    if instance.presets:
        columns["presets"] = [_listed(compact(instance.presets.get(v, ()))) for v in indices]
    return [_words(*columns), *zip(*columns.values(), strict=True)]


def _listed(items: Sequence[int | str]) -> str:
    """Ranges are written 1..12, because a spreadsheet takes 1-12 for a date."""
    return " ".join(map(str, items)).replace("-", "..")


def _words(*words: str) -> list[Value]:
    return [Word(word) for word in words]


def to_plain_text(instance: Instance) -> str:
    """The demand vector, then the full matrix with the co-site separations on its diagonal."""
    indices = range(len(instance.cells))
    matrix = ([instance.separation(u, v) for v in indices] for u in indices)
    demands, *rows = (" ".join(map(str, row)) for row in (instance.demands, *matrix))
    return "\n".join(("demand vector", demands, "", "separation matrix", *rows, ""))
