"""Stable-set prices as a method of the race."""

from dataclasses import replace
from itertools import combinations

import pytest

import capverify
from capverify import Instance
from capverify.solver.stable.method import stable_sets
from tests.exhaustive import least, random_question
from tests.solver.alone import alone

CYCLE = {(v, (v + 1) % 5): 1 for v in range(5)}


@pytest.mark.parametrize("objective", ["span", "highest", "dropped", "distinct"])
@pytest.mark.parametrize("seed", range(40))
def test_the_bound_never_exceeds_the_optimum(objective, seed):
    instance = random_question(seed, objective, banded=True)
    verdict = alone(instance, stable_sets).certificate()[1]
    if (best := least(instance)) is not None:
        assert verdict.lower_bound <= best


@pytest.mark.parametrize(
    ("objective", "band", "best"),
    [
        ("span", None, 9),
        ("distinct", None, 10),
        ("highest", [*range(2, 8), *range(20, 40)], 23),
        ("span", [*range(2, 8), *range(20, 29), *range(31, 40)], 11),
        ("span", [a for a in range(60) if a % 7], 10),
        ("span", range(9), None),
    ],
)
def test_a_five_cycle_takes_ten_channels_in_any_band(objective, band, best):
    allowed = band and dict.fromkeys(range(5), band)
    instance = Instance.build(
        dict.fromkeys(range(5), 4), CYCLE, allowed=allowed, objective=objective
    )
    verdict = alone(instance, stable_sets).certificate()[1]
    assert (verdict.value, verdict.lower_bound) == (best, best)


def test_distinct_channels_are_spread_out_to_keep_wide_separations():
    instance = Instance.build(dict.fromkeys(range(5), 4), dict.fromkeys(CYCLE, 3), cosite=5)
    verdict = alone(replace(instance, objective="distinct"), stable_sets).certificate()[1]
    assert (verdict.status, verdict.value) == ("optimal", 10)


def test_a_clique_hidden_among_busier_cells_is_found():
    """A greedy clique starts from the cells with most neighbours, which here are bipartite."""
    pairs = [(u, v) for u in range(160) for v in range(160, 320) if (u + v) % 8 == 0]
    pairs += combinations(range(320, 328), 2)
    instance = Instance.build(dict.fromkeys(range(328), 1), dict.fromkeys(pairs, 1))
    assert alone(instance, stable_sets, turns=2).proof.bound == 7


@pytest.mark.parametrize(("name", "span"), [("DSJC125.9gb", 496), ("myciel6gb", 57)])
def test_public_multicolouring(public_data, name, span):
    instance = capverify.read(public_data / "multicolouring" / f"{name}.col")
    verdict = alone(instance, stable_sets).certificate()[1]
    assert (verdict.status, verdict.value) == ("optimal", span)
