import json
import os
import sys
import time
from fractions import Fraction
from importlib import import_module
from pathlib import Path

import pytest

from capverify import InputError, Instance, crosscheck, read
from capverify.campaign.answer import Answer
from capverify.campaign.families import FAMILIES
from capverify.campaign.result import Campaign
from capverify.constructions import ALGORITHMS
from capverify.lower_bounds.table import BOUNDS
from tests.oracle import optimum

PATIENT = {"time_limit": 900, "method_limit": 300, "jobs": 1}
QUICK = {"engines": ["brute-force", "z3"], **PATIENT}
EDGE = Instance.build({"a": 2, "b": 3, "c": 1}, {("a", "b"): 3, ("b", "c"): 2}, cosite=4)
METHODS = import_module("capverify.campaign.methods")


@pytest.fixture
def alone(monkeypatch):
    """Leave out the bundled bounds and heuristics."""
    monkeypatch.setattr(METHODS, "BOUNDS", {})
    monkeypatch.setattr(METHODS, "PROOFS", {})
    monkeypatch.setattr(METHODS, "ALGORITHMS", {})


def record(campaign, name):
    [found] = [method for method in campaign.methods if method.name == name]
    return found


def cosite_bound(instance):
    return max((w - 1) * c for w, c in zip(instance.demands, instance.cosite, strict=True))


def one_too_high(instance):
    return optimum(instance) + 1 if instance.separations else None


def stacked(instance, step=None):
    step = step or max(*instance.cosite, *instance.separations.values(), 1)
    channels = iter(range(0, 10_000, step))
    demands = zip(instance.cells, instance.demands, strict=True)
    return {cell: [next(channels) for _ in range(demand)] for cell, demand in demands}


def forgets_intersite(instance):
    return stacked(instance, max(instance.cosite))


def test_everything_bundled_agrees():
    campaign = crosscheck(count=(count := 2 * len(FAMILIES)), size=5, **PATIENT)
    assert campaign, campaign.summary()
    assert campaign.families == dict.fromkeys(FAMILIES, 2)
    assert [m.passed for m in campaign.methods if m.kind == "engine"] == [
        *[count] * 5,
        count - 8,
    ]  # the last models only spans
    assert {m.name for m in campaign.methods if m.kind == "bound"} == {
        *BOUNDS,
        "band-prices",
        "stable-prices",
    }
    assert {m.name for m in campaign.methods if m.kind == "heuristic"} == set(ALGORITHMS)
    for m in campaign.methods:
        assert m.passed + m.failed + m.skipped + m.timed_out + m.unconfirmed == count


def test_tightness_of_correct_functions(alone):
    campaign = crosscheck(EDGE, bounds=cosite_bound, heuristics=stacked, **QUICK)
    best = optimum(EDGE)
    assert campaign
    assert record(campaign, "cosite_bound").mean_ratio == 8 / best
    assert record(campaign, "stacked").worst_ratio == 20 / best
    assert (record(campaign, "stacked").tight, record(campaign, "z3").tight) == (0, 1)


def test_a_bound_one_too_high_is_caught_shrunk_and_saved(alone, tmp_path):
    campaign = crosscheck(EDGE, bounds=[one_too_high, optimum], output=tmp_path / "new", **QUICK)
    [found] = campaign.disagreements
    assert not campaign
    assert (found.method, found.kind, found.minimal) == ("one_too_high", "bound-too-high", True)
    assert (found.instance.demands, found.instance.separations) == ((0, 0), {(0, 1): 1})
    assert read(found.file) == found.instance
    assert not crosscheck(found.file, bounds=one_too_high, **QUICK)


def test_a_broken_separation_is_caught_and_shrunk(alone):
    campaign = crosscheck(count=24, heuristics=forgets_intersite, **QUICK)
    [found] = campaign.disagreements
    assert found.kind == "invalid-plan"
    assert found.count == record(campaign, "forgets_intersite").failed
    assert (found.instance.demands, found.instance.separations) == ((1, 1), {(0, 1): 2})
    assert "1 apart and need at least 2" in found.message


def test_a_heuristic_meets_constraints_only_on_request(alone):
    assert crosscheck(count=7, size=4, heuristics=stacked, **QUICK)
    assert not crosscheck(families="constrained", count=7, heuristics=stacked, **QUICK)


def test_a_fraction_above_the_optimum_is_too_high(alone):
    assert not crosscheck(EDGE, bounds=lambda i: optimum(i) + Fraction(1, 10**30), **QUICK)


@pytest.mark.parametrize("floor", [float("inf"), 20])
def test_a_wrong_engine_takes_the_blame(alone, monkeypatch, floor):
    def wrong(instance, seed, seconds):
        plan = None if floor == float("inf") else list(stacked(instance).values())
        return Answer(plan=plan, floor=floor)

    monkeypatch.setitem(METHODS.ENGINES, "z3", wrong)
    [found] = crosscheck(EDGE, **QUICK).disagreements
    assert (found.method, found.kind) == ("z3", "wrong-optimum")


@pytest.mark.parametrize("state", ["timed_out", "skipped"])
def test_an_engine_without_an_answer_does_not_agree(alone, monkeypatch, state):
    monkeypatch.setitem(METHODS.ENGINES, "z3", lambda *_: Answer(state))
    campaign = crosscheck(EDGE, **QUICK)
    assert (campaign.status, campaign.settled) == ("undecided", 0)
    assert (record(campaign, "z3").passed, getattr(record(campaign, "z3"), state)) == (0, 1)
    assert record(campaign, "brute-force").unconfirmed == 1


@pytest.mark.parametrize(
    ("option", "function", "cause"),
    [
        ("bounds", lambda i: 1 // 0, "ZeroDivisionError"),
        ("bounds", lambda i: sys.exit(), "SystemExit"),
        ("bounds", lambda i: os._exit(1), "process died"),
        ("bounds", lambda i: "7", "a number or None"),
        ("bounds", lambda i: float("nan"), "a number or None"),
        ("heuristics", lambda i: {0: [1]}, "names no cell"),
        ("heuristics", lambda i: {cell: [0.5] for cell in i.cells}, "whole numbers"),
    ],
)
def test_a_misbehaving_function_fails(alone, option, function, cause):
    campaign = crosscheck(Instance.build({"a": 1}), **{option: function}, **QUICK)
    [found] = campaign.disagreements
    assert (found.kind, campaign.settled) == ("error", 1)
    assert cause in found.message


def test_a_hanging_or_idle_function_does_not_pass(alone):
    options = {**QUICK, "method_limit": 0.1}
    campaign = crosscheck(EDGE, bounds=lambda i: time.sleep(600), **options)
    assert (campaign.status, record(campaign, "lambda").timed_out) == ("undecided", 1)
    assert crosscheck(EDGE, bounds=lambda i: None, **QUICK).status == "undecided"


def test_a_function_cannot_spoil_the_instance(alone):
    def vandal(instance):
        instance.separations.clear()
        return 0

    assert record(crosscheck(EDGE, bounds=[vandal, optimum], **QUICK), "optimum").tight == 1


def test_result_does_not_depend_on_the_jobs(alone):
    def run(jobs):
        campaign = crosscheck(count=12, size=4, bounds=one_too_high_plain, **QUICK | {"jobs": jobs})
        return campaign.methods, campaign.disagreements

    def one_too_high_plain(instance):
        return cosite_bound(instance) + 1

    assert run(1) == run(3)


def test_no_time_means_undecided(cli):
    run = cli("crosscheck", "--time-limit", 0, "--json")
    assert (run.code, run.json["status"], run.json["examined"]) == (3, "undecided", 0)


@pytest.mark.parametrize("module", ["my_bounds", "my_bounds.py"])
def test_function_from_the_command_line(alone, cli, tmp_path, monkeypatch, module):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    Path("my_bounds.py").write_text(
        "print('hello')\ndef total(i):\n    print('hello')\n    return sum(i.demands)\n"
    )
    arguments = ["--count", 7, "--engine", "brute-force", "--time-limit", 900, "--json"]
    run = cli("crosscheck", "--bound", f"{module}:total", *arguments)
    assert run.code == 1
    saved = read(run.json["disagreements"][0]["file"])
    assert (sum(saved.demands), optimum(saved)) == (1, 0)
    assert Campaign.from_dict(run.json).to_dict() == run.json


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--family", "trees"], "unknown family"),
        (["--engine", "cplex"], "unknown engine"),
        (["--count", 0], "nothing to check"),
        (["--size", 2], "the size is 2"),
        (["--method-limit", 0], "time limit"),
        (["--bound", "math"], "module:function"),
        (["--bound", "math:nothing"], "has no function"),
        (["--bound", "math:pi"], "not a function"),
        (["--heuristic", "no_such_module:f"], "cannot be imported"),
        (["-o", __file__], "not a folder"),
    ],
)
def test_bad_usage(cli, arguments, cause):
    run = cli("crosscheck", *arguments)
    assert run.code == 2
    assert cause in run.err


def test_saved_result_still_reads():
    data = json.loads(Path(__file__).with_name("campaign-v1.json").read_text())
    campaign = Campaign.from_dict(data)
    assert campaign.headline().startswith("failed: total went wrong")
    data["methods"][0]["name"] = "<b>"
    assert "<b>" not in Campaign.from_dict(data)._repr_html_()
    data["methods"][0]["passed"] = "many"
    with pytest.raises(InputError, match="damaged"):
        Campaign.from_dict(data)
