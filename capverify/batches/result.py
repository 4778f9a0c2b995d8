"""What a batch did."""

from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any

from capverify.checker.network import EXTENTS
from capverify.figures.text_table import aligned, as_html
from capverify.model.scale import Number

SETTLED = ("optimal", "infeasible")


@dataclass(frozen=True)
class Entry:
    """One instance, named by its path within the folder.

    `status` is that of its checked certificate. Without one it is "error" (the file cannot be
    used), "failed" (solving crashed or hung) or "rejected" (by the checker), and `message` says
    why. `reused` certificates are from an earlier run, and have no `seconds`. `value` and
    `lower_bound` are on the `objective`; channels are in the `unit`, if there is one.
    """

    instance: str
    status: str
    span: Number | None = None
    highest: Number | None = None
    lower_bound: Number | None = None
    seconds: float | None = None
    reused: bool = False
    certificate: str | None = None
    message: str = ""
    objective: str | None = None
    value: Number | None = None
    unit: str | None = None


@dataclass(frozen=True)
class Batch:
    """The result of `batch`, in the order of the names. `table` is the summary file."""

    entries: tuple[Entry, ...]
    table: str

    def __str__(self) -> str:
        return self.summary()

    @property
    def counts(self) -> dict[str, int]:
        """How many instances have each status."""
        return dict(Counter(entry.status for entry in self.entries).most_common())

    def summary(self) -> str:
        headings, rows = self._table()
        table = aligned(headings, rows, left=(0, 1, len(headings) - 1))
        return f"{self._headline()}\n\n{table}\n\nThis table is saved as {self.table}."

    def to_dict(self) -> dict[str, Any]:
        entries = [asdict(entry) for entry in self.entries]
        return {"counts": self.counts, "entries": entries, "table": self.table}

    def _repr_html_(self) -> str:
        return as_html([], [(self._headline(), *self._table())])

    def _headline(self) -> str:
        settled = sum(entry.status in SETTLED for entry in self.entries)
        counts = ", ".join(f"{count:,} {status}" for status, count in self.counts.items())
        return f"{settled:,} of {len(self.entries):,} settled ({counts})"

    def _table(self) -> tuple[list[str], list[list[str]]]:
        """The objective and the unit get columns only where they say something."""
        columns = {"instance": "instance", "status": "status", "span": "span", "highest": "highest"}
        if any(entry.unit for entry in self.entries):
            columns["unit"] = "unit"
        if any(entry.objective not in (None, *EXTENTS) for entry in self.entries):
            columns |= {"objective": "objective", "value": "value"}
        columns |= {"bound": "lower_bound", "seconds": "seconds"}
        rows = [
            [
                *(
                    "-" if (x := getattr(entry, key)) is None else str(x)
                    for key in columns.values()
                ),
                " ".join(entry.message.split()) or ("from an earlier run" if entry.reused else ""),
            ]
            for entry in self.entries
        ]
        return [*columns, "note"], rows
