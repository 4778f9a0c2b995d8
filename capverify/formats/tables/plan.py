"""A plan from a table: a row for each channel (long), or a row or column for each cell (wide)."""

import re
from collections.abc import Sequence

from capverify.formats.drafting.channel_lists import items_of, written_unit
from capverify.formats.drafting.quantities import COUNT, HERTZ, is_quantity
from capverify.formats.limits import MAX_TITLE_ROWS
from capverify.formats.origin import NUMERAL, is_numeral, shown
from capverify.formats.plans import PlanDraft
from capverify.formats.tables.cells import name_column, with_sector_names
from capverify.formats.tables.headings import (
    PLAN_FAMILIES,
    is_on_air,
    is_total,
    letters_of,
    meaning,
    plan_family,
    unit_of,
)
from capverify.formats.tables.preparation import with_unit_rows
from capverify.formats.tables.remarks import report_unread, units_stated
from capverify.formats.tables.sections import sections_of
from capverify.formats.tables.sheets import Grid, Row, unguarded, without_margin
from capverify.model.limits import MAX_TOTAL_DEMAND

_RULES = ("settings", "pairs", "matrix", "reuse")
_FORMS = 'A plan is a table headed "cell, channel", or has rows of a cell and its channels.'


def plan_from_tables(grid: Grid, draft: PlanDraft) -> None:
    tables = [with_unit_rows(without_margin(sheet.rows)) for sheet in grid.sheets if sheet.rows]
    headed = [rows for rows in tables if _header_index(rows) is not None]
    tables = _in_network(grid) or headed or tables
    if len(tables) != 1:
        place = tables[1][0].at() if tables else None
        raise grid.error(place, f"expected one sheet with a plan, found {len(tables)}. {_FORMS}")
    start = _header_index(tables[0])
    rows = _with_units(draft, grid, _without_totals(draft, grid, tables[0]), start)
    if start is None:
        _read_unheaded(draft, grid, rows)
    else:
        for row in rows[:start]:
            grid.skip(row)
        _read_headed(draft, grid, rows[start], rows[start + 1 :])


def _in_network(grid: Grid) -> list[list[Row]]:
    """The table of cells, if the file is a network whose only plan is in columns set aside."""

    def is_aside(heading: str) -> bool:
        return heading.startswith("# ") and is_on_air(heading)

    rows = (row for sheet in grid.sheets for row in sheet.rows[:MAX_TITLE_ROWS])
    if not any(is_aside(text) for row in rows for text in row.fields):
        return []
    sections = [s for sheet in grid.sheets for s in sections_of(sheet) if s.kind != "remark"]
    tables = [
        [s.header, *s.rows]
        for s in sections
        if s.kind == "cells" and s.header and any(map(is_aside, s.header.fields))
    ]
    headings = (
        text for s in sections if s.kind == "cells" and s.header for text in s.header.fields
    )
    rivals = [t for t in headings if plan_family(t) not in ("", "trx") and not is_aside(t)]
    if rivals or len(tables) != 1 or not any(s.kind in _RULES for s in sections):
        return []
    header, *body = tables[0]
    kept = [text if is_aside(text) or not plan_family(text) else "" for text in header.fields]
    return [[header._replace(fields=kept), *body]]


def _without_totals(draft: PlanDraft, grid: Grid, rows: list[Row]) -> list[Row]:
    label = rows[-1].filled[0]
    if len(rows) < 2 or not is_total(label, loosely=True) or draft.names.alike(label):
        return rows
    if not draft.instance and not is_total(label):
        return rows
    grid.notice(rows[-1].at(), f"the row {shown(label)} is skipped as a row of totals.")
    return rows[:-1]


def _with_units(draft: PlanDraft, grid: Grid, rows: list[Row], start: int | None) -> list[Row]:
    """Give the rows the units that the header, a title or the name of the sheet states."""
    titles = [rows[0].sheet.name]
    for row in rows[: MAX_TITLE_ROWS if start is None else start]:
        text = " ".join(row.filled)
        titles += [row.filled[-1] if meaning(re.split("[:= ]", text)[0]) == "unit" else text]
        titles[-1] = re.sub("(?i)^units?[:= ]+", "", titles[-1])
    stated = [unit for text in titles for role, unit in units_stated(text) if role == "channels"]
    units: dict[int | None, str] = {None: stated[-1] if stated else ""}
    header = None if start is None else rows[start]
    for j, heading in enumerate(header.fields if header else ()):
        if header and (unit := unit_of(heading)) and (plan_family(heading) or not j):
            if unit not in (*HERTZ, COUNT) and plan_family(heading):
                raise grid.error(header.at(j), f"the unit of {shown(heading)} cannot be converted.")
            if unit in (*HERTZ, COUNT):
                units[j] = unit
                units[None] = unit if unit in HERTZ else units[None]
    return [row._replace(units=units) for row in rows] if any(units.values()) else rows


def has_plan_header(grid: Grid) -> bool:
    return any(_header_index(without_margin(sheet.rows)) is not None for sheet in grid.sheets)


def _header_index(rows: Sequence[Row]) -> int | None:
    for i, row in enumerate(rows[:MAX_TITLE_ROWS]):
        named = any(meaning(text) == "name" for text in row.fields)
        channels = sum(bool(plan_family(text)) for text in row.fields)
        if channels and not row.has_numeral and (named or channels == len(row.fields) - 1 > 0):
            return i
        if named and channels and row.sheet.is_plain and meaning(row.fields[0]):
            return i
        counting = [str(k) for k in range(1, len(row.fields))]
        numbered = len(row.fields) > 2 and all(map(is_numeral, row.fields[1:]))
        corner = row.fields[0].lower() in ("", "cell", "site", "name")
        if (
            corner
            and (numbered or row.fields[1:] == counting != [])
            and not any(r.has_numeral for r in rows[:i])
        ):
            return i
    return None


def _families(grid: Grid, header: Row) -> list[str]:
    """The channels on air are the plan only if no other column may be."""
    families = ["" if is_on_air(text) else plan_family(text) for text in header.fields]
    if set(families) - {"", "trx"} or not any(map(is_on_air, header.fields)):
        return families
    for j, text in enumerate(header.fields):
        unknown = not (meaning(text) or is_on_air(text) or text.startswith("# "))
        if unknown and re.search(r"(?i)chan|freq|arfcn|\b(?:ch|new)\b", text):
            raise grid.error(header.at(j), f'if {shown(text)} is the plan, head it "channel".')
    return [plan_family(text) for text in header.fields]


def _read_headed(draft: PlanDraft, grid: Grid, header: Row, rows: Sequence[Row]) -> None:
    families = _families(grid, header)
    family = next((word for word in PLAN_FAMILIES if word in families), None)
    if draft.numbers.unit and "frequency" in families:
        family = "frequency"
    if family is None and _read_marks(draft, header, rows):
        return
    if family is None or (header.sheet.is_plain and header.has_numeral):
        _read_rows(draft, rows, 0, (), 1, lists=False)
        return
    meanings = [word or meaning(text) for word, text in zip(families, header.fields, strict=True)]
    name = name_column(header, meanings)
    if name is None:
        raise grid.error(header.at(), f"no column names the cells. {_FORMS}")
    columns = [j for j, word in enumerate(families) if word == family]
    if [meaning(header.fields[j]) for j in columns] == ["trx"]:
        heading = shown(header.fields[columns[0]])
        raise grid.error(header.at(columns[0]), f"a column {heading} counts channels. {_FORMS}")
    rows = with_sector_names(header, rows, name)
    named = [j for j, word in enumerate(families) if word in ("channel", "channel_name")]
    named = [j for j in named if j not in columns and draft.numbers.named][: len(columns)]
    for row in rows:
        for j, k in zip(columns, named, strict=False):
            _require_same_channel(draft, row, j, k)
    read = (name, *columns, *named)
    unread = [j for j, text in enumerate(header.fields) if text and j not in read]
    unit = unit_of(header.fields[columns[0]])
    if draft.instance and unit in HERTZ and not draft.numbers.unit:
        grid.notice(
            header.at(columns[0]), f"the network has no unit, and is taken to be in {unit}."
        )
    if unread:
        report_unread(grid, header, unread)
    plural = letters_of(header.fields[columns[-1]]).endswith("s")
    spill = len(header.fields) if columns[-1] == len(header.fields) - 1 else None
    rows = [row for row in rows if row.fields != header.fields]
    for row in rows:
        if len(row.fields) > len(header.fields) and spill is None:
            raise grid.error(row.at(len(header.fields)), "this value stands under no heading.")
    _read_rows(draft, rows, name, columns, spill, lists=plural)


def _require_same_channel(draft: PlanDraft, row: Row, column: int, name: int) -> None:
    """Whoever edits a plan may change a channel's name and forget its number."""
    if draft.numbers.by_name(row.get(name), row.at(name)) is not None and (
        not row.get(column)
        or draft.channel(row.get(name), row.at(name))
        != draft.channel(row.get(column), row.at(column))
    ):
        raise draft.origin.error(
            row.at(name),
            f"the channel {shown(row.get(name))} is not {shown(row.get(column))}. "
            "Correct one of the two, or remove a column.",
        )


def _read_marks(draft: PlanDraft, header: Row, rows: Sequence[Row]) -> bool:
    """Read a chart with a column for each channel and an x or 1 where a cell uses it."""
    marks = {text.lower() for row in rows for text in row.fields[1:]}
    if not marks <= {"", "0", "1", "x"} or any(
        len(row.fields) > len(header.fields) for row in rows
    ):
        return False
    if "x" not in marks and all(len(row.fields) <= 2 for row in rows):
        return False
    for row in rows:
        v = draft.cell(unguarded(row.fields[0]), row.at(0), once=True)
        for j in range(1, len(row.fields)):
            if row.fields[j] not in ("", "0"):
                draft.add(v, header.fields[j], header.at(j))
    return True


def _read_unheaded(draft: PlanDraft, grid: Grid, rows: Sequence[Row]) -> None:
    def is_cell(text: str) -> bool:
        return bool(draft.names.alike(unguarded(text)))

    def has_channels(row: Row) -> bool:
        named = draft.numbers.names.alike
        return any(NUMERAL.match(text.lstrip("[")) or named(text) for text in row.fields[1:])

    for i, row in enumerate(rows[:MAX_TITLE_ROWS]):
        if (
            len(row.fields) > 1
            and all(map(is_cell, row.fields))
            and _heads_columns(draft, rows[i:])
        ):
            _read_columns(draft, grid, row, rows[i + 1 :])
            return
        if is_cell(row.fields[0]) or (has_channels(row) and not _is_prose(row)):
            above = rows[i - 1].filled if i else []
            stems = {re.sub("[0-9]", "", text) for text in above[1:]}
            if len(stems) > 1 and len(above) == len(row.fields) and not row.sheet.is_plain:
                raise grid.error(rows[i - 1].at(), f"no column is known to hold channels. {_FORMS}")
            for title in rows[:i]:
                grid.skip(title)
            _read_rows(draft, rows[i:], 0, (), 1, lists=False)
            return
    raise grid.error(rows[0].at(), f"no plan starts here. {_FORMS}")


def _is_prose(row: Row) -> bool:
    return row.sheet.is_plain and not NUMERAL.match(row.fields[1])


def _heads_columns(draft: PlanDraft, rows: Sequence[Row]) -> bool:
    """Whether a row of cell names is a header. Numbered cells could be one cell's channels."""
    header = rows[0]
    if not all(map(is_numeral, header.fields[1:])):
        return True
    as_rows = all(draft.names.alike(row.fields[0]) for row in rows)
    return header.fields == list(draft.names.index) and not as_rows


def _read_columns(draft: PlanDraft, grid: Grid, header: Row, rows: Sequence[Row]) -> None:
    cells = [
        draft.cell(unguarded(text), header.at(j), once=True) for j, text in enumerate(header.fields)
    ]
    for row in rows:
        if len(row.fields) > len(cells):
            raise grid.error(row.at(len(cells)), "this value stands under no cell name.")
        for j, text in enumerate(row.fields):
            if text:
                draft.add(cells[j], text, row.at(j))


def _read_rows(
    draft: PlanDraft,
    rows: Sequence[Row],
    name: int,
    columns: Sequence[int],
    spill: int | None,
    *,
    lists: bool,
) -> None:
    """Channels stand in `columns` and from `spill` on. In the long form alone a cell may repeat."""
    entries = []
    for row in rows:
        own = [j for j in columns[: len(row.fields)] if row.get(j)]
        own += range(len(row.fields) if spill is None else spill, len(row.fields))
        entries.append([(item, j) for j in own for item in _items(draft, row, j, name, lists)])
    wide = any(len(own) > 1 for own in entries)
    for row, channels in zip(rows, entries, strict=True):
        text = unguarded(row.get(name))
        if row.sheet.is_plain:
            text = text.removesuffix("=")
        if not channels and draft.is_gone(text, row.at(name)):
            continue
        v = draft.cell(text, row.at(name), once=wide)
        for item, j in channels:
            unit = written_unit(row.get(j)) if row.get(j)[-1:] in ("z", "Z") else ""
            draft.add(v, item, row.at(j), unit)


def _items(draft: PlanDraft, row: Row, column: int, name: int, lists: bool) -> list[str]:
    """The channels of one field. "3,0" and "1,200" are two if the heading and the demand agree."""
    text = row.fields[column]
    if text in ("", "-"):
        return []
    if draft.numbers.names.alike(unguarded(text)):
        return [unguarded(text)]
    if NUMERAL.fullmatch(text) or (is_quantity(text) and not is_numeral(text)):
        if "," not in text or not lists or not is_numeral(text):
            return [text]
        if draft.demand(unguarded(row.get(name))) == 2:
            return text.split(",")
    return items_of(text, draft.numbers, row.at(column), MAX_TOTAL_DEMAND)
