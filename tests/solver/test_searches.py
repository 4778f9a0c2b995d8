"""Each local search on its own, against brute force."""

import random
from dataclasses import replace
from itertools import combinations, islice

import pytest

from capverify import Instance, read
from capverify.model.objectives import highest_of, value_of
from capverify.model.plan import is_valid
from capverify.solver.board import Board, Found, Method
from capverify.solver.plans.eviction import EvictionSearch
from capverify.solver.plans.local import LocalSearch, Rules
from capverify.solver.plans.periodic import periodic
from capverify.solver.plans.sliding import SlidingSearch
from capverify.solver.race.schedule import Schedule
from capverify.solver.race.standing import Standing
from capverify.solver.sat.methods import tight_cliques, whole_network
from tests.oracle import optimum, random_instance


def busy(instance):
    return instance.restricted([v for v, demand in enumerate(instance.demands) if demand])


@pytest.mark.parametrize("kind", [LocalSearch, EvictionSearch, SlidingSearch])
@pytest.mark.parametrize("seed", [seed for seed in range(30) if optimum(random_instance(seed))])
def test_a_search_reaches_the_optimum_and_no_further(kind, seed):
    instance, rng = busy(random_instance(seed)), random.Random(seed)
    best = optimum(instance)
    noise = {v: rng.sample(range(30), 3) for v in range(len(instance.cells))}
    for _ in range(10):
        search = kind(Rules(instance), 4, 4 + best, rng, noise if seed % 2 else {})
        search.run(0.02)
        if search.done:
            break
    assert search.done
    assert is_valid(instance, search.plan())
    assert highest_of(search.plan()) == 4 + best
    search = kind(Rules(instance), 0, best - 1, rng, noise)
    search.run(0.002)
    assert not search.done


@pytest.mark.parametrize("seed", range(5))
def test_sliding_finds_a_planted_plan(seed):
    """Every separation is as large as a hidden plan allows, up to 9."""
    rng = random.Random(seed)
    hidden = {str(v): rng.sample(range(61), 1) for v in range(70)}
    pairs = {
        (u, v): gap
        for u, v in combinations(hidden, 2)
        if rng.random() < 0.15 and (gap := min(9, abs(hidden[u][0] - hidden[v][0])))
    }
    instance = Instance.build(dict.fromkeys(hidden, 1), pairs)
    search = SlidingSearch(Rules(instance), 0, 60, rng, {})
    search.run(2)
    assert search.done
    assert is_valid(instance, search.plan())
    assert value_of(instance, search.plan()) <= 60


def race(standing, body):
    Schedule(standing, [Method("alone", body)], 1, 0).run(lambda: True)
    return standing.certificate()[1]


@pytest.mark.parametrize("objective", ["span", "highest"])
def test_one_solver_descends_from_a_loose_plan(objective):
    pairs = dict.fromkeys(combinations("abc", 2), 3)
    band = {"a": range(2, 90)}
    instance = Instance.build(dict.fromkeys("abc", 1), pairs, allowed=band, objective=objective)
    verdict = race(Standing(instance, None, [[80], [40], [0]]), whole_network)
    assert (verdict.status, verdict.lower_bound) == ("optimal", 6)


def test_a_clique_is_refuted_with_its_duplex_partners():
    cells = [f"{end}{link}" for link in range(3) for end in "ab"] + ["idle"]
    instance = Instance.build(
        dict.fromkeys(cells, 1),
        dict.fromkeys(combinations(("a0", "a1", "a2"), 2), 2),
        allowed={f"b{link}": range(20, 40) for link in range(3)},
        distances={(f"a{link}", f"b{link}"): 10 for link in range(3)},
        objective="highest",
    )
    standing = Standing(instance, None, [[10], [20], [12], [22], [14], [24], [0]])
    assert race(standing, tight_cliques).status == "optimal"
    assert sorted(standing.proof.content["cells"]) == list(range(6))


def test_a_periodic_pattern_is_mended_to_uneven_demands():
    """Prices prove 177. P6's pattern of period 9 gives no cell the 21 channels that three need."""
    demands = (20, 21, 20, 21, 20, 19, 19, 19, 20, 20, 19, 21, 20, 19, 20, 19, 19, 19, 19, 20, 20)
    instance = replace(read("philadelphia-p6"), demands=demands)
    reports = islice(periodic(instance, Board(lower=177), random.Random(0)), 400)
    plan = next(report.plan for report in reports if isinstance(report, Found))
    assert is_valid(instance, plan)
    assert value_of(instance, plan) == 177
