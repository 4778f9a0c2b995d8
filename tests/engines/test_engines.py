from dataclasses import replace
from functools import cache, partial
from itertools import combinations

import pytest

from capverify import Instance
from capverify.engines import smt_model
from capverify.engines.brute import solve_brute
from capverify.engines.errors import TooLarge
from capverify.engines.ip import ranked_programs, solve_ip
from capverify.engines.ip_channels import ChannelProgram
from capverify.engines.ip_path import PathProgram
from capverify.engines.scip import minimise
from capverify.engines.smt import solve_smt
from capverify.model.objectives import value_of
from capverify.model.plan import is_valid
from tests.oracle import optimum, random_instance

SOLVERS = {
    "z3": solve_smt,
    "channels": partial(minimise, ChannelProgram),
    "path": partial(minimise, PathProgram),
}
every_solver = pytest.mark.parametrize("engine", SOLVERS.values(), ids=SOLVERS)
every_engine = pytest.mark.parametrize(
    "engine", [*SOLVERS.values(), solve_brute], ids=[*SOLVERS, "brute"]
)


def settled_value(engine, instance, **options):
    outcome = engine(instance, **options)
    assert outcome.settled
    if outcome.plan is None:
        return None
    assert is_valid(instance, outcome.plan)
    return value_of(instance, outcome.plan)


def clique(cells, demand=1, separation=1, **options):
    names = [str(v) for v in range(cells)]
    pairs = dict.fromkeys(combinations(names, 2), separation)
    return Instance.build(dict.fromkeys(names, demand), pairs, **options)


@cache
def solved(constraints):
    instances = [random_instance(seed, constraints) for seed in range(30)]
    return [(instance, optimum(instance)) for instance in instances]


@every_engine
@pytest.mark.parametrize("constraints", [False, True])
def test_optimum_is_the_oracles(engine, constraints):
    assert constraints == any(best is None for _, best in solved(constraints))
    for instance, best in solved(constraints):
        assert settled_value(engine, instance) == best, instance.name


def pair(separation, **options):
    return Instance.build({"a": 1, "b": 1}, {("a", "b"): separation}, **options)


CORNERS = {
    "no cells": (Instance.build({}), 0),
    "no demand": (Instance.build({"a": 0}, allowed={"a": []}), 0),
    "one transmitter": (Instance.build({"a": 1}), 0),
    "one on a list": (Instance.build({"a": 1}, allowed={"a": [4, 9]}, objective="highest"), 4),
    "no edges": (Instance.build(dict.fromkeys("abcd", 1)), 0),
    "empty list": (pair(1, allowed={"a": []}), None),
    "preset off the list": (pair(1, allowed={"a": [1]}, presets={"a": [2]}), None),
    "narrowest is not lowest": (pair(2, allowed={"a": [0, 20], "b": [9, 22]}), 2),
    "only below a preset": (pair(3, presets={"a": [10]}, objective="highest"), 10),
    "no channel below 0": (pair(3, presets={"a": [2]}, objective="highest"), 5),
    "distance beyond separation": (pair(2, distances={("a", "b"): 7}), 7),
    "distance within separation": (pair(2, distances={("a", "b"): 1}), None),
    "odd cycle of distances": (
        clique(3, distances=dict.fromkeys(combinations("012", 2), 2)),
        None,
    ),
    "list off the common unit": (pair(25, allowed={"a": [3], "b": [27, 29]}), 26),
    "presets far apart": (Instance.build({"a": 3}, cosite=2, presets={"a": [5, 60]}), 55),
    "deficit over three edges": (
        Instance.build({"a": 2, "b": 1, "c": 1}, {("a", "b"): 1, ("b", "c"): 1}, cosite=9),
        9,
    ),
}


@every_engine
@pytest.mark.parametrize("name", CORNERS)
def test_corner(engine, name):
    instance, best = CORNERS[name]
    assert settled_value(engine, instance) == best


@every_solver
def test_a_start_is_beaten_or_confirmed(engine):
    instance, seen = clique(3, separation=2), []
    assert settled_value(engine, instance, start=[[0], [5], [9]], on_plan=seen.append) == 4
    assert value_of(instance, seen[-1]) == 4
    assert all(is_valid(instance, plan) for plan in seen)
    assert settled_value(engine, instance, start=[[0], [2], [4]]) == 4


@every_engine
def test_running_out_of_time_settles_nothing(engine):
    assert not engine(clique(4, 2, cosite=5), time_limit=0).settled


@every_solver
def test_separations_in_kilohertz(engine):
    assert settled_value(engine, clique(3, 2, 25_000, cosite=100_000)) == 150_000


@pytest.mark.parametrize("engine", [solve_smt, solve_ip])
def test_channel_numbers_in_hertz(engine):
    base = 10**12 - 100
    assert settled_value(engine, pair(3, allowed={"a": [base, base + 1]})) == 3


def test_each_program_gets_what_suits_it():
    assert ranked_programs(clique(20, separation=3))[0] is PathProgram
    assert ranked_programs(clique(2, 10, cosite=5))[0] is ChannelProgram
    wide = Instance.build({"a": 2, "b": 2, "c": 1}, {("a", "b"): 9_001}, cosite=20_000)
    assert settled_value(solve_ip, wide) == 29_001


def test_oversized_models_are_refused():
    crowd = clique(2, 30_000, cosite=7)
    for engine in (solve_brute, solve_smt, solve_ip):
        with pytest.raises(TooLarge, match="its limit is"):
            engine(crowd, time_limit=60)


def test_cell_names_cannot_leave_their_comment():
    instance = replace(pair(2), cells=("a\n(assert false)", "b"))
    assert all("\n" not in line for line in smt_model.statements(instance))
    assert settled_value(solve_smt, instance) == 2
