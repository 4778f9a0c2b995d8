"""`assign` within a time limit."""

import time

import pytest

from capverify import InputError, assign
from capverify.constructions import api
from capverify.constructions.table import ALGORITHMS, Algorithm
from capverify.model.plan import is_valid


def endless(*_):
    time.sleep(3000)


def test_an_ample_limit_changes_nothing():
    assert assign("hex-cluster", time_limit=600) == assign("hex-cluster")
    with pytest.raises(InputError, match="does not apply"):
        assign("five-towns", algorithm="a", time_limit=600)


def test_a_named_algorithm_that_overruns_gives_no_plan(cli, monkeypatch):
    monkeypatch.setitem(ALGORITHMS, "tiling", Algorithm(endless))
    run = cli("assign", "five-towns", "--algorithm", "tiling", "--time-limit", 0, "--json")
    assert (run.code, run.json["plan"]) == (3, None)
    assert "time limit" in run.json["note"]


def test_a_choice_that_overruns_gives_way_to_the_sweep(monkeypatch):
    monkeypatch.setattr(api, "_choice", endless)
    monkeypatch.setattr(api, "_GRACE_SECONDS", 600)
    result = assign("five-towns", time_limit=0.1)
    assert (result.algorithm, result.ratio) == ("greedy-sweep", None)
    assert is_valid(result.instance, list(result.plan.values()))
    assert "time limit" in result.note


@pytest.mark.parametrize("seconds", [-1, float("nan")])
def test_a_senseless_limit_is_refused(seconds):
    with pytest.raises(InputError, match="time limit"):
        assign("five-towns", time_limit=seconds)
