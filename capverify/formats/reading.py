"""Finding a file, telling its format and handing it to that format's reader."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from capverify.errors import InputError
from capverify.formats.bundled import bundled_paths
from capverify.formats.celar import FILES, read_celar
from capverify.formats.dimacs import PROBLEM_LINE, read_dimacs
from capverify.formats.documents import Document, parse_json, parse_toml
from capverify.formats.names import suggestion
from capverify.formats.native import draft_from_document
from capverify.formats.plans import is_plan_document, plan_from_document
from capverify.formats.reuse import Reuse
from capverify.formats.tables.delimited import read_delimited
from capverify.formats.tables.instance import draft_from_tables, has_separations
from capverify.formats.tables.plan import has_plan_header, plan_from_tables
from capverify.formats.tables.sheets import Grid, Sheet
from capverify.formats.tables.workbook import read_workbook
from capverify.formats.text import decode, read_bytes
from capverify.model.instance import Instance
from capverify.model.plan import Plan
from capverify.runtime.files import PathLike

Format = Literal["dimacs", "toml", "json", "table", "workbook"]

_SUFFIXES: dict[str, Format] = {
    ".col": "dimacs",
    ".dimacs": "dimacs",
    ".toml": "toml",
    ".json": "json",
    ".csv": "table",
    ".tsv": "table",
}
_TOML_START = re.compile(r"^[ \t]*+(?:(?:version|cells)[ \t]*=|\[+(?:cells|plan)\b)", re.MULTILINE)


@dataclass(frozen=True)
class Opened:
    """A file's content. It is read only once, since it may come from a pipe."""

    path: Path
    format: Format
    text: str = ""
    data: bytes = b""

    @cached_property
    def document(self) -> tuple[Any, Document]:
        return (parse_toml if self.format == "toml" else parse_json)(self.text, str(self.path))

    @property
    def is_table(self) -> bool:
        return self.format in ("table", "workbook")

    def sheets(self, titled: bool = False) -> list[Sheet]:
        """With `titled`, places name this file, for use beside the sheets of another."""
        label = str(self.path)
        if self.format == "workbook":
            return read_workbook(self.data, label, f"with {label}, " if titled else "")
        if self.format != "table":
            raise InputError(f"{label}: is not a table. Give a CSV, TSV, xlsx or text file.")
        return [read_delimited(self.text, label, f"with {label}" if titled else "")]

    @cached_property
    def grid(self) -> Grid:
        return Grid(str(self.path), self.sheets())

    def instance(self) -> Instance:
        try:
            return self.instance_and_rules()[0]
        except InputError as error:
            # Only a grid that was read is cached. Asking for one that failed would parse it again.
            if "grid" in vars(self) and self.holds_plan():
                raise InputError(f"{error} Is this a plan? An instance is needed here.") from None
            raise

    def instance_and_rules(self, extra: Sequence[Sheet] = ()) -> tuple[Instance, list[Reuse]]:
        """The instance, and the reuse rules that the file gave. `extra` completes a table."""
        name = self.path.stem
        with _within_memory(self.path):
            if self.format == "dimacs":
                return read_dimacs(self.text, str(self.path), name), []
            if self.is_table:
                grid = Grid(str(self.path), [*self.sheets(), *extra]) if extra else self.grid
                draft = draft_from_tables(grid, name)
            else:
                draft = draft_from_document(self.document[0], name, self.document[1])
            return draft.finish(), [rule for rule, _ in draft.sites.rules]

    def plan(self, instance: Instance | None) -> Plan:
        with _within_memory(self.path):
            if self.format == "dimacs":
                raise InputError(f"{self.path}: is a DIMACS instance, not a plan.")
            if self.is_table:
                return plan_from_tables(self.grid, instance)
            return plan_from_document(*self.document, instance)

    def holds_plan(self) -> bool:
        """Whether the content is a plan rather than an instance."""
        with _within_memory(self.path):
            if self.is_table:
                return has_plan_header(self.grid) and not has_separations(self.grid)
            return self.format != "dimacs" and is_plan_document(self.document[0])


@contextmanager
def _within_memory(path: Path) -> Iterator[None]:
    try:
        yield
    except MemoryError:
        raise InputError(f"{path}: is too large to read in the memory available.") from None


def open_file(path: Path) -> Opened:
    """Tell the format by the suffix, or failing that by the content."""
    if path.suffix.lower() == ".capcert":
        raise InputError(f"{path}: is a certificate, which `capverify check` reads.")
    data = read_bytes(path)
    if data.startswith(b"PK\x03\x04"):
        return Opened(path, "workbook", data=data)
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(
            f"{path}: is an old .xls workbook, or one with a password. Save it as .xlsx or CSV."
        )
    text = decode(data, str(path))
    if not text or text.isspace():
        raise InputError(f"{path}: is empty.")
    return Opened(path, _SUFFIXES.get(path.suffix.lower()) or _sniff(text), text)


def _sniff(text: str) -> Format:
    if re.match(r"\s*+\{", text):
        return "json"
    if PROBLEM_LINE.search(text):
        return "dimacs"
    return "toml" if _TOML_START.search(text) else "table"


def locate(source: PathLike) -> Path:
    """The file or folder of that name, or else the bundled instance."""
    if not isinstance(source, str | os.PathLike) or source == "":
        raise InputError(f"expected a file, a folder or a bundled name, not {source!r:.60}.")
    path = Path(source)
    bundled = bundled_paths()
    name = str(path).lower()
    # A folder that merely shares a bundled name, such as one for results, does not hide it.
    if name in bundled and not any(
        os.path.isfile(own) for own in (path, path / FILES[0], path / FILES[0].upper())
    ):
        return bundled[name]
    if not os.path.exists(path):
        hint = suggestion(name, bundled) or " `capverify instances` lists the bundled ones."
        raise InputError(f"{source}: no such file, folder or bundled instance.{hint}")
    if path.name.lower() in FILES and set(FILES) <= {p.name.lower() for p in path.parent.glob("*")}:
        raise InputError(f"{source}: is one file of a CELAR instance. Give its folder.")
    return path


def read(source: PathLike) -> Instance:
    """Read an instance from a file, a CELAR folder or a bundled name such as "philadelphia-p1".

    Raises InputError, with the place and the cause, for anything malformed or ambiguous.
    """
    path = locate(source)
    return read_celar(path) if path.is_dir() else open_file(path).instance()


def read_plan(path: PathLike, instance: Instance | None = None) -> Plan:
    """Read a plan: each cell's name, to its increasing channels.

    With an instance, the plan has exactly its cells, in its order, and an unknown cell is an
    InputError. Whether the plan is valid is for `certify` to say.
    """
    return open_file(Path(path)).plan(instance)
