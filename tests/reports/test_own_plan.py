"""Page one, and the report of `certify`, which is about the user's plan in every status."""

import hashlib
import json
import subprocess
import sys

import pytest

import capverify
from capverify import Instance
from capverify.reports.document import SIGNS
from capverify.reports.sections import rules
from capverify.reports.sections.verdict import banner
from capverify.reports.sources import case_of
from tests.reports.certificates import Page, clique, packed, page_of, pdf_text, pdflatex

NAMES = {"R1": 5658, "R2": 5695, "R3": 5732, "F1": 5740, "R4": 5769, "R8": 5917.5}
RACE = Instance.build(
    {"Ana": 1, "Ben": 1, "Cleo": 1},
    {("Ana", "Cleo"): 40},
    name="race",
    unit="MHz",
    channels=NAMES,
    all_pairs=37,
    allowed={"Ana": NAMES, "Ben": NAMES, "Cleo": ["R3", "F1", "R8"]},
    presets={"Ana": ["R1"]},
    intermodulation=[{"products": ["2a-b"], "spacing": 5}],
)
BEST = {"Ana": "R1", "Ben": "R2", "Cleo": "F1"}
WIDE, BAD = BEST | {"Cleo": "R8"}, BEST | {"Cleo": "R3"}
PATIENT = {"jobs": 1, "time_limit": 600}


def lacking(text, *phrases):
    return [phrase for phrase in phrases if phrase not in text]


def test_a_beaten_plan_is_the_subject_and_is_called_valid(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1000000000")
    page = page_of(capverify.certify(RACE, WIDE, **PATIENT))
    assert page.text.startswith("race Valid: the plan meets every rule, and has span 259.5 MHz.")
    first, rest = page.text.split("The rules that were checked")
    assert not lacking(
        first,
        "Another plan has span 82 MHz, and none does better than that.",
        "Question Does the submitted plan meet every rule? How narrow can a plan be?",
        "from 5658 to 5917.5 MHz",
        "Date 2001-09-09",
        "Channels (MHz) Better plan (MHz)",
        "Cleo 1 R8 (5917.5) F1 (5740)",
    )
    assert not {"price", "prices", "refutation"} & set(first.split())
    assert "Cell Cleo, channel R8 (5917.5 MHz)" in page.tips
    assert not lacking(
        rest.split("Why no span below 82 MHz exists")[0],
        "Ana list 1 R1 (5658)",
        "list 2 R3 (5732), F1 (5740) and R8 (5917.5)",
        "any other two cells must be at least 37 MHz apart",
        "Ana 40 Cleo",
        "1 2a-b 5 all",
    )
    assert "That certificate holds the better plan" in rest


def test_an_invalid_plan_has_its_violations_and_no_certificate():
    result = capverify.report(assessment := capverify.certify(RACE, BAD))
    text = Page(result._repr_html_()).text
    assert text.startswith("race Invalid: the plan breaks the rules, with 2 violations.")
    assert not lacking(text, *(broken.describe(RACE.scale) for broken in assessment.violations))
    assert not lacking(text, "An invalid plan has no certificate", "Cleo 1 R3 (5732)")
    assert not any(phrase in text for phrase in ("Valid", "capverify check", "Proved bound"))
    assert (result.to_dict()["certificates"], result.summary()) == ([], "race: the plan is invalid")
    assert case_of(assessment).view.faults == {0: {56580}, 1: set(), 2: {57320}}


def test_validity_alone_claims_no_bound():
    text = page_of(capverify.certify(RACE, WIDE, valid_only=True)).text
    assert "Valid: the plan meets every rule, and has span 259.5 MHz. Span 259.5 MHz Q" in text
    assert not any(word in text for word in ("bound", "optimal", "Gap", "Why"))


def test_what_is_dropped_or_changed_is_listed():
    wifi = Instance.build(
        dict.fromkeys("ABC", 1),
        all_pairs=5,
        allowed=dict.fromkeys("ABC", (1, 6)),
        priorities={"A": 4, "B": 3, "C": 5},
    )
    solution = capverify.solve(wifi, objective="dropped", **PATIENT)
    text = page_of(solution).text
    assert not lacking(text, "drops channels of total priority 3", "Priority B 1 1 3", "B 1 none")
    assert "1 dropped" in text  # in the chart
    assert "B 1 yes none" in Page(solution._repr_html_()).text
    moved = capverify.solve(RACE, from_plan={"Ana": "R2", "Cleo": "R8"}, **PATIENT)
    assert not lacking(page_of(moved).text, "makes 1 change,", "Ana retune R2 (5695) R1 (5658)")
    assert "R8 (5917.5)" in Page(moved._repr_html_()).cells
    few = page_of(capverify.solve(RACE, objective="distinct", **PATIENT)).text
    assert "uses 3 different channels, and no plan does better" in few


def test_four_verdicts_have_four_signs():
    crowded = clique({"A": 2}, allowed={"A": [1, 2]})
    sources = [
        capverify.certify(RACE, WIDE, valid_only=True),
        capverify.certify(RACE, BAD),
        capverify.solve(crowded, **PATIENT),
        packed(crowded, None, None, "unknown", None, 0),
    ]
    banners = [banner(case_of(source)) for source in sources]
    assert [f"{SIGNS[b.tone]} {b.text.split(':')[0]}" for b in banners] == [
        "✓ Valid",
        "✗ Invalid",
        "∅ Infeasible",
        "? Undecided",
    ]


def test_every_pair_is_listed_up_to_a_limit(monkeypatch):
    instance = capverify.read("five-towns")

    def last_table():
        return [b for b in rules.rule_blocks(instance, (), False) if hasattr(b, "rows")][-1].rows

    found = {
        (instance.index[cell], instance.index[other]): int(separation)
        for cell, separation, others in last_table()
        for other in others.split(", ")
    }
    assert found == instance.separations
    monkeypatch.setattr(rules, "MOST_PAIRS", 6)
    assert last_table() == [["1", "4"], ["2", "3"]]


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "private").mkdir()
    (tmp_path / "net.col").write_text("p band 2 1\ne 1 1 3\ne 1 2 2\nn 1 2\n")
    (tmp_path / "bad.json").write_text(json.dumps({"1": [0, 3], "2": [4]}))
    return tmp_path


def test_one_command_makes_a_pdf_that_names_its_certificate(cli, files):
    saved = files / "private" / "net.capcert"
    run = cli("solve", "net.col", "-o", saved, "--report", "r.pdf", "--jobs", 1, "--json")
    assert (run.code, run.json["status"]) == (0, "optimal")
    text = pdf_text("r.pdf")
    assert not lacking(text.split("\f")[0], "Valid and optimal", "Question", "Band", "Date")
    assert "capverify check net.capcert" in text
    assert hashlib.sha256(saved.read_bytes()).hexdigest() in text
    assert "private" not in text + page_of(saved).text


@pytest.mark.parametrize("suffix", ["pdf", "tex", "md"])
def test_an_invalid_plan_gets_a_report_and_no_certificate(cli, files, suffix):
    run = cli("certify", "net.col", "bad.json", "-o", "c.capcert", "--report", f"r.{suffix}")
    assert (run.code, (files / "c.capcert").exists()) == (1, False)
    read = {"pdf": pdf_text, "tex": lambda file: pdflatex(files, file.name)}
    text = read.get(suffix, lambda file: file.read_text(encoding="utf-8"))(files / f"r.{suffix}")
    assert not lacking(
        text, "Invalid: the plan breaks the rules", "are 1 apart and need at least 2"
    )


@pytest.mark.parametrize(
    ("options", "epoch", "message"),
    [
        (["--report", "r.docx"], "", "must end in one of"),
        (["--report", "no/r.pdf"], "", "does not exist"),
        (["--report", "r.pdf", "-o", "r.pdf"], "", "two outputs"),
        (["--report", "taken.md"], "", "pictures need a folder"),
        (["--report", "r.pdf"], "soon", "SOURCE_DATE_EPOCH is 'soon'"),
    ],
)
def test_the_report_is_vetted_before_the_search(cli, files, monkeypatch, options, epoch, message):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", epoch)
    (files / "taken-figures").touch()
    run = cli("solve", "no-such-network", *options)
    assert run.code == 2
    assert message in run.err


def test_a_solve_without_a_report_loads_nothing_for_one(files):
    script = (
        "import sys, capverify.cli\n"
        "try: capverify.cli.main(['solve', 'net.col', '--jobs', '1'])\n"
        "finally: print({'matplotlib', 'typst', 'capverify.reports.api'} & {*sys.modules})"
    )
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert done.stdout.endswith("set()\n")
