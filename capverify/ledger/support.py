"""What each proof rests on, all the way down."""

from collections.abc import Mapping
from dataclasses import replace

from capverify.ledger.claim import Claim
from capverify.ledger.finding import Finding, Verdict
from capverify.ledger.tile_claims import COVER_THEOREM


def foundations(claim: Claim) -> tuple[str, ...]:
    """The claims directly beneath one that is not run, going by its file."""
    by_tiles = claim.network and claim.network.as_nested and not (claim.point or claim.argument)
    spans = any("span" in statement.formula.names for statement in claim.statements)
    implicit = (COVER_THEOREM,) if by_tiles and spans and claim.expected == "proved" else ()
    return (*implicit, *claim.rests_on)


def weighed(
    found: Finding, findings: Mapping[str, Finding], claims: Mapping[str, Claim]
) -> Finding:
    """Note the unproved claims beneath a proof, and withdraw it if one of them has fallen.

    A claim without a finding is taken to have the verdict that its file expects.
    """
    if found.verdict != "proved":
        return found
    beneath, unproved = list(found.rests_on), []
    for name in beneath:
        verdict: Verdict
        if name in findings:
            verdict, further = findings[name].verdict, findings[name].rests_on
        else:
            verdict, further = claims[name].expected, foundations(claims[name])
        if verdict in ("refuted", "undecided", "vacuous"):
            evidence = f"it rests on {name}, which is {verdict}"
            return replace(found, verdict="undecided", evidence=evidence)
        if verdict != "proved":
            unproved.append(name)
        beneath += [other for other in further if other not in beneath]
    return replace(found, rests_on_tested=tuple(unproved))
