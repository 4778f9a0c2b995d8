"""A file of graphs in the graph6 format, one to a line, as nauty's geng writes them."""

import re
from pathlib import Path

import networkx

from capverify.errors import InputError
from capverify.formats.text import read_text
from capverify.ledger.graphs import Graph
from capverify.ledger.networks import MAX_CELLS

_CODE = re.compile(r"[?-~]+")


def read_graph6(path: Path) -> list[Graph]:
    graphs = []
    for number, line in enumerate(read_text(path).split("\n"), 1):
        if code := line.strip().removeprefix(">>graph6<<"):
            graphs.append(_graph(code, f"{path}, line {number}"))
    if not graphs:
        raise InputError(f"{path}: holds no graph.")
    return graphs


def _graph(code: str, place: str) -> Graph:
    if not _CODE.fullmatch(code):
        raise InputError(f"{place}: is not graph6. Convert sparse6 with nauty's `copyg -g`.")
    if not 1 <= ord(code[0]) - ord("?") <= MAX_CELLS:
        raise InputError(f"{place}: a graph must have from 1 to {MAX_CELLS} vertices.")
    try:
        graph = networkx.from_graph6_bytes(code.encode())
    except networkx.NetworkXError:
        raise InputError(f"{place}: is not graph6: its length does not fit its size.") from None
    if not networkx.is_connected(graph):
        raise InputError(f"{place}: the graph is not connected. `geng -c` lists those that are.")
    return Graph.of(graph)
