import json
from dataclasses import replace
from pathlib import Path

import pytest

from capverify import check, lattice, read, read_plan
from capverify.model.plan import indexed, is_valid
from capverify.tilings.constraints import Constraints
from capverify.tilings.patches import attempts
from capverify.tilings.sites import TRIANGULAR

SAMPLE = Path(__file__).with_name("cluster-7.json")


def test_info_gives_the_exact_geometry(cli):
    facts = cli("lattice", "info", "--distance", "2.5", "--point", "2/3,1/5", "--json").json
    assert facts["squared_distances"] == ["1", "3", "4", "7", "9", "12", "13", "16", "19", "21"]
    assert (facts["gamma"], facts["next_distance"]) == ("1", "sqrt(7)")
    assert (facts["nearest_site"], facts["point_distance"]) == (["1", "0"], "sqrt(19/225)")
    facts = cli("lattice", "info", "--basis", "1,0;5,2", "--up-to", "sqrt(5)", "--json").json
    assert (facts["gamma"], facts["squared_distances"]) == ("sqrt(5)", ["1", "4", "5"])


def test_a_saved_tiling_verifies_and_plans_a_network(cli, tmp_path):
    saved, plan = tmp_path / "tiling.json", tmp_path / "plan.csv"
    made = cli("lattice", "tile", "sqrt(12)", "sqrt(3)", "-o", saved)
    assert (made.code, "12 channels (span 11)" in made.out) == (0, True)
    assert "span of other commands is one less" in made.out
    assert cli("lattice", "verify", saved, "--json").json["status"] == "feasible"
    assert cli("lattice", "apply", saved, "philadelphia-p1", "--plan", plan).code == 0
    instance = read("philadelphia-p1")
    assert is_valid(instance, indexed(instance, read_plan(plan, instance)))


def test_a_generalised_tiling_survives_its_file(cli, tmp_path):
    saved = tmp_path / "tiling.json"
    made = cli(
        "lattice", "tile", 3, 2, "--gram", "2,0,3", "--offset", "1/2,1/3", "-o", saved, "--json"
    )
    assert cli("lattice", "verify", saved, "--json").json["tiling"] == made.json["tiling"]


def test_a_weak_tiling_is_rejected_and_writes_no_plan(cli, tmp_path):
    assert cli("lattice", "verify", SAMPLE).code == 0
    run = cli("lattice", "verify", SAMPLE, "sqrt(7)", "1.01")
    assert (run.code, "are 1 apart and need 101/100" in run.out) == (1, True)
    assert (
        cli("lattice", "apply", SAMPLE, "philadelphia-p1", "--plan", tmp_path / "p.json").code == 1
    )
    assert not (tmp_path / "p.json").exists()


def test_a_search_out_of_time_is_undecided(cli):
    run = cli("lattice", "tile", 4, 3, 2, "--time-limit", 0, "--json")
    assert (run.code, run.json["status"]) == (3, "feasible")


def test_a_patch_certificate_is_accepted_by_the_checker(cli, tmp_path):
    run = cli("lattice", "bound", "sqrt(13)", "-o", tmp_path / "p.capcert", "--jobs", 1, "--json")
    assert (run.code, run.json["status"], run.json["lower_bound"]) == (0, "optimal", 13)
    verdict = check(tmp_path / "p.capcert")
    assert (verdict.accepted, verdict.lower_bound) == (True, 12)


def test_only_a_certificate_makes_a_bound_optimal():
    assert lattice().bound("sqrt(13)", patch=0).status == "tight"
    assert lattice().bound("sqrt(13)", patch=7, jobs=1).status == "tight"
    rising = lattice().bound("2,1,2", jobs=1)
    assert (rising.status, rising.lower_bound, rising.solver_bound) == ("tight", 4, 6)
    assert replace(rising, solver_bound=None).status == "undecided"


@pytest.mark.parametrize("squares", [(81, 25, 9), (36, 30), (30, 4, 81)])
def test_no_patch_asks_for_more_than_the_given_distances(squares):
    queue = attempts(Constraints(TRIANGULAR, squares))
    assert len(set(queue[0][0].squares)) == 1
    for constraints, _ in queue:
        assert all(a <= b for a, b in zip(constraints.squares, squares, strict=False))


def test_a_rising_vector_is_not_read_as_separations():
    """Labels 1 and 2 in a chessboard meet (√2, 0, 9), though separations of 3 would need 4."""
    result = lattice("square").bound("sqrt(2),0,9", patch=9, jobs=1)
    assert (result.status, result.lower_bound) == ("optimal", 2)


def test_chi_is_exact_where_the_bounds_meet(cli):
    assert cli("lattice", "chi", "1/sqrt(2)").out.startswith("chi(1, sqrt(1/2)) = 1\n")
    assert len(cli("lattice", "chi", "--json").json["upper_pieces"]) == 3
    assert cli("lattice", "chi", "sqrt(2/5)", "--json").json["exact_upper"] == "sqrt(15/16)"
    assert cli("lattice", "chi", "1.1").code == 2


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": "other"}, "is not a tiling"),
        ({"version": 2}, "version 1"),
        ({"lattice": {"gram": [1, 2, 1]}}, "independent"),
        ({"lattice": {"gram": [1, 0, 1], "axes": [[2, 0], [0, 1]]}}, "Gram matrix"),
        ({"distances": []}, "from 1 to"),
        ({"distances": [[2]]}, "write a number"),
        ({"period": [[10**6, 0], [0, 10**6]]}, "limit"),
        ({"period": 7}, "two coordinates"),
        ({"labels": [[1, 2, 3]]}, "1 row(s) of 7"),
        ({"labels": [[1, 2, 3, 4, 5, 6, 7.5]]}, "whole number"),
        ({"labels": None}, "missing"),
        ({"hops": "yes"}, "true or false"),
        ({"lables": []}, "unknown key"),
    ],
)
def test_a_bad_file_is_refused_with_its_name(cli, tmp_path, change, cause):
    path = tmp_path / "bad.json"
    path.write_text(json.dumps(json.loads(SAMPLE.read_text()) | change))
    run = cli("lattice", "verify", path)
    assert (run.code, run.err.startswith(str(path)), cause in run.err) == (2, True, True)


@pytest.mark.parametrize(
    ("arguments", "start"),
    [
        (("tile", 3, 2), b"\x89PNG"),
        (("tile", 3, "--lattice", "honeycomb"), b"%PDF"),
        (("chi", 0.7), b"<?xml"),
    ],
)
def test_plots_are_written(cli, tmp_path, arguments, start):
    path = tmp_path / {b"\x89PNG": "a.png", b"%PDF": "a.pdf", b"<?xml": "a.svg"}[start]
    assert cli("lattice", *arguments, "--plot", path).code == 0
    assert path.read_bytes().startswith(start)
    assert cli("lattice", *arguments, "--plot", tmp_path / "a.doc").code == 2


def test_the_figure_writes_each_label_on_its_site():
    result = lattice("square").tile("sqrt(5),sqrt(2)")
    texts = result.figure().axes[0].texts
    assert len(texts) > 4 * result.channels
    for text in texts:
        assert text.get_text() == str(result.label(*map(round, text.get_position())))


def test_the_chi_figure_has_the_bounds_in_order():
    curves = {line.get_label(): line.get_ydata() for line in lattice().chi().figure().axes[0].lines}
    assert all(map(float.__le__, curves["lower bound"], curves["upper bound"]))
    assert curves["lower bound"][-1] == pytest.approx(3**0.5)
