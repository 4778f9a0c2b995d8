"""The table of cells, and the columns of any table with known headings."""

import re
from collections.abc import Collection, Mapping, Sequence

from capverify.formats.drafting.draft import Draft
from capverify.formats.drafting.quantities import HERTZ, is_quantity, split_unit
from capverify.formats.limits import MAX_COLUMNS
from capverify.formats.names import folded
from capverify.formats.origin import Place, is_numeral, shown
from capverify.formats.tables.headings import (
    CELL_ATTRIBUTES,
    is_list_of_channels,
    is_site,
    is_total,
    letters_of,
    meaning,
    names_a_rule,
    unit_of,
)
from capverify.formats.tables.remarks import pass_over_columns, report_unread, require_harmless
from capverify.formats.tables.settings import is_list
from capverify.formats.tables.sheets import BLANKS, Grid, Row, unguarded
from capverify.model.fields import Geometry

AXES: dict[Geometry, tuple[str, str]] = {
    "plane": ("x", "y"),
    "hexagonal": ("q", "r"),
    "geographic": ("longitude", "latitude"),
}
_COORDINATES = tuple(axis for axes in AXES.values() for axis in axes)
_WANTED = (*CELL_ATTRIBUTES, *_COORDINATES, "low", "high", "step")
_ALL = re.compile("(?i)all(?: cells| sites)?|overall|network|gesamt|summe")
_BROADCASTER = re.compile(r"(?i)(?:local )?(?:d?tv|dvb-?t2?)(?: ch(?:annel|\.)?)?[- ]?[0-9]*")
_STRETCH = re.compile(r"(?i)[0-9] ?(?:[-–]|\.\.|to) ?[0-9.,]{1,20} ?[kmg]hz")
_PADDED_WHOLE = re.compile(r"([0-9]+)[.,]0+")


def trim_numbered_names(draft: Draft) -> None:
    """If every name is a whole number saved as 7.0, call the cells 7 and so on."""
    found = [_PADDED_WHOLE.fullmatch(name) for name in draft.cells]
    trimmed = [match[1] for match in found if match]
    if len(set(trimmed)) == len(draft.cells):
        draft.cells = trimmed


def known_columns(
    grid: Grid,
    header: Row,
    rows: Sequence[Row],
    wanted: Collection[str],
    taken: Collection[int],
    has_demand: bool = True,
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
    pass_over_columns(grid, header, rows, unread, has_demand)
    for row in rows:
        if len(row.fields) > len(header.fields):
            raise grid.error(
                row.at(len(row.fields) - 1),
                f"{shown(row.fields[-1])} stands under no heading. "
                "Put quotes around a value that holds the separator.",
            )
    return columns


def set_attributes(draft: Draft, v: int, places: Mapping[str, Place]) -> None:
    """Enter a cell's values. Only its demand may not be blank."""
    if "cocell" in places and "cosite" in places:
        raise draft.origin.error(
            places["cosite"],
            'beside a co-cell separation, give that of a site as a setting: "same site,2".',
        )
    for word in (*CELL_ATTRIBUTES, "site"):
        if word in places:
            row, column = places[word]
            text = row.get(column)
            if word == "demand" or text.lower() not in ("", "-", "–", "n/a"):
                draft.set_attribute(v, word.replace("cocell", "cosite"), text, places[word])


def read_cells(draft: Draft, grid: Grid, header: Row, rows: Sequence[Row]) -> str | None:
    """Enter a table of cells. Return the unit of its positions, if it has any."""
    meanings = [meaning(text) for text in header.fields]
    name = name_column(header, meanings)
    rows = rows if name is None else with_sector_names(header, rows, name)
    columns, labels = _columns_by_content(grid, header, rows, name)
    taken = [*columns.values(), *labels, *([] if name is None else [name])]
    has_demand = "demand" in (*columns, *meanings) or bool(draft.demands)
    columns |= known_columns(grid, header, rows, _WANTED, taken, has_demand)
    _refuse_loose_list(grid, header, rows, columns)
    if ("low" in columns) != ("high" in columns) or {"low", "allowed"} <= columns.keys():
        raise grid.error(header.at(), 'give a lowest and a highest channel, or else "allowed".')
    axes = _axes(draft, grid, header, columns)
    adding, step = not draft.cells, draft.numbers.step
    seen: dict[int, Row] = {}
    for i, row in enumerate(without_totals(grid, rows, name or 0, columns.get("demand"))):
        place = row.at(name)
        text = str(i + 1) if name is None else row.get(name)
        _require_cell(grid, row, text)
        v = draft.add_cell(unguarded(text), place) if adding else draft.find(unguarded(text), place)
        if seen.setdefault(v, row) is not row:
            raise grid.error(
                place,
                f"the cell {shown(text)} is repeated: it is also given on "
                f"{grid.describe(seen[v].at())}.",
            )
        if "step" in columns and (own := row.get(columns["step"])):
            draft.numbers.step = draft.numbers.gap(own, row.at(columns["step"]), "the step", 1)
        set_attributes(draft, v, {word: row.at(j) for word, j in columns.items()})
        if "low" in columns and (ends := range_between(grid, row, columns["low"], columns["high"])):
            draft.set_attribute(v, "allowed", ends, row.at(columns["low"]))
        draft.numbers.step = step
        if axes and (row.get(axes[0]) or row.get(axes[1])):
            draft.sites.set_position(v, row.get(axes[0]), row.get(axes[1]), row.at())
    return unit_of(header.fields[axes[0]]) if axes else None


def _columns_by_content(
    grid: Grid, header: Row, rows: Sequence[Row], name: int | None
) -> tuple[dict[str, int], list[int]]:
    """The columns that a heading alone does not explain, and those that only label a band."""
    given = {meaning(text) for text in header.fields}
    columns: dict[str, int] = {}
    labels = []
    for j, heading in enumerate(header.fields):
        word = meaning(heading)
        if j != name and is_site(heading):
            columns.setdefault("site", j)
        if word not in ("band", "trx") and not is_list_of_channels(heading):
            continue
        texts = {row.get(j) for row in rows} - BLANKS
        lists = any(_is_several(text) for text in texts)
        if word == "band" and not lists and (len(texts) < 2 or given & {"allowed", "low"}):
            labels.append(j)
        elif word == "band" and not lists:
            raise grid.error(header.at(j), 'the cells are in different bands. Give each "allowed".')
        elif word != "trx" and lists and "allowed" not in given:
            columns.setdefault("allowed", j)
        elif (
            "demand" not in given
            and unit_of(heading) not in HERTZ
            and "arfcn" not in heading.lower()
        ):
            columns.setdefault("demand", j)
    if labels:
        report_unread(grid, header, labels)
    return columns, labels


def _is_several(text: str) -> bool:
    if is_quantity(text) or text.lower().startswith(("gsm", "dcs")):
        return False
    return is_list(text) or bool(re.fullmatch("(?:[A-Za-z]{0,2}[0-9]++(?:[-.,; ]++|$)){2,}", text))


def _refuse_loose_list(
    grid: Grid, header: Row, rows: Sequence[Row], columns: Mapping[str, int]
) -> None:
    """A last column beyond an empty one may be a list for the network that stands beside it."""
    last = len(header.fields) - 1
    listed = last in (columns.get("allowed"), columns.get("blocked"))
    if listed and last and not any(row.get(last - 1) for row in (header, *rows)):
        raise grid.error(
            header.at(last),
            f"{shown(header.fields[last])} may be for each cell or for all. "
            "Close the gap to its left, or move it below the table.",
        )


def _require_cell(grid: Grid, row: Row, name: str) -> None:
    """A remark or an unknown setting below a table must not pass for a cell."""
    if name.startswith("'"):
        return
    prose = (": " in name and row.after_gap) or (name.count(" ") > 1 and len(row.filled) == 1)
    if prose:
        require_harmless(grid, ", ".join(row.filled), row.at())
    if len(row.fields) == 2 and _BROADCASTER.fullmatch(name) and _STRETCH.search(row.fields[1]):
        raise grid.error(
            row.at(),
            f'{shown(name)} may be a cell or spectrum in use. Write "blocked,'
            f"{row.fields[1][:40]}\", or put an apostrophe before a cell's name.",
        )
    if len(row.fields) <= 2 and not name[-1:].isdigit() and names_a_rule(name):
        raise grid.error(
            row.at(),
            f"{shown(name)} may be a cell or a rule. Give a rule as a setting, such as "
            '"all pairs,2", or put an apostrophe before a cell\'s name.',
        )


def without_totals(grid: Grid, rows: Sequence[Row], name: int, count: int | None) -> list[Row]:
    """Leave out a last row called "Total", and any row like it that holds the sum of others."""
    texts = ("" if count is None else folded(row.get(count)) for row in rows)
    numbers = [int(text) if text.isdecimal() and len(text) < 19 else None for text in texts]
    kept: list[Row] = []
    total = part = 0
    for row, number in zip(rows, numbers, strict=True):
        label, last = row.get(name) or row.filled[0], row is rows[-1] and bool(kept)
        adds_up = len(kept) > 1 and number in (total, part)
        if row is rows[0] and rows[2:]:
            adds_up = number == sum(filter(None, numbers[1:]))
        if (
            (last and is_total(label))
            or ((adds_up or (last and number is None)) and is_total(label, loosely=True))
            or (
                adds_up
                and last
                and (row.is_numeric if not row.get(name) else _ALL.fullmatch(label))
            )
        ):
            grid.notice(row.at(name), f"the row {shown(label)} is skipped as a row of totals.")
            part = 0
        else:
            kept.append(row)
            total, part = total + (number or 0), part + (number or 0)
    return kept


def range_between(grid: Grid, row: Row, low: int, high: int) -> str:
    """The range whose ends stand in two columns, or "" if both are blank."""
    if not row.get(low) and not row.get(high):
        return ""
    ends = []
    for j in (low, high):
        numeral, unit = split_unit(row.get(j))
        if not is_numeral(numeral):
            raise grid.error(row.at(j), f"an end of the range is {shown(numeral)}, not a number.")
        unit = unit or grid.unit_at(row.at(j))
        ends.append(numeral + (unit if unit in HERTZ else ""))
    return "..".join(ends)


def name_column(header: Row, meanings: Sequence[str]) -> int | None:
    """Of "site", "id" and "cell", the last names the cells. Else the first unknown column does."""
    named = [j for j, word in enumerate(meanings) if word == "name"]
    order = ("cell", "sector", "name")
    ranks = {
        j: next((k for k, w in enumerate(order) if w in letters_of(header.fields[j])), 3)
        + 4 * (is_site(header.fields[j]) and any(_names_cells(header.fields[k]) for k in named))
        for j in named
    }
    unknown = (j for j, word in enumerate(meanings) if not word)
    return min(named, key=ranks.__getitem__) if named else next(unknown, None)


def with_sector_names(header: Row, rows: Sequence[Row], name: int) -> Sequence[Row]:
    """Where each site numbers its own sectors, call them A-1, A-2, B-1 and so on."""
    site = next((j for j, text in enumerate(header.fields) if j != name and is_site(text)), None)
    if site is None or "sector" not in letters_of(header.fields[name]):
        return rows
    both = {(row.get(site), row.get(name)) for row in rows if row.get(site) and row.get(name)}
    if len(both) == len({sector for _, sector in both}):
        return rows
    renamed = [row._replace(fields=[*row.fields]) for row in rows]
    for row in renamed:
        if (row.get(site), row.get(name)) in both:
            row.fields[name] = f"{row.fields[site]}-{row.fields[name]}"
    return renamed


def _names_cells(heading: str) -> bool:
    return not is_site(heading) and letters_of(heading) != "id"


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
