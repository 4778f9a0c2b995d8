import json
import random
from itertools import combinations

import pytest

import capverify
from capverify import InputError, Instance
from capverify.formats.certificate import read_certificate
from tests.oracle import optimum, random_instance

PAIR = Instance.build({"a": 2, "b": 1}, {("a", "b"): 2}, cosite=3)


@pytest.mark.parametrize("offset", [0, 1000, -7])
def test_an_optimal_plan_is_certified_as_it_is(offset):
    plan = {"a": [offset, offset + 4], "b": [offset + 2]}
    result = capverify.certify(PAIR, plan)
    assert (result.status, result.span, result.lower_bound) == ("optimal", 4, 4)
    assert result.better_plan is None
    assert read_certificate(result.solution.certificate).plan == plan
    assert capverify.check(result.solution.certificate, PAIR).status == "optimal"


@pytest.mark.parametrize("seed", range(30))
def test_a_stretched_plan_is_beaten_and_the_better_one_is_optimal(seed):
    instance = random_instance(seed)
    best = capverify.solve(instance, jobs=1).plan
    stretched = {cell: [3 * c + 1 for c in own] for cell, own in best.items()}
    result = capverify.certify(instance, stretched, jobs=1)
    assert result.status == ("suboptimal" if optimum(instance) else "optimal")
    assert capverify.certify(instance, result.better_plan or best, jobs=1).span == optimum(instance)


def test_a_plan_off_the_common_unit_keeps_its_preset():
    instance = Instance.build({"a": 1, "b": 1}, {("a", "b"): 25}, presets={"a": [50]})
    result = capverify.certify(instance, {"a": [50], "b": [13]}, jobs=1)
    assert result.better_plan in ({"a": [50], "b": [25]}, {"a": [50], "b": [75]})


@pytest.mark.parametrize("seed", range(30))
def test_every_violation_is_listed(seed):
    rng, instance = random.Random(seed), random_instance(seed)
    plan = {cell: [rng.randint(0, 5) for _ in range(rng.randint(0, 3))] for cell in instance.cells}
    calls = [(v, c) for v, own in enumerate(plan.values()) for c in sorted(own)]
    expected = [
        ((instance.cells[u], instance.cells[v]), (a, b), instance.separation(u, v), abs(a - b))
        for (u, a), (v, b) in combinations(calls, 2)
        if abs(a - b) < instance.separation(u, v)
    ] + [
        ((cell,), tuple(sorted(own)), demand, len(own))
        for (cell, own), demand in zip(plan.items(), instance.demands, strict=True)
        if len(own) != demand
    ]
    result = capverify.certify(instance, plan, jobs=1)
    found = [(v.cells, v.channels, v.needed, v.actual) for v in result.violations]
    assert sorted(found) == sorted(expected)
    assert (result.status == "invalid") == bool(expected)


def test_optional_constraints_are_violations_too():
    instance = Instance.build(
        {"a": 1, "b": 1}, allowed={"a": [1]}, presets={"b": [9]}, distances={("a", "b"): 8}
    )
    result = capverify.certify(instance, {"a": [2], "b": [3]})
    assert sorted(v.kind for v in result.violations) == ["allowed", "distance", "preset"]


def test_without_time_the_gap_is_stated():
    result = capverify.certify(PAIR, {"a": [0, 4], "b": [2]}, time_limit=0)
    assert result.status == "undecided"
    assert result.lower_bound in (0, 2)  # the opening's clique, unless the machine is very busy
    assert "gap" in result.summary()


@pytest.mark.parametrize("plan", [{"z": [1]}, {"a": [0.5, 4]}, {"a": "04"}, {"a": [True]}])
def test_malformed_plans(plan):
    with pytest.raises(InputError):
        capverify.certify(PAIR, plan)


@pytest.mark.parametrize(
    ("plan", "status", "code"),
    [
        ({"1": [5, 9], "2": [7]}, "optimal", 0),
        ({"1": [0, 3], "2": [5]}, "suboptimal", 1),
        ({"1": [0, 3], "2": [4]}, "invalid", 1),
    ],
)
def test_command(cli, tmp_path, plan, status, code):
    (tmp_path / "net.col").write_text("p band 2 1\ne 1 1 3\ne 1 2 2\nn 1 2\n")
    (tmp_path / "plan.json").write_text(json.dumps(plan))
    arguments = ["certify", tmp_path / "net.col", tmp_path / "plan.json", "-o", tmp_path / "c"]
    run = cli(*arguments, "--json")
    assert (run.code, run.json["status"]) == (code, status)
    assert (tmp_path / "c").exists() == (status != "invalid")
    assert run.json["valid"] == (status != "invalid")
    headline = cli(*arguments).out.splitlines()[0]
    assert status in headline
    assert headline.startswith("net: the plan is valid") == run.json["valid"]
    alone = cli(*arguments, "--valid-only", "--json")
    expected = (0, "valid", True) if run.json["valid"] else (1, "invalid", False)
    assert (alone.code, alone.json["status"], alone.json["valid"]) == expected
    assert not run.json["valid"] or read_certificate(tmp_path / "c").plan == plan


@pytest.mark.parametrize("objective", ["span", "highest", "distinct"])
def test_valid_only_keeps_a_plan_that_is_easily_beaten(objective):
    instance = Instance.build({"a": 2, "b": 1}, {("a", "b"): 0.2}, cosite=0.4, unit="MHz")
    plan = {"a": [470.15, 479], "b": [473]}
    result = capverify.certify(instance, plan, valid_only=True, objective=objective)
    assert (result.status, result.lower_bound, result.better_plan) == ("valid", None, None)
    assert result.plan == read_certificate(result.solution.certificate).plan == plan
    assert capverify.check(result.solution.certificate).span == result.span == 8.85


def test_cells_that_were_off_are_named_when_no_change_is_enough():
    crowd = capverify.Instance.build(
        dict.fromkeys("abc", 1), all_pairs=1, allowed=dict.fromkeys("abc", (1, 6))
    )
    summary = capverify.solve(crowd, from_plan={"a": [1], "b": [6]}, jobs=1).summary()
    assert "not on air   c; give a demand of 0" in summary
    assert "--objective dropped, without --from," in summary
