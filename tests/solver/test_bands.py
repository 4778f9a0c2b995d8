"""Bounds and plans in a band, against brute force and the checker."""

import random
from dataclasses import replace
from itertools import combinations

import pytest

from capverify import Instance, check, read, solve
from capverify.checker.cnf import Formula
from capverify.checker.windows import within
from capverify.engines.cadical import Cadical
from capverify.errors import Notice
from capverify.formats.certificate import network_of
from capverify.model.plan import is_valid
from capverify.solver.band_pricing import raise_band_prices
from capverify.solver.board import Excluded, Method, Spent
from capverify.solver.plans.eviction import EvictionSearch
from capverify.solver.plans.local import Rules
from capverify.solver.plans.sliding import SlidingSearch
from capverify.solver.presets import refute_presets
from capverify.solver.race.schedule import Schedule
from capverify.solver.race.standing import Standing
from tests.exhaustive import least, plans
from tests.prices.bands.networks import crowded

pytestmark = pytest.mark.filterwarnings("error::capverify.errors.Notice")


def alone(instance, body=raise_band_prices, max_span=None):
    standing = Standing(instance, max_span, None)
    Schedule(standing, [Method("alone", body)], 1, 0).run(lambda: True)
    return check(standing.certificate()[0], instance), standing.proof.content


def banded(instance, band, objective="highest"):
    allowed = dict.fromkeys(range(len(instance.cells)), tuple(band))
    return replace(instance, allowed=allowed, objective=objective)


def test_band_prices_never_pass_the_optimum_and_mostly_reach_it():
    reached, kinds = 0, set()
    for seed in range(1, 25):
        instance = crowded(seed + (seed % 5 == 0) * 101)
        (verdict, proof), best = alone(instance), least(instance)
        assert verdict.accepted
        assert best is None or verdict.lower_bound <= best
        reached += verdict.lower_bound == best
        kinds.add(proof and proof["kind"])
    assert reached >= 22
    assert kinds >= {"band", "windows"}


@pytest.mark.parametrize(("objective", "best"), [("highest", 10), ("span", 9)])
def test_presets_count_with_no_band(objective, best):
    """Cell a loses channels 3 to 7, so it takes 0, 2, 8, 10, or 2, 8, 10, 12, or all above 7."""
    instance = Instance.build(
        {"a": 4, "b": 1}, {("a", "b"): 3}, cosite=2, presets={"b": [5]}, objective=objective
    )
    assert alone(instance)[0].lower_bound == best


def test_a_band_too_small_is_blamed_on_the_cells_that_overflow():
    """Three pairs of adjacent channels hold three channels that must be 2 apart, not four."""
    pairs = dict.fromkeys(combinations("abc", 2), 2) | {("c", "d"): 1}
    network = Instance.build({"a": 2, "b": 1, "c": 1, "d": 1}, pairs, cosite=2)
    verdict, proof = alone(banded(network, [0, 1, 10, 11, 20, 21], "span"))
    assert (verdict.status, proof["kind"], proof["cells"]) == ("infeasible", "band", [0, 1, 2])


@pytest.mark.parametrize(("max_span", "status"), [(74, "infeasible"), (75, "unknown")])
def test_a_span_is_refuted_in_every_window_of_a_raster(max_span, status):
    """Every third channel is missing, so three channels in a row are never there."""
    band = [100 + 25 * k for k in range(30) if k % 3]
    network = banded(Instance.build({"a": 3}, cosite=25), band, "span")
    assert alone(network, max_span=max_span)[0].status == status


def test_cases_by_prices_and_by_sat_make_one_proof():
    instance = banded(Instance.build({"a": 3}, cosite=2), [0, 1, 3, 5, 6, 8, 11], "span")

    def both(instance, board, rng):
        formula = Formula(within(network_of(instance), 0, 4).part([0], 1, 0), None)
        with Cadical(formula.clauses(), proof=True) as solver:
            assert solver.run(1_000) is False
            content = {"kind": "refutation", "cells": [0], "bound": None}
            yield Excluded(0, 4, content, solver.refutation())
        for low, high in [(1, 4), (3, 7), (5, 10), (8, 20)]:
            prices = {"kind": "band", "cells": [0], "cap": 1, "cosite": [2], "prices": [1]}
            yield Excluded(low, high, prices)
        yield Spent(0)

    verdict, proof = alone(instance, both)
    assert (verdict.accepted, verdict.lower_bound, least(instance)) == (True, 4, 4)
    assert [case["proof"]["kind"] for case in proof["cases"]][:2] == ["refutation", "band"]


def test_a_false_case_is_not_believed():
    def liar(instance, board, rng):
        yield Excluded(0, 4, {"kind": "band", "cells": [0], "cap": 1, "cosite": [2], "prices": [1]})

    with pytest.warns(Notice, match="dropped out"):
        verdict, _ = alone(banded(Instance.build({"a": 3}, cosite=2), range(9)), liar)
    assert verdict.lower_bound == 0


@pytest.mark.parametrize("kind", [EvictionSearch, SlidingSearch])
@pytest.mark.parametrize("seed", [seed for seed in range(30) if seed % 5])
def test_a_search_finds_a_plan_in_just_the_windows_that_hold_one(kind, seed):
    instance, rng = crowded(seed), random.Random(seed)
    ends = {(min(map(min, plan)), max(map(max, plan))) for plan in plans(instance)}
    noise = {v: rng.sample(range(16), 3) for v in range(len(instance.cells))}
    for low, high in [(0, 7), (3, 11), (2, 15)]:
        possible = any(low <= first and last <= high for first, last in ends)
        for attempt in range(10 if possible else 1):
            search = kind(Rules(instance), low, high, rng, {} if attempt else noise)
            search.run(0.002)
            if search.done:
                assert is_valid(instance, plan := search.plan())
                assert all(low <= c <= high for own in plan for c in own)
                break
        assert search.done == possible


def test_philadelphia_with_a_hole_closes_the_same_way_each_time():
    instance = banded(read("philadelphia-p1"), [*range(200), *range(220, 853)])
    first, second = (solve(instance, jobs=1, time_limit=300) for _ in range(2))
    assert first.status == "optimal"
    assert 426 + 20 - 4 <= first.value <= 426 + 20
    assert (first.plan, first.certificate) == (second.plan, second.certificate)


@pytest.mark.parametrize(
    ("presets", "bound"),
    [
        ({"a": [4, 90]}, 90),
        ({"a": [4, 5]}, None),
        ({"a": [4, 20], "b": [22]}, None),
        ({"b": [7]}, None),
    ],
)
def test_presets_alone_can_decide(presets, bound):
    instance = Instance.build(
        {"a": 3, "b": 2, "c": 2},
        {("a", "b"): 3, ("b", "c"): 1},
        cosite=2,
        allowed={"b": range(8, 30)},
        presets=presets,
        objective="highest",
    )
    standing = Standing(instance, None, bound and [[0, 4, 90], [8, 10], [0, 2]])
    Schedule(standing, [Method("alone", refute_presets)], 1, 0).run(lambda: True)
    assert standing.certificate()[1].lower_bound == bound


def test_a_window_shows_what_its_ends_cost_with_no_band():
    """A star's hub keeps 2 from each of 16 leaves, which differ: that takes a span of 17."""
    leaves = [f"leaf{i}" for i in range(16)]
    pairs = dict.fromkeys(combinations(leaves, 2), 1) | {("hub", leaf): 2 for leaf in leaves}
    assert alone(Instance.build(dict.fromkeys(["hub", *leaves], 1), pairs))[0].lower_bound == 17


def test_a_search_goes_on_where_prices_stop():
    pairs = {("a", "b"): 3, ("a", "c"): 1, ("b", "c"): 3}
    instance = banded(Instance.build({"a": 2, "b": 2, "c": 1}, pairs), range(9))
    verdict, proof = alone(instance)
    assert verdict.lower_bound == least(instance)
    assert proof["cases"][0]["proof"]["search"]
