"""Formats that are known by their suffix or their look, and are not read."""

import re
from dataclasses import dataclass
from pathlib import Path

from capverify.errors import InputError

_AS_TABLE = "Save it as .xlsx or CSV."
_AS_GRAPH = "Read it with NetworkX and pass the graph, or write it as DIMACS."
_AS_OWN = "Write its cells and separations as CSV or TOML."


@dataclass(frozen=True)
class _Foreign:
    """`look` is a pattern for the start of the file."""

    name: str
    advice: str
    suffixes: str
    look: bytes


_KNOWN = (
    _Foreign("an old .xls workbook, or one with a password", _AS_TABLE, "", rb"\A\xd0\xcf\x11\xe0"),
    _Foreign("an OpenDocument file", _AS_TABLE, ".fods", rb"(?s)\APK.{28}mimetype.{0,40}opendoc"),
    _Foreign("a binary workbook or a Numbers file", _AS_TABLE, ".xlsb .numbers", b""),
    _Foreign("a PDF", _AS_OWN, "", rb"\A%PDF-"),
    _Foreign("compressed with gzip", "Unpack it first.", "", rb"\A\x1f\x8b"),
    _Foreign(
        "MiniZinc data",
        _AS_OWN,
        ".dzn .mzn",
        rb"(?m)^[ \t]*+\w++\s*+=\s*+(?:array[1-6]d\(|\[\||\[\s*+\{)|"
        rb"^[ \t]*+(?:n|num|nb|max|min)_\w++\s*+=\s*+[0-9]++\s*+;",
    ),
    _Foreign(
        "a ROADEF FAPP instance, with polarisations and levels of relaxation",
        _AS_OWN,
        "",
        rb"(?m)^(?:DM(?: ++[0-9]++){2}\s++){2}|^TR(?: ++-?[0-9]++){3}\s++(?:TR|C[IED]) ",
    ),
    _Foreign("a directed graph in digraph6", _AS_GRAPH, ".d6", rb"\A>>digraph6<<"),
    _Foreign("GraphML or GEXF", _AS_GRAPH, ".graphml .gexf", rb"<(?:graphml|gexf)\b"),
    _Foreign("GML", _AS_GRAPH, ".gml", rb"(?m)^graph\s++\[\s++[a-z]"),
    _Foreign("a Graphviz graph", _AS_GRAPH, ".dot .gv", rb"\A(?:strict )?(?:di)?graph [^\n{]*+\{"),
    _Foreign("a Matrix Market file", _AS_OWN, ".mtx", rb"\A%%MatrixMarket"),
    _Foreign("XML", _AS_OWN, "", rb"\A(?:\xef\xbb\xbf)?\s*+<\?xml"),
)
_ASSIGNMENT = re.compile(r"^[ \t]*+\w++[ \t]*+=[^=;]*+;[ \t]*+(?:%.*+)?$", re.MULTILINE)


def refuse_foreign(path: Path, data: bytes, suffix: str) -> None:
    for known in _KNOWN:
        named = suffix in known.suffixes.split()
        if named or (
            known.look and suffix not in (".toml", ".json") and re.search(known.look, data[:20_000])
        ):
            raise InputError(f"{path}: is {known.name}, which is not read. {known.advice}")


def looks_like_minizinc(text: str) -> bool:
    """Printed vectors look much the same, so ask this only of a text that could not be read."""
    return len(_ASSIGNMENT.findall(text[:20_000])) > 1
