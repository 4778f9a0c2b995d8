"""What a cross-check found."""

import json
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Literal

from capverify.campaign.answer import Kind
from capverify.errors import InputError
from capverify.figures.text_table import Table, aligned, as_html
from capverify.formats.native import from_document
from capverify.formats.native_writer import to_document
from capverify.model.instance import Instance

FORMAT = "capverify-crosscheck"
VERSION = 1
_LONGEST_SHOWN = 600

Status = Literal["passed", "failed", "undecided"]
FaultKind = Literal["bound-too-high", "invalid-plan", "wrong-optimum", "error"]


@dataclass(frozen=True)
class MethodRecord:
    """How one method fared. Each examined instance is in exactly one of the first five counts.

    `unconfirmed` answers had no optimum to be compared with, and `tight` ones equalled it. The
    ratios are of the method's value to the optimum, over the optima above 0.
    """

    name: str
    kind: Kind
    passed: int
    failed: int
    skipped: int
    timed_out: int
    unconfirmed: int
    tight: int
    mean_ratio: float | None
    worst_ratio: float | None


@dataclass(frozen=True)
class Disagreement:
    """One way in which one method failed, on `count` instances.

    The first of them was `found_on`, and `instance` is what it shrank to. `message` is about that.
    """

    method: str
    kind: FaultKind
    message: str
    found_on: str
    count: int
    minimal: bool
    instance: Instance
    file: str | None

    def __str__(self) -> str:
        instance = self.instance
        lines = [
            f"{self.method} failed on {self.count:,} instance(s), first on {self.found_on}",
            f"  shrunk to    {sum(instance.demands)} channel(s) in {len(instance.cells)} cell(s)"
            + ("" if self.minimal else ", as far as the time allowed"),
            f"  there        {self.message}",
        ]
        if self.file is not None:
            lines.append(f"  saved as     {self.file}")
        elif len(document := json.dumps(to_document(instance))) <= _LONGEST_SHOWN:
            lines.append(f"  instance     {document}")
        return "\n".join(lines)


@dataclass(frozen=True, repr=False)
class Campaign:
    """The result of `crosscheck`. It is true only if it passed, so a test can assert it."""

    status: Status
    seed: int
    instances: int
    examined: int
    settled: int
    infeasible: int
    families: dict[str, int]
    seconds: float
    methods: tuple[MethodRecord, ...]
    disagreements: tuple[Disagreement, ...]

    def __bool__(self) -> bool:
        return self.status == "passed"

    def __repr__(self) -> str:
        return f"<Campaign {self.headline()}>"

    def __str__(self) -> str:
        return self.summary()

    def headline(self) -> str:
        if self.disagreements:
            wrong = ", ".join(dict.fromkeys(found.method for found in self.disagreements))
            return f"failed: {wrong} went wrong among {self.examined:,} instance(s)"
        text = f"{self.status}: no disagreement on {self.examined:,} instance(s)"
        if self.examined < self.instances:
            return f"{text}; {self.instances - self.examined:,} more were not reached"
        if self.settled < self.examined:
            return f"{text}; {self.examined - self.settled:,} of them have no settled optimum"
        if self.status == "undecided":
            return f"{text}, but a method ran out of time or was never compared"
        silent = sum(m.skipped + m.timed_out for m in self.methods if m.kind == "engine")
        return f"{text}; {silent:,} engine run(s) timed out or were skipped" if silent else text

    def tables(self) -> list[Table]:
        """The engines' agreement, and how tight the bounds and heuristics are."""
        tables = []
        for kind in ("engine", "bound", "heuristic"):
            header = [kind, "passed", "failed", "skipped", "timed out", "no optimum"]
            width = len(header) if kind == "engine" else None
            rows = [_row(record)[:width] for record in self.methods if record.kind == kind]
            header = [*header, "tight", "mean", "worst"][:width]
            tables.append((f"{kind.capitalize()}s", header, rows))
        return tables

    def summary(self) -> str:
        families = ", ".join(f"{count:,} {name}" for name, count in self.families.items())
        head = [
            self.headline(),
            f"  instances    {families or 'none'} (seed {self.seed})",
            f"  settled      {self.settled:,}, of which {self.infeasible:,} infeasible",
        ]
        return "\n\n".join(
            [
                "\n".join(head),
                *map(str, self.disagreements),
                *(aligned(header, rows) for _, header, rows in self.tables()),
                "tight: share of passed that equal the optimum; mean, worst: value / optimum",
            ]
        )

    def _repr_html_(self) -> str:
        return as_html([self.headline(), *map(str, self.disagreements)], self.tables())

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "version": VERSION,
            **vars(self),
            "methods": [asdict(record) for record in self.methods],
            "disagreements": [
                {**vars(found), "instance": to_document(found.instance)}
                for found in self.disagreements
            ],
        }

    @classmethod
    def from_dict(cls, data: Any) -> "Campaign":
        """Read back what `to_dict` or --json gave."""
        if not isinstance(data, Mapping) or data.get("format") != FORMAT:
            raise InputError("not the output of `capverify crosscheck --json`.")
        if data.get("version") != VERSION:
            raise InputError(f"cross-check format {data.get('version')!r} is not known here.")
        try:
            fields = {key: value for key, value in data.items() if key not in ("format", "version")}
            fields["methods"] = tuple(MethodRecord(**record) for record in data["methods"])
            fields["disagreements"] = tuple(
                Disagreement(**{**found, "instance": from_document(found["instance"], "instance")})
                for found in data["disagreements"]
            )
            campaign = cls(**fields)
            campaign.summary()  # Formatting every figure shows that each is one.
        except (AttributeError, KeyError, TypeError, ValueError) as error:
            raise InputError(f"the cross-check result is damaged: {error}") from None
        return campaign


def _row(record: MethodRecord) -> list[str]:
    counts = (record.passed, record.failed, record.skipped, record.timed_out, record.unconfirmed)
    # Rounded down, so that 100% means every one.
    tight = f"{100 * record.tight // record.passed}%" if record.passed else "-"
    ratios = ("-" if r is None else f"{r:.3f}" for r in (record.mean_ratio, record.worst_ratio))
    return [record.name, *(f"{count:,}" for count in counts), tight, *ratios]
