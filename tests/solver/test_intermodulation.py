"""Intermodulation, against all plans and the Golomb rulers."""

import random
from dataclasses import replace
from itertools import islice

import pytest

import capverify
from capverify import InputError, Instance
from capverify.constructions.product_fit import product_fit
from capverify.solver.board import Board, Found
from capverify.solver.intermodulation.search import avoid_products
from tests.exhaustive import OBJECTIVES, keeps_rules, least, random_question, score

BOTH = [{"products": ["2a-b", "a+b-c"], "spacing": 1}]


def with_groups(objective, count):
    drawn = (random_question(seed, objective, banded=True) for seed in range(10_000))
    busy = (x for x in drawn if x.intermodulation and all(x.demands) and sum(x.demands) > 2)
    return list(islice(busy, count))


def microphones(count, **options):
    band = [round(470 + k / 40, 3) for k in range(961)]
    names = [f"mic {i}" for i in range(count)]
    rules = [{"products": ["2a-b"], "spacing": 0.1}, {"products": ["a+b-c"], "spacing": 0.05}]
    return Instance.build(
        dict.fromkeys(names, 1),
        allowed=dict.fromkeys(names, band),
        unit="MHz",
        all_pairs=0.35,
        intermodulation=rules,
        **options,
    )


@pytest.mark.parametrize(("marks", "length"), [(2, 1), (3, 3), (4, 6), (5, 11), (6, 17)])
@pytest.mark.parametrize("one_cell", [False, True])
def test_golomb_rulers(marks, length, one_cell):
    demands = {"site": marks} if one_cell else dict.fromkeys("abcdef"[:marks], 1)
    solution = capverify.solve(Instance.build(demands, all_pairs=1, intermodulation=BOTH), jobs=1)
    assert (solution.status, solution.span) == ("optimal", length)


def test_first_fit_gives_the_mian_chowla_sequence():
    plan = product_fit(Instance.build({"site": 11}, intermodulation=BOTH))
    assert [a + 1 for a in plan[0]] == [1, 2, 4, 8, 13, 21, 31, 45, 66, 81, 97]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_local_search_reaches_the_optimum_with_valid_plans(objective):
    for instance in with_groups(objective, 12):
        if (best := least(instance)) is None:
            continue
        board = Board(lower=best)
        for report in islice(avoid_products(instance, board, random.Random(0)), 300):
            if isinstance(report, Found):
                assert keeps_rules(instance, report.plan)
                assert board.wants(None) or score(instance, report.plan) < board.upper
                board.plan, board.upper = report.plan, score(instance, report.plan)
                if board.upper == best:
                    break
        assert board.upper == best, instance.name


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_solve_equals_all_plans(objective):
    for instance in with_groups(objective, 6):
        solution, best = capverify.solve(instance, jobs=1), least(instance)
        assert (solution.status, solution.value) == (
            "infeasible" if best is None else "optimal",
            best,
        )


def test_microphones_that_all_fit_are_proved_to():
    solution = capverify.solve(microphones(12), objective="dropped", jobs=1)
    assert (solution.status, solution.value, solution.unit) == ("optimal", 0, "MHz")


def test_certify_names_the_product_and_its_victim():
    plan = {"mic 0": [470], "mic 1": [470.5], "mic 2": [471.05]}
    result = capverify.certify(microphones(3), plan)
    assert result.status == "invalid"
    found = {(v["product"], v["frequency"], v["victim"]) for v in result.to_dict()["violations"]}
    assert found == {("2a-b", 471, "mic 2"), ("2a-b", 469.95, "mic 0")}
    assert 'is 471 MHz, which is 0.05 MHz from "mic 2" on 471.05 MHz' in result.summary()


def test_a_group_past_the_limit_is_refused():
    with pytest.raises(InputError, match="1,001 transmitters in one intermodulation group"):
        Instance.build({"site": 1001}, intermodulation=BOTH)


def test_frequencies_under_intermodulation_need_a_raster():
    with pytest.raises(InputError, match="allowed channels"):
        capverify.solve(replace(microphones(3), allowed={}))


def test_a_crowded_stretch_is_found_in_a_large_group():
    """Three transmitters keep their separations on 30 channels, but not clear of 2a-b."""
    network = microphones(11)
    network = replace(
        network, allowed={**network.allowed, **dict.fromkeys([8, 9, 10], network.allowed[0][:30])}
    )
    assert least(network.restricted([8, 9, 10])) is None
    solution = capverify.solve(network, jobs=1)
    assert (solution.status, solution.bottleneck) == ("infeasible", ("mic 8", "mic 9", "mic 10"))
    solution = capverify.solve(network, objective="dropped", jobs=1)
    assert (solution.status, solution.value) == ("optimal", 1)
