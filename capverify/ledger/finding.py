"""The verdict on one claim."""

from dataclasses import asdict, dataclass, field, fields
from typing import Any, Literal, get_args

from capverify.formats.native import from_document
from capverify.formats.native_writer import to_document
from capverify.model.instance import Instance
from capverify.model.plan import Plan

Verdict = Literal["proved", "tested", "refuted", "cited", "undecided", "vacuous"]
Severity = Literal["false-result", "proof-gap", "rounding-or-degenerate", "misprint"]
Status = Literal["passed", "failed", "undecided"]
SEVERITIES: dict[Severity, tuple[str, str]] = {
    "false-result": ("false result", "false results"),
    "proof-gap": ("gap in a proof", "gaps in proofs"),
    "rounding-or-degenerate": ("rounding or degenerate case", "rounding or degenerate cases"),
    "misprint": ("misprint", "misprints"),
}
"""In words, for one error and for several, the gravest first."""


@dataclass(frozen=True)
class Counterexample:
    """Values at which a statement fails and, if it is about a network, that network.

    values:      whole numbers, truth values, and text for everything else, such as "5/2".
    minimal:     nothing smaller fails: among all values, or for a test, within its range.
    plan:        the plan that the statement is about, which may be what is wrong.
    certificate: a .capcert file that the checker accepted, where the least span matters.
    """

    values: dict[str, Any]
    statement: str
    reason: str
    minimal: bool
    instance: Instance | None = None
    plan: Plan | None = None
    certificate: bytes | None = field(default=None, repr=False)

    def __str__(self) -> str:
        values = ", ".join(f"{name} = {value}" for name, value in self.values.items())
        return f"{values}: {self.reason}" if values else self.reason

    def to_dict(self) -> dict[str, Any]:
        return {
            "values": self.values,
            "statement": self.statement,
            "reason": self.reason,
            "minimal": self.minimal,
            "instance": self.instance and to_document(self.instance),
            "plan": self.plan,
        }


@dataclass(frozen=True)
class NearMiss:
    """A false variant of a claim. Unless it is refuted, the claim's test cannot tell the two apart.

    evidence: the counterexample, or else how the verdict was reached.
    """

    change: str
    verdict: Verdict
    evidence: str


@dataclass(frozen=True)
class Finding:
    """One claim's verdict. `evidence` says how it was reached, and on which range.

    rests_on_tested: the claims beneath a proof, at any depth, that are only tested or cited.
    same_error_as:   the claim at which the error behind a refutation is counted, if not here.
    beyond_tests:    what about the claim no finite test can tell.
    """

    id: str
    verdict: Verdict
    expected: Verdict
    counterexample: Counterexample | None
    source: str
    says: str
    evidence: str
    rests_on: tuple[str, ...]
    note: str
    seconds: float
    rests_on_tested: tuple[str, ...] = ()
    severity: Severity | None = None
    same_error_as: str | None = None
    near_misses: tuple[NearMiss, ...] = ()
    beyond_tests: str = ""

    @property
    def status(self) -> Status:
        wrong: set[Verdict] = {
            miss.verdict for miss in self.near_misses if miss.verdict != "refuted"
        }
        if self.verdict != self.expected:
            wrong.add(self.verdict)
        return "passed" if not wrong else "undecided" if wrong == {"undecided"} else "failed"

    @property
    def as_expected(self) -> bool:
        return self.status == "passed"

    @property
    def surprise(self) -> str:
        """What is not as expected, or nothing."""
        if self.verdict != self.expected:
            return f"expected {self.expected}"
        return "" if self.as_expected else "expected every near miss to be refuted"

    @property
    def qualifier(self) -> str:
        """What the verdict alone would overstate, or nothing."""
        if self.rests_on_tested:
            return "rests on tested"
        parts = [SEVERITIES[self.severity][0]] if self.severity else []
        if self.same_error_as:
            parts.append(f"counted at {self.same_error_as}")
        return ", ".join(parts)

    @property
    def label(self) -> str:
        return self.verdict + f" ({self.qualifier})" * bool(self.qualifier)

    def details(self) -> list[str]:
        lines = [self.evidence]
        if example := self.counterexample:
            lines += [f"fails: {example.statement}", f"counterexample: {example}"]
            if example.plan is not None:
                cells = (f"{cell}: {' '.join(map(str, own))}" for cell, own in example.plan.items())
                kind = "certified optimal plan" if example.certificate else "plan"
                lines.append(f"{kind}: {'; '.join(cells)}")
        if self.rests_on:
            lines.append(f"rests on {', '.join(self.rests_on)}")
        if self.rests_on_tested:
            lines.append(f"not proved beneath it: {', '.join(self.rests_on_tested)}")
        for miss in self.near_misses:
            verdict = "refuted" if miss.verdict == "refuted" else f"NOT REFUTED but {miss.verdict}"
            lines.append(f"near miss: {miss.change}: {verdict}: {miss.evidence}")
        if self.beyond_tests:
            lines.append(f"beyond tests: {self.beyond_tests}")
        return lines

    def to_dict(self) -> dict[str, Any]:
        entries = {entry.name: getattr(self, entry.name) for entry in fields(self)}
        example = self.counterexample and self.counterexample.to_dict()
        return entries | {
            "counterexample": example,
            "rests_on": list(self.rests_on),
            "rests_on_tested": list(self.rests_on_tested),
            "near_misses": [asdict(miss) for miss in self.near_misses],
        }


def read_finding(entry: dict[str, Any]) -> Finding:
    """Read back what `to_dict` gave. Keys that came after the first release may be missing."""
    misses = tuple(
        NearMiss(str(miss["change"]), miss["verdict"], str(miss["evidence"]))
        for miss in entry.get("near_misses", ())
    )
    if not {entry["verdict"], entry["expected"], *(m.verdict for m in misses)} <= {
        *get_args(Verdict)
    }:
        raise ValueError("an unknown verdict")
    if entry.get("severity") not in (None, *SEVERITIES):
        raise ValueError("an unknown severity")
    error = entry.get("same_error_as")
    if example := entry["counterexample"]:
        example = Counterexample(
            dict(example["values"]),
            str(example["statement"]),
            str(example["reason"]),
            bool(example["minimal"]),
            example["instance"] and from_document(example["instance"], "counterexample"),
            example["plan"],
        )
    texts = {key: str(entry[key]) for key in ("id", "source", "says", "evidence", "note")}
    return Finding(
        verdict=entry["verdict"],
        expected=entry["expected"],
        counterexample=example,
        rests_on=tuple(map(str, entry["rests_on"])),
        seconds=float(entry["seconds"]),
        rests_on_tested=tuple(map(str, entry.get("rests_on_tested", ()))),
        severity=entry.get("severity"),
        same_error_as=None if error is None else str(error),
        near_misses=misses,
        beyond_tests=str(entry.get("beyond_tests", "")),
        **texts,
    )
