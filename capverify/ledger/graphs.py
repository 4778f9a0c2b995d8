"""Connected graphs, and the numbers that a claim can say about one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

import networkx

from capverify.ledger.demands import Demands
from capverify.model.fields import Pair
from capverify.model.instance import Instance

MAX_LISTED = 7
"""The vertices up to which NetworkX's atlas has every graph."""

INVARIANTS: dict[str, Callable[[Any], int]] = {
    "edges": lambda graph: graph.number_of_edges(),
    "max_degree": lambda graph: max(degree for _, degree in graph.degree),
    "min_degree": lambda graph: min(degree for _, degree in graph.degree),
    "diameter": networkx.diameter,
    "clique": lambda graph: max(map(len, networkx.find_cliques(graph))),
    "tree": networkx.is_tree,
    "bipartite": networkx.is_bipartite,
    "planar": networkx.is_planar,
}


@dataclass(frozen=True)
class Graph:
    n: int
    edges: tuple[Pair, ...]

    @classmethod
    def of(cls, graph: Any) -> "Graph":
        return cls(len(graph), tuple(sorted((min(edge), max(edge)) for edge in graph.edges)))

    def _networkx(self) -> Any:
        graph = networkx.empty_graph(self.n)
        graph.add_edges_from(self.edges)
        return graph

    def invariant(self, name: str) -> int:
        return int(INVARIANTS[name](self._networkx()))

    @property
    def graph6(self) -> str:
        return str(networkx.to_graph6_bytes(self._networkx(), header=False).decode().strip())

    def instance(self, demands: Demands, c0: int, c1: int, c2: int) -> Instance:
        """Separation c1 at distance one and c2 at distance exactly two. Cells count from 1."""
        separations = {
            (u, v): gap
            for u, reached in networkx.all_pairs_shortest_path_length(self._networkx(), 2)
            for v, distance in sorted(reached.items())
            if u < v and (gap := c1 if distance == 1 else c2)
        }
        cells = tuple(str(v + 1) for v in range(self.n))
        return Instance(cells, demands, (c0,) * self.n, separations, "graph")


@cache
def connected_graphs() -> tuple[Graph, ...]:
    """All of up to MAX_LISTED vertices, up to isomorphism, by vertices and then by edges."""
    return tuple(Graph.of(g) for g in networkx.graph_atlas_g()[1:] if networkx.is_connected(g))
