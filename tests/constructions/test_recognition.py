import cmath
import math
import random
from dataclasses import replace
from itertools import combinations, product

import pytest

from capverify import Instance, assign
from capverify.constructions import ALGORITHMS, NotApplicable, layout
from capverify.constructions.network import Network
from tests.constructions.networks import cycle, graph, heavy_hexagons, hexagons, patch

FLOWER = dict.fromkeys([(0, 0), (1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1)], 5)
PRISM = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5), (0, 3), (1, 4), (2, 5)]


@pytest.mark.parametrize(
    ("instance", "algorithm", "structure"),
    [
        (cycle([3] * 6, 5, 2), "a", "bipartite"),
        (cycle([3] * 6, 3, 2), "b", "bipartite"),
        (cycle([3, 3, 0, 3, 3], 5, 2), "a", "bipartite"),
        (cycle([3] * 7, 3, 2), "odd-cycle", "odd cycle"),
        (cycle([3] * 7, 9, 4), "odd-cycle", "odd cycle"),
        (cycle([3] * 5, 19, 10), "d", "odd cycle"),
        (hexagons(FLOWER, 3, 2), "hexagon", "hexagon graph"),
        (hexagons(FLOWER, 5, 1), "hexagon", "hexagon graph"),
        (hexagons(FLOWER, 1, 1), "weighted-colouring", "hexagon graph"),
        (graph([2] * 6, PRISM, 3, 1), "e", "3-colourable"),
        (graph([2] * 4, combinations(range(4), 2), 3, 1), "greedy", None),
    ],
)
def test_the_best_guarantee_is_picked(instance, algorithm, structure):
    result = assign(instance)
    assert (result.algorithm, result.structure) == (algorithm, structure)


@pytest.mark.parametrize(
    ("name", "instance", "condition"),
    [
        ("a", cycle([2] * 5, 2, 1), "not bipartite"),
        ("a", cycle([2] * 4, 3, 2), "3 is below twice the inter-site one, 2"),
        ("b", cycle([2] * 4, 5, 2), "5 is above twice"),
        ("b", cycle([2] * 4, 1, 2), "1 is below the inter-site one, 2"),
        ("c", cycle([2] * 4, 2, 1), "its length is 4"),
        ("d", graph([2] * 6, PRISM, 2, 1), '"0" has 3 neighbour'),
        ("odd-cycle", graph([2] * 6, PRISM[:6], 2, 1), "not connected"),
        ("e", graph([2] * 4, combinations(range(4), 2), 2, 1), "not 3-colourable"),
        ("hexagon", graph([2] * 8, [(0, v) for v in range(1, 8)], 2, 1), "has 7 neighbours"),
        ("hexagon", cycle([2] * 5, 2, 1), "no layout"),
        ("weighted-colouring", hexagons(FLOWER, 2, 1), "2 differs from"),
        ("f", Instance.build({"a": 2, "b": 2}, cosite={"a": 2, "b": 3}), '"a" has 2, "b" has 3'),
        (
            "a",
            Instance.build(dict.fromkeys("abc", 1), {("a", "b"): 1, ("b", "c"): 2}),
            '"a" and "b" need 1, "b" and "c" need 2',
        ),
        ("b", graph([1], [], 1, 1, allowed={"0": [4]}), "allowed channels"),
        ("two-matching", graph([1], [], 1, 1, presets={"0": [4]}), "preset channels"),
        ("greedy-sweep", graph([1, 1], [], 1, 1, distances={("0", "1"): 2}), "exact distances"),
    ],
)
def test_a_refusal_names_the_condition(name, instance, condition):
    with pytest.raises(NotApplicable, match=condition):
        ALGORITHMS[name](instance)


@pytest.mark.parametrize("geometry", ["plane", "geographic"])
@pytest.mark.parametrize("seed", range(5))
def test_positions_at_any_scale_and_angle_give_the_layout(seed, geometry):
    rng = random.Random(seed)
    points = patch(seed, 12, 0.6)
    turn = cmath.rect(0.01, rng.uniform(0, 7))
    centres = [turn * (x + y * cmath.rect(1, math.pi / 3) + rng.gauss(0, 0.02)) for x, y in points]
    positions = [(z.real, z.imag) for z in centres]
    if geometry == "geographic":
        positions = [(math.remainder(180 + 2 * x, 360), 60 + y) for x, y in positions]
    instance = hexagons(dict.fromkeys(points, 2), 3, 2)
    instance = replace(instance, geometry=geometry, positions=tuple(positions))
    near = Network(instance).graph
    assert layout.misfit(near, layout.layout_from_positions(near, instance)) is None


@pytest.mark.parametrize("seed", range(30))
def test_a_hexagon_graph_is_recognised_without_positions(seed):
    instance = replace(hexagons(heavy_hexagons(seed, 60, side=9), 3, 2), positions=None)
    near = Network(instance).graph
    assert layout.misfit(near, layout.layout_by_search(near)) is None
    assert assign(instance, algorithm="hexagon").structure == "hexagon graph"


def test_three_colourability_agrees_with_brute_force():
    rng, verdicts = random.Random(3), set()
    for _ in range(60):
        edges = [pair for pair in combinations(range(7), 2) if rng.random() < 0.55]
        colourable = any(all(c[u] != c[v] for u, v in edges) for c in product(range(3), repeat=7))
        assert (assign(graph([2] * 7, edges, 3, 1)).ratio == 1) == colourable
        verdicts.add(colourable)
    assert verdicts == {True, False}
