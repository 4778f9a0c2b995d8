"""Proofs about all networks: their steps can fail, and their models describe real plans."""

import random
import tomllib
from itertools import combinations

import pytest

from capverify.ledger.catalogue import bundled_claims, select
from capverify.ledger.language.evaluation import evaluate
from capverify.ledger.language.parser import parse
from capverify.ledger.outcome import Undecided
from capverify.ledger.proving.algebra import prove_steps
from capverify.ledger.proving.models import COLOURINGS, WALKS
from capverify.ledger.proving.schemes import CELL, with_names
from capverify.ledger.trials import Measured

A, B = "approximation/", "benchmarks/"


@pytest.mark.parametrize(
    ("name", "right", "wrong", "step"),
    [
        (A + "theorem-2.1-bound-4", "w_sum - c1", "w_sum", "the first channel"),
        (A + "theorem-2.1-bound-4", "c1*w_sum - c1", "c0*w_sum - c0", "another cell"),
        (A + "theorem-2.1-bound-2", "else c0 - c1", "else 0", "heaviest cell"),
        (A + "theorem-2.1-bound-1", 'w_max - c0"', 'w_max - c1"', '"span >='),
        (A + "algorithm-a", '"c0 >= 2*c1"', '"c0 >= 2*c1 - 1"', "inter-site"),
        (A + "algorithm-a", "j*c0", "j*(c0 - 1)", "co-site"),
        (A + "algorithm-a", "colour*c1", "colour*c1/2", "whole"),
        (A + "algorithm-a", 'rests_on = ["approximation/theorem-2.1-bound-1"]', "", "span \\+ c1"),
        (A + "algorithm-b", ', "lone_max = 0"', "", "ends of the band"),
        (A + "algorithm-b", "p - colour", "p - 1", "inter-site"),
        (A + "algorithm-e", "j*max(3*c1", "j*max(2*c1", "inter-site"),
        (B + "theorem-2", '"span >= weight"', '"span <= weight"', "one more vertex"),
        (B + "proposition-1", '"x"', '"floor(x/2)"', "separations"),
        ("lattices/theorem-4.1", "floor(x/k)", "floor(x/(k + 1))", "separations"),
        ("lattices/theorem-4.1", "- k + 1", "- k + 2", '"with_all ='),
    ],
)
def test_a_wrong_argument_fails_at_its_step(tmp_path, name, right, wrong, step):
    text = bundled_claims()[name].read_text(encoding="utf-8")
    assert right in text
    (tmp_path / "wrong.toml").write_text(text.replace(right, wrong), encoding="utf-8")
    argument = select([tmp_path / "wrong.toml"])[0].argument
    with pytest.raises(Undecided, match=step):
        prove_steps(argument)


def test_a_claim_that_fails_beyond_its_range_is_not_proved(decided):
    body = """network = "clique"
    statement = "span >= c1*w_sum - c1 + floor(w_sum/100)"
    proof = { invariant = "span >= c1*w_sum - c1" }
    range = { c0 = 1, c1 = 1, n = 2, channels = "2..3" }"""
    found = decided(body)
    assert found.verdict == "tested"
    assert "the argument fails" in found.evidence


def test_a_hypothesis_on_the_whole_plan_is_not_assumed_of_its_parts(decided):
    body = """network = "clique"
    hypotheses = ["channels >= 2"]
    statement = "span >= c1*w_sum - c1"
    proof = { invariant = "span >= c1*w_sum - c1 and channels >= 2" }
    range = { c0 = 1, c1 = 1, n = 2, channels = 2 }"""
    assert "fails at the first channel" in decided(body).evidence


@pytest.mark.parametrize("seed", range(10))
def test_every_plan_of_a_clique_is_a_walk_of_the_model(seed):
    rng, walk = random.Random(seed), WALKS["clique"]
    scope = with_names(select([bundled_claims()[A + "theorem-2.1-bound-1"]])[0], ("since", "gap"))
    c1 = rng.randint(1, 3)
    c0, plan = c1 + rng.randint(0, 6), [(0, rng.randrange(3))]
    state = {"span": 0, "channels": 1, "since": 0, "w_max": int(plan[0][1] == 0)}
    assert evaluate(parse(walk.start, scope), state)
    for cell in rng.choices(range(3), k=30):
        channel = max(x + (c0 if v == cell else c1) for x, v in plan) + rng.choice((0, 0, 1))
        values = state | {"c0": c0, "c1": c1, "gap": channel - plan[-1][0]}
        move = walk.moves[cell == 0]
        assert evaluate(parse(move.guard, scope), values)
        state |= {name: evaluate(parse(text, scope), values) for name, text in move.update.items()}
        plan.append((channel, cell))
    heavy = sum(cell == 0 for _, cell in plan)
    assert (state["span"], state["channels"], state["w_max"]) == (channel, 31, heavy)


def test_a_lightest_path_is_no_lighter_than_a_lightest_tree():
    claim = select([bundled_claims()[B + "theorem-3"]])[0]
    for case in claim.experiment.cases(4, 2):
        assert case.quantities["path"]() >= case.quantities["tree"]()


@pytest.mark.parametrize(
    ("name", "point"),
    [
        ("algorithm-a", (5, 2, 4, 6, 1)),
        ("algorithm-b", (3, 2, 4, 7, 1)),
        ("algorithm-e", (5, 2, 3, 6, 1)),
        ("algorithm-e", (7, 2, 3, 6, 1)),
        ("theorem-5.1", (7, 2, 5, 4)),
    ],
)
def test_the_proved_channels_are_those_of_the_algorithm_and_the_model_holds(name, point):
    path = bundled_claims()[A + name]
    claim, content = select([path])[0], tomllib.loads(path.read_text(encoding="utf-8"))
    scope, model = with_names(claim, CELL), COLOURINGS[content["experiment"]]
    channel = parse(content["proof"]["channel"], scope)
    facts = [parse(text, scope) for text in (*model.cell, *model.lemmas.values())]
    for case in claim.experiment.cases(*point):
        values = Measured(dict(zip(claim.experiment.parameters, point, strict=True)), case)
        demands, colours = case.instance.demands, []
        for own, w, around in zip(case.plan, demands, case.instance.neighbours, strict=True):
            values.update(w=w, p=max((demands[u] for u in around), default=0))
            colours.append(own[0] // point[1])
            cell = values | {"colour": colours[-1]}
            assert 0 <= colours[-1] < model.colours
            assert list(own) == [evaluate(channel, cell | {"j": j}) for j in range(w)]
            assert all(evaluate(fact, values) for fact in facts)
        for u, v in combinations(range(len(demands)), 2):
            assert not case.instance.separation(u, v) or colours[u] != colours[v]
