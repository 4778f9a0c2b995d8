"""From a claim to its verdict."""

import time
from dataclasses import replace

from capverify.ledger.claim import Claim
from capverify.ledger.outcome import Outcome, Undecided
from capverify.ledger.proving.algebra import prove_algebra
from capverify.ledger.result import Finding
from capverify.ledger.tile_claims import TileClaim
from capverify.ledger.trials import try_range


def decide(claim: Claim) -> Finding:
    """The expected verdict plays no part."""
    start = time.monotonic()
    try:
        outcome = _outcome(claim)
    except Undecided as error:
        outcome = Outcome("undecided", str(error))
    if claim.cited and outcome.verdict in ("proved", "tested"):
        evidence = f"{claim.cited} A consequence is {outcome.verdict}: {outcome.evidence}"
        outcome = replace(outcome, verdict="cited", evidence=evidence)
    return finding(claim, outcome, time.monotonic() - start)


def finding(claim: Claim, outcome: Outcome, seconds: float) -> Finding:
    rests_on = dict.fromkeys(name for name in outcome.rests_on + claim.rests_on if name != claim.id)
    return Finding(
        id=claim.id,
        verdict=outcome.verdict,
        expected=claim.expected,
        counterexample=outcome.counterexample,
        source=claim.source,
        says=claim.says,
        evidence=outcome.evidence,
        rests_on=() if outcome.verdict == "refuted" else tuple(rests_on),
        note=f"{claim.note} {claim.extraction}".strip(),
        seconds=round(seconds, 3),
    )


def _outcome(claim: Claim) -> Outcome:
    if not claim.statements:
        return Outcome("cited", claim.cited)
    if claim.experiment and not (claim.network and claim.network.as_nested):
        return try_range(claim)
    if claim.network and not claim.point:
        return TileClaim(claim).decide_bound()
    try:
        return TileClaim(claim).decide_point(claim.point) if claim.point else prove_algebra(claim)
    except Undecided as error:
        if not claim.ranges:
            raise Undecided(f"{error}. Give a [range] to have it tested") from None
        test = try_range(claim)
        return replace(test, evidence=f"{test.evidence}; no proof, since {error}")
