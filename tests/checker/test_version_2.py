"""The rules of version 2 against brute force."""

import random
from dataclasses import replace
from functools import cache
from itertools import combinations

import pytest

from capverify.checker.cnf import Formula
from capverify.checker.fields import Rejected
from capverify.checker.plan import check_plan
from capverify.checker.stable import check_stable_sets
from capverify.checker.symmetry import interchangeable
from capverify.engines.cadical import Cadical
from capverify.formats.certificate import network_of
from capverify.model.objectives import value_of
from capverify.model.plan import is_valid
from tests.checker.proving import about, guessed, shown_by
from tests.exhaustive import OBJECTIVES, keeps_rules, least, random_question, score


@cache
def questions(objective):
    drawn = (random_question(seed, objective) for seed in range(70))
    return [(instance, least(instance)) for instance in drawn if any(instance.demands)]


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_a_plan_is_accepted_just_if_it_keeps_the_rules(objective):
    rng, valid = random.Random(0), []
    for instance, _ in questions(objective):
        network = network_of(instance)
        for _ in range(30):
            plan = [
                sorted(
                    rng.choices(instance.allowed.get(v, range(9)), k=w - (w and rng.random() < 0.1))
                )
                for v, w in enumerate(instance.demands)
            ]
            valid.append(keeps_rules(instance, plan))
            assert is_valid(instance, plan) == valid[-1]
            named = dict(zip(instance.cells, plan, strict=True))
            if valid[-1]:
                assert check_plan(network, named).value == score(instance, plan)
                assert value_of(instance, plan) == score(instance, plan)
            else:
                with pytest.raises(Rejected):
                    check_plan(network, named)
    assert 0.1 < sum(valid) / len(valid) < 0.9


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_formula_has_a_model_just_if_there_is_a_plan(objective):
    for instance, best in questions(objective):
        cells = [v for v, demand in enumerate(instance.demands) if demand]
        network = network_of(instance)
        part, lost = network.part(cells, 1, 0), network.lost()
        for bound in [None, 9] if best is None else [None, max(best - lost - 1, 0), best - lost]:
            for twins in (None, interchangeable(part)):
                formula = Formula(part, bound, twins)
                clauses = list(formula.clauses())
                assert len(clauses) <= formula.size() + 3
                with Cadical(clauses) as solver:
                    answer = solver.run(10**6)
                    assert answer == (best is not None and (bound is None or bound + lost >= best))
                    if answer:
                        found = dict(zip(cells, solver.plan(formula), strict=True))
                        plan = [found.get(v, []) for v in range(len(instance.cells))]
                        assert keeps_rules(instance, plan)
                        assert bound is None or score(instance, plan) <= bound + lost


@pytest.mark.parametrize(
    ("kind", "objective"),
    [(kind, objective) for kind in ("band", "stable", "refutation") for objective in OBJECTIVES]
    + [("windows", "span"), ("windows", "highest"), ("sum", "dropped"), ("sum", "changes")],
)
def test_a_guessed_proof_never_proves_too_much(kind, objective):
    rng, tight, refused = random.Random(1), 0, 0
    for instance, best in questions(objective):
        network = network_of(instance)
        for _ in range(25 if kind in ("band", "stable") else 4):
            try:
                proof, lrat = guessed(network, rng, kind)
                bound = shown_by(instance, proof, lrat)
            except Rejected:
                refused += 1
                continue
            assert best is None or (bound is not None and bound <= best), (instance.name, proof)
            tight += bound == best and bound != network.lost()
    assert tight
    assert refused


def test_a_search_in_a_band_rules_out_just_the_networks_with_no_plan():
    outcomes = set()
    for instance, _ in questions("highest"):
        cells = [v for v, demand in enumerate(instance.demands) if demand]
        if len(instance.allowed) < len(instance.cells):
            continue
        plain = replace(instance, distances={}, intermodulation=())
        presets = [plain.presets.get(v, ()) for v in range(len(plain.cells))]
        if not keeps_rules(replace(plain, objective="dropped"), presets):
            continue
        cosite = [plain.cosite[v] for v in cells]
        proof = about("band", cells, cap=99, cosite=cosite, prices=[1] * len(cells), search=True)
        outcomes.add(possible := least(plain) is not None)
        if possible:
            with pytest.raises(Rejected, match="finds a way"):
                shown_by(plain, proof)
        else:
            assert shown_by(plain, proof) is None
    assert outcomes == {True, False}


@pytest.mark.parametrize("seed", range(40))
def test_the_heaviest_stable_set_is_found_exactly(seed):
    rng = random.Random(seed)
    n, density = rng.randint(1, 10), rng.random()
    edges = {pair for pair in combinations(range(n), 2) if rng.random() < density}
    prices = [rng.randint(0, 9) for _ in range(n)]
    adjacent = [sum(1 << u for u in range(n) if {(u, v), (v, u)} & edges) for v in range(n)]
    most = max(
        sum(prices[v] for v in chosen)
        for size in range(n + 1)
        for chosen in combinations(range(n), size)
        if edges.isdisjoint(combinations(chosen, 2))
    )
    check_stable_sets(adjacent, prices, most)
    with pytest.raises(Rejected):
        check_stable_sets(adjacent, prices, most - 1)
