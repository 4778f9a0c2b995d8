"""Stable-set prices, against every stable set of small graphs."""

import math
import random
from itertools import combinations

import numpy as np
import pytest
from scipy.optimize import linprog

from capverify import Instance
from capverify.checker.stable import bound_by_stable_sets, check_stable_sets
from capverify.formats.certificate import network_of
from capverify.prices.cliques import largest_clique
from capverify.prices.stable.cover import CoverSearch
from capverify.prices.stable.dive import dive
from capverify.prices.stable.program import StableProgram
from capverify.prices.stable.sets import StableSets, adjacency


def graph(seed, cells=10, **more):
    rng = random.Random(seed)
    density = rng.uniform(0.2, 0.9)
    edges = {pair: 1 for pair in combinations(range(cells), 2) if rng.random() < density}
    return Instance.build({v: rng.randint(1, 9) for v in range(cells)}, edges, **more)


def stable_sets(instance):
    found = [()]
    for v in range(len(instance.cells)):
        found += [(*s, v) for s in found if not any(instance.separation(u, v) for u in s)]
    return np.array([[v in s for v in range(len(instance.cells))] for s in found], np.uint8)


def solved(instance, channels=None):
    program = StableProgram(instance, range(len(instance.cells)), random.Random(0), channels)
    while not program.solved:
        program.step()
    return program


def checked(instance, pricing):
    part = network_of(instance).part(pricing.proof["cells"], 1, 0)
    return bound_by_stable_sets(part, pricing.proof)


@pytest.mark.parametrize("seed", range(15))
def test_both_searches_find_the_heaviest_set(seed):
    instance, rng = graph(seed), random.Random(seed)
    every, prices = stable_sets(instance), np.array([rng.randrange(20) for _ in range(10)])
    most = int((every @ prices).max())
    search = StableSets(adjacency(instance, range(10)), rng)
    for found in (search.heavy(prices, 0, 5, 20), search.heaviest(prices, 0, 5, 10**6).sets):
        assert found[0] @ prices == most
        assert {row.tobytes() for row in found} <= {row.tobytes() for row in every}
    assert not len(search.heaviest(prices, most, 5, 10**6).sets)


def test_the_exact_search_does_the_checkers_work_and_keeps_to_its_budget():
    instance = graph(0, cells=70)
    adjacent, prices = adjacency(instance, range(70)), np.array(instance.demands)
    search = StableSets(adjacent, random.Random(0))
    most = int(search.heaviest(prices, 0, 1, 10**7).sets[0] @ prices)
    found = search.heaviest(prices, most, 1, 10**7)
    masks = [sum(1 << i for i, u in enumerate(found.order) if adjacent[v, u]) for v in found.order]
    assert check_stable_sets(masks, prices[found.order].tolist(), most) == found.visits
    assert search.heaviest(prices, most, 1, found.visits - 1).visits is None


@pytest.mark.parametrize("seed", range(15))
def test_the_bound_is_that_of_the_whole_linear_program(seed):
    instance = graph(seed, objective="distinct")
    every = stable_sets(instance).astype(int)
    whole = linprog(np.ones(len(every)), -every.T, -np.array(instance.demands))
    best = solved(instance).best
    assert checked(instance, best) == best.bound == math.ceil(whole.fun - 1e-7)
    clique = largest_clique(instance)
    assert all(instance.separation(u, v) for u, v in combinations(clique, 2))


@pytest.mark.parametrize("seed", range(15))
def test_the_weight_dropped_is_that_of_the_whole_linear_program(seed):
    weights = random.Random(seed).choices((0, 1, 2, 7), k=10)
    instance = graph(
        seed,
        objective="dropped",
        allowed=dict.fromkeys(range(10), range(6)),
        priorities=dict(enumerate(weights)),
    )
    every = stable_sets(instance).astype(int)
    rows = np.block([[-every.T, -np.eye(10)], [np.ones(len(every)), np.zeros(10)]])
    whole = linprog([0] * len(every) + weights, rows, [*-np.array(instance.demands), 6])
    best = solved(instance, channels=6).best
    assert checked(instance, best) == best.bound == math.ceil(whole.fun - 1e-7)


@pytest.mark.parametrize(("demand", "needed"), [(1, 3), (7, 18), (100_001, 250_003)])
def test_a_five_cycle_is_covered_by_as_few_sets_as_its_prices_allow(demand, needed):
    instance = Instance.build(
        dict.fromkeys(range(5), demand), {(v, (v + 1) % 5): 1 for v in range(5)}
    )
    program = solved(instance)
    assert (program.best.proof["prices"], program.best.bound) == ([1] * 5, needed)
    pool, weights = np.array(program.columns), np.ones(5, np.int64)
    search = CoverSearch(
        pool, program.amounts(), program.demands, weights, needed, 1, random.Random(0)
    )
    search.run(0.01)
    assert search.done
    assert len(search.sets()) == needed
    assert pool[search.sets()].sum(axis=0).min() >= demand


@pytest.mark.parametrize("seed", range(10))
def test_a_dive_meets_the_bound_of_a_small_graph_and_cannot_beat_it(seed):
    instance = graph(seed)
    program = solved(instance)
    demands, bound = program.demands, program.best.bound

    def cover(size):
        steps = dive(program, demands, size, random.Random(seed))
        while True:
            try:
                next(steps)
            except StopIteration as end:
                return end.value

    assert cover(bound - 1) is None
    sets = cover(bound)
    assert len(sets) == bound
    assert (sets.sum(axis=0) >= demands).all()
    assert {row.tobytes() for row in sets} <= {row.tobytes() for row in stable_sets(instance)}
