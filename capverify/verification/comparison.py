"""Whether an accepted certificate is about the network that the caller means."""

import warnings
from contextlib import suppress
from dataclasses import replace

from capverify.checker import Verdict
from capverify.checker.archive import File
from capverify.errors import InputError, Notice
from capverify.formats.certificate import fingerprint, read_certificate
from capverify.formats.source import load
from capverify.model.instance import Instance


def difference(certificate: File, verdict: Verdict, expected: Instance) -> str | None:
    """Why the certificate is not about `expected`, or None if it is."""
    old_plans_differ = False
    if verdict.objective == "changes" and expected.old_plan is None:
        message = "the plan that changes are counted from was not compared. Give it with --from."
        warnings.warn(message, Notice, stacklevel=3)
    if expected.unit or expected.old_plan is not None:
        content = read_certificate(certificate)
        # A plan with more decimals than its network makes the certificate's steps finer.
        expected = expected.refined(content.instance.decimals)
        if content.version == 1 and not expected.decimals:  # which had no way to state a unit
            expected = replace(expected, unit=None)
        if expected.old_plan is not None and verdict.objective == "changes":
            old_plans_differ = _old_plan(expected) != _old_plan(content.instance)
    if fingerprint(expected) == verdict.fingerprint:
        return "it counts changes from another plan" if old_plans_differ else None
    reason = f"it is about another network than {expected.name}"
    with suppress(InputError):  # two presets in a cell rule out a demand of 1
        if fingerprint(load(expected, unit_demand=True)) == verdict.fingerprint:
            reason += ": the same with every demand 1, which --unit-demand accepts"
    return reason


def _old_plan(instance: Instance) -> dict[str, tuple[int, ...]]:
    return {instance.cells[v]: own for v, own in (instance.old_plan or {}).items() if own}
