"""A certificate that has just been checked. Only an accepted one has content to show."""

from dataclasses import dataclass
from typing import Any

from capverify.checker import Verdict
from capverify.checker.archive import File
from capverify.formats.certificate import Certificate, read_certificate
from capverify.model.plan import indexed
from capverify.reports.document import Tone
from capverify.verification.api import check


@dataclass(frozen=True)
class Checked:
    file: File
    verdict: Verdict
    content: Certificate | None

    @classmethod
    def of(cls, file: File) -> "Checked":
        verdict = check(file)
        return cls(file, verdict, read_certificate(file) if verdict.accepted else None)

    @property
    def path(self) -> str | None:
        return None if isinstance(self.file, bytes) else str(self.file)

    @property
    def name(self) -> str:
        return self.content.instance.name if self.content else self.path or "certificate"

    @property
    def status(self) -> str:
        return self.verdict.status or "rejected"

    @property
    def tone(self) -> Tone:
        if not self.verdict.accepted:
            return "false"
        return "settled" if self.status in ("optimal", "infeasible") else "open"

    @property
    def measure(self) -> str:
        """The objective, in words."""
        return "highest channel" if self.verdict.objective == "highest" else "span"

    @property
    def value(self) -> float | None:
        return self.verdict.highest if self.verdict.objective == "highest" else self.verdict.span

    @property
    def gap(self) -> float | None:
        if self.value is None or self.verdict.lower_bound is None:
            return None
        return self.value - self.verdict.lower_bound

    @property
    def bottleneck(self) -> frozenset[int]:
        proof = self.content and self.content.proof
        return frozenset(proof["cells"] if proof else ())

    def channels(self) -> list[list[int]] | None:
        if self.content is None or self.content.plan is None:
            return None
        return indexed(self.content.instance, self.content.plan)

    def to_dict(self) -> dict[str, Any]:
        instance = self.content and self.content.instance.name
        return {"file": self.path, "instance": instance, **self.verdict.to_dict(), "gap": self.gap}
