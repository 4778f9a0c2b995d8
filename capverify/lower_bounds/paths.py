"""Bounds from the path through a plan's channels: Dunkin, Allen, Smith and Hurley (1998).

Each function evaluates one bound of sections 11 and 14 on exactly the cells that it is given.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import pairwise

from capverify.lower_bounds.bound import Bound, Cells
from capverify.lower_bounds.circuit import DUMMY, Circuit
from capverify.lower_bounds.programs import TOLERANCE, Row
from capverify.lower_bounds.survey import demanding
from capverify.model.instance import Instance

MAX_PATH_EDGES = 3
MAX_PATH_ROWS = 200
"""On the rows added in one round."""
MAX_ROW_SCALE = 10**6


def spanning_tree(instance: Instance, cells: Iterable[int], deadline: float = math.inf) -> Bound:
    """Theorem 3: Prim's tree on one channel per cell, and each other channel by its least edge."""
    cells = demanding(instance, cells)
    total = sum(
        (instance.demands[v] - 1) * min(instance.separation(v, x) for x in cells) for v in cells
    )
    distance = {v: instance.separation(cells[0], v) for v in cells[1:]}
    while distance:
        nearest = min(distance, key=distance.__getitem__)
        total += distance.pop(nearest)
        distance = {v: min(d, instance.separation(nearest, v)) for v, d in distance.items()}
    return Bound(total, cells)


def two_matching_lp(instance: Instance, cells: Iterable[int], deadline: float = math.inf) -> Bound:
    """The linear program (1), (2), (5)."""
    return Circuit(instance, cells).linear_bound(deadline)


def two_matching(instance: Instance, cells: Iterable[int], deadline: float = math.inf) -> Bound:
    """The lightest perfect two-matching: (1), (2), (4)."""
    return Circuit(instance, cells).integer_bound(deadline)


def hamiltonian_path_lp(
    instance: Instance, cells: Iterable[int], deadline: float = math.inf
) -> Bound:
    """The linear program (1), (2), (3), (5)."""
    return _connected(instance, cells).linear_bound(deadline)


def hamiltonian_path(instance: Instance, cells: Iterable[int], deadline: float = math.inf) -> Bound:
    """Theorem 2: the lightest Hamiltonian path, as the integer program (1) to (4)."""
    return _connected(instance, cells).integer_bound(deadline)


def two_matching_fap(instance: Instance, cells: Iterable[int], deadline: float = math.inf) -> Bound:
    """The linear program (6), (7), (9), (12), (13), for the paths of two and three edges."""
    circuit = Circuit(instance, cells)
    for r, s in circuit.edges:
        if r != DUMMY:
            circuit.add_excess(r, s)
    circuit.program.cuts = partial(_path_rows, circuit)
    return circuit.linear_bound(deadline)


def _connected(instance: Instance, cells: Iterable[int]) -> Circuit:
    circuit = Circuit(instance, cells)
    circuit.program.cuts = partial(_subtour_rows, circuit)
    return circuit


def _subtour_rows(circuit: Circuit, point: Sequence[float]) -> list[Row]:
    """Violated rows (3). A cut is concave in its share of a cell, so whole cells suffice."""
    import networkx as nx

    graph = nx.Graph()
    graph.add_weighted_edges_from(
        (r, s, point[j]) for (r, s), j in circuit.edges.items() if r != s and point[j] > TOLERANCE
    )
    graph.add_nodes_from((DUMMY, *circuit.cells))
    parts = list(nx.connected_components(graph))
    if len(parts) == 1:
        # Degrees are even, so a connected integer point crosses every cut twice.
        if all(abs(x - round(x)) < TOLERANCE for x in point):
            return []
        weight, (side, _) = nx.stoer_wagner(graph)
        parts = [set(side)] if weight < 2 - 100 * TOLERANCE else []
    return [
        Row({j: 1 for (r, s), j in circuit.edges.items() if (r in part) != (s in part)}, 2)
        for part in parts
    ]


def _path_rows(circuit: Circuit, point: Sequence[float]) -> list[Row]:
    """Violated rows (9), with x = S / pairs and e = E / pairs, scaled to whole coefficients."""
    separation = circuit.instance.separation
    rows = []
    for path in _used_paths(circuit, point):
        edges = [(min(pair), max(pair)) for pair in pairwise(path)]
        deficit = separation(path[0], path[-1]) - sum(separation(*edge) for edge in edges)
        scale = math.lcm(*(circuit.pairs(*edge) for edge in edges))
        if deficit <= 0 or scale > MAX_ROW_SCALE:
            continue
        terms: dict[int, int] = {}
        for edge in edges:
            share = scale // circuit.pairs(*edge)
            for j, a in ((circuit.excess[edge], share), (circuit.edges[edge], -deficit * share)):
                terms[j] = terms.get(j, 0) + a
        rhs = -deficit * (len(edges) - 1) * scale
        if sum(a * point[j] for j, a in terms.items()) < rhs - 10 * TOLERANCE * deficit * scale:
            rows.append(Row(terms, rhs))
            if len(rows) == MAX_PATH_ROWS:
                break
    return rows


def _used_paths(circuit: Circuit, point: Sequence[float]) -> Iterator[Cells]:
    """The cells along each path whose x add up to more than its number of edges less one."""
    unused: dict[int, dict[int, float]] = {v: {} for v in circuit.cells}
    for (r, s), j in circuit.edges.items():
        if r != DUMMY and point[j] > TOLERANCE:
            unused[r][s] = unused[s][r] = 1 - point[j] / circuit.pairs(r, s)
    stack: list[tuple[Cells, float]] = [((v,), 0.0) for v in circuit.cells]
    while stack:
        path, slack = stack.pop()
        if len(path) > 2 and path <= path[::-1]:
            yield path
        if len(path) <= MAX_PATH_EDGES:
            stack += [
                ((*path, v), slack + more)
                for v, more in unused[path[-1]].items()
                if slack + more < 1 and path.count(v) < circuit.instance.demands[v]
            ]
