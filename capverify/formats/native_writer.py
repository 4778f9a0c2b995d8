"""Writing an instance as TOML or JSON, which hold everything that an instance can."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

from capverify.formats.channel_lists import compact
from capverify.formats.documents import toml_value
from capverify.formats.native import VERSION
from capverify.formats.reuse import Reuse, as_written, separations_from
from capverify.model.fields import Pair
from capverify.model.instance import Instance

_LISTS = ("cells", "reuse", "separations", "distances")


def to_document(instance: Instance, reuse: Sequence[Reuse] = ()) -> dict[str, Any]:
    """With `reuse`, only the pairs that differ from what the rules give are listed."""
    top: dict[str, Any] = {"version": VERSION}
    if instance.name.isprintable():
        top["name"] = instance.name
    if instance.objective != "span":
        top["objective"] = instance.objective
    if instance.geometry != "plane":
        top["geometry"] = instance.geometry
    if len(set(instance.cosite)) == 1:
        top["cosite"] = instance.cosite[0]
    bands = compact_bands(instance)
    if len(bands) == len(instance.cells) and len(set(bands.values())) == 1:
        top["allowed"] = list(bands[0])
        bands = {}
    top["cells"] = []
    for v, name in enumerate(instance.cells):
        cell: dict[str, Any] = {"name": name, "demand": instance.demands[v]}
        if "cosite" not in top:
            cell["cosite"] = instance.cosite[v]
        if instance.positions:
            cell["position"] = [plain_number(x) for x in instance.positions[v]]
        if v in bands:
            cell["allowed"] = list(bands[v])
        if instance.presets.get(v):
            cell["presets"] = list(instance.presets[v])
        top["cells"].append(cell)
    rules, pairs = rules_and_exceptions(instance, reuse)
    if rules:
        top["reuse"] = [rule_entry(rule) for rule in rules]
    for key, values in (("separations", pairs), ("distances", instance.distances)):
        if values:
            top[key] = named_pairs(instance, values)
    return top


def to_toml(instance: Instance, reuse: Sequence[Reuse] = ()) -> str:
    lines = []
    for key, value in to_document(instance, reuse).items():
        if key in _LISTS:
            lines += ["", f"{key} = [", *(f"  {toml_value(item)}," for item in value), "]"]
        else:
            lines.append(f"{key} = {toml_value(value)}")
    return "\n".join(lines) + "\n"


def to_json(instance: Instance, reuse: Sequence[Reuse] = ()) -> str:
    encode = json.JSONEncoder(ensure_ascii=False).encode
    members = []
    for key, value in to_document(instance, reuse).items():
        if key in _LISTS:
            items = ",\n".join(f"    {encode(item)}" for item in value)
            members.append(f'  "{key}": [\n{items}\n  ]')
        else:
            members.append(f'  "{key}": {encode(value)}')
    return "{\n" + ",\n".join(members) + "\n}\n"


def plain_number(number: float) -> float:
    return int(number) if number == int(number) else float(number)


def named_pairs(instance: Instance, values: Mapping[Pair, int]) -> list[list[str | int]]:
    return [[instance.cells[u], instance.cells[v], c] for (u, v), c in sorted(values.items())]


def compact_bands(instance: Instance) -> dict[int, tuple[int | str, ...]]:
    """Each cell's allowed channels as ranges, worked out once for a list that cells share."""
    shared = {id(channels): channels for channels in instance.allowed.values()}
    written = {key: tuple(compact(channels)) for key, channels in shared.items()}
    return {v: written[id(channels)] for v, channels in instance.allowed.items()}


def rules_and_exceptions(
    instance: Instance, reuse: Sequence[Reuse]
) -> tuple[list[Reuse], Mapping[Pair, int]]:
    """The rules as a file can hold them, and the pairs whose separation they do not give."""
    if not reuse or not instance.positions:
        return [], instance.separations
    rules: list[Reuse] = []
    for rule in sorted(reuse, key=lambda r: (r.squared_distance, r.separation), reverse=True):
        if rule.squared_distance > 0 and rule.separation > (rules[0].separation if rules else 0):
            written = rule_entry(rule)
            square = as_written(written.get("squared_distance", 0))
            square += as_written(written.get("distance", 0)) ** 2
            rules.insert(0, Reuse(square, rule.separation))
    given = separations_from(instance.positions, rules, instance.geometry)
    needed = instance.separations
    return rules, {
        pair: needed.get(pair, 0)
        for pair in given.keys() | needed.keys()
        if given.get(pair) != needed.get(pair)
    }


def rule_entry(rule: Reuse) -> dict[str, float]:
    square = rule.squared_distance
    root = math.isqrt(square.numerator) / math.isqrt(square.denominator)
    if as_written(root) ** 2 == square:
        return {"distance": plain_number(root), "separation": rule.separation}
    return {"squared_distance": plain_number(float(square)), "separation": rule.separation}
