"""The searches for edges, triangles, odd cycles and cliques, against listing them all."""

import math
import random
from importlib import import_module
from itertools import combinations, permutations

import pytest

from capverify.lower_bounds.bound import Skipped
from capverify.lower_bounds.table import BOUNDS, evaluate
from tests.lower_bounds.networks import network, random_network


def uniform(seed, cells, density):
    rng = random.Random(seed)
    c1 = rng.randint(1, 4)
    c0 = rng.randint(c1, 2 * c1)
    edges = {pair: c1 for pair in combinations(range(cells), 2) if rng.random() < density}
    return network([rng.randint(2, 30) for _ in range(cells)], edges, c0), c0, c1


def is_clique(instance, cells, separation=1):
    return all(instance.separation(u, v) >= separation for u, v in combinations(cells, 2))


@pytest.mark.parametrize("seed", range(20))
def test_theorem_2_1_as_printed_where_it_applies(seed):
    instance, c0, c1 = uniform(seed, cells=8, density=0.7)
    w = instance.demands
    edges, triangles = (
        [c for c in permutations(range(8), size) if is_clique(instance, c)] for size in (2, 3)
    )
    assert {name: BOUNDS[name](instance).value for name in list(BOUNDS)[:4]} == {
        "cosite": c0 * max(w) - c0,
        "gamst-edge": max(c0 * w[u] + (2 * c1 - c0) * w[v] for u, v in edges) - c0,
        "gamst-triangle": max(c0 * w[u] + (2 * c1 - c0) * (w[v] + w[t]) for u, v, t in triangles)
        - c0,
        "triangle": c1 * max(w[u] + w[v] + w[t] for u, v, t in triangles) - c1,
    }


def test_the_best_odd_cycle_is_found_whenever_it_beats_every_edge():
    lengths = set()
    for seed in range(150):
        rng = random.Random(seed)
        ring = rng.choice([5, 7])
        edges = {(min(v, (v + 1) % ring), max(v, (v + 1) % ring)): 2 for v in range(ring)}
        edges |= {pair: 2 for pair in combinations(range(7), 2) if rng.random() < 0.1}
        instance = network([rng.randint(20, 23) for _ in range(7)], edges, 2)
        w = instance.demands
        best = max(4 * sum(w[v] for v in c) / (len(c) - 1) for c in odd_cycles(instance))
        bound = BOUNDS["odd-cycle"](instance)
        assert all(instance.separation(v, bound.cells[i - 1]) for i, v in enumerate(bound.cells))
        assert len(set(bound.cells)) == len(bound.cells)
        if best > 2 * max(w[u] + w[v] for u, v in edges):
            assert bound.value == math.ceil(best) - 2
            lengths.add(len(bound.cells))
    assert lengths == {3, 5, 7}


def odd_cycles(instance):
    paths = [(v,) for v in range(len(instance.cells))]
    for path in paths:
        around = instance.neighbours[path[-1]]
        if len(path) % 2 and path[0] in around:
            yield path
        paths += [(*path, v) for v in around if v > path[0] and v not in path]


def test_a_bipartite_network_has_no_odd_cycle():
    square = network([2] * 4, {(0, 1): 1, (1, 2): 1, (2, 3): 1, (0, 3): 1})
    with pytest.raises(Skipped, match="no odd cycle"):
        BOUNDS["odd-cycle"](square)


@pytest.mark.parametrize("seed", range(20))
def test_the_best_clique_of_channels_at_any_level(seed):
    instance = random_network(seed, cells=7, channels=16)
    active = [v for v in range(7) if instance.demands[v]]
    best = max(
        level * (sum(instance.demands[v] if instance.cosite[v] >= level else 1 for v in cells) - 1)
        for level in range(1, 13)
        for size in range(1, 8)
        for cells in combinations(active, size)
        if is_clique(instance, cells, level)
    )
    assert BOUNDS["clique"](instance).value == best


def test_a_clique_search_that_stops_early_says_so(monkeypatch):
    monkeypatch.setattr(import_module("capverify.lower_bounds.cliques"), "MAX_STEPS", 1)
    instance, _, _ = uniform(0, cells=40, density=0.6)
    bound = BOUNDS["level-0-clique"](instance)
    assert is_clique(instance, bound.cells)
    assert "a heavier clique may exist" in bound.note


def test_a_large_network_is_searched_where_it_is_busiest(monkeypatch):
    monkeypatch.setattr(import_module("capverify.lower_bounds.survey"), "MAX_REGION_CELLS", 6)
    demands = [9 if v in (20, 21) else 1 for v in range(40)]
    [(_, bound)] = evaluate(network(demands, {(v, v + 1): 1 for v in range(39)}), ["clique"])
    assert (bound.value, bound.cells) == (17, (20, 21))
    assert "busiest 6 cells" in bound.note


def test_the_searched_part_includes_the_cells_of_earlier_bounds(monkeypatch):
    monkeypatch.setattr(import_module("capverify.lower_bounds.survey"), "MAX_REGION_CELLS", 4)
    star = {(0, v): 1 for v in range(1, 9)}
    instance = network([3] * 12, star | dict.fromkeys(combinations((9, 10, 11), 2), 1))
    assert dict(evaluate(instance, ["triangle", "clique"]))["clique"].cells == (9, 10, 11)
