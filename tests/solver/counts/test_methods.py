"""Each method by itself, so that no other can cover for it."""

import random
from dataclasses import replace
from functools import cache
from itertools import islice

import pytest

from capverify import Instance
from capverify.solver.board import Found, Proof, Waiting
from capverify.solver.counts.aiming import aim, pack
from capverify.solver.counts.bounds import add_terms, overfull
from capverify.solver.counts.first import FIRST_PLANS
from capverify.solver.counts.planning import close_channels, cut_losses
from capverify.solver.counts.refuting import colours, from_below, tight_parts
from capverify.solver.race.runner import checked
from capverify.solver.race.standing import Standing
from tests.exhaustive import keeps_rules, least, plans, random_question, score


@cache
def questions(objective):
    """Questions with no intermodulation, each with its optimum."""
    made = (replace(random_question(seed, objective), intermodulation=()) for seed in range(70))
    return [(instance, least(instance)) for instance in made if any(instance.demands)]


def run(body, instance, start=None, turns=12, until=None, **board):
    standing = Standing(instance, None, start)
    vars(standing.board).update(board)
    reports = body(standing.reduction.reduced, standing.board, random.Random(0))
    for report in islice(reports, turns):
        if isinstance(report, Found):
            assert standing.offer_plan(report.plan)
        elif isinstance(report, Proof):
            standing.offer_proof(checked(report, standing.reduction, standing.network))
        reached = until is not None and standing.value == until
        if reached or standing.settled or isinstance(report, Waiting):
            break
    return standing


@pytest.mark.parametrize("objective", FIRST_PLANS)
def test_first_plans_are_valid_and_dropping_never_fails(objective):
    for instance, best in questions(objective):
        plan = FIRST_PLANS[objective](instance)
        assert keeps_rules(instance, plan) if plan else objective != "dropped" or best is None


@pytest.mark.parametrize(
    ("objective", "body"),
    [("dropped", cut_losses), ("changes", cut_losses), ("distinct", close_channels)],
)
def test_local_search_reaches_the_optimum(objective, body):
    for instance, best in questions(objective):
        turns = 2 if best is None else 60
        assert run(body, instance, turns=turns, until=best).value == best, instance.name


@pytest.mark.parametrize("objective", ["dropped", "changes"])
def test_terms_close_the_gap_from_the_worst_plan(objective):
    for instance, best in questions(objective)[:40]:
        if best is not None:
            worst = max(plans(instance), key=lambda plan: score(instance, plan))
            standing = run(add_terms, instance, list(map(list, worst)), turns=1_000)
            assert standing.proof.bound == best, instance.name


def test_rising_from_below_leaves_only_the_ceiling():
    five = Instance.build({"a": 5}, cosite=2, allowed={"a": range(5)}, objective="dropped")
    standing = run(from_below, five, [[]], turns=100)
    assert (standing.proof.bound, standing.value) == (1, 2)


@pytest.mark.parametrize("question", [{"objective": "distinct"}, {"old_plan": {0: (0, 3)}}])
def test_an_overfull_band_is_found_whatever_the_old_plan(question):
    pair = Instance.build({"a": 20, "b": 20}, {("a", "b"): 2}, cosite=3, allowed=range(78))
    standing = run(overfull, replace(pair, **{"objective": "changes"} | question))
    assert standing.proof.bound is None


def test_colours_beat_the_stable_sets_on_the_groetzsch_graph():
    """It needs 4 colours, though 29/10 will do in fractions."""
    pairs = [(i, (i + 1) % 5) for i in range(5)] + [(10, 5 + i) for i in range(5)]
    pairs += [(5 + i, (i + step) % 5) for i in range(5) for step in (1, 4)]
    network = Instance.build(
        dict.fromkeys(range(11), 1),
        dict.fromkeys(pairs, 3),
        allowed=range(40),
        objective="distinct",
    )
    start = [[3 * colour] for colour in (0, 1, 0, 1, 2, 0, 1, 0, 1, 2, 3)]
    assert run(colours, network, start, turns=200).proof.bound == 4


@pytest.mark.parametrize("band", [range(78), [a for a in range(80) if a not in (39, 40)][:-1]])
def test_aiming_packs_what_the_losses_leave(band):
    pair = Instance.build({"a": 21, "b": 20}, {("a", "b"): 2}, cosite=3, allowed=band)
    dropping = replace(pair, objective="dropped")
    assert run(aim, dropping, [[], []], 200, 2, lower=2, losses=[1.0, 1.0]).value == 2
    fitting = replace(pair, demands=(20, 19), objective="distinct")
    assert run(pack, fitting, turns=200, until=39).value == 39


def test_the_widest_separations_are_refuted_by_themselves():
    """A ring of five, each 4 from the next on channels 0 to 8, beside a long loose path."""
    ring = {(i, (i + 1) % 5): 4 for i in range(5)}
    path = {(i, i + 1): 1 for i in range(4, 40)}
    network = Instance.build(
        dict.fromkeys(range(41), 1), ring | path, allowed=range(9), objective="distinct"
    )
    start = [[a] for a in (0, 4, 0, 4, 8, *[0, 4] * 18)]
    proof = run(tight_parts, network, start, turns=50).proof
    assert proof.bound == 3
    assert set(range(5)) <= set(proof.content["cells"]) <= set(range(7))
