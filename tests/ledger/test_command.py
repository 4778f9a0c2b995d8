import json
import os
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from xml.etree import ElementTree

import pytest

import capverify
from capverify.ledger.result import Ledger

SAMPLES = Path(__file__).parent / "samples"
TRUE, FALSE = 'statement = "1 < 2"', 'statement = "2 < 1"'
C2 = 'statement = "span >= 2*c2"\nparameters = { c2 = "integer" }\nrange = { c2 = 1 }'


def test_the_samples_get_the_verdicts_that_they_expect(cli):
    run = cli("theorems", SAMPLES, "--json", "--jobs", 1)
    assert run.code == 0
    verdicts = {claim["id"]: claim["verdict"] for claim in run.json["claims"]}
    assert verdicts == {
        "my-cycle-bound": "tested",
        "my-labelling": "tested",
        "my-point": "proved",
        "my-ratio": "refuted",
    }
    assert run.json["claims"][3]["counterexample"]["values"] == {"n": 6, "c1": 1}


def test_the_manual_shows_the_samples():
    manual = (Path(__file__).parents[2] / "docs" / "claims.md").read_text(encoding="utf-8")
    for sample in SAMPLES.glob("*.claim.toml"):
        assert sample.read_text(encoding="utf-8") in manual


def test_an_erratum_with_its_files(cli, tmp_path):
    run = cli("theorems", "tiles/theorem-4.1-case-8", "--json", "--counterexamples", tmp_path / "x")
    assert run.code == 0
    printed, corrected = run.json["claims"]
    assert (printed["verdict"], printed["expected"]) == ("refuted", "refuted")
    assert (corrected["verdict"], corrected["counterexample"]) == ("proved", None)
    assert (printed["severity"], corrected["rests_on"]) == ("false-result", [])
    stem = tmp_path / "x" / "tiles_theorem-4.1-case-8"
    verdict = capverify.check(f"{stem}.capcert", f"{stem}.toml")
    assert (verdict.status, verdict.span) == ("optimal", 4)
    assert capverify.read_plan(f"{stem}.plan.json") == printed["counterexample"]["plan"]
    assert Ledger.from_dict(run.json).to_dict() == run.json


def test_a_ledger_saved_by_the_first_release_opens_whole():
    saved = json.loads((SAMPLES / "released-ledger.json").read_text(encoding="utf-8"))
    ledger = Ledger.from_dict(saved)
    assert ledger.headline() == "3 claims, all as expected: 1 proved, 1 tested, 1 refuted"
    for old, new in zip(saved["claims"], ledger.to_dict()["claims"], strict=True):
        assert old == {key: new[key] for key in old}


def test_a_released_claim_needs_no_range_for_a_newer_parameter():
    assert capverify.theorems(SAMPLES / "released-experiment.toml").status == "passed"


def test_an_unexpected_verdict_fails_and_shows_in_junit(cli, claim_file, tmp_path):
    files = claim_file(TRUE, name="a"), claim_file(FALSE, name="b<&")
    run = cli("theorems", *files, "--junit", tmp_path / "out.xml")
    assert run.code == 1
    assert run.out.startswith("2 claims, 1 NOT as expected")
    suite = ElementTree.parse(tmp_path / "out.xml").find("testsuite")
    assert [suite.get(key) for key in ("tests", "failures", "errors")] == ["2", "1", "0"]
    (failed,) = suite.findall("testcase[failure]")
    assert failed.get("name") == "b<&"
    assert "2 < 1 is false" in failed.find("failure").text
    assert "b&lt;&amp;" in capverify.theorems(files)._repr_html_()


def test_a_claim_that_is_true_but_expected_false_fails(cli, claim_file):
    assert cli("theorems", claim_file(TRUE, expected="refuted")).code == 1


def test_a_time_out_is_undecided(cli, claim_file, tmp_path):
    endless = 'network = "cycle"\nstatement = "w_max > 0"\nrange = { n = 40, channels = 4000 }'
    files = claim_file(endless, name="a"), claim_file(TRUE, name="b")
    options = "--time-limit", 0.3, "--jobs", 1, "--junit", tmp_path / "out.xml"
    run = cli("theorems", *files, "--json", *options)
    assert run.code == 3
    assert [claim["verdict"] for claim in run.json["claims"]] == ["undecided"] * 2
    assert ElementTree.parse(tmp_path / "out.xml").getroot().get("errors") == "2"


def test_a_crash_costs_only_its_own_claim(claim_file, monkeypatch):
    schedule = import_module("capverify.ledger.schedule")
    decide = schedule.decide
    monkeypatch.setattr(schedule, "decide", lambda c: os._exit(1) if c.id == "a" else decide(c))
    ledger = capverify.theorems(claim_file(TRUE, name="a"), claim_file(TRUE, name="b"), jobs=1)
    assert [claim.verdict for claim in ledger.claims] == ["undecided", "proved"]


def test_a_proof_falls_with_what_it_rests_on(claim_file):
    files = [claim_file(f'{TRUE}\nrests_on = ["{b}"]', name=a) for a, b in ("ab", "bc")]
    ledger = capverify.theorems(*files, claim_file(FALSE, "refuted", "c"))
    assert [claim.verdict for claim in ledger.claims] == ["undecided", "undecided", "refuted"]


def test_a_cited_claim_is_refuted_by_its_consequence(decided):
    assert decided(f'cited = "A limit."\n{TRUE}').verdict == "cited"
    assert decided(f'cited = "A limit."\n{FALSE}').verdict == "refuted"


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("", "nothing is claimed"),
        ("statement = ", "line 3"),
        ('statment = "1 < 2"', 'line 3 (statment): unknown key "statment". Did you mean'),
        ("statement = 3", "expected a list"),
        ('statement = "1 + 2"', "expected a condition"),
        ('statement = ["1 < 2",\n"k < 2"]', "line 4 (statement[1])"),
        (f"version = 2\n{TRUE}", "reads version 1"),
        (f'{TRUE}\nnetwork = "cliques"', 'Did you mean "clique"'),
        (f'{TRUE}\nexperiment = "os.system"', "unknown"),
        (f'{TRUE}\nrests_on = ["tiles/theorem-51"]', "no claim"),
        (f'{TRUE}\nparameters = {{ x = "complex" }}', '"integer" or "real"'),
        (f'{TRUE}\ndefinitions = {{ floor = "1" }}', "already taken"),
        (f'[definitions]\nx = "1"\n{TRUE}', "above the first [table]"),
        (f'{TRUE}\nseverity = "misprint"', 'expected = "refuted"'),
        (f'{TRUE}\nnear_misses = [\n"x < 1"]', "line 5 (near_misses[0])"),
        (f"{TRUE}\nnear_misses = [{{}}]", "a near miss changes one of"),
        (f"{TRUE}\nnear_misses = [{{ range = {{ x = 1 }} }}]", 'unknown key "range"'),
        (f"{TRUE}\nnear_misses = [{{ definitions = {{ x = 1 }} }}]", "not in the claim's"),
        (f'{TRUE}\nproof = {{ invariant = "1 < 2" }}', "a statement about a network"),
        (f'{TRUE}\nnetwork = "cycle"\nproof = {{ invariant = "1 < 2" }}', "is for clique"),
        (f'{TRUE}\nnetwork = "clique"\nproof = {{ top = "1" }}', "give an `invariant`"),
        (f'{TRUE}\nnetwork = "cycle"\nrange = {{ c2 = 1 }}', "has c0, c1, n, channels"),
        (f'{TRUE}\nnetwork = "cycle"\nparameters = {{ k = "integer" }}', "does not use k"),
        (f'{C2}\nnetwork = "cycle"', 'does not use c2; it has c0, c1, n, channels. network = "g'),
        (f'{C2}\nnetwork = "clique"', "does not use c2"),
        (f'{TRUE}\nnetwork = "graph"\nrange = {{ n = "2..8" }}', "in a `graph6` file"),
        (f'{TRUE}\nnetwork = "graph"\ngraph6 = "missing.g6"', "there is no file"),
        (f'{TRUE}\nnetwork = "cycle"\ngraph6 = "a.g6"', 'needs network = "graph"'),
        ('network = "cycle"\npoint = [1, 1]', "a point needs"),
        ('network = "clique"\npoint = [1, 1, 1, 1]', "2 prices"),
        ('network = "clique"\npoint = ["w_max", 1]', "parameters only"),
        (f'network = "clique"\npoint = [1, 1]\n{TRUE}', "write `points`"),
        (f'{TRUE}\nnetwork = "clique"\nrange = {{ c0 = "5..1" }}', "empty"),
        (f'{TRUE}\nnetwork = "clique"\nrange = {{ c0 = "1/2" }}', "integer"),
        (f'{TRUE}\nnetwork = "clique"\nrange = {{ c0 = 1.5 }}', "in quotes"),
        (f'{TRUE}\nnetwork = "clique"\nrange = {{ k = 1 }}', "not a parameter"),
        (f'{TRUE}\nnetwork = "clique"\nrange = {{ n = 999 }}', "50 cells"),
        (f'{TRUE}\nnetwork = "clique"\nrange = {{ c0 = "1..99999999" }}', "the limit"),
    ],
)
def test_a_bad_claim_file_is_refused_with_place_and_cause(cli, claim_file, body, message):
    path = claim_file(body)
    run = cli("theorems", path)
    assert run.code == 2
    assert run.err.startswith(str(path))
    assert message in run.err


def test_bad_selections_are_refused(cli, claim_file, tmp_path):
    assert 'Did you mean "tiles"' in cli("theorems", "tile5").err
    assert "no .toml file" in cli("theorems", tmp_path).err
    assert cli("theorems", tmp_path / "missing.toml").code == 2
    twins = [claim_file(f'id = "same"\n{TRUE}', name=name) for name in "ab"]
    assert "also has the id" in cli("theorems", *twins).err
    assert cli("theorems", twins[0], "--junit", tmp_path / "no" / "out.xml").code == 2
    with pytest.raises(capverify.InputError):
        Ledger.from_dict(json.loads('{"claims": 3}'))


def test_pytest_collects_claim_files(claim_file, tmp_path):
    claim_file(TRUE, name="good.claim")
    claim_file(FALSE, name="bad.claim")
    claim_file(FALSE, name="other")
    command = [sys.executable, "-m", "pytest", "-p", "capverify.theorems.pytest_plugin", "-q"]
    root = str(Path(capverify.__file__).parents[1])
    environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHONPATH": root}
    run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert "1 failed, 1 passed" in run.stdout
    assert "2 < 1 is false" in run.stdout
