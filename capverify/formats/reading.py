"""Finding a file, telling its format and handing it to that format's reader."""

import os
import re
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, Literal

from capverify.errors import InputError
from capverify.files import PathLike
from capverify.formats.bundled import bundled_paths
from capverify.formats.celar import FILES, read_celar
from capverify.formats.dimacs import PROBLEM_LINE, read_dimacs
from capverify.formats.documents import Document, parse_json, parse_toml
from capverify.formats.names import suggestion
from capverify.formats.native import from_document
from capverify.formats.plans import plan_from_document
from capverify.formats.text import decode, read_bytes
from capverify.model.instance import Instance
from capverify.model.plan import Plan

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

    def instance(self) -> Instance:
        if self.format == "dimacs":
            return read_dimacs(self.text, str(self.path), self.path.stem)
        data, document = self.document
        return from_document(data, self.path.stem, document)

    def plan(self, instance: Instance | None) -> Plan:
        return plan_from_document(*self.document, instance)


def open_file(path: Path) -> Opened:
    """Tell the format by the suffix, or failing that by the content."""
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
