"""The engines under every objective, and with intermodulation."""

from functools import cache, partial

import pytest
import z3
from pysat.formula import CNF
from pysat.solvers import Cadical195
from pyscipopt import Model

import capverify
from capverify.engines.brute import solve_brute
from capverify.engines.errors import TooLarge
from capverify.engines.ip import solve_ip
from capverify.engines.ip_path import PathProgram
from capverify.engines.sat import solve_sat
from capverify.engines.scip import minimise
from capverify.engines.smt import solve_smt
from tests.exhaustive import OBJECTIVES, keeps_rules, least, random_question, score

ENGINES = {"z3": solve_smt, "scip": solve_ip, "sat": solve_sat, "brute": solve_brute}


@cache
def questions(objective):
    drawn = [random_question(seed, objective) for seed in range(100, 125)]
    return [(instance, least(instance)) for instance in drawn]


def ruler(marks, **options):
    rule = {"products": ["2a-b", "a+b-c"], "spacing": 1}
    return capverify.Instance.build({"site": marks}, intermodulation=[rule], **options)


@pytest.mark.parametrize("engine", ENGINES.values(), ids=ENGINES)
@pytest.mark.parametrize("objective", OBJECTIVES)
def test_the_optimum_is_that_of_all_plans(engine, objective):
    for instance, best in questions(objective):
        outcome = engine(instance)
        assert outcome.settled
        assert outcome.plan is None or keeps_rules(instance, outcome.plan), instance.name
        assert best == (outcome.plan and score(instance, outcome.plan)), instance.name


@pytest.mark.parametrize("engine", ENGINES.values(), ids=ENGINES)
@pytest.mark.parametrize("objective", ["span", "highest"])
def test_a_golomb_ruler_with_no_band(engine, objective):
    instance = ruler(4, objective=objective)
    assert score(instance, engine(instance).plan) == 6


def test_the_path_program_declines_what_it_cannot_state():
    with pytest.raises(TooLarge, match="no intermodulation"):
        partial(minimise, PathProgram)(ruler(3))


def satisfiable(path):
    if path.suffix == ".cnf":
        with Cadical195(bootstrap_with=CNF(from_file=str(path)).clauses) as solver:
            return solver.solve()
    if path.suffix == ".smt2":
        solver = z3.Solver()
        solver.from_file(str(path))
        return solver.check() == z3.sat
    model = Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return model.getStatus() == "optimal"


@pytest.mark.parametrize("suffix", [".cnf", ".smt2", ".lp"])
@pytest.mark.parametrize("objective", OBJECTIVES[2:])
def test_an_exported_model_admits_the_optimum_and_nothing_less(objective, suffix, tmp_path):
    path = (tmp_path / "model").with_suffix(suffix)
    cases = [(instance, best) for instance, best in questions(objective) if best][:4]
    assert cases
    for instance, best in cases:
        for bound in (best - 1, best):
            capverify.export(instance, path, bound=bound)
            assert satisfiable(path) == (bound == best)


def test_a_bound_is_exported_in_the_unit(tmp_path):
    instance = capverify.Instance.build({"a": 1, "b": 1}, {("a", "b"): 0.35}, unit="MHz")
    for bound in (0.349, 0.35):
        written = capverify.export(instance, tmp_path / "model.smt2", bound=bound)
        assert satisfiable(tmp_path / "model.smt2") == (bound == 0.35)
        assert written.bound == bound
        assert f"at most {bound} MHz" in written.meaning
