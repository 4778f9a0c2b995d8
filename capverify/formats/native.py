"""capverify's own instance format, which is the same in TOML and JSON. See docs/formats.md."""

from typing import Any

from capverify.formats.documents import Document, Keys
from capverify.formats.drafting.draft import CELL_KEYS, Draft
from capverify.formats.drafting.matrix import place_triangle, set_matrix
from capverify.formats.options import Reading
from capverify.formats.origin import shown
from capverify.model.instance import Instance

VERSION = 2
_SETTINGS = (
    *("objective", "geometry", "cosite", "allowed", "blocked", "band"),
    *("all_pairs", "same_site", "distance_two"),
)
_FIRST_KEYS = (
    *("version", "name", "description", *_SETTINGS[:5]),
    *("cells", "separations", "matrix", "reuse", "distances"),
)
SETTING_KEYS = ("unit", "step", "channels", *_SETTINGS)
_KEYS = tuple(dict.fromkeys((*_FIRST_KEYS, *SETTING_KEYS, "intermodulation", "old_plan")))
_CELL_KEYS = ("name", *CELL_KEYS, "position")
_GROUP_KEYS = ("products", "spacing", "cells")
_RULE_KEYS = ("distance", "squared_distance", "separation")


def from_document(data: object, name: str) -> Instance:
    """Make the instance of parsed TOML or JSON. `name` serves if the data gives none."""
    return draft_from_document(data, name, Document(name)).finish()


def draft_from_document(
    data: object, name: str, document: Document, reading: Reading | None = None
) -> Draft:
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
    draft = Draft(document, top.get("name") or name, reading)
    read_settings(draft, top)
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
    read_groups(draft, document, top.get("intermodulation", []))
    if "old_plan" in top:
        _read_old_plan(draft, top["old_plan"])
    return draft


def read_settings(draft: Draft, top: dict[str, Any]) -> None:
    for key in ("unit", "step"):
        if key in top:
            draft.set_setting(key, top[key], (key,))
    if isinstance(channels := top.get("channels", {}), dict):
        for name, channel in channels.items():
            draft.numbers.name_channel(name, channel, ("channels", name))
    else:
        draft.set_setting("band", channels, ("channels",))
    for key in _SETTINGS:
        if key in top:
            draft.set_setting(key, top[key], (key,))


def read_groups(draft: Draft, document: Document, groups: object) -> None:
    keys = ("intermodulation",)
    for place, entry in (
        document.items(groups, keys) if isinstance(groups, list) else [(keys, groups)]
    ):
        group = document.table(entry, place, _GROUP_KEYS) if isinstance(entry, dict) else {}
        if not {"products", "spacing"} <= group.keys():
            raise document.error(
                place, 'give intermodulation as in [{ products = ["2a-b", "a+b-c"], spacing = 1 }].'
            )
        cells = None
        if "cells" in group:
            names = document.items(group["cells"], (*place, "cells"))
            cells = [draft.find(name, own) for own, name in names]
        draft.rules.add_group(cells, group["products"], group["spacing"], place)


def _read_old_plan(draft: Draft, plan: object) -> None:
    if not isinstance(plan, dict):
        raise draft.origin.error(("old_plan",), "the old plan must map cells to their channels.")
    draft.old_plan = {}
    for name, channels in plan.items():
        place = ("old_plan", name)
        own = draft.bands.listed(channels, place, "old")
        draft.old_plan[draft.find(name, place)] = tuple(sorted(set(own)))


def _require_version(data: object, document: Document) -> None:
    """Look at the version first: a later format may have keys that this one would refuse."""
    for key, value in data.items() if isinstance(data, dict) else ():
        if key.lower() == "version":
            version = document.whole(value, (key,), "the format version", 1, 10**18)
            if version > VERSION:
                raise document.error(
                    (key,),
                    f"the format version is {version}, and this capverify reads up to version "
                    f"{VERSION}. Upgrade capverify.",
                )


def _read_cells(draft: Draft, document: Document, cells: object) -> None:
    if isinstance(cells, dict):
        for name, entry in cells.items():
            place: Keys = ("cells", name)
            # Cells of these names were possible before the keys were, so their values decide.
            if name in _FIRST_KEYS or (name in _KEYS and _is_setting(name, entry)):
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


def _is_setting(key: str, entry: object) -> bool:
    if isinstance(entry, dict):
        return "demand" not in map(str.lower, entry)
    return "_" in key or type(entry) is not int


def _read_cell(draft: Draft, v: int, table: dict[str, Any], place: Keys) -> None:
    if "demand" not in table:
        raise draft.origin.error(place, f'{shown(draft.cells[v])} has no "demand".')
    for key in CELL_KEYS:
        if key in table:
            draft.set_attribute(v, key, table[key], (*place, key))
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
