"""What a batch did."""

from collections import Counter
from dataclasses import asdict, dataclass
from typing import Any

from capverify.figures.text_table import aligned, as_html

SETTLED = ("optimal", "infeasible")
_SHOWN = ["instance", "status", "span", "highest", "bound", "seconds", "note"]


@dataclass(frozen=True)
class Entry:
    """One instance, named by its path within the folder.

    `status` is that of its checked certificate. Without one it is "error" (the file cannot be
    used), "failed" (solving crashed or hung) or "rejected" (by the checker), and `message` says
    why. `reused` certificates are from an earlier run, and have no `seconds`.
    """

    instance: str
    status: str
    span: int | None = None
    highest: int | None = None
    lower_bound: int | None = None
    seconds: float | None = None
    reused: bool = False
    certificate: str | None = None
    message: str = ""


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
        table = aligned(_SHOWN, self._rows(), left=(0, 1, 6))
        return f"{self._headline()}\n\n{table}\n\nThis table is saved as {self.table}."

    def to_dict(self) -> dict[str, Any]:
        entries = [asdict(entry) for entry in self.entries]
        return {"counts": self.counts, "entries": entries, "table": self.table}

    def _repr_html_(self) -> str:
        return as_html([], [(self._headline(), _SHOWN, self._rows())])

    def _headline(self) -> str:
        settled = sum(entry.status in SETTLED for entry in self.entries)
        counts = ", ".join(f"{count:,} {status}" for status, count in self.counts.items())
        return f"{settled:,} of {len(self.entries):,} settled ({counts})"

    def _rows(self) -> list[list[str]]:
        return [
            [
                entry.instance,
                entry.status,
                *(
                    "-" if figure is None else str(figure)
                    for figure in (entry.span, entry.highest, entry.lower_bound, entry.seconds)
                ),
                " ".join(entry.message.split()) or ("from an earlier run" if entry.reused else ""),
            ]
            for entry in self.entries
        ]
