"""What `theorems` returns."""

from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any, get_args

from capverify.errors import InputError
from capverify.figures.text_table import Table, as_html
from capverify.ledger.finding import (
    SEVERITIES,
    Counterexample,
    Finding,
    Severity,
    Status,
    Verdict,
    read_finding,
)

__all__ = ["Counterexample", "Finding", "Ledger"]

FORMAT, VERSION = "capverify-theorems", 1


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
            return cls(tuple(map(read_finding, content["claims"])))
        except (KeyError, TypeError, ValueError, AttributeError) as error:
            raise InputError(f"not the output of `capverify theorems --json`: {error}.") from None
