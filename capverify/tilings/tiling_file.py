"""The JSON file that holds a tiling with its lattice and distances."""

import json
from collections.abc import Callable
from dataclasses import replace
from typing import Any, TypeVar

from capverify.errors import InputError
from capverify.formats.documents import Document, parse_json
from capverify.formats.text import read_text
from capverify.model.limits import MAX_LISTED_CHANNEL
from capverify.runtime.files import PathLike, write_atomically
from capverify.tilings import parsing
from capverify.tilings.constraints import Constraints
from capverify.tilings.roots import root_text
from capverify.tilings.sites import Sites
from capverify.tilings.sublattices import Sublattice
from capverify.tilings.tiling import Tiling, require_small

FORMAT, VERSION = "capverify-tiling", 1
_REQUIRED = ("format", "version", "lattice", "distances", "period", "labels")
_T = TypeVar("_T")


def sites_document(sites: Sites) -> dict[str, Any]:
    document: dict[str, Any] = {
        "gram": [str(entry) for entry in sites.form.gram],
        "offsets": [[str(x), str(y)] for x, y in sites.offsets[1:]],
    }
    if sites.axes:
        document["axes"] = [list(axis) for axis in sites.axes]
    return document


def constraints_document(constraints: Constraints) -> dict[str, Any]:
    return {
        "lattice": sites_document(constraints.sites),
        "distances": [root_text(square) for square in constraints.squares],
        "hops": constraints.hops,
    }


def rows_of(tiling: Tiling) -> list[list[int]]:
    width = tiling.period.width
    return [list(tiling.labels[i : i + width]) for i in range(0, len(tiling.labels), width)]


def tiling_document(tiling: Tiling, constraints: Constraints) -> dict[str, Any]:
    return {
        "format": FORMAT,
        "version": VERSION,
        **constraints_document(constraints),
        "period": [list(vector) for vector in tiling.period.basis],
        "labels": rows_of(tiling),
    }


def write_tiling(path: PathLike, tiling: Tiling, constraints: Constraints) -> None:
    entries = tiling_document(tiling, constraints).items()
    lines = ",\n".join(f'  "{key}": {json.dumps(value)}' for key, value in entries)
    write_atomically(path, f"{{\n{lines}\n}}\n")


def read_tiling(path: PathLike) -> tuple[Tiling, Constraints]:
    """Read a file's tiling and constraints. Whether one meets the other is not tested."""
    data, document = parse_json(read_text(path), str(path))
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise document.error(None, f'is not a tiling, which starts with "format": "{FORMAT}".')
    if type(data.get("version")) is not int or data["version"] != VERSION:
        raise document.error(("version",), f"this capverify reads tilings of version {VERSION}.")
    table = document.table(data, (), (*_REQUIRED, "hops"))
    for key in _REQUIRED:
        if key not in table:
            raise document.error(None, f'the key "{key}" is missing.')
    if not isinstance(hops := table.get("hops", False), bool):
        raise document.error(("hops",), "must be true or false.")
    sites = _sites(table["lattice"], document)
    constraints = _at(
        document,
        "distances",
        lambda: Constraints(sites, parsing.squared_distances(table["distances"]), hops),
    )
    period = _at(document, "period", lambda: parsing.sublattice(table["period"]))
    _at(document, "period", lambda: require_small(sites, period.index))
    return Tiling(sites, period, _labels(table["labels"], sites, period, document)), constraints


def _at(document: Document, key: str, read: Callable[[], _T]) -> _T:
    try:
        return read()
    except InputError as error:
        raise document.error((key,), str(error)) from None


def _sites(value: object, document: Document) -> Sites:
    if isinstance(value, str):
        return _at(document, "lattice", lambda: parsing.sites(value))
    table = document.table(value, ("lattice",), ("gram", "offsets", "axes"))
    gram, offsets = table.get("gram", ()), table.get("offsets", ())
    sites = _at(document, "lattice", lambda: parsing.sites(gram=gram, offsets=offsets))
    if "axes" not in table:
        return sites
    numbers = [
        document.real(entry, place, "a coordinate")
        for row_place, row in document.items(table["axes"], ("lattice", "axes"))
        for place, entry in document.items(row, row_place)
    ]
    if len(numbers) == 4:
        a, b, c, d = numbers
        products = zip((a * a + b * b, a * c + b * d, c * c + d * d), sites.form.gram, strict=True)
        if all(abs(got - exact) <= 1e-9 * max(sites.form.gram) for got, exact in products):
            return replace(sites, axes=((a, b), (c, d)))
    raise document.error(("lattice", "axes"), "must be two vectors with the given Gram matrix.")


def _labels(value: object, sites: Sites, period: Sublattice, document: Document) -> tuple[int, ...]:
    rows = [
        [
            document.whole(label, place, "a label", 0, MAX_LISTED_CHANNEL)
            for place, label in document.items(row, row_place)
        ]
        for row_place, row in document.items(value, ("labels",))
    ]
    count = period.height * len(sites.offsets)
    if len(rows) != count or any(len(row) != period.width for row in rows):
        raise document.error(
            ("labels",), f"this period needs {count} row(s) of {period.width} label(s)."
        )
    return tuple(label for row in rows for label in row)
