"""A plan from a table: a row for each channel (long), or a row or column for each cell (wide)."""

import re
from collections.abc import Sequence

from capverify.formats.channel_lists import items_of
from capverify.formats.limits import MAX_TITLE_ROWS
from capverify.formats.origin import NUMERAL, is_numeral
from capverify.formats.plans import PlanDraft
from capverify.formats.tables.cells import name_column, report_unread
from capverify.formats.tables.headings import letters_of, meaning
from capverify.formats.tables.sheets import Grid, Row, unguarded, without_margin
from capverify.model.instance import Instance
from capverify.model.limits import MAX_TOTAL_DEMAND
from capverify.model.plan import Plan

_FAMILIES = ("channel", "frequency", "trx")
"""Where a table has several of these, the first is the plan."""
_FORMS = 'A plan is a table headed "cell, channel", or has rows of a cell and its channels.'


def plan_from_tables(grid: Grid, instance: Instance | None) -> Plan:
    draft = PlanDraft(grid, instance)
    tables = [without_margin(sheet.rows) for sheet in grid.sheets if sheet.rows]
    tables = [rows for rows in tables if _header_index(rows) is not None] or tables
    if len(tables) != 1:
        place = tables[1][0].at() if tables else None
        raise grid.error(place, f"expected one sheet with a plan, found {len(tables)}. {_FORMS}")
    rows = tables[0]
    start = _header_index(rows)
    if start is None:
        _read_unheaded(draft, grid, rows)
    else:
        for row in rows[:start]:
            grid.skip(row)
        _read_headed(draft, grid, rows[start], rows[start + 1 :])
    return draft.finish()


def has_plan_header(grid: Grid) -> bool:
    return any(_header_index(without_margin(sheet.rows)) is not None for sheet in grid.sheets)


def _family(heading: str) -> str:
    """What a heading such as "Channel 2" or "f3" stands for, without its number."""
    word = meaning(heading) or meaning(heading[:60].rstrip("0123456789"))
    return word if word in _FAMILIES else ""


def _header_index(rows: Sequence[Row]) -> int | None:
    for i, row in enumerate(rows[:MAX_TITLE_ROWS]):
        named = any(meaning(text) == "name" for text in row.fields)
        channels = sum(bool(_family(text)) for text in row.fields)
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


def _read_headed(draft: PlanDraft, grid: Grid, header: Row, rows: Sequence[Row]) -> None:
    families = [_family(text) for text in header.fields]
    family = next((word for word in _FAMILIES if word in families), None)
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
    unread = [j for j, text in enumerate(header.fields) if text and j != name and j not in columns]
    if unread:
        report_unread(grid, header, unread)
    plural = letters_of(header.fields[columns[-1]]).endswith("s")
    spill = len(header.fields) if columns[-1] == len(header.fields) - 1 else None
    rows = [row for row in rows if row.fields != header.fields]
    for row in rows:
        if len(row.fields) > len(header.fields) and spill is None:
            raise grid.error(row.at(len(header.fields)), "this value stands under no heading.")
    _read_rows(draft, rows, name, columns, spill, lists=plural)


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
        return any(NUMERAL.match(text.lstrip("[")) for text in row.fields[1:])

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
        v = draft.cell(text, row.at(name), once=wide)
        for item, j in channels:
            draft.add(v, item, row.at(j))


def _items(draft: PlanDraft, row: Row, column: int, name: int, lists: bool) -> list[str]:
    """The channels of one field. "3,0" and "1,200" are two if the heading and the demand agree."""
    text = row.fields[column]
    if text in ("", "-"):
        return []
    if NUMERAL.fullmatch(text):
        if "," not in text or not lists:
            return [text]
        cell = draft.names.alike(unguarded(row.get(name)))
        if draft.instance and cell and draft.instance.demands[draft.names.index[cell[0]]] == 2:
            return text.split(",")
    return items_of(text, draft.origin, row.at(column), MAX_TOTAL_DEMAND)
