"""Laying a network out on the triangular lattice, from its positions or from its graph alone.

A layout puts neighbours on adjacent lattice points, so that around each cell the graph is
exactly that of the lattice. Parts that are far apart in the graph may overlap: the hexagon
algorithms look only at one cell's surroundings and at straight lines, so their proofs allow it.
"""

import cmath
import heapq
import math
from collections.abc import Sequence
from itertools import count

from capverify.constructions.colouring import Graph
from capverify.model.hexagonal import DIRECTIONS, Axial
from capverify.model.instance import Instance

MAX_STEPS = 300_000
"""On the search for a layout, beyond two steps for each cell."""
MAX_QUICK_STEPS = 5_000

_DIRECTION = {step: i for i, step in enumerate(DIRECTIONS)}
_TWO_APART = {(a + x, b + y) for a, b in DIRECTIONS for x, y in DIRECTIONS} - {(0, 0), *DIRECTIONS}


def lattice_colours(layout: Sequence[Axial]) -> list[int]:
    """The lattice's own 3-colouring."""
    return [(x - y) % 3 for x, y in layout]


def misfit(graph: Graph, layout: Sequence[Axial]) -> tuple[int, int, str] | None:
    """Two cells that keep this from being a layout, and what is wrong with them."""
    for v, (x, y) in enumerate(layout):
        ring = [-1] * 6
        for u in graph[v]:
            i = _DIRECTION.get((layout[u][0] - x, layout[u][1] - y))
            if i is None:
                return v, u, "interfere but are not adjacent hexagons"
            if ring[i] >= 0:
                return ring[i], u, "fall on the same hexagon"
            ring[i] = u
        before = ring[5]
        for u in ring:
            if u >= 0 and before >= 0 and before not in graph[u]:
                return before, u, "are adjacent hexagons but do not interfere"
            before = u
    return None


def layout_from_positions(graph: Graph, instance: Instance) -> list[Axial] | None:
    """Axial positions as they are; others at any scale and angle, snapped edge by edge."""
    if instance.positions is None:
        return None
    if instance.geometry == "hexagonal":
        return [(int(x), int(y)) for x, y in instance.positions]
    positions = instance.positions

    def heading(v: int, u: int) -> float:
        (x, y), (to_x, to_y) = positions[v], positions[u]
        east = to_x - x
        if instance.geometry == "geographic":
            east = math.remainder(east, 360) * math.cos(math.radians(y))
        return math.atan2(to_y - y, east)

    layout: dict[int, Axial] = {}
    for root, around in enumerate(graph):
        if root in layout:
            continue
        layout[root] = (0, 0)
        # Six times the heading is the same for all six directions, so it can be averaged.
        tilt = cmath.phase(sum(cmath.rect(1, 6 * heading(root, u)) for u in around)) / 6
        queue = [root]
        for v in queue:
            for u in graph[v]:
                if u not in layout:
                    dx, dy = DIRECTIONS[round((heading(v, u) - tilt) * 3 / math.pi) % 6]
                    layout[u] = (layout[v][0] + dx, layout[v][1] + dy)
                    queue.append(u)
    return [layout[v] for v in range(len(graph))]


def layout_by_search(graph: Graph, quick: bool = False) -> list[Axial] | None:
    """A layout from the graph alone, or None if there is none or the search gives up.

    Triangles that share a side are rigid, so most cells have one possible place. At a dead end
    the search jumps back to the latest cell that had a part in it.
    """
    order = _most_constrained_first(graph)
    rank = {v: i for i, v in enumerate(order)}
    placed: dict[int, Axial] = {}
    trail: list[tuple[list[Axial], set[int]]] = []
    steps = 2 * len(graph) + (MAX_QUICK_STEPS if quick else MAX_STEPS)
    while len(trail) < len(order):
        v = order[len(trail)]
        options, blamed = _places(graph, placed, v), set[int]()
        while not options:
            blamed |= {rank[u] for u in _placed_nearby(graph, placed, v)}
            steps -= 1 + len(blamed) // 16
            if not blamed or steps < 0:
                return None
            latest = max(blamed)
            while len(trail) > latest:
                options, earlier = trail.pop()
                v = order[len(trail)]
                del placed[v]
            blamed = (blamed | earlier) - {latest}
        placed[v] = options.pop()
        trail.append((options, blamed))
        steps -= 1
    return [placed[v] for v in range(len(graph))]


def _most_constrained_first(graph: Graph) -> list[int]:
    """Next comes the cell with the most neighbours so far, and among those the first reached."""
    order: dict[int, None] = {}
    behind = [0] * len(graph)
    clock = count()
    for root in sorted(range(len(graph)), key=lambda v: -len(graph[v])):
        heap = [(0, 0, root)]
        while heap:
            v = heapq.heappop(heap)[2]
            if v not in order:
                order[v] = None
                for u in graph[v]:
                    if u not in order:
                        behind[u] += 1
                        heapq.heappush(heap, (-min(behind[u], 2), next(clock), u))
    return list(order)


def _placed_nearby(graph: Graph, placed: dict[int, Axial], v: int) -> set[int]:
    """The placed cells within two edges of v."""
    return {x for u in graph[v] for x in (u, *graph[u]) if x in placed}


def _places(graph: Graph, placed: dict[int, Axial], v: int) -> list[Axial]:
    """Where v can go, given the cells placed so far."""
    anchors = [placed[u] for u in graph[v] if u in placed]
    if not anchors:
        return [(0, 0)]
    nearby = _placed_nearby(graph, placed, v)
    options = [(anchors[0][0] + dx, anchors[0][1] + dy) for dx, dy in DIRECTIONS]
    for u in nearby:
        x, y = placed[u]
        if u in graph[v]:
            options = [(a, b) for a, b in options if (a - x, b - y) in _DIRECTION]
        else:
            options = [(a, b) for a, b in options if (a - x, b - y) in _TWO_APART]
    return options
