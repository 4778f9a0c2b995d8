"""Writing an instance as TOML or JSON, which hold everything that an instance can."""

import json
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any, TypeVar

from capverify.formats.documents import toml_value
from capverify.formats.drafting.channel_lists import compact
from capverify.formats.native import VERSION
from capverify.formats.reuse import Reuse, as_written, separations_from
from capverify.model.fields import Pair
from capverify.model.instance import Instance
from capverify.model.scale import Number, Scale

_T = TypeVar("_T")
_LISTS = ("cells", "reuse", "separations", "distances", "intermodulation")


def to_document(instance: Instance, reuse: Sequence[Reuse] = ()) -> dict[str, Any]:
    """With `reuse`, only the pairs that differ from what the rules give are listed."""
    scale = instance.scale
    top: dict[str, Any] = {"version": VERSION if needs_version_2(instance) else 1}
    if instance.name.isprintable():
        top["name"] = instance.name
    if instance.objective != "span":
        top["objective"] = instance.objective
    if instance.geometry != "plane":
        top["geometry"] = instance.geometry
    if instance.unit:
        top["unit"] = instance.unit
    if instance.channel_names:
        top["channels"] = {name: scale.number(a) for name, a in instance.channel_names.items()}

    def listed(items: Iterable[int | str]) -> list[Number | str]:
        return [item if isinstance(item, str) else by_name(item, scale) for item in items]

    cosite = stated_cosite(instance)
    if len(set(cosite)) == 1 and cosite[0]:
        top["cosite"] = cosite[0]
    bands: dict[int, object] = dict(shared(instance.allowed, lambda a: listed(compact(a, scale))))
    if len(bands) == len(instance.cells) > 0 and all(own == bands[0] for own in bands.values()):
        top["allowed"] = bands[0]
        bands = {}
    elif instance.channel_names:
        bands = {v: bands.get(v, "any") for v in range(len(instance.cells))}
    top["cells"] = []
    for v, name in enumerate(instance.cells):
        cell: dict[str, Any] = {"name": name, "demand": instance.demands[v]}
        if "cosite" not in top and cosite[v]:
            cell["cosite"] = cosite[v]
        if instance.positions:
            cell["position"] = [plain_number(x) for x in instance.positions[v]]
        if v in bands:
            cell["allowed"] = bands[v]
        if instance.presets.get(v):
            cell["presets"] = listed(instance.presets[v])
        if v in instance.priorities:
            cell["priority"] = instance.priorities[v]
        top["cells"].append(cell)
    rules, pairs = rules_and_exceptions(instance, reuse)
    if rules:
        top["reuse"] = [
            rule_entry(rule) | {"separation": scale.number(rule.separation)} for rule in rules
        ]
    for key, values in (("separations", pairs), ("distances", instance.distances)):
        if values:
            top[key] = named_pairs(instance, values)
    for group in instance.intermodulation:
        entry: dict[str, Any] = {"products": list(group.products)}
        entry["spacing"] = scale.number(group.spacing)
        if len(group.cells) < len(instance.cells):
            entry["cells"] = [instance.cells[v] for v in group.cells]
        if group.cells:
            top.setdefault("intermodulation", []).append(entry)
    if instance.old_plan is not None:
        top["old_plan"] = {instance.cells[v]: listed(own) for v, own in instance.old_plan.items()}
    return top


def needs_version_2(instance: Instance) -> bool:
    return bool(
        instance.unit
        or instance.channel_names
        or instance.priorities
        or instance.intermodulation
        or instance.old_plan is not None
        or not instance.goal.extent
    )


def by_name(channel: int, scale: Scale) -> Number | str:
    """A channel by its name, if that is one plain word, and else by its number."""
    name = scale.names.get(channel, "")
    return name if re.fullmatch(r"[A-Za-z]+[0-9]+", name) else scale.number(channel)


def stated_cosite(instance: Instance) -> list[Number | None]:
    """With a unit, one step stands for no co-site separation where a cell needs none."""
    gaps = instance.separations.values(), instance.distances.values()
    lists = shared(instance.allowed, lambda own: math.gcd(*own)).values()
    others = chain(*gaps, lists, *instance.presets.values(), instance.channel_names.values())
    implied = instance.unit and (not instance.decimals or any(a % 10 for a in others))
    return [
        None if implied and c == 1 and demand < 2 else instance.scale.number(c)
        for c, demand in zip(instance.cosite, instance.demands, strict=True)
    ]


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


def named_pairs(instance: Instance, values: Mapping[Pair, int]) -> list[list[str | Number]]:
    cells, number = instance.cells, instance.scale.number
    return [[cells[u], cells[v], number(c)] for (u, v), c in sorted(values.items())]


def shared(
    lists: Mapping[int, tuple[int, ...]], work: Callable[[tuple[int, ...]], _T]
) -> dict[int, _T]:
    """Each cell's result, worked out once for a list that cells share."""
    distinct = {id(channels): channels for channels in lists.values()}
    done = {key: work(channels) for key, channels in distinct.items()}
    return {v: done[id(channels)] for v, channels in lists.items()}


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
