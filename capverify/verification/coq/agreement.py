"""`check --verified`: whether the verified checker finds what the Python checker found."""

from dataclasses import asdict, dataclass, replace

from capverify.checker import Verdict
from capverify.checker.archive import File, document, opened
from capverify.verification.coq.building import executable
from capverify.verification.coq.running import Answer, Checker

COMPARED = ("status", "lower_bound", "value", "span")


@dataclass(frozen=True)
class JointVerdict(Verdict):
    """`verified` says that both checkers accept and agree.

    If only the Python checker could judge, `reason` says why, and `uncovered` names the kind of
    proof if that was the cause.
    """

    verified: bool = False
    uncovered: str | None = None

    def summary(self) -> str:
        if not self.accepted:
            return super().summary()
        if self.verified:
            return f"{super().summary()}\n  verified: the checker proved in Coq agrees"
        return f"{super().summary()}\n  not verified: {self.reason}"

    __str__ = summary


def second_opinion(certificate: File, verdict: Verdict) -> JointVerdict:
    """A certificate that is already rejected needs none."""
    joint = JointVerdict(**asdict(verdict))
    if not verdict.accepted:
        return joint
    with Checker(executable()) as checker, opened(certificate) as archive:
        content = document(archive)
        answer = checker.answer(content, archive)
    if answer.outcome == "uncovered":
        reason = f'the checker proved in Coq does not cover proofs of the kind "{answer.detail}"'
        return replace(joint, reason=reason, uncovered=answer.detail)
    if answer.outcome == "failed":
        reason = f"the checker proved in Coq did not finish: {answer.detail}"
        return replace(joint, reason=reason)
    if agree(verdict, answer, content["instance"].get("decimals", 0)):
        return replace(joint, verified=True)
    found = ", ".join(f"{key.replace('_', ' ')} {getattr(answer, key)}" for key in COMPARED)
    return JointVerdict(
        False,
        reason=f"the checkers disagree, which is a fault in capverify. The Python one finds "
        f'"{verdict.headline()}", and the one proved in Coq '
        + (f"finds {found}" if answer.status else "rejects the certificate"),
    )


def agree(verdict: Verdict, answer: Answer, decimals: int) -> bool:
    """Whether the verified checker accepts, with this status, bound, value and span."""
    found = Verdict(True, objective=verdict.objective, **{k: getattr(answer, k) for k in COMPARED})
    if verdict.unit:
        found = found.in_unit(verdict.unit, decimals)
    same = all(getattr(found, key) == getattr(verdict, key) for key in COMPARED)
    return answer.outcome == "accepted" and same
