"""SAT without spare cells, with its symmetry rules, and window by window."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

from capverify import Instance
from capverify.model.plan import is_valid
from capverify.solver.aims import Aim, Aims
from capverify.solver.board import Board, Found
from capverify.solver.plans.linked import LinkedSearch
from capverify.solver.plans.local import Rules
from capverify.solver.plans.window_descent import descend_by_windows
from capverify.solver.sat.methods import hardest_part, raise_bound, whole_network
from capverify.solver.sat.questions import Questions
from capverify.solver.sat.spare import Sparing
from tests.exhaustive import least, random_question
from tests.solver.alone import alone


def window_by_window(instance, board, rng):
    """Rise from the floor, asking about every cell in each window."""
    questions = Questions(instance, board, rng)
    cells = list(range(len(instance.cells)))
    yield from questions.settle(cells)
    while True:
        aim = questions.aims.at(board.floor)[0]
        yield from questions.ask(cells, aim.bound, window=aim.window)


def links(seed, objective):
    rng = random.Random(seed)
    band = sorted(rng.sample(range(14), 10))
    return Instance.build(
        dict.fromkeys(range(5), 1),
        {pair: rng.randint(1, 3) for pair in combinations(range(5), 2) if rng.random() < 0.7},
        allowed={v: rng.choice([band, band[1:]]) for v in range(5)},
        presets={0: [band[4]]} if rng.random() < 0.2 else {},
        distances={(0, 3): rng.randint(2, 6), (1, 2): rng.randint(0, 5)},
        objective=objective,
    )


@pytest.mark.parametrize("body", [whole_network, window_by_window])
@pytest.mark.parametrize("objective", ["span", "highest"])
@pytest.mark.parametrize("seed", range(40))
def test_the_optimum_is_that_of_brute_force(body, objective, seed):
    instance = random_question(seed, objective, banded=True)
    verdict = alone(instance, body).certificate()[1]
    assert verdict.value == verdict.lower_bound == least(instance)


@pytest.mark.parametrize("objective", ["span", "highest"])
@pytest.mark.parametrize("seed", range(12))
def test_links_are_planned_and_refuted_as_by_brute_force(objective, seed):
    instance = links(seed, objective)
    best, planned = least(instance), alone(instance, descend_by_windows, turns=25)
    if best is None:
        assert planned.plan is None
    assert alone(instance, hardest_part, planned.plan).certificate()[1].lower_bound == best


@pytest.mark.parametrize("seed", range(20))
def test_the_linked_search_reaches_the_optimum_and_no_further(seed):
    instance, rng = links(seed, "highest"), random.Random(seed)
    rules, best = Rules(instance), least(instance)
    assert LinkedSearch.suits(rules, 14)
    tight = LinkedSearch(rules, 0, 13 if best is None else best - 1, rng, {0: [3], 3: [5]})
    tight.run(0.002)
    assert not tight.done
    if best is not None:
        search = LinkedSearch(rules, 0, best, rng, {0: [3], 3: [5]}, core=[0, 1, 4])
        search.run(1)
        assert is_valid(instance, search.plan())


@pytest.mark.parametrize("seed", range(60))
def test_spare_cells_change_no_answer(seed):
    rng = random.Random(seed)
    instance = Instance.build(
        {v: rng.choice([1, 1, 2]) for v in range(7)},
        {pair: rng.choice([1, 1, 2]) for pair in combinations(range(7), 2) if rng.random() < 0.35},
        cosite={v: rng.randint(1, 3) for v in range(7)},
        allowed={v: rng.sample(range(7), 5) for v in range(7) if rng.random() < 0.4},
        objective="highest",
    )
    sparing, top = Sparing(instance), rng.randint(3, 7)
    spare = sparing.spare(range(7), (0, top))
    rest = [v for v in range(7) if v not in spare]
    part = alone(instance.restricted(rest), whole_network)
    if part.value is not None and part.value <= top:
        plan = sparing.extended(dict(zip(rest, part.plan, strict=True)), spare, (0, top))
        assert is_valid(instance, [plan[v] for v in range(7)])
        assert max(map(max, plan.values())) <= top


def test_a_colouring_is_refuted_from_a_clique_and_without_its_spare_cells():
    wheel = [*((v, (v + 1) % 5) for v in range(5)), *((v, "hub") for v in range(5))]
    spare = [("copy", 1), ("copy", 4), ("copy", "hub"), ("leaf", 2), ("leaf", 3)]
    cells = ["leaf", "copy", *range(5), "hub"]
    instance = Instance.build(dict.fromkeys(cells, 1), dict.fromkeys(wheel + spare, 1))
    standing = alone(instance, raise_bound)
    used = standing.proof.content["cells"]
    assert (standing.proof.bound, len(used)) == (3, 6)
    assert all(instance.separation(u, v) for u, v in combinations(used[:3], 2))


def test_twins_are_ordered_wherever_they_stand():
    pairs = {(u, v): 2 + (u % 2 == v % 2 == 0) for u, v in combinations(range(6), 2)}
    standing = alone(Instance.build(dict.fromkeys(range(6), 1), pairs), whole_network)
    assert (standing.proof.bound, standing.proof.content["twins"]) == (10, [0, 1, 3, 4])


def test_one_refutation_without_the_band_serves_all_clear_windows():
    instance = Instance.build(
        dict.fromkeys("abc", 1),
        dict.fromkeys(combinations("abc", 2), 3),
        allowed=dict.fromkeys("abc", (*range(30), *range(40, 90))),
    )
    standing = alone(instance, window_by_window)
    assert (standing.value, standing.proof.bound, standing.proof.content["free"]) == (6, 6, True)


def test_only_the_widest_windows_are_aims():
    instance = Instance.build({"a": 2}, allowed={"a": [0, 2, 10, 11, 12, 30]})
    windows = [aim.window for aim in Aims(instance, Board()).at(10)]
    assert sorted(windows) == [(0, 10), (2, 29), (30, 40)]
    assert Aims(replace(instance, objective="highest"), Board()).at(10) == [Aim(10)]


def test_a_plan_that_breaks_a_group_without_a_band_is_not_reported():
    group = {"products": ["2a-b"], "spacing": 1}
    instance = Instance.build({"a": 3}, intermodulation=[group])
    reports = Questions(instance, Board(), random.Random(0)).settle([0])
    assert all(is_valid(instance, r.plan) for r in reports if isinstance(r, Found))
