import json
from dataclasses import replace

import pytest

import capverify
from capverify import InputError
from capverify.figures.notebook import plan_html
from capverify.ledger.finding import NearMiss
from capverify.ledger.result import Ledger
from tests.reports.certificates import (
    Page,
    clique,
    clique_plan,
    clique_proof,
    optimal,
    packed,
    page_of,
    pdf_text,
    pdflatex,
)

CLAIM = """
source = "A test"
says = "No <b>square</b> of n_1 is above 50% of 10."
expected = "proved"
hypotheses = ["n >= 0"]
statement = "n^2 <= 5"
[parameters]
n = "integer"
"""


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    net, proof = clique({"A": 2, "B": 1}, name="loose"), clique_proof([0, 1], 2)
    (tmp_path / "my best.capcert").write_bytes(optimal("AB"))
    (tmp_path / "gap.capcert").write_bytes(
        packed(net, clique_plan(net, 3), proof, "feasible", 6, 4)
    )
    (tmp_path / "bad.capcert").write_bytes(packed(net, clique_plan(net, 3), proof, "optimal", 6, 6))
    return tmp_path


def test_several_certificates_get_a_summary_and_a_rejection_fails(cli, folder):
    run = cli("report", "my best.capcert", "gap.capcert", "bad.capcert", "-o", "r.html", "--json")
    assert run.code == 1
    found = [(c["accepted"], c["status"], c["gap"]) for c in run.json["certificates"]]
    assert found == [(True, "optimal", 0), (True, "feasible", 2), (False, None, None)]
    text = Page((folder / "r.html").read_text(encoding="utf-8")).text
    assert "net optimal 2 4 6 6 0 loose gap remains 2 3 6 4 2 bad.capcert rejected - - -" in text
    assert text.count("Valid and optimal") == 1
    assert "capverify check 'my best.capcert'" in text


def test_accepted_certificates_succeed(cli, folder):
    run = cli("report", "gap.capcert", "-o", "r.MD", "--title", "Licence 7")
    assert (run.code, run.err) == (0, "")
    assert "wrote r.MD, with its pictures in r-figures" in run.out
    assert (folder / "r.MD").read_text(encoding="utf-8").startswith("# Licence 7\n")


@pytest.mark.parametrize(
    ("content", "arguments", "message"),
    [
        ("", ["gap.capcert", "-o", "r.docx"], "must end in one of .html, .pdf, .tex, .md"),
        ("", ["gap.capcert", "-o", "no/r.html"], "does not exist"),
        ("", ["gap.capcert", "none.capcert", "-o", "r.html"], "none.capcert: no such file"),
        ("{\n]", ["x.json", "-o", "r.html"], "x.json, line 2: is not JSON"),
        ("[1]", ["x.json", "-o", "r.html"], "is not the --json output"),
        ('{"format": "capverify-theorems"}', ["x.json", "-o", "r.html"], "x.json: not the output"),
    ],
)
def test_bad_input_writes_nothing(cli, folder, content, arguments, message):
    (folder / "x.json").write_text(content)
    run = cli("report", *arguments)
    assert run.code == 2
    assert message in run.err
    assert not list(folder.glob("r*"))


def test_what_is_no_result_is_refused():
    with pytest.raises(InputError, match="has no certificate"):
        capverify.report(clique({"A": 2}))
    with pytest.raises(InputError, match="nothing to report"):
        capverify.report([])


@pytest.fixture(scope="module")
def saved_results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("results")
    (folder / "square.toml").write_text(CLAIM)
    ledger = capverify.theorems(folder / "square.toml", jobs=1)
    campaign = capverify.crosscheck([clique({"A": 2, "B": 1})], jobs=1, time_limit=600)
    files = [folder / "ledger.json", folder / "campaign.json"]
    for file, result in zip(files, (ledger, campaign), strict=True):
        file.write_text(json.dumps(result.to_dict()))
    assert page_of(ledger, campaign).text == page_of(*files).text
    return files


@pytest.mark.parametrize("suffix", ["html", "pdf", "tex", "md"])
def test_a_ledger_and_a_campaign_in_every_format(cli, saved_results, tmp_path, suffix):
    file = tmp_path / f"r.{suffix}"
    assert cli("report", *saved_results, "-o", file).code == 0
    read = {"pdf": pdf_text, "tex": lambda file: pdflatex(tmp_path, file.name)}
    text = read.get(suffix, lambda file: file.read_text(encoding="utf-8"))(file)
    for phrase in ("1 NOT as expected", "refuted", "n = 3", "no disagreement on 1", "cosite"):
        assert phrase in text


def test_a_ledger_shows_what_a_verdict_rests_on(saved_results):
    ledger = Ledger.from_dict(json.loads(saved_results[0].read_text()))
    miss = NearMiss("n^2 <= 4", "tested", "")
    changes = {"verdict": "proved", "rests_on_tested": ("lemma",), "near_misses": (miss,)}
    text = page_of(replace(ledger, claims=(replace(ledger.claims[0], **changes),))).text
    assert "proved (rests on tested), but expected every near miss to be refuted" in text
    assert "only tested or cited beneath it: lemma; near miss n^2 <= 4: tested" in text


def test_a_plan_in_a_notebook_is_escaped_and_short():
    net = clique({f"<b>{i}": 99 for i in range(99)})
    page = Page(plan_html("<i>", net, [range(99)] * 99, ["<b>0"]))
    assert not {"b", "i"} & set(page.tags)
    assert page.cells[:3] == ["<b>0", "99", "yes"]
    assert "the first 30 of 99 cells" in page.text
    assert page.cells[3].endswith("19 and 79 more")
