"""Finding a file, telling its format and handing it to that format's reader.

Only the readers of TOML and JSON are imported up front, to keep the start of a command short.
"""

import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Unpack

from capverify.errors import InputError
from capverify.formats import options
from capverify.formats.bundled import bundled_paths, bundled_plans
from capverify.formats.celar import FILES, read_celar
from capverify.formats.documents import Document, parse_json, parse_toml
from capverify.formats.drafting.draft import Draft
from capverify.formats.foreign import looks_like_minizinc, refuse_foreign
from capverify.formats.names import node_name, suggestion
from capverify.formats.native import draft_from_document
from capverify.formats.objects import Graph, is_graph, plain
from capverify.formats.options import Reading
from capverify.formats.origin import shown
from capverify.formats.plans import PlanDraft, PlanFile, is_plan_document, plan_from_document
from capverify.formats.reuse import Reuse
from capverify.formats.text import decode, read_bytes
from capverify.model.instance import Instance
from capverify.model.plan import Plan
from capverify.runtime.files import PathLike

if TYPE_CHECKING:
    from capverify.formats.cost259.syntax import Blocks
    from capverify.formats.tables.sheets import Grid, Sheet

Source = Instance | Graph | PathLike
Format = Literal["dimacs", "graph6", "cost259", "toml", "json", "table", "workbook"]

SUFFIXES: dict[str, Format] = {
    **dict.fromkeys((".col", ".dimacs"), "dimacs"),
    **dict.fromkeys((".g6", ".s6", ".graph6", ".sparse6"), "graph6"),
    **dict.fromkeys((".scen", ".ass"), "cost259"),
    **dict.fromkeys((".csv", ".tsv"), "table"),
    ".toml": "toml",
    ".json": "json",
}
_GRAPHS = ("dimacs", "graph6")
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

    def sheets(self, titled: bool = False) -> list["Sheet"]:
        """With `titled`, places name this file, for use beside the sheets of another."""
        label = str(self.path)
        if self.format == "workbook":
            from capverify.formats.workbooks.xlsx import read_workbook

            return read_workbook(self.data, label, f"with {label}, " if titled else "")
        if self.format != "table":
            raise InputError(f"{label}: is not a table. Give a CSV, TSV, xlsx or text file.")
        from capverify.formats.tables.delimited import read_delimited

        return [read_delimited(self.text, label, f"with {label}" if titled else "")]

    @cached_property
    def grid(self) -> "Grid":
        from capverify.formats.tables.sheets import Grid

        return Grid(str(self.path), self.sheets())

    @cached_property
    def blocks(self) -> "Blocks":
        from capverify.formats.cost259.syntax import Blocks

        return Blocks(self.text, str(self.path))

    def instance(self, reading: Reading | None = None) -> Instance:
        try:
            return self.instance_and_rules(reading or {})[0]
        except InputError as error:
            if self.format in ("table", "toml") and looks_like_minizinc(self.text):
                refuse_foreign(self.path, b"", ".dzn")
            # Only a grid that was read is cached. Asking for one that failed would parse it again.
            if "grid" in vars(self) and self.holds_plan():
                raise InputError(f"{error} Is this a plan? An instance is needed here.") from None
            raise

    def instance_and_rules(
        self, reading: Reading, extra: Sequence["Sheet"] = ()
    ) -> tuple[Instance, list[Reuse]]:
        """The instance, and the reuse rules that the file gave. `extra` completes a table."""
        with _within_memory(self.path):
            draft = self._draft(reading, extra)
            instance = draft.finish()
            return instance, draft.sites.rules_in_steps(instance.decimals)

    def _draft(self, reading: Reading, extra: Sequence["Sheet"]) -> Draft:
        label, name = str(self.path), self.path.stem
        if self.format == "dimacs":
            from capverify.formats.graphs.dimacs import draft_from_dimacs

            return draft_from_dimacs(self.text, label, name, reading)
        if self.format == "graph6":
            from capverify.formats.graphs.graph6 import draft_from_graph6

            return draft_from_graph6(self.text, label, name, reading)
        if self.format == "cost259":
            from capverify.formats.cost259.scenario import draft_from_scenario

            return draft_from_scenario(self.blocks, name, reading)
        if self.is_table:
            from capverify.formats.tables.instance import draft_from_tables
            from capverify.formats.tables.sheets import Grid

            grid = Grid(label, [*self.sheets(), *extra]) if extra else self.grid
            return draft_from_tables(grid, name, reading)
        return draft_from_document(self.document[0], name, self.document[1], reading)

    def plan(self, instance: Instance | None) -> PlanFile:
        if self.format in _GRAPHS:
            kind = "DIMACS" if self.format == "dimacs" else self.format
            raise InputError(f"{self.path}: is a {kind} instance, not a plan.")
        with _within_memory(self.path):
            if self.format == "cost259":
                from capverify.formats.cost259.assignment import plan_from_assignment

                plan_from_assignment(self.blocks, draft := PlanDraft(self.blocks, instance))
            elif self.is_table:
                from capverify.formats.tables.plan import plan_from_tables

                plan_from_tables(self.grid, draft := PlanDraft(self.grid, instance))
            else:
                plan_from_document(*self.document, draft := PlanDraft(self.document[1], instance))
            return draft.finish()

    def holds_plan(self) -> bool:
        """Whether the content is a plan rather than an instance."""
        with _within_memory(self.path):
            if self.is_table:
                from capverify.formats.tables.instance import has_separations
                from capverify.formats.tables.plan import has_plan_header

                return has_plan_header(self.grid) and not has_separations(self.grid)
            if self.format == "cost259":
                return self.blocks.kind == "ASSIGNMENT"
            return self.format not in _GRAPHS and is_plan_document(self.document[0])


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
    return opened_from(path, read_bytes(path))


def opened_from(path: Path, data: bytes) -> Opened:
    refuse_foreign(path, data, path.suffix.lower())
    if data.startswith(b"PK\x03\x04"):
        return Opened(path, "workbook", data=data)
    text = decode(data, str(path))
    if not text or text.isspace():
        raise InputError(f"{path}: is empty.")
    return Opened(path, SUFFIXES.get(path.suffix.lower()) or _sniff(text), text)


def _sniff(text: str) -> Format:
    from capverify.formats.cost259.syntax import START
    from capverify.formats.graphs.dimacs import PROBLEM_LINE
    from capverify.formats.graphs.graph6 import is_graph6

    if re.match(r"\s*+\{", text):
        return "json"
    if START.match(text):
        return "cost259"
    if is_graph6(text):
        return "graph6"
    if PROBLEM_LINE.search(text):
        return "dimacs"
    return "toml" if _TOML_START.search(text) else "table"


def locate(source: object) -> Path:
    """The file or folder of that name, or else the bundled instance."""
    if not isinstance(source, str | os.PathLike) or source == "":
        raise InputError(
            f"expected a file, a folder, a bundled name or a graph, not {source!r:.60}."
        )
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


def read(source: Source, **reading: Unpack[Reading]) -> Instance:
    """Read an instance from a file, a CELAR folder, a bundled name or a NetworkX graph.

    threshold:    the signal level or rated interference from which a pair conflicts.
    separation:   what pairs need that are linked without a number. By default 1.
    distance_two: what two cells need that are not linked, but are both linked to a third.

    Raises InputError, with the place and the cause, for anything malformed or ambiguous, and for
    an option that the source has no use for.
    """
    if isinstance(source, Instance):
        if not options.given(reading):
            return source
        from capverify.formats.native_writer import to_document

        name = source.name
        return draft_from_document(to_document(source), name, Document(name), reading).finish()
    if is_graph(source):
        from capverify.formats.graphs.networkx import draft_from_graph

        return draft_from_graph(source, reading).finish()
    path = locate(source)
    return read_celar(path, reading) if path.is_dir() else open_file(path).instance(reading)


def read_plan(path: PathLike, instance: Source | None = None) -> Plan:
    """Read a plan: each cell's name, to its increasing channels.

    With an instance, the plan has exactly its cells, in its order and its unit, and an unknown
    cell is an InputError. Whether the plan is valid is for `certify` to say.
    """
    return read_plan_file(path, None if instance is None else read(instance)).plan


def read_plan_file(path: PathLike, instance: Instance | None) -> PlanFile:
    """A file of that name wins over a bundled plan."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected a plan or its file, not {path!r:.60}.")
    bundled = None if os.path.exists(path) else bundled_plans().get(str(path).lower())
    return open_file(bundled or Path(path)).plan(instance)


def plan_from_mapping(plan: Mapping[Any, Any], instance: Instance | None, label: str) -> PlanFile:
    """Check a plan from Python, whose keys may be a graph's nodes and whose channels names."""
    draft = PlanDraft(Document(label), instance)
    for cell, channels in plan.items():
        place = (node_name(cell),)
        v = draft.cell(place[0], place, once=True)
        listed = plain(list(channels) if isinstance(channels, range) else channels)
        for channel in listed if isinstance(listed, list) else [listed]:
            whole = isinstance(channel, int) or not instance or instance.unit
            if not (draft.numbers.names.alike(channel) if isinstance(channel, str) else whole):
                raise InputError(f"{label} gives {shown(place[0])} {channel!r:.40}, not a channel.")
            draft.add(v, channel, place)
    return draft.finish()
