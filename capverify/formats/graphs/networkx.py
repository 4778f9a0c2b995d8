"""A NetworkX graph as an instance. NetworkX itself is never imported here."""

import sys
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from numbers import Integral, Rational, Real
from typing import Any, Protocol, TypeGuard

from capverify.formats.documents import Document
from capverify.formats.draft import CELL_KEYS, Draft
from capverify.formats.names import node_name, suggestion
from capverify.formats.native import SETTING_KEYS, read_groups, read_settings
from capverify.formats.options import Reading
from capverify.formats.origin import Place, shown


class Graph(Protocol):
    graph: dict[str, Any]

    @property
    def nodes(self) -> Any: ...

    @property
    def edges(self) -> Any: ...


def is_graph(source: object) -> TypeGuard[Graph]:
    return isinstance(source, getattr(sys.modules.get("networkx"), "Graph", ()))


class _Attributes(Document):
    """A place is "node" or "edge" and its names, or else the keys of a graph's attribute."""

    def describe(self, place: Place) -> str:
        if place[0] in ("node", "edge"):
            return f"{place[0]} {' to '.join(map(shown, place[1:]))}"
        return f"attribute {shown(place[0])}"

    def known(self, data: Mapping[Any, Any], keys: Collection[str], place: Place) -> dict[str, Any]:
        """Graphs carry attributes of all kinds: refuse only what looks like a misspelt one."""
        for key in data.keys() - keys:
            if isinstance(key, str) and (hint := suggestion(key.lower(), keys, cutoff=0.85)):
                raise self.error(place or (key,), f"unknown attribute {shown(key)}.{hint}")
        return {key: plain(data[key]) for key in keys if data.get(key) is not None}


def draft_from_graph(graph: Graph, reading: Reading) -> Draft:
    """Nodes have the keys of a cell, and the graph those of a file. Directions do not count."""
    name = " ".join(str(graph.graph.get("name") or "graph").split())
    origin = _Attributes(name)
    draft = Draft(origin, name, reading)
    top = origin.known(graph.graph, (*SETTING_KEYS, "intermodulation"), None)
    read_settings(draft, top)
    index = {}
    for node, data in graph.nodes(data=True):
        place = ("node", node_name(node))
        index[node] = v = draft.add_cell(place[1], place)
        for key, value in origin.known(data, CELL_KEYS, place).items():
            draft.set_attribute(v, key, value, place)
    weighted = False
    for a, b, data in graph.edges(data=True):
        u, v = index[a], index[b]
        edge = ("edge", draft.cells[u], draft.cells[v])
        separation = origin.known(data, ("separation",), edge).get("separation") if data else None
        if u == v:
            draft.set_cosite(u, 1 if separation is None else separation, edge)
        elif separation is None:
            weighted = weighted or data.get("weight", 1) != 1
            draft.link(u, v, edge)
        elif ticks := draft.numbers.gap(separation, edge, "the separation"):
            draft.rules.link(u, v, ticks, edge)
        else:
            draft.set_separation(u, v, 0, edge)
    if weighted:
        origin.notice(
            None, 'edge weights are not read. A separation is the attribute "separation".'
        )
    read_groups(draft, origin, top.get("intermodulation", []))
    return draft


def plain(value: object) -> object:
    """As a file would give it: NumPy's numbers become Python's, and ranges and sets lists."""
    if isinstance(value, bool | str):
        return value
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Rational):
        return Decimal(int(value.numerator)) / int(value.denominator)
    if isinstance(value, Real):
        return float(str(value))
    if isinstance(value, range) and value.step > 0:
        return f"{value.start}..{value[-1]}/{value.step}" if value[1:] else list(value)
    if isinstance(value, Mapping):
        return {node_name(key): plain(entry) for key, entry in value.items()}
    return list(map(plain, value)) if isinstance(value, Iterable) else value
