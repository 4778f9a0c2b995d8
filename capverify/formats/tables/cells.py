"""The table of cells, and the columns of any table with known headings."""

import re
from collections.abc import Collection, Mapping, Sequence

from capverify.formats.draft import Draft
from capverify.formats.limits import MAX_COLUMNS
from capverify.formats.names import suggestion
from capverify.formats.origin import Place, shown
from capverify.formats.tables.headings import CELL_ATTRIBUTES, TOTALS, letters_of, meaning, unit_of
from capverify.formats.tables.sheets import Grid, Row, unguarded
from capverify.model.fields import Geometry

AXES: dict[Geometry, tuple[str, str]] = {
    "plane": ("x", "y"),
    "hexagonal": ("q", "r"),
    "geographic": ("longitude", "latitude"),
}
_COORDINATES = tuple(axis for axes in AXES.values() for axis in axes)
_CONSTRAINTS = ("cosite", "allowed", "blocked", "presets", "demand", "separation", "exact")
_RESTRICTION = re.compile("allow|blocked|forbid|preset|cosite|duplex")
_PADDED_WHOLE = re.compile(r"([0-9]+)[.,]0+")


def trim_numbered_names(draft: Draft) -> None:
    """If every name is a whole number saved as 7.0, call the cells 7 and so on."""
    found = [_PADDED_WHOLE.fullmatch(name) for name in draft.cells]
    trimmed = [match[1] for match in found if match]
    if len(set(trimmed)) == len(draft.cells):
        draft.cells = trimmed


def known_columns(
    grid: Grid, header: Row, rows: Sequence[Row], wanted: Collection[str], taken: Collection[int]
) -> dict[str, int]:
    """Each wanted meaning, to its column. Says which columns go unread; `taken` ones are read."""
    if len(header.fields) > MAX_COLUMNS:
        raise grid.error(header.at(), f"more columns than the limit of {MAX_COLUMNS:,}.")
    columns: dict[str, int] = {}
    unread = []
    for j, heading in enumerate(header.fields):
        word = meaning(heading)
        if j in taken:
            continue
        if word in wanted and columns.setdefault(word, j) != j:
            first = shown(header.fields[columns[word]])
            raise grid.error(
                header.at(j), f"the column {shown(heading)} repeats {first}. Keep one of them."
            )
        if word not in wanted and (heading or (j < 50 and any(row.get(j) for row in rows))):
            unread.append(j)
    for j in unread:
        _refuse_constraint_column(grid, header, j)
    if unread:
        report_unread(grid, header, unread)
    for row in rows:
        if len(row.fields) > len(header.fields):
            raise grid.error(
                row.at(len(row.fields) - 1),
                f"{shown(row.fields[-1])} stands under no heading. "
                "Put quotes around a value that holds the separator.",
            )
    return columns


def _refuse_constraint_column(grid: Grid, header: Row, column: int) -> None:
    """A column that looks like a constraint must not go unread."""
    heading = header.fields[column]
    letters = letters_of(heading[:60])
    hint = suggestion(letters, _CONSTRAINTS, cutoff=0.8)
    if hint or meaning(heading) in _CONSTRAINTS or _RESTRICTION.search(letters):
        advice = hint if hint and letters not in _CONSTRAINTS else " Rename, move or remove it."
        raise grid.error(
            header.at(column), f"this table cannot have a column {shown(heading)}.{advice}"
        )


def report_unread(grid: Grid, header: Row, columns: Sequence[int]) -> None:
    names = [
        shown(header.fields[j]) if header.fields[j] else f"number {header.margin + j + 1}"
        for j in columns[:8]
    ]
    more = ", ..." if columns[8:] else ""
    grid.notice(header.at(), f"column(s) not read: {', '.join(names)}{more}.")


def set_attributes(draft: Draft, v: int, places: Mapping[str, Place]) -> None:
    """Enter a cell's values. Only its demand may not be blank."""
    enter = {
        "demand": draft.set_demand,
        "cosite": draft.set_cosite,
        "allowed": draft.set_allowed,
        "blocked": draft.set_blocked,
        "presets": draft.set_presets,
    }
    for word in CELL_ATTRIBUTES:
        if word in places:
            row, column = places[word]
            if (text := row.get(column)) not in ("", "-") or word == "demand":
                enter[word](v, text, places[word])


def read_cells(draft: Draft, grid: Grid, header: Row, rows: Sequence[Row]) -> str | None:
    """Enter a table of cells. Return the unit of its positions, if it has any."""
    meanings = [meaning(text) for text in header.fields]
    name = name_column(header, meanings)
    counts = [j for j, word in enumerate(meanings) if word in ("channel", "trx")]
    count = [] if "demand" in meanings else counts[:1]
    taken = [*count] if name is None else [name, *count]
    columns = known_columns(grid, header, rows, (*CELL_ATTRIBUTES, *_COORDINATES), taken)
    if count:
        columns["demand"] = count[0]
    axes = _axes(draft, grid, header, columns)
    adding = not draft.cells
    seen: dict[int, Row] = {}
    for i, row in enumerate(rows):
        place = row.at(name)
        text = str(i + 1) if name is None else row.get(name)
        if text.lower() in TOTALS and i == len(rows) - 1 and i:
            grid.notice(place, f"the row {shown(text)} is skipped: it is not taken for a cell.")
            continue
        v = draft.add_cell(unguarded(text), place) if adding else draft.find(unguarded(text), place)
        if seen.setdefault(v, row) is not row:
            raise grid.error(
                place,
                f"the cell {shown(text)} is repeated: it is also given on "
                f"{grid.describe(seen[v].at())}.",
            )
        set_attributes(draft, v, {word: row.at(j) for word, j in columns.items()})
        if axes and (row.get(axes[0]) or row.get(axes[1])):
            draft.sites.set_position(v, row.get(axes[0]), row.get(axes[1]), row.at())
    return unit_of(header.fields[axes[0]]) if axes else None


def name_column(header: Row, meanings: Sequence[str]) -> int | None:
    """Of "site", "id" and "cell", the last names the cells. Else the first unknown column does."""
    named = [j for j, word in enumerate(meanings) if word == "name"]
    order = ("cell", "sector", "name")
    ranks = {
        j: next((k for k, w in enumerate(order) if w in letters_of(header.fields[j])), 3)
        for j in named
    }
    unknown = (j for j, word in enumerate(meanings) if not word)
    return min(named, key=ranks.__getitem__) if named else next(unknown, None)


def _axes(
    draft: Draft, grid: Grid, header: Row, columns: Mapping[str, int]
) -> tuple[int, int] | None:
    given = [geometry for geometry, axes in AXES.items() if any(a in columns for a in axes)]
    if not given:
        return None
    x, y = AXES[given[0]]
    if len(given) > 1 or x not in columns or y not in columns or draft.sites.positions:
        raise grid.error(
            header.at(),
            "give positions once: as x and y, as q and r, or as latitude and longitude.",
        )
    if unit_of(header.fields[columns[x]]) != unit_of(header.fields[columns[y]]):
        raise grid.error(header.at(), f"{x} and {y} must be in the same unit.")
    if given[0] != "plane":
        if draft.sites.geometry not in ("plane", given[0]):
            raise grid.error(header.at(), f"{x} and {y} do not suit the geometry that is set.")
        draft.sites.geometry = given[0]
    return columns[x], columns[y]
