"""What `theorems` returns."""

from collections import Counter
from dataclasses import asdict, dataclass, field, fields
from typing import Any, Literal, get_args

from capverify.errors import InputError
from capverify.figures.text_table import Table, as_html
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
FORMAT, VERSION = "capverify-theorems", 1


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


@dataclass(frozen=True, repr=False)
class Ledger:
    """The verdicts on some claims, in the order of their ids."""

    claims: tuple[Finding, ...]

    @property
    def status(self) -> Status:
        each = {claim.status for claim in self.claims}
        return "failed" if "failed" in each else "undecided" if "undecided" in each else "passed"

    @property
    def counts(self) -> dict[str, int]:
        """The claims of each verdict, and how many of the proved ones rest on a tested claim."""
        counts = Counter(claim.verdict for claim in self.claims)
        resting = sum(bool(claim.rests_on_tested) for claim in self.claims)
        return {v: counts[v] for v in get_args(Verdict)} | {"rests_on_tested": resting}

    @property
    def errors(self) -> dict[Severity, int]:
        """The errors of each severity. One that several claims share counts once."""
        own_last = sorted(self.claims, key=lambda claim: claim.same_error_as is None)
        counts = Counter({c.same_error_as or c.id: c.severity for c in own_last}.values())
        return {severity: counts[severity] for severity in SEVERITIES}

    def headline(self) -> str:
        counts, remarks = self.counts, dict.fromkeys(get_args(Verdict), "")
        if resting := counts["rests_on_tested"]:
            remarks["proved"] = f" ({resting} resting on tested claims)"
        if errors := [f"{n} {SEVERITIES[kind][n > 1]}" for kind, n in self.errors.items() if n]:
            remarks["refuted"] = f" (errors: {', '.join(errors)})"
        verdicts = ", ".join(f"{counts[v]} {v}{more}" for v, more in remarks.items() if counts[v])
        unexpected = sum(not claim.as_expected for claim in self.claims)
        answer = f"{unexpected} NOT as expected" if unexpected else "all as expected"
        return f"{len(self.claims)} claim{'s' * (len(self.claims) != 1)}, {answer}: {verdicts}"

    def tables(self) -> list[Table]:
        """Titles, headers and rows of text."""
        verdicts = [
            [c.id, c.label, c.expected, c.evidence, ", ".join(c.rests_on)] for c in self.claims
        ]
        refuted = [
            [c.id, c.counterexample.statement, str(c.counterexample)]
            for c in self.claims
            if c.counterexample
        ]
        misses = [[c.id, *asdict(miss).values()] for c in self.claims for miss in c.near_misses]
        tables: list[Table] = [
            ("Verdicts", ["Claim", "Verdict", "Expected", "Evidence", "Rests on"], verdicts),
            ("Counterexamples", ["Claim", "Statement", "Counterexample"], refuted),
            ("Near misses", ["Claim", "Change", "Verdict", "Evidence"], misses),
        ]
        return [table for table in tables if table[2]]

    def summary(self) -> str:
        """A line for each claim. A long list has details only of the refuted and unexpected."""
        lines = [self.headline()]
        for claim in self.claims:
            surprise = claim.surprise.replace("expected", "  EXPECTED")
            qualifier = f"  ({claim.qualifier})" * bool(claim.qualifier)
            lines.append(f"  {claim.verdict:<9} {claim.id}{qualifier}{surprise}")
            if surprise or len(self.claims) <= 20:
                lines += [f"{'':14}{line}" for line in claim.details()]
            elif claim.counterexample:
                lines.append(f"{'':14}{claim.counterexample}")
        return "\n".join(lines)

    __str__ = summary

    def __repr__(self) -> str:
        return f"<Ledger of {self.headline()}>"

    def _repr_html_(self) -> str:
        return as_html([self.headline()], self.tables())

    def to_dict(self) -> dict[str, Any]:
        claims = [claim.to_dict() for claim in self.claims]
        head = {"format": FORMAT, "version": VERSION, "status": self.status}
        return head | {"counts": self.counts, "errors": self.errors, "claims": claims}

    @classmethod
    def from_dict(cls, content: Any) -> "Ledger":
        """Read back what `to_dict` gave. Certificates are not part of it."""
        try:
            if (content["format"], content["version"]) != (FORMAT, VERSION):
                raise ValueError("another format or version")
            return cls(tuple(map(_finding, content["claims"])))
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise InputError(f"not the output of `capverify theorems --json`: {error}.") from None


def _finding(entry: dict[str, Any]) -> Finding:
    """Keys that came after the first release may be missing."""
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
