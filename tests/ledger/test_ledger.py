"""The papers' claims, run once."""

import re

import pytest

import capverify
from capverify.ledger.catalogue import bundled_claims, select
from capverify.model.objectives import span_of
from capverify.model.plan import indexed, is_valid
from tests.ledger import page
from tests.oracle import optimum

KINDS = "Theorem|Lemma|Proposition|Fact|Example|Algorithm"
NUMBERED = rf"^\W*(?:Algorithm 3\.\d\. )?({KINDS}) ([A-F]\b|\d[\d.]*\d|\d)"


def test_every_claim_gets_its_verdict_and_the_page_says_so():
    ledger = capverify.theorems(time_limit=3600)
    assert [str(found) for found in ledger.claims if not found.as_expected] == []
    assert len(ledger.claims) == len(bundled_claims())
    verdicts = {found.id: found.verdict for found in ledger.claims}
    for found in ledger.claims:
        assert {verdicts[name] for name in found.rests_on} <= {"proved", "tested", "cited"}
        assert (found.verdict == "refuted") == (found.counterexample is not None)
        if (example := found.counterexample) and "span" in example.values:
            network, span = example.instance, example.values["span"]
            plan = indexed(network, example.plan)
            assert example.minimal
            assert is_valid(network, plan)
            assert span == span_of(plan) == optimum(network)
            assert capverify.check(example.certificate, network).lower_bound == span
    written = page.PAGE.read_text(encoding="utf-8").partition(page.MARK)[2]
    fresh = page.lists(ledger.claims)
    assert page.without_counterexamples(written) == page.without_counterexamples(fresh)
    assert written.count("**Counterexample.**") == list(verdicts.values()).count("refuted")


def test_each_erratum_has_a_cause_and_a_correction_that_holds():
    claims = {claim.id: claim for claim in select([])}
    refuted = {name for name, claim in claims.items() if claim.expected == "refuted"}
    assert {f"{name}-corrected" for name in refuted} == {n for n in claims if "-corrected" in n}
    for name in refuted:
        assert claims[name].note
        assert claims[f"{name}-corrected"].expected != "refuted"


@pytest.mark.parametrize("paper", page.PAPERS)
def test_every_numbered_statement_of_a_paper_has_a_claim(public_data, paper):
    text = (public_data.parent / "papers" / f"{paper}.txt").read_text(encoding="utf-8")
    numbered = re.findall(NUMBERED, text, re.MULTILINE)
    assert len(numbered) >= 5
    for kind, number in numbered:
        name = re.escape(f"{paper}/{kind}-{number}".lower())
        assert any(re.match(rf"{name}($|-)", claim) for claim in bundled_claims()), name
