"""Reading the instance of a certificate."""

from typing import Any

from capverify.checker.fields import (
    MAX_GAP,
    MAX_LISTED,
    Unreadable,
    array,
    at_most,
    choice,
    integer,
    integers,
    record,
)
from capverify.checker.network import EXTENTS, LOSSES, Group, Lists, Network, Pairs

MAX_ALLOWED = 2_000_000
MAX_NAME = 200
MAX_GROUPS = 10_000
MAX_TRANSMITTERS = 1_000
MAX_PRODUCT_PAIRS = 4_000_000


def read_network(content: Any, version: int) -> Network:
    def since_2(keys: str) -> str:
        return keys if version > 1 else ""

    keys = "name objective cells separations distances bands"
    more = since_2("unit decimals channel_names intermodulation")
    content = record(content, "instance", keys, f"geometry {more}")
    objectives = (*EXTENTS, *LOSSES, "distinct") if version > 1 else EXTENTS
    objective = choice(content["objective"], "instance.objective", *objectives)
    cells = array(content["cells"], "instance.cells")
    at_most(len(array(content["bands"], "instance.bands")), len(cells), "bands for these cells")
    bands = _bands(content["bands"])
    names, demands, cosite, priorities, band = [], [], [], [], {}
    presets: Lists = {}
    old: Lists = {}
    optional = f"band preset position {since_2('priority')}" + " old" * (objective == "changes")
    for v, cell in enumerate(cells):
        place = f"instance.cells[{v}]"
        cell = record(cell, place, "name demand cosite", optional)
        if type(cell["name"]) is not str:
            raise Unreadable(f"{place}.name: expected text")
        at_most(len(cell["name"]), MAX_NAME, f"characters in {place}.name")
        names.append(cell["name"])
        demands.append(integer(cell["demand"], f"{place}.demand", 0))
        cosite.append(integer(cell["cosite"], f"{place}.cosite", 1, MAX_GAP))
        priorities.append(integer(cell.get("priority", 1), f"{place}.priority", 0, MAX_GAP))
        if "band" in cell:
            band[v] = integer(cell["band"], f"{place}.band", 0, len(bands) - 1)
        for key, lists in (("preset", presets), ("old", old)):
            if key in cell:
                lists[v] = sorted(set(integers(cell[key], f"{place}.{key}", 0, MAX_LISTED)))
                if not lists[v]:
                    raise Unreadable(f"{place}.{key}: expected at least one channel")
    if len(set(names)) != len(names):
        raise Unreadable("instance.cells: two cells have one name")
    distances = _pairs(content["distances"], "instance.distances", len(names), 0)
    if any(demands[v] != 1 for pair in distances for v in pair):
        raise Unreadable("instance.distances: both cells must have demand 1")
    unit = None
    if "unit" in content or "decimals" in content:
        unit = (
            choice(content.get("unit"), "instance.unit", "Hz", "kHz", "MHz", "GHz"),
            integer(content.get("decimals"), "instance.decimals", 0, 12),
        )
    return Network(
        names=names,
        demands=demands,
        cosite=cosite,
        separations=_pairs(content["separations"], "instance.separations", len(names), 1),
        distances=distances,
        bands=bands,
        band=band,
        presets=presets,
        objective=objective,
        priorities=priorities,
        weights=priorities if objective == "dropped" else [1] * len(names),
        old=old,
        groups=_groups(content.get("intermodulation", []), demands),
        unit=unit,
        version=version,
    )


def _groups(content: Any, demands: list[int]) -> list[Group]:
    groups, pairs = [], 0
    at_most(len(array(content, "instance.intermodulation")), MAX_GROUPS, "intermodulation groups")
    for i, group in enumerate(content):
        place = f"instance.intermodulation[{i}]"
        record(group, place, "cells products spacing")
        cells = sorted(set(integers(group["cells"], f"{place}.cells", 0, len(demands) - 1)))
        kinds = array(group["products"], f"{place}.products")
        products = sorted({choice(kind, f"{place}.products", "2a-b", "a+b-c") for kind in kinds})
        size = sum(demands[v] for v in cells)
        at_most(size, MAX_TRANSMITTERS, f"transmitters in {place}")
        pairs += size * size
        at_most(pairs, MAX_PRODUCT_PAIRS, "pairs of transmitters in intermodulation groups")
        groups.append(
            Group(cells, products, integer(group["spacing"], f"{place}.spacing", 1, MAX_GAP))
        )
    return groups


def _pairs(content: Any, place: str, cells: int, least: int) -> Pairs:
    pairs: Pairs = {}
    for i, entry in enumerate(array(content, place)):
        here = f"{place}[{i}]"
        u, v, value = integers(array(entry, here, 3), here, 0, MAX_GAP)
        if not u < v < cells or (u, v) in pairs or value < least:
            raise Unreadable(f"{here}: expected a new pair u < v and a value of at least {least}")
        pairs[u, v] = value
    return pairs


def _bands(content: Any) -> list[list[int]]:
    bands, total = [], 0
    for i, ranges in enumerate(array(content, "instance.bands")):
        place = f"instance.bands[{i}]"
        channels: list[int] = []
        for entry in array(ranges, place):
            first, last = integers(array(entry, place, 2), place, 0, MAX_LISTED)
            if first > last or (channels and first <= channels[-1]):
                raise Unreadable(f"{place}: ranges must increase")
            total += last - first + 1
            at_most(total, MAX_ALLOWED, "allowed channels")
            channels += range(first, last + 1)
        bands.append(channels)
    return bands
