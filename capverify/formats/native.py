"""capverify's own instance format, which is the same in TOML and JSON. See docs/formats.md."""

from typing import Any

from capverify.formats.documents import Document, Keys
from capverify.formats.draft import Draft
from capverify.formats.matrix import place_triangle, set_matrix
from capverify.formats.origin import shown
from capverify.model.instance import Instance

VERSION = 1
_KEYS = (
    *("version", "name", "description", "objective", "geometry", "cosite", "allowed", "blocked"),
    *("cells", "separations", "matrix", "reuse", "distances"),
)
_CELL_KEYS = ("name", "demand", "cosite", "position", "allowed", "blocked", "presets")
_RULE_KEYS = ("distance", "squared_distance", "separation")


def from_document(data: object, name: str) -> Instance:
    """Make the instance of parsed TOML or JSON. `name` serves if the data gives none."""
    return draft_from_document(data, name, Document(name)).finish()


def draft_from_document(data: object, name: str, document: Document) -> Draft:
    _require_version(data, document)
    top = document.table(data, (), _KEYS)
    for key in ("name", "description"):
        if not isinstance(top.get(key, ""), str):
            raise document.error((key,), f"the {key} is {shown(top[key])}; it must be text.")
    if not top.get("name", "").isprintable():
        raise document.error(("name",), "the name must be one line of printable text.")
    if "cells" not in top:
        raise document.error(None, 'has no "cells", so it is not an instance.')
    if "matrix" in top and "reuse" in top:
        raise document.error(("reuse",), 'give "matrix" or "reuse", not both.')
    draft = Draft(document, top.get("name") or name)
    if "objective" in top:
        draft.set_objective(top["objective"], ("objective",))
    if "geometry" in top:
        draft.sites.set_geometry(top["geometry"], ("geometry",))
    _read_shared_keys(draft, None, top, ())
    _read_cells(draft, document, top["cells"])
    for key, enter in (("separations", draft.set_separation), ("distances", draft.set_distance)):
        for place, entry in document.items(top.get(key, []), (key,)):
            if not isinstance(entry, list) or len(entry) != 3:
                raise document.error(place, 'expected two cells and a number: ["A", "B", 2].')
            enter(draft.find(entry[0], place), draft.find(entry[1], place), entry[2], place)
    if "matrix" in top:
        _read_matrix(draft, document, top["matrix"])
    for place, entry in document.items(top.get("reuse", []), ("reuse",)):
        _read_rule(draft, document.table(entry, place, _RULE_KEYS), place)
    return draft


def _require_version(data: object, document: Document) -> None:
    """Look at the version first: a later format may have keys that this one would refuse."""
    for key, value in data.items() if isinstance(data, dict) else ():
        if key.lower() == "version":
            version = document.whole(value, (key,), "the format version", 1, 10**18)
            if version > VERSION:
                raise document.error(
                    (key,),
                    f"the format version is {version}, and this capverify reads version "
                    f"{VERSION}. Upgrade capverify.",
                )


def _read_shared_keys(draft: Draft, v: int | None, table: dict[str, Any], place: Keys) -> None:
    readers = {
        "cosite": draft.set_cosite,
        "allowed": draft.set_allowed,
        "blocked": draft.set_blocked,
    }
    for key, enter in readers.items():
        if key in table:
            enter(v, table[key], (*place, key))


def _read_cells(draft: Draft, document: Document, cells: object) -> None:
    if isinstance(cells, dict):
        for name, entry in cells.items():
            place: Keys = ("cells", name)
            if name in _KEYS:
                raise document.error(
                    place,
                    f'"{name}" stands among the cells. In TOML, put it above [cells]. '
                    'For a cell of that name, write "cells" as a list.',
                )
            v = draft.add_cell(name, place)
            if isinstance(entry, dict):
                _read_cell(draft, v, document.table(entry, place, _CELL_KEYS[1:]), place)
            else:
                draft.set_demand(v, entry, place)
        return
    for place, entry in document.items(cells, ("cells",)):
        table = document.table(entry, place, _CELL_KEYS)
        if "name" not in table:
            raise document.error(place, 'this cell has no "name".')
        _read_cell(draft, draft.add_cell(table["name"], place), table, place)


def _read_cell(draft: Draft, v: int, table: dict[str, Any], place: Keys) -> None:
    if "demand" not in table:
        raise draft.origin.error(place, f'{shown(draft.cells[v])} has no "demand".')
    draft.set_demand(v, table["demand"], (*place, "demand"))
    _read_shared_keys(draft, v, table, place)
    if "presets" in table:
        draft.set_presets(v, table["presets"], (*place, "presets"))
    if "position" in table:
        position, place = table["position"], (*place, "position")
        if not isinstance(position, list) or len(position) != 2:
            raise draft.origin.error(place, "a position is a list of two numbers.")
        draft.sites.set_position(v, position[0], position[1], place)


def _read_matrix(draft: Draft, document: Document, matrix: object) -> None:
    written = []
    for place, row in document.items(matrix, ("matrix",)):
        if not isinstance(row, list):
            raise document.error(place, f"a row of the matrix is a list, not {shown(row)}.")
        written.append(row)
    size = len(draft.cells)
    rows = place_triangle(written, size)
    if rows is None:
        odd = [("matrix", i) for i, row in enumerate(written) if len(row) != size]
        raise document.error(
            odd[0] if odd else ("matrix",),
            f"the matrix of {size} cells must have {size} rows of {size} numbers, "
            "or be one triangle.",
        )
    shifts = [len(row) - len(own) for row, own in zip(rows, written, strict=True)]
    set_matrix(draft, rows, range(size), range(size), lambda i, j: ("matrix", i, j - shifts[i]))


def _read_rule(draft: Draft, rule: dict[str, Any], place: Keys) -> None:
    squared = "squared_distance" in rule
    if squared == ("distance" in rule) or "separation" not in rule:
        raise draft.origin.error(
            place, 'a reuse rule has "separation" and one of "distance" and "squared_distance".'
        )
    distance = rule["squared_distance" if squared else "distance"]
    draft.sites.add_rule(distance, rule["separation"], place, squared=squared)
