"""From a claim to its verdict."""

import time
from dataclasses import replace

from capverify.ledger.claim import Argument, Claim
from capverify.ledger.finding import Finding, NearMiss
from capverify.ledger.outcome import Outcome, Undecided
from capverify.ledger.proving.algebra import prove_algebra, prove_steps
from capverify.ledger.tile_claims import TileClaim
from capverify.ledger.trials import Trials


def decide(claim: Claim) -> Finding:
    """The expected verdict plays no part."""
    start, trials = time.monotonic(), Trials(remember=bool(claim.near_misses))
    outcome = _outcome(claim, trials)
    misses = []
    if outcome.verdict in ("proved", "tested"):
        for text, miss in claim.near_misses:
            found = _outcome(miss, trials, test_only=outcome.verdict == "tested")
            misses.append(
                NearMiss(text, found.verdict, str(found.counterexample or found.evidence))
            )
        if claim.cited:
            evidence = f"{claim.cited} A consequence is {outcome.verdict}: {outcome.evidence}"
            outcome = replace(outcome, verdict="cited", evidence=evidence)
    return replace(finding(claim, outcome, time.monotonic() - start), near_misses=tuple(misses))


def finding(claim: Claim, outcome: Outcome, seconds: float) -> Finding:
    rests_on = dict.fromkeys(name for name in outcome.rests_on + claim.rests_on if name != claim.id)
    refuted = outcome.verdict == "refuted"
    return Finding(
        id=claim.id,
        verdict=outcome.verdict,
        expected=claim.expected,
        counterexample=outcome.counterexample,
        source=claim.source,
        says=claim.says,
        evidence=outcome.evidence,
        rests_on=() if refuted else tuple(rests_on),
        note=f"{claim.note} {claim.extraction}".strip(),
        seconds=round(seconds, 3),
        severity=claim.severity if refuted else None,
        same_error_as=claim.same_error_as if refuted else None,
        beyond_tests=claim.beyond_tests,
    )


def _outcome(claim: Claim, trials: Trials, test_only: bool = False) -> Outcome:
    """The near miss of a tested claim must fall to the test, since that is what it vouches for."""
    try:
        if not claim.statements:
            return Outcome("cited", claim.cited)
        if claim.argument and not test_only:
            return _argued(claim, claim.argument, trials)
        if test_only or (claim.experiment and not (claim.network and claim.network.as_nested)):
            return trials.run(claim)
        if claim.network and not claim.point:
            return TileClaim(claim, trials).decide_bound()
        return _symbolic(claim, trials)
    except Undecided as error:
        return Outcome("undecided", str(error))


def _symbolic(claim: Claim, trials: Trials) -> Outcome:
    try:
        if claim.point:
            return TileClaim(claim, trials).decide_point(claim.point)
        return prove_algebra(claim)
    except Undecided as error:
        if not claim.grids:
            raise Undecided(f"{error}. Give a [range] to have it tested") from None
        test = trials.run(claim)
        return replace(test, evidence=f"{test.evidence}; no proof, since {error}")


def _argued(claim: Claim, argument: Argument, trials: Trials) -> Outcome:
    """The test comes first: it shows the hypotheses satisfiable, and ties the proof to networks."""
    test = trials.run(claim)
    if test.verdict != "tested":
        return test
    try:
        return Outcome("proved", f"{prove_steps(argument)}; also {test.evidence}")
    except Undecided as error:
        return replace(test, evidence=f"{test.evidence}; no proof, since {error}")
