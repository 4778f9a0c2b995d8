"""The catalogue of bundled instances."""

from dataclasses import asdict, dataclass
from html import escape
from pathlib import Path
from typing import Any

from capverify.formats.bundled import bundled_paths
from capverify.formats.reading import open_file

_HEADINGS = ("name", "cells", "channels", "description")


@dataclass(frozen=True)
class Entry:
    """One bundled instance. Its name is accepted wherever an instance file is."""

    name: str
    cells: int
    channels: int
    description: str
    path: str


@dataclass(frozen=True)
class Catalogue:
    entries: tuple[Entry, ...]

    def summary(self) -> str:
        width = max(len(entry.name) for entry in self.entries)
        lines = [f"{a:<{width}}  {b:>5}  {c:>8}  {d}" for a, b, c, d in (_HEADINGS, *self._rows())]
        folder = Path(self.entries[0].path).parent
        return "\n".join((*lines, "", f"The files, and sample plans, are in {folder}"))

    __str__ = summary

    def to_dict(self) -> dict[str, Any]:
        return {"instances": [asdict(entry) for entry in self.entries]}

    def _repr_html_(self) -> str:
        head = "".join(f"<th>{heading}</th>" for heading in _HEADINGS)
        rows = ("".join(f"<td>{escape(text)}</td>" for text in row) for row in self._rows())
        return f"<table>{''.join(f'<tr>{row}</tr>' for row in (head, *rows))}</table>"

    def _rows(self) -> list[tuple[str, str, str, str]]:
        return [(e.name, str(e.cells), str(e.channels), e.description) for e in self.entries]


def instances() -> Catalogue:
    """List the instances that ship with capverify."""
    return Catalogue(tuple(_entry(name, path) for name, path in bundled_paths().items()))


def _entry(name: str, path: Path) -> Entry:
    opened = open_file(path)
    instance = opened.instance()
    # A table describes itself in its title line.
    title = opened.text.partition("\n")[0]
    description = title if opened.is_table else opened.document[0]["description"]
    return Entry(name, len(instance.cells), sum(instance.demands), description, str(path))
