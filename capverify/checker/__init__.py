"""The trusted part: exact arithmetic, the standard library, and nothing else of capverify.

docs/certificates.md gives the format, and proves each rule sound.
"""

from collections.abc import Callable, Iterator

from capverify.checker.archive import PROOF, File, document, member, opened
from capverify.checker.fields import Rejected, Unreadable, choice, integer, record
from capverify.checker.network import read_network
from capverify.checker.plan import check_plan
from capverify.checker.verdict import Verdict, conclude, proof_part, proved_bound, refuted_formula

__all__ = ["Unreadable", "Verdict", "refutation_of", "verify"]


def verify(file: File, prove: Callable[..., int | None] = proved_bound) -> Verdict:
    """Check a certificate. Raises Unreadable if it is malformed or past a limit.

    A caller that has just run `proved_bound` on this very proof may pass a `prove` that recalls
    the answer, so that a long proof is not checked twice.
    """
    with opened(file) as archive:
        keys = "format version producer instance max_span claim plan proof"
        content = record(document(archive), "certificate.json", keys)
        claim = record(content["claim"], "claim", "status span lower_bound")
        choice(claim["status"], "claim.status", "optimal", "feasible", "infeasible", "unknown")
        max_span, span, lower_bound = (
            None if value is None else integer(value, place, 0)
            for place, value in (
                ("max_span", content["max_span"]),
                ("claim.span", claim["span"]),
                ("claim.lower_bound", claim["lower_bound"]),
            )
        )
        network = read_network(content["instance"])
        try:
            plan = None if content["plan"] is None else check_plan(network, content["plan"])
            bound = prove(network, content["proof"], archive)
            verdict = conclude(network, plan, bound, max_span)
        except Rejected as error:
            return Verdict(False, reason=str(error))
    for what, claimed, found in (
        ("lower bound", lower_bound, verdict.lower_bound),
        ("span", span, verdict.span),
        ("status", claim["status"], verdict.status),
    ):
        if claimed != found:
            return Verdict(False, reason=f"it claims the {what} {claimed} and shows {found}")
    return verdict


def refutation_of(file: File) -> tuple[int, Iterator[list[int]], Iterator[str]] | None:
    """An accepted certificate's variable count, clauses and LRAT lines, for outside checkers."""
    with opened(file) as archive:
        content = document(archive)
    proof = content["proof"]
    if proof is None or proof["kind"] != "refutation":
        return None

    def lines() -> Iterator[str]:
        with opened(file) as archive, member(archive, PROOF) as stream:
            yield from map(bytes.decode, stream)

    formula = refuted_formula(proof_part(read_network(content["instance"]), proof), proof)
    return formula.variables, formula.clauses(), lines()
