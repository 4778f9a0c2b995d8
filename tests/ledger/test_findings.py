"""What a verdict says beyond its one word: near misses, severities and what it rests on."""

from xml.etree import ElementTree

import pytest

import capverify
from capverify.ledger.result import Ledger

TRUE, FALSE = 'statement = "1 < 2"', 'statement = "2 < 1"'
ON_EDGES = """network = "cycle"
statement = "span >= c1*(edge_max - slack)"
definitions = { slack = "1" }
range = { c0 = "1..2", c1 = 1, n = 4, channels = "4..6" }
"""


@pytest.mark.parametrize(
    ("miss", "verdict"),
    [
        ('"span >= c1*edge_max"', "refuted"),
        ('{ definitions = { slack = "1/2" } }', "refuted"),
        ('{ statement = "span < 2", hypotheses = ["c0 = 2"] }', "refuted"),
        ('"span >= c1*(edge_max - 2)"', "tested"),
        ('"channels < 7"', "tested"),
        ('{ hypotheses = ["n = 5"] }', "vacuous"),
    ],
)
def test_a_near_miss_must_fall_within_the_range(decided, miss, verdict):
    found = decided(f"near_misses = [{miss}]\n{ON_EDGES}", "tested")
    assert (found.verdict, found.near_misses[0].verdict) == ("tested", verdict)
    assert found.status == ("passed" if verdict == "refuted" else "failed")


def test_a_near_miss_may_drop_a_hypothesis_or_move_a_point(decided):
    algebra = 'hypotheses = ["x >= 1"]\nstatement = "x^2 >= x"\nparameters = { x = "real" }'
    point = 'network = "clique"\npoint = ["c0", 0]\nnear_misses = [{ point = ["c0", 1] }]'
    for body in (f"near_misses = [{{ hypotheses = [] }}]\n{algebra}", point):
        found = decided(body)
        assert (found.verdict, found.near_misses[0].verdict) == ("proved", "refuted")


def test_a_surviving_near_miss_fails_the_run(cli, claim_file, tmp_path):
    path = claim_file(f'near_misses = ["span >= 0"]\n{ON_EDGES}', "tested")
    run = cli("theorems", path, "--junit", tmp_path / "out.xml")
    assert run.code == 1
    assert "near miss: span >= 0: NOT REFUTED" in run.out
    assert "near miss" in ElementTree.parse(tmp_path / "out.xml").find(".//failure").get("message")


def test_several_ranges_are_tested_together_and_each_point_once(decided):
    body = 'network = "cycle"\nstatement = "w_max < 5"\n'
    block = "[[range]]\nc0 = 1\nc1 = 1\nn = 3\nchannels = {}\n".format
    assert decided(body + block('"3..4"') + block('"4..5"')).evidence.startswith("4 cases")
    assert decided(body + block(3) + block(7)).counterexample.values["demands"] == [5, 1, 1]


def test_one_error_counts_once(claim_file):
    root = claim_file(f'{FALSE}\nseverity = "false-result"', "refuted", "root")
    heir = f'{FALSE}\nseverity = "false-result"\nsame_error_as = "root"'
    heirs = [claim_file(heir, "refuted", name) for name in "ab"]
    slip = claim_file(f'{FALSE}\nseverity = "misprint"', "refuted", "slip")
    for files in ([root, *heirs, slip], [*heirs, slip]):
        ledger = capverify.theorems(files, jobs=1)
        assert ledger.headline().endswith("refuted (errors: 1 false result, 1 misprint)")
    assert "refuted   a  (false result, counted at root)" in ledger.summary()
    assert Ledger.from_dict(ledger.to_dict()) == ledger
    with pytest.raises(capverify.InputError, match="no claim"):
        capverify.theorems(claim_file(heir.replace("root", "rot"), "refuted"))


def test_a_tested_claim_shows_through_any_depth_whether_it_is_run_or_not(claim_file):
    top = claim_file(f'{TRUE}\nrests_on = ["middle", "sound"]', name="top")
    middle = claim_file(f'{TRUE}\nrests_on = ["bottom"]', name="middle")
    others = claim_file(ON_EDGES, "tested", "bottom"), claim_file(TRUE, name="sound")
    for files, resting in (([top], 1), ([top, middle, *others], 2)):
        ledger = capverify.theorems(files, jobs=1)
        assert ledger.claims[-1].rests_on_tested == ("bottom",)
        assert ledger.to_dict()["counts"]["rests_on_tested"] == resting
        assert f"proved ({resting} resting on tested claims)" in ledger.headline()
        assert "proved    top  (rests on tested)" in ledger.summary()
        assert ledger.tables()[0][2][-1][1] == "proved (rests on tested)"


def test_a_bound_from_tile_covers_rests_on_theorem_5_1(claim_file):
    mine = claim_file(f'{TRUE}\nrests_on = ["tiles/bound-cases-1-2"]')
    for found in capverify.theorems(mine, jobs=1), capverify.theorems("tiles/bound-cases-1-2"):
        assert found.claims[0].rests_on_tested == ("tiles/theorem-5.1", "tiles/lemma-5.3")


def test_a_proof_cannot_rest_on_an_erratum_that_is_not_run(claim_file):
    mine = claim_file(f'{TRUE}\nrests_on = ["tiles/bound-case-8"]')
    assert capverify.theorems(mine, jobs=1).claims[0].verdict == "undecided"


@pytest.mark.parametrize(
    ("body", "named"),
    [
        ('network = "cycle"\nhypotheses = ["c0 = 2", "n > 9", "c1 = 1"]', '"n > 9" among'),
        ('network = "cycle"\nhypotheses = ["w_min > 3", "n = 3"]', '"w_min > 3" among'),
        ('network = "cycle"\nrange = { c0 = 1, c1 = 2 }', '"c0 >= c1 >= 1" among'),
        (
            'network = "graph"\nhypotheses = ["tree = 1", "planar = 1", "clique = 3"]\nrange.n = 4',
            '"clique = 3" together with "tree = 1" among',
        ),
        (
            'hypotheses = ["x > 1", "x < 9", "x < 0"]\nparameters = { x = "real" }',
            '"x < 0" together with "x > 1"',
        ),
    ],
)
def test_vacuous_names_the_hypothesis(decided, body, named):
    found = decided(f"{TRUE}\n{body}")
    assert found.verdict == "vacuous"
    assert f"the hypothesis {named}" in found.evidence
