"""Colouring the interference graph with two or three colours, and walking round a cycle."""

from collections.abc import Sequence

from capverify.constructions.construction import NotApplicable

Graph = Sequence[Sequence[int]]
"""Each cell's neighbours."""

MAX_PROPAGATIONS = 50_000_000
"""On the SAT search for a 3-colouring."""
MAX_QUICK_PROPAGATIONS = 200_000
MAX_QUICK_EDGES = 5_000
_CONFLICTS_AT_A_TIME = 500


class OddCycle(Exception):
    """A graph is not bipartite. The arguments are two neighbours on a cycle of odd length."""


def two_colouring(graph: Graph, weights: Sequence[int]) -> list[int]:
    """Sides 0 and 1 for the cells of positive weight. Each component starts on side 0."""
    sides = [0] * len(graph)
    seen = [not weight for weight in weights]
    for root in range(len(graph)):
        if seen[root]:
            continue
        seen[root] = True
        queue = [root]
        for v in queue:
            for u in graph[v]:
                if not seen[u]:
                    seen[u], sides[u] = True, 1 - sides[v]
                    queue.append(u)
                elif weights[u] and sides[u] == sides[v]:
                    raise OddCycle(v, u)
    return sides


def cycle_order(graph: Graph, cells: Sequence[int]) -> list[int] | None:
    """The cells in cyclic order, if the graph on them is a single cycle."""
    if not cells or any(len(graph[v]) != 2 for v in cells):
        return None
    order = [cells[0], min(graph[cells[0]])]
    while (following := sum(graph[order[-1]]) - order[-2]) != order[0]:
        order.append(following)
    return order if len(order) == len(cells) else None


def three_colouring(graph: Graph, quick: bool) -> list[int]:
    """Colours 0 to 2. Cells with two neighbours or fewer are set aside; SAT colours the rest."""
    degrees = [len(around) for around in graph]
    aside = [v for v, degree in enumerate(degrees) if degree < 3]
    for v in aside:
        for u in graph[v]:
            degrees[u] -= 1
            if degrees[u] == 2:
                aside.append(u)
    colours = [-1] * len(graph)
    core = [v for v, degree in enumerate(degrees) if degree > 2]
    if core:
        for v, colour in zip(core, _colour_by_sat(graph, core, quick), strict=True):
            colours[v] = colour
    for v in reversed(aside):
        colours[v] = min({0, 1, 2} - {colours[u] for u in graph[v]})
    return colours


def _colour_by_sat(graph: Graph, core: list[int], quick: bool) -> list[int]:
    undecided = NotApplicable("no 3-colouring of the network was found within the search limit")
    first = {v: 3 * i + 1 for i, v in enumerate(core)}
    edges = [(first[v], first[u]) for v in core for u in graph[v] if u > v and u in first]
    if quick and len(edges) > MAX_QUICK_EDGES:
        raise undecided

    from capverify.runtime.cadical import Solver

    with Solver() as solver:
        for colour, variable in enumerate(edges[0]):
            solver.add_clause([variable + colour])
        for variable in first.values():
            solver.add_clause([variable, variable + 1, variable + 2])
        for a, b in edges:
            for colour in range(3):
                solver.add_clause([-a - colour, -b - colour])
        limit, colourable = MAX_QUICK_PROPAGATIONS if quick else MAX_PROPAGATIONS, None
        while colourable is None:
            if solver.accum_stats()["propagations"] >= limit:
                raise undecided
            solver.conf_budget(_CONFLICTS_AT_A_TIME)
            colourable = solver.solve_limited()
        if not colourable:
            raise NotApplicable("the network is not 3-colourable")
        model = solver.get_model()
    return [next(c for c in range(3) if model[first[v] + c - 1] > 0) for v in core]
