"""Each kind of proof is explained with sums that are true and that end where the checker does."""

import random
import re
from dataclasses import replace
from pathlib import Path

import pytest

import capverify
from capverify import Instance
from capverify.checker.fields import Rejected
from capverify.checker.verdict import conclude
from capverify.formats.certificate import network_of, pack_certificate, pack_proof
from capverify.reports.proofs.consequences import advice
from capverify.reports.sources import case_of
from tests.checker.proving import about, guessed, refutation, shown_by
from tests.exhaustive import OBJECTIVES, random_question
from tests.reports.certificates import clique, clique_proof, page_of, proof_of

SAMPLE = Path(__file__).parents[1] / "checker" / "samples" / "v1-search.capcert"


def test_the_search_is_stated_and_no_rate_is_promised(cli, tmp_path):
    assert cli("report", SAMPLE, "-o", tmp_path / "report.md").code == 0
    text = (tmp_path / "report.md").read_text()
    assert f"So the span is at least {capverify.check(SAMPLE).lower_bound}" in text
    assert "gives no rate per channel" in text


def certificate_of(instance, proof, lrat=None):
    claim = conclude(network_of(instance), None, shown_by(instance, proof, lrat), None)
    return pack_certificate(instance, None, proof, pack_proof(lrat), claim)


def concluded(text, kind):
    """The bound that a reader takes from an explanation, or None for "no plan"."""
    if re.search("cannot all be served|have only|no plan that keeps", text) and kind != "windows":
        return None
    if added := re.search(r"every plan must change: \d+ \+ \d+ = (\d+)$", text):
        return float(added[1])
    if parts := re.search(r"comes to (?:[^=a-z]*= )?(\d+)", text):
        return float(parts[1])
    if kind == "windows" or "refutation" in text:
        return float(re.search(r"below ([\d.]*\d)", text)[1])
    if "adds nothing" in text:
        return 0
    return max(0, float(re.findall(r"(?:= |a span of |use is at least )(-?[\d.]*\d)", text)[-1]))


@pytest.mark.parametrize(
    ("kind", "objective"),
    [(kind, objective) for kind in ("band", "stable", "refutation") for objective in OBJECTIVES]
    + [("windows", "span"), ("windows", "highest"), ("sum", "dropped"), ("sum", "changes")],
)
def test_the_printed_conclusion_is_the_checkers(kind, objective):
    rng, telling = random.Random(2), 0
    for seed in range(40):
        instance = random_question(seed, objective)
        if objective == "dropped":  # or hardly anything would have to be
            demands = tuple(w + 2 for w in instance.demands)
            instance = replace(instance, demands=demands, distances={}, intermodulation=())
        instance = replace(instance, unit="MHz", decimals=2) if seed % 2 else instance
        for _ in range((6 if kind in ("band", "stable") else 2) * any(instance.demands)):
            try:
                certificate = certificate_of(instance, *guessed(network_of(instance), rng, kind))
            except Rejected:
                continue
            checked, text, _ = proof_of(certificate)
            assert concluded(text, kind) == checked.verdict.lower_bound, text
            telling += checked.verdict.lower_bound != 0
    assert telling >= 3


def test_prices_in_a_band_in_words():
    instance = clique({"A": 3, "B": 2}, allowed=dict.fromkeys("AB", (0, 1, 2, 10, 11)))
    proof = about("band", [0, 1], cap=2, cosite=[2, 2], prices=[2, 2])
    text = page_of(certificate_of(instance, proof)).text
    assert "no such filling earns more than 3" in text  # on channels 0, 2 and 10
    assert "5 - 3 = 2 So these cells cannot all be served" in text
    dropping = certificate_of(replace(instance, objective="dropped"), proof | {"scale": 6})
    assert proof_of(dropping)[2] == ["⌈(5 - 3) / 3⌉ = 1"]


def test_duplex_links_make_the_number_of_channels_even():
    links = {"distances": {("a", "x"): 10, ("b", "y"): 10}, "allowed": (0, 1, 10, 11)}
    apart = {("a", "b"): 1, ("b", "x"): 1}
    instance = Instance.build(dict.fromkeys("abxy", 1), apart, objective="distinct", **links)
    proof = about("stable", range(4), prices=[1, 1, 1, 0], most=1, paired=10)
    checked, text, formulas = proof_of(certificate_of(instance, proof))
    assert (checked.verdict.lower_bound, formulas) == (4, ["3 + 1 = 4"])
    assert "use is at least 3. Each of these cells must be exactly 10 from another" in text


def test_walk_prices_in_megahertz():
    instance = clique({"A": 3, "B": 2}, 0.05, unit="MHz")
    proof = clique_proof([0, 1], 1, unit=5)
    checked, _, formulas = proof_of(certificate := certificate_of(instance, proof))
    assert (formulas, checked.verdict.lower_bound) == (["0.05·(5 - 1) = 0.2"], 0.2)
    assert "each channel there adds 0.05 MHz to the proved bound" in page_of(certificate).text


def test_the_advice_names_a_preset_and_the_band_that_cause_a_conflict():
    instance = clique({"A": 1, "TV": 1}, 5, allowed={"A": [1, 2]}, presets={"TV": [3]})
    proof = about("refutation", [0], bound=None)
    case = case_of(certificate_of(instance, proof, refutation(network_of(instance), proof)))
    text = next(advice(case, proof)).text
    assert "separations of cell A; the allowed channels; the presets of cell TV." in text
    assert "No change to any other cell" not in text
