"""What `theorems` returns."""

from collections import Counter
from dataclasses import dataclass, field, fields
from typing import Any, Literal, get_args

from capverify.errors import InputError
from capverify.figures.text_table import Table, as_html
from capverify.formats.native import from_document
from capverify.formats.native_writer import to_document
from capverify.model.instance import Instance
from capverify.model.plan import Plan

Verdict = Literal["proved", "tested", "refuted", "cited", "undecided", "vacuous"]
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
class Finding:
    """One claim's verdict. `evidence` says how it was reached, and on which range."""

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

    @property
    def as_expected(self) -> bool:
        return self.verdict == self.expected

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
        return lines

    def to_dict(self) -> dict[str, Any]:
        entries = {entry.name: getattr(self, entry.name) for entry in fields(self)}
        example = self.counterexample and self.counterexample.to_dict()
        return entries | {"counterexample": example, "rests_on": list(self.rests_on)}


@dataclass(frozen=True, repr=False)
class Ledger:
    """The verdicts on some claims, in the order of their ids."""

    claims: tuple[Finding, ...]

    @property
    def status(self) -> Literal["passed", "failed", "undecided"]:
        unexpected = {claim.verdict for claim in self.claims if not claim.as_expected}
        if not unexpected:
            return "passed"
        return "undecided" if unexpected == {"undecided"} else "failed"

    def headline(self) -> str:
        counts = Counter(claim.verdict for claim in self.claims)
        verdicts = ", ".join(f"{counts[v]} {v}" for v in get_args(Verdict) if counts[v])
        unexpected = sum(not claim.as_expected for claim in self.claims)
        answer = f"{unexpected} NOT as expected" if unexpected else "all as expected"
        return f"{len(self.claims)} claim{'s' * (len(self.claims) != 1)}, {answer}: {verdicts}"

    def tables(self) -> list[Table]:
        """Titles, headers and rows of text."""
        verdicts = [
            [c.id, c.verdict, c.expected, c.evidence, ", ".join(c.rests_on)] for c in self.claims
        ]
        refuted = [
            [c.id, c.counterexample.statement, str(c.counterexample)]
            for c in self.claims
            if c.counterexample
        ]
        tables: list[Table] = [
            ("Verdicts", ["Claim", "Verdict", "Expected", "Evidence", "Rests on"], verdicts),
            ("Counterexamples", ["Claim", "Statement", "Counterexample"], refuted),
        ]
        return [table for table in tables if table[2]]

    def summary(self) -> str:
        """A line for each claim. A long list has details only of the refuted and unexpected."""
        lines = [self.headline()]
        for claim in self.claims:
            surprise = "" if claim.as_expected else f"  EXPECTED {claim.expected}"
            lines.append(f"  {claim.verdict:<9} {claim.id}{surprise}")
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
        return {"format": FORMAT, "version": VERSION, "status": self.status, "claims": claims}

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
    if not {entry["verdict"], entry["expected"]} <= set(get_args(Verdict)):
        raise ValueError("an unknown verdict")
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
        **texts,
    )
