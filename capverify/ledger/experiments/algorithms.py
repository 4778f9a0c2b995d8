"""The algorithms of Janssen and Narayanan (2001), as printed and as `assign` runs them.

Each has the experiments `printed-NAME` and `repaired-NAME`. Small demands give the smallest
failures and can be compared with certified optima; `scale` multiplies them, so that a ratio is
tested where no additive constant hides it.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import combinations, product
from typing import Any

from capverify.constructions import ALGORITHMS, cycles
from capverify.constructions.hexagon import band_with_borrowing
from capverify.constructions.printed import BreaksDown, as_printed
from capverify.constructions.three_colours import Spectrum
from capverify.ledger.demands import Demands, bracelets, compositions
from capverify.ledger.experiment import Case, experiment
from capverify.ledger.experiments.constraint_graphs import graphs
from capverify.ledger.networks import cycle_instance, uniform_instance
from capverify.model.fields import Pair
from capverify.model.hexagonal import DIRECTIONS, Axial
from capverify.model.instance import Instance
from capverify.model.objectives import span_of
from capverify.model.plan import is_valid, violations

_Family = Callable[[Demands, int, int], Iterator[Instance]]
_NUMBERS = "plan_span w_max w_sum edge_max clique_max edge_load lone_max lower span"
_TRUTHS = "defined whole valid"
_TRIANGLE = ((0, 0), (1, 0), (0, 1))
NINE_CYCLE = ((1, 0), (2, 0), (3, 0), (3, 1), (2, 2), (1, 3), (0, 3), (0, 2), (0, 1))
"""An induced cycle of the triangular lattice."""


@cache
def _colourable(n: int, colours: int) -> list[list[Pair]]:
    pairs = list(combinations(range(n), 2))
    every = ([p for p, c in zip(pairs, weights, strict=True) if c] for weights in graphs(n, 1))
    colourings = list(product(range(colours), repeat=n))
    return [e for e in every if e and any(all(c[u] != c[v] for u, v in e) for c in colourings)]


def _bipartite(demands: Demands, c0: int, c1: int) -> Iterator[Instance]:
    """All bipartite graphs with an edge,"""
    return (uniform_instance("bipartite", demands, e, c0, c1) for e in _colourable(len(demands), 2))


def _three_colourable(demands: Demands, c0: int, c1: int) -> Iterator[Instance]:
    """All 3-colourable graphs with an edge,"""
    return (uniform_instance("graph", demands, e, c0, c1) for e in _colourable(len(demands), 3))


def _odd_cycle(demands: Demands, c0: int, c1: int) -> Iterator[Instance]:
    """The odd cycle"""
    yield cycle_instance(demands, c0, c1)


def _hexagons(demands: Demands, c0: int, c1: int) -> Iterator[Instance]:
    """Hexagon graphs around one cell"""
    for around in combinations(DIRECTIONS[:4], len(demands) - 1):
        yield hexagon_instance([(0, 0), *around], demands, c0, c1)


def hexagon_instance(points: Sequence[Axial], demands: Demands, c0: int, c1: int) -> Instance:
    index = {point: v for v, point in enumerate(points)}
    steps = ((v, (x + dx, y + dy)) for (x, y), v in index.items() for dx, dy in DIRECTIONS[:3])
    edges = [(v, index[point]) for v, point in steps if point in index]
    instance = uniform_instance("hexagons", demands, edges, c0, c1)
    return replace(instance, positions=tuple(points), geometry="hexagonal")


def _planned(algorithm: str, printed: bool, instance: Instance, c0: int, c1: int) -> Case:
    about: dict[str, Any] = {"demands": list(instance.demands)}
    if instance.name != "cycle":
        about["edges"] = " ".join(f"{u + 1}-{v + 1}" for u, v in instance.separations)
    plan: Any
    try:
        plan = (
            as_printed(algorithm, instance) if printed else ALGORITHMS[algorithm](instance).channels
        )
    except BreaksDown as error:
        failed = dict.fromkeys(_TRUTHS.split(), False)
        return Case(failed | _loads(instance, c0, c1), about | {"breakdown": str(error)}, instance)
    fraction = next((c for own in plan for c in own if c.denominator > 1), None)
    conflict = next(violations(instance, plan), None)
    faults = {"fractional channel": fraction, "conflict": conflict}
    about |= {name: str(fault) for name, fault in faults.items() if fault}
    quantities = {
        "defined": True,
        "whole": fraction is None,
        "valid": conflict is None,
        "plan_span": span_of(plan),
    }
    return Case(quantities | _loads(instance, c0, c1), about, instance, plan)


def _loads(instance: Instance, c0: int, c1: int) -> dict[str, Any]:
    """What the span bounds are written in. `lower` is the best bound of Theorem 2.1."""
    w, around = instance.demands, instance.neighbours
    edges = [(w[u], w[v]) for u, v in instance.separations]
    triangles = [
        (w[u], w[v], w[t]) for u, v in instance.separations for t in around[u] if t in around[v]
    ]

    def load(cliques: Sequence[Demands]) -> int:
        return max((c0 * max(q) + (2 * c1 - c0) * (sum(q) - max(q)) for q in cliques), default=0)

    bounds: list[int | Fraction] = [c0 * max(w) - c0, *(c1 * sum(t) - c1 for t in triangles)]
    if c0 <= 2 * c1:
        bounds.append(load([*edges, *triangles]) - c0)
    if instance.name == "cycle":
        bounds.append(Fraction(2 * c1 * sum(w), len(w) - 1) - c1)
    return {
        "w_max": max(w),
        "w_sum": sum(w),
        "edge_max": max(map(sum, edges), default=0),
        "clique_max": max([*w, *map(sum, [*edges, *triangles])]),
        "edge_load": load(edges),
        "lone_max": max((w[v] for v, others in enumerate(around) if not others), default=0),
        "lower": max(bounds),
    }


def _register(algorithm: str, family: _Family, printed: bool) -> None:
    def cases(c0: int, c1: int, n: int, channels: int, scale: int) -> Iterator[Case]:
        for small in compositions(channels, n):
            for instance in family(tuple(scale * w for w in small), c0, c1):
                yield _planned(algorithm, printed, instance, c0, c1)

    cases.__doc__ = f"{family.__doc__} on n cells, with all demands of that total times the scale"
    name = f"{'printed' if printed else 'repaired'}-{algorithm}"
    experiment(name, _NUMBERS, _TRUTHS)(cases)


_FAMILIES: dict[str, _Family] = {
    **dict.fromkeys(("a", "b"), _bipartite),
    **dict.fromkeys(("c", "d", "odd-cycle"), _odd_cycle),
    **dict.fromkeys(("e", "f"), _three_colourable),
    "hexagon": _hexagons,
}
for (_algorithm, _family), _printed in product(_FAMILIES.items(), (True, False)):
    _register(_algorithm, _family, _printed)


@experiment("hexagon-patches", _NUMBERS, _TRUTHS)
def hexagon_patches(c0: int, c1: int, heaviest: int, patches: int) -> Iterator[Case]:
    """Seeded random induced subgraphs of a 5 by 5 lattice, with demands up to the heaviest.

    Two hard networks follow, whose demands grow with it.
    """
    rng = random.Random(f"{c0} {c1} {heaviest}")
    for _ in range(patches):
        points = rng.sample(list(product(range(5), range(5))), rng.randint(3, 25))
        lightest = rng.choice((1, 1 + heaviest // 2, heaviest))
        demands = tuple(rng.choice((heaviest, rng.randint(lightest, heaviest))) for _ in points)
        if rng.random() < 0.5:
            demands = tuple(w if rng.random() < 0.7 else 1 for w in demands)
        yield _planned("hexagon", False, hexagon_instance(points, demands, c0, c1), c0, c1)
    if 3 * c1 < 2 * c0 <= 6 * c1:
        # Bounds (1) and (4) are equal on this triangle, where Theorem 5.3 does worst.
        demands = tuple(heaviest * w for w in (3 * c1, c0, 2 * c0 - 3 * c1))
        yield _planned("hexagon", False, hexagon_instance(_TRIANGLE, demands, c0, c1), c0, c1)
    yield _planned("hexagon", False, _ring_and_triangle(c0, c1, 7, 10, 1 + heaviest // 10), c0, c1)


def _ring_and_triangle(c0: int, c1: int, light: int, heavy: int, scale: int) -> Instance:
    points = [*NINE_CYCLE, *((x + 6, y + 6) for x, y in _TRIANGLE)]
    demands = tuple(scale * w for w in (*(light, light, heavy) * 3, 1, 1, 1))
    return hexagon_instance(points, demands, c0, c1)


@experiment("ring-and-triangle", _NUMBERS, _TRUTHS)
def ring_and_triangle(c0: int, c1: int, light: int, heavy: int, scale: int) -> Iterator[Case]:
    """An induced 9-cycle with the demands light, light, heavy in turn, and a distant triangle."""
    yield _planned("hexagon", True, _ring_and_triangle(c0, c1, light, heavy, scale), c0, c1)


@experiment("spent-cells", _NUMBERS, _TRUTHS)
def spent_cells(c0: int, c1: int, n: int, channels: int) -> Iterator[Case]:
    """Algorithm B on the odd cycle, with all demands of that total in which some cell has 0."""
    for raised in bracelets(channels + n, n):
        if min(raised) == 1:
            instance = cycle_instance(tuple(w - 1 for w in raised), c0, c1)
            yield _planned("b", True, instance, c0, c1)


@experiment("lattice-ring", _NUMBERS, _TRUTHS)
def lattice_ring(c0: int, c1: int, demand: int, chords: int) -> Iterator[Case]:
    """The nine cells round a lattice triangle of side 3, with or without its corner chords."""
    points = [(0, 0), (1, 0), (2, 0), (3, 0), (2, 1), (1, 2), (0, 3), (0, 2), (0, 1)]
    instance = hexagon_instance(points, (demand,) * len(points), c0, c1)
    if not chords:
        instance = replace(
            instance, separations=cycle_instance(instance.demands, c0, c1).separations
        )
    yield _planned("hexagon", True, instance, c0, c1)


@experiment("figure-2", "period m omega x1 x2 x3 x4 x5", "valid")
def figure_2(c0: int, c1: int, demand: int) -> Iterator[Case]:
    """Algorithms C and D on the 5-cycle; x1 to x5 are D's sequence."""
    instance = cycle_instance((demand,) * 5, c0, c1)
    by_c, by_d = (_planned(name, True, instance, c0, c1) for name in ("c", "d"))
    period = by_c.plan[0][1] - by_c.plan[0][0]
    sequence: list[Fraction] = []
    for own in as_printed("d", instance):  # Cells take their runs of the sequence in turn.
        sequence += sorted(set(own) - set(sequence), key=lambda c: (c % max(c0, 2 * c1), c))
    quantities = {
        "period": period,
        "m": sum(own[0] == i * c1 % period for i, own in enumerate(by_c.plan)),
        "omega": cycles.slots_d(instance.demands),
        "valid": by_c.quantities["valid"] and by_d.quantities["valid"],
    }
    yield Case(quantities | {f"x{i}": c for i, c in enumerate(sequence, 1)})


@experiment("squeezed-corner", "lender_channel x1 x2 x3 x4 x5", "valid")
def squeezed_corner(spectrum: int, c0: int, c1: int, demand: int, lender: int) -> Iterator[Case]:
    """Phases 1 to 3 on a red corner cell; x1 to x5 are the channels in its second set."""
    third = spectrum // 3
    points = [(0, 0), DIRECTIONS[1], DIRECTIONS[0], DIRECTIONS[2]]
    instance = hexagon_instance(points, (demand, lender, third, third), c0, c1)
    graph = [tuple(around) for around in instance.neighbours]
    plan = band_with_borrowing(graph, (0, 1, 2, 2), instance.demands, Spectrum(third // 2, c0, c1))
    middle = [c for c in plan[0] if third * c1 + c0 <= c < 2 * third * c1 + c0]
    quantities = {"lender_channel": plan[1][0], "valid": is_valid(instance, plan)}
    yield Case(quantities | {f"x{i}": c for i, c in enumerate(middle, 1)}, {}, instance, plan)
