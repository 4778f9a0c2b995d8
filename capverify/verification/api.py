"""Re-checking a certificate."""

from contextlib import suppress
from typing import TYPE_CHECKING

from capverify.checker import Unreadable, Verdict, verify
from capverify.checker.archive import File
from capverify.errors import InputError
from capverify.formats.certificate import fingerprint, place_of
from capverify.formats.source import Source, load

if TYPE_CHECKING:
    from capverify.model.fields import Objective


def check(
    certificate: File,
    instance: Source | None = None,
    *,
    unit_demand: bool = False,
    objective: "Objective | None" = None,
) -> Verdict:
    """Check a certificate, given as a path or as bytes. A malformed one raises InputError.

    With `instance`, it must also be about that network: the same cells, demands and constraints,
    in any order. It must have the given `objective`, or "highest" if the instance asks for that.
    """
    if instance is None and unit_demand:
        raise InputError("unit demand applies to the instance to compare with. Give one.")
    expected = None if instance is None else load(instance, unit_demand)
    try:
        verdict = verify(certificate)
    except Unreadable as error:
        raise InputError(f"{place_of(certificate)}: {error}.") from error
    if not verdict.accepted:
        return verdict
    if expected is not None:
        if fingerprint(expected) != verdict.fingerprint:
            reason = f"it is about another network than {expected.name}"
            with suppress(InputError):  # two presets in a cell rule out a demand of 1
                if fingerprint(load(expected, unit_demand=True)) == verdict.fingerprint:
                    reason += ": the same with every demand 1, which --unit-demand accepts"
            return Verdict(False, reason=reason)
        if objective is None and expected.objective == "highest":
            objective = "highest"
    if objective not in (None, verdict.objective):
        reason = f'its objective is "{verdict.objective}", not "{objective}"'
        if verdict.max_span is not None:
            reason += ". It answers --max-span, so check it with --objective span"
        return Verdict(False, reason=reason)
    return verdict
