import pytest
import z3
from pysat.formula import CNF
from pysat.solvers import Glucose4
from pyscipopt import Model

from capverify import InputError, Instance, export, solve
from tests.oracle import optimum, random_instance

CASES = [random_instance(seed, constraints) for seed in range(8) for constraints in (False, True)]
TRIANGLE = Instance.build(dict.fromkeys("abc", 1), {("a", "b"): 2, ("b", "c"): 3, ("a", "c"): 4})


def satisfiable(path):
    if path.suffix == ".cnf":
        with Glucose4(bootstrap_with=CNF(from_file=str(path)).clauses) as solver:
            return solver.solve()
    if path.suffix == ".smt2":
        solver = z3.Solver()
        solver.from_file(str(path))
        return solver.check() == z3.sat
    return least(path) is not None


def least(path):
    if path.suffix == ".smt2":
        solver = z3.Optimize()
        solver.from_file(str(path))
        if solver.check() == z3.unsat:
            return None
        return solver.model().eval(solver.objectives()[0], True).as_long()
    model = Model()
    model.hideOutput()
    model.readProblem(str(path))
    model.optimize()
    return round(model.getObjVal()) if model.getStatus() == "optimal" else None


@pytest.mark.parametrize("suffix", [".cnf", ".smt2", ".lp", ".mps"])
def test_models_turn_satisfiable_at_the_optimum(tmp_path, suffix):
    path = tmp_path / f"model{suffix}"
    for instance in CASES:
        best = optimum(instance)
        for bound in [40] if best is None else {max(best - 1, 0), best}:
            export(instance, path, bound=bound)
            assert satisfiable(path) == (bound == best), instance.name


@pytest.mark.parametrize("suffix", [".smt2", ".lp", ".mps"])
def test_minimum_is_in_channels(tmp_path, suffix):
    path = tmp_path / f"model{suffix}"
    for instance in [Instance.build({"a": 3}, cosite=25), Instance.build({}), *CASES[:6]]:
        export(instance, path)
        assert least(path) == optimum(instance), instance.name


def test_refutation_replays_from_the_files_alone(tmp_path, cli):
    solve(TRIANGLE, method="sat", jobs=1).save(tmp_path / "t.capcert")
    run = cli("export", tmp_path / "t.capcert", "-o", tmp_path / "t.cnf", "--json")
    assert (run.code, run.json["bound"]) == (0, 4)
    assert not satisfiable(tmp_path / "t.cnf")
    clauses = dict(enumerate(CNF(from_file=str(tmp_path / "t.cnf")).clauses, 1))
    for line in (tmp_path / "t.lrat").read_text().splitlines():
        if " d " not in line:
            number, *rest = map(int, line.split())
            lemma, hints = rest[: rest.index(0)], rest[rest.index(0) + 1 : -1]
            false = set(lemma)
            for hint in hints[:-1]:
                [unit] = set(clauses[hint]) - false
                false.add(-unit)
            assert set(clauses[hints[-1]]) <= false
            clauses[number] = lemma
    assert [] in clauses.values()


def test_certificate_without_a_refutation(tmp_path):
    solve(Instance.build({"a": 1}), jobs=1).save(tmp_path / "a.capcert")
    with pytest.raises(InputError, match="no SAT refutation"):
        export(tmp_path / "a.capcert", tmp_path / "a.cnf")
    assert not (tmp_path / "a.cnf").exists()


def test_cnf_without_a_bound_says_which_it_took(tmp_path):
    written = export(TRIANGLE, tmp_path / "t.cnf")
    assert f"at most {written.bound}" in written.summary()
    assert satisfiable(tmp_path / "t.cnf")


@pytest.mark.parametrize(
    ("source", "name", "cause"),
    [
        ("five-towns", "m.docx", "suffix"),
        ("five-towns", "missing/m.lp", "does not exist"),
        ("crowded-band", "m.cnf", "Give --bound"),
        ("absent.capcert", "m.cnf", "absent.capcert"),
    ],
)
def test_bad_usage(tmp_path, cli, source, name, cause):
    run = cli("export", source, "-o", tmp_path / name)
    assert run.code == 2
    assert cause in run.err
