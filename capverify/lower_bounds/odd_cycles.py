"""The odd-cycle bound of Janssen and Narayanan (2001), Theorem 2.1 (5), in any network."""

import heapq
import math
from fractions import Fraction

from capverify.lower_bounds.bound import Bound, Cells, Skipped, merit
from capverify.lower_bounds.survey import Survey, common_cosite, spread
from capverify.model.instance import Instance

MAX_LEVELS = 16
MAX_STEPS = 200_000
"""On the edges that one search for a shortest odd cycle looks at."""

_Graph = dict[int, list[int]]


def odd_cycle_formula(c1: int, length: int, total_demand: int) -> Fraction:
    """Inequality (5), for c1 ≤ c0.

    Any c1 consecutive channels go to a stable set, which has at most (length - 1) / 2 cells.
    Chords only add constraints, so the cycle need not be induced.
    """
    return Fraction(2 * c1 * total_demand, length - 1) - c1


def odd_cycle_bound(survey: Survey) -> Bound:
    """The best odd cycle found at any level of separation, with its cells in cyclic order."""
    instance = survey.instance
    found = []
    for level in spread(survey.levels, MAX_LEVELS):
        cells = dict.fromkeys(v for v in survey.region if common_cosite(instance, [v]) >= level)
        graph = {
            v: [x for x, c in instance.neighbours[v].items() if c >= level and x in cells]
            for v in cells
        }
        cycle = _densest_odd_cycle(survey, graph)
        if cycle is None:
            break
        found.append(_bound(instance, cycle))
        if survey.out_of_time():
            break
    if not found:
        raise Skipped("found no odd cycle of cells with demand")
    return max(found, key=merit)


def _bound(instance: Instance, cycle: Cells) -> Bound:
    n = len(cycle)
    sides = (instance.separation(cycle[i - 1], cycle[i]) for i in range(n))
    c1 = min(common_cosite(instance, cycle), *sides)
    value = odd_cycle_formula(c1, n, sum(instance.demands[v] for v in cycle))
    prices = dict.fromkeys(cycle, Fraction(2 * c1, n - 1))
    return Bound(math.ceil(value), cycle, prices, f"cycle of {n}")


def _densest_odd_cycle(survey: Survey, graph: _Graph) -> Cells | None:
    """Raise the density 2·(total demand) / (length - 1) by Dinkelbach's iteration.

    A cycle is denser than d if its edges, each of length d - w(u) - w(v), add up to less than d.
    The iteration starts at the weight of the heaviest edge, so that no length is negative:
    the densest cycle is found whenever it beats every edge, which is when (5) matters.
    """
    demands = survey.instance.demands

    def density(cycle: Cells) -> Fraction:
        return Fraction(2 * sum(demands[v] for v in cycle), len(cycle) - 1)

    best = _any_odd_cycle(graph)
    if best is None:
        return None
    target = Fraction(max(demands[u] + demands[v] for u in graph for v in graph[u]))
    while True:
        target = max(target, density(best))
        cycle = _shortest_odd_cycle(survey, graph, target)
        best = max(best, cycle or best, key=density)
        if density(best) <= target:
            return best


def _any_odd_cycle(graph: _Graph) -> Cells | None:
    """An odd cycle, by breadth-first search, or None if the graph is bipartite."""
    parent: dict[int, int] = {}
    depth: dict[int, int] = {}
    for root in graph:
        if root in depth:
            continue
        depth[root] = 0
        queue = [root]
        for v in queue:
            for x in graph[v]:
                if x not in depth:
                    depth[x], parent[x] = depth[v] + 1, v
                    queue.append(x)
                elif depth[x] == depth[v]:
                    left, right = [v], [x]
                    while left[-1] != right[-1]:
                        left.append(parent[left[-1]])
                        right.append(parent[right[-1]])
                    return (*left, *reversed(right[:-1]))
    return None


def _shortest_odd_cycle(survey: Survey, graph: _Graph, density: Fraction) -> Cells | None:
    """Dijkstra's algorithm from each cell to itself, over walks with an odd number of edges."""
    weights = {v: survey.instance.demands[v] * density.denominator for v in graph}
    best, shortest, steps = None, math.inf, 0
    done: set[int] = set()
    for root in graph:
        before: dict[tuple[int, int], int] = {}
        heap = [(0, 0, root, root)]
        while heap and heap[0][0] < shortest:
            length, edges, v, previous = heapq.heappop(heap)
            if (v, edges % 2) in before:
                continue
            before[v, edges % 2] = previous
            if v == root and edges % 2:
                walk = [root]
                for parity in range(edges, 0, -1):
                    walk.append(before[walk[-1], parity % 2])
                best, shortest = _simple_odd_cycle(walk), length
                break
            steps += len(graph[v])
            for x in graph[v]:
                if x not in done and (x, 1 - edges % 2) not in before:
                    further = length + density.numerator - weights[v] - weights[x]
                    if further < shortest:
                        heapq.heappush(heap, (further, edges + 1, x, v))
        done.add(root)
        if steps > MAX_STEPS or survey.out_of_time():
            break
    return best


def _simple_odd_cycle(walk: list[int]) -> Cells:
    """The first cycle of a closed walk that never reaches a cell twice with the same parity."""
    position: dict[int, int] = {}
    for i, v in enumerate(walk):
        if v in position:
            break
        position[v] = i
    return tuple(walk[position[v] : i])
