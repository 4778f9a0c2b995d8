"""A NetworkX graph as an instance."""

from collections.abc import Collection, Mapping
from typing import Any

from capverify.formats.documents import Document
from capverify.formats.drafting.draft import CELL_KEYS, Draft
from capverify.formats.names import node_name, suggestion
from capverify.formats.native import SETTING_KEYS, read_groups, read_settings
from capverify.formats.objects import Graph, plain
from capverify.formats.options import Reading
from capverify.formats.origin import Place, shown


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
