"""The papers' claims, run once."""

import json
import re
from graphlib import TopologicalSorter

import pytest

import capverify
from capverify.ledger.catalogue import bundled_claims, select
from capverify.ledger.result import Ledger
from capverify.ledger.support import foundations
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
    for found, claim in zip(ledger.claims, select([]), strict=True):
        assert len(found.near_misses) == len(claim.near_misses)
        assert found.verdict == "refuted" or set(found.rests_on) == set(foundations(claim))
        assert {verdicts[name] for name in found.rests_on} <= {"proved", "tested", "cited"}
        assert (found.verdict == "refuted") == (found.counterexample is not None)
        if (example := found.counterexample) and "span" in example.values:
            network, span = example.instance, example.values["span"]
            plan = indexed(network, example.plan)
            assert example.minimal
            assert is_valid(network, plan)
            assert span == span_of(plan) == optimum(network)
            assert capverify.check(example.certificate, network).lower_bound == span
    counts = ledger.counts
    assert counts["proved"] >= 40
    assert counts["proved"] - counts["rests_on_tested"] >= 25
    assert list(ledger.errors.values()) == [3, 1, 5, 3]
    saved = json.loads(json.dumps(ledger.to_dict()))
    assert Ledger.from_dict(saved).to_dict() == saved
    written = page.PAGE.read_text(encoding="utf-8").partition(page.MARK)[2]
    fresh = page.lists(ledger.claims)
    assert page.without_counterexamples(written) == page.without_counterexamples(fresh)
    assert written.count("**Counterexample.**") == sum(ledger.errors.values())


def test_each_erratum_has_a_cause_a_severity_and_a_correction_that_holds():
    claims = {claim.id: claim for claim in select([])}
    refuted = {name for name, claim in claims.items() if claim.expected == "refuted"}
    corrected = {name.removesuffix("-corrected") for name in claims if "-corrected" in name}
    assert corrected == refuted | set(page.READINGS)
    for name in refuted:
        claim = claims[name]
        counted_at = claims[claim.same_error_as or name]
        assert claim.note
        assert claim.severity is not None
        assert (counted_at.severity, counted_at.same_error_as) == (claim.severity, None)
        assert claims[f"{name}-corrected"].expected != "refuted"


def test_every_tested_entry_has_a_near_miss():
    assert [c.id for c in select([]) if c.expected == "tested" and not c.near_misses] == []


def test_no_proof_rests_on_itself():
    beneath = {claim.id: foundations(claim) for claim in select([])}
    assert set(TopologicalSorter(beneath).static_order()) == beneath.keys()


@pytest.mark.parametrize("paper", page.PAPERS)
def test_every_numbered_statement_of_a_paper_has_a_claim(public_data, paper):
    text = (public_data.parent / "papers" / f"{paper}.txt").read_text(encoding="utf-8")
    numbered = re.findall(NUMBERED, text, re.MULTILINE)
    assert len(numbered) >= 5
    for kind, number in numbered:
        name = re.escape(f"{paper}/{kind}-{number}".lower())
        assert any(re.match(rf"{name}($|-)", claim) for claim in bundled_claims()), name
