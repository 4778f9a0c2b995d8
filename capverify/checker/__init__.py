"""The trusted part: exact arithmetic, the standard library, and nothing else of capverify.

docs/certificates.md gives the format, and proves each rule sound.
"""

from collections.abc import Callable

from capverify.checker.archive import File, document, opened
from capverify.checker.fields import Rejected, Unreadable, choice, integer, record
from capverify.checker.instance import read_network
from capverify.checker.plan import check_plan
from capverify.checker.proofs import proved_bound
from capverify.checker.verdict import Verdict, conclude

__all__ = ["Unreadable", "Verdict", "verify"]


def verify(file: File, prove: Callable[..., int | None] = proved_bound) -> Verdict:
    """Check a certificate. Raises Unreadable if it is malformed or past a limit.

    A caller that has just run `proved_bound` on this very proof may pass a `prove` that recalls
    the answer, so that a long proof is not checked twice.
    """
    with opened(file) as archive:
        keys = "format version producer instance max_span claim plan proof"
        content = record(document(archive), "certificate.json", keys)
        numbers = ["lower_bound", "span", *(["value"] if content["version"] > 1 else [])]
        claim = record(content["claim"], "claim", " ".join(["status", *numbers]))
        choice(claim["status"], "claim.status", "optimal", "feasible", "infeasible", "unknown")
        for key in numbers:
            if claim[key] is not None:
                integer(claim[key], f"claim.{key}", 0)
        if (max_span := content["max_span"]) is not None:
            integer(max_span, "max_span", 0)
        network = read_network(content["instance"], content["version"])
        try:
            plan = None if content["plan"] is None else check_plan(network, content["plan"])
            bound = prove(network, content["proof"], archive)
            verdict = conclude(network, plan, bound, max_span)
        except Rejected as error:
            return Verdict(False, reason=str(error))
    for key in (*numbers, "status"):
        if claim[key] != (found := getattr(verdict, key)):
            what = key.replace("_", " ")
            return Verdict(False, reason=f"it claims the {what} {claim[key]} and shows {found}")
    return verdict.in_unit(*network.unit) if network.unit else verdict
