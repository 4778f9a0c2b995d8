"""Re-checking a certificate."""

from typing import TYPE_CHECKING, Unpack

from capverify.checker import Unreadable, Verdict, verify
from capverify.checker.archive import File
from capverify.errors import InputError

if TYPE_CHECKING:
    from capverify.formats.source import GivenPlan, Reading, Source
    from capverify.model.fields import Objective
    from capverify.model.instance import Instance


def check(
    certificate: File,
    instance: "Source | None" = None,
    *,
    unit_demand: bool = False,
    objective: "Objective | None" = None,
    from_plan: "GivenPlan | None" = None,
    verified: bool = False,
    **reading: "Unpack[Reading]",
) -> Verdict:
    """Check a certificate, given as a path or as bytes. A malformed one raises InputError.

    With `instance`, it must also be about that network: the same cells, demands and constraints,
    in any order. It must have the given `objective`, or the instance's unless that is the span.
    With `from_plan`, it must count its changes from that plan. With `verified`, the checker that
    is proved in Coq runs too, and the result's `verified` says that both accept and agree.
    """
    if instance is None and unit_demand:
        raise InputError("unit demand applies to the instance to compare with. Give one.")
    if instance is None and from_plan is not None:
        raise InputError("--from is compared along with the instance. Give one.")
    expected = None
    if instance is not None:  # The readers take longer to import than a small proof to check.
        from capverify.formats.source import load

        asked = None if from_plan is None else objective
        expected = load(instance, unit_demand, asked, from_plan, **reading)
    elif any(value is not None for value in reading.values()):
        from capverify.formats.options import require_none

        require_none(reading, "check without --instance")
    try:
        verdict = verify(certificate)
    except Unreadable as error:
        from capverify.formats.certificate import place_of

        raise InputError(f"{place_of(certificate)}: {error}.") from error
    if verdict.accepted:
        verdict = _as_asked(certificate, verdict, expected, objective)
    if not verified:
        return verdict
    from capverify.verification.coq.agreement import second_opinion

    return second_opinion(certificate, verdict)


def _as_asked(
    certificate: File, verdict: Verdict, expected: "Instance | None", objective: "Objective | None"
) -> Verdict:
    """The verdict, or a rejection if the certificate answers another question."""
    if expected is not None:
        from capverify.verification.comparison import difference

        if reason := difference(certificate, verdict, expected):
            return Verdict(False, reason=reason)
        if objective is None and expected.objective != "span":
            objective = expected.objective
    if objective not in (None, verdict.objective):
        reason = f'its objective is "{verdict.objective}", not "{objective}"'
        if verdict.max_span is not None:
            reason += ". It answers --max-span, so check it with --objective span"
        return Verdict(False, reason=reason)
    return verdict
