"""Finding the tables in a sheet. Headers divide them; empty rows alone do not."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice

from capverify.formats.limits import MAX_TITLE_ROWS
from capverify.formats.names import folded
from capverify.formats.origin import is_numeral
from capverify.formats.tables.headers import Kind, announced, header_kind, names_in
from capverify.formats.tables.headings import CELL_ATTRIBUTES, SETTINGS, meaning
from capverify.formats.tables.sheets import BLANKS, Grid, Row, Sheet, without_margin

_LISTS = ("cells", "pairs", "reuse")
_CAPTIONS = ("demand", "matrix", "separation", "distance", "name")


@dataclass
class Section:
    kind: Kind
    header: Row | None
    rows: list[Row] = field(default_factory=list)


def sections_of(sheet: Sheet, grid: Grid) -> Iterator[Section]:
    rows = _without_symbols(sheet.rows) if sheet.is_plain else sheet.rows
    for part in _side_by_side(without_margin(rows)):
        yield from _divide(part, grid)


def _without_symbols(rows: Sequence[Row]) -> list[Row]:
    """Drop the "D =" before a printed vector or matrix."""
    bare = (row.columns(1) if row.fields[0].endswith("=") else row for row in rows)
    return [row for row in bare if row.fields]


def _side_by_side(rows: list[Row]) -> Iterator[list[Row]]:
    """Split at each empty column that has a table with its own header to its right."""
    used = {j for row in rows for j, text in enumerate(row.fields) if text}
    start = 0
    for edge in islice((j for j in sorted(used) if j and j - 1 not in used), 8):
        right = (row.columns(edge) for row in rows[:MAX_TITLE_ROWS])
        headers = (row for row in right if announced(row, strictly=True))
        if any(meaning(row.fields[0]) not in CELL_ATTRIBUTES for row in headers):
            yield [part for row in rows if (part := row.columns(start, edge)).fields]
            start = edge
    yield [part for row in rows if (part := row.columns(start)).fields] if start else rows


def _divide(rows: list[Row], grid: Grid) -> Iterator[Section]:
    sections: list[Section] = []
    current: Section | None = None
    titles = _title_rows(rows)
    for i, row in enumerate(rows):
        label = meaning(row.fields[0])
        inside = current.kind if current else None
        if current and inside in _LISTS and _continues_list(row, label):
            current.rows.append(row)
            continue
        ahead = rows[i + 1 : i + 4]
        if kind := header_kind(row, ahead, inside):
            sections.append(current := Section(kind, row))
        elif label in SETTINGS and row.filled[1:] and (inside != "matrix" or not row.fields[2:]):
            sections.append(Section("settings", None, [row]))
        elif label == "demand" and row.has_numeral and inside != "matrix":
            sections.append(Section("demands", None, [row.columns(1)]))
        elif i < titles or (_is_remark(row, ahead, current) if current else _is_title(row, ahead)):
            caption = meaning(" ".join(row.filled))
            if caption not in _CAPTIONS:
                grid.skip(row, always=current is not None and not _precedes_table(ahead, current))
            current = None
            if caption == "demand" and ahead and ahead[0].is_numeric:
                sections.append(current := Section("demands", None))
        else:
            if current is None or (current.rows and _ends(current, row, ahead)):
                sections.append(current := Section("bare", None))
            current.rows.append(row)
    return (section for section in sections if section.rows or section.header)


def _continues_list(row: Row, label: str) -> bool:
    return not (row.after_gap or label) and bool(row.fields[0]) and is_numeral(row.fields[-1])


def _title_rows(rows: Sequence[Row]) -> int:
    """How many rows stand above the first header, unless they look like a table of their own."""
    for i, row in enumerate(rows[:MAX_TITLE_ROWS]):
        if header_kind(row, rows[i + 1 : i + 4], None):
            data = [r for r in rows[:i] if is_numeral(r.fields[-1]) and not meaning(r.fields[0])]
            return 0 if data[1:] or any(r.is_numeric for r in data) else i
    return 0


def _ends(section: Section, row: Row, ahead: Sequence[Row]) -> bool:
    """Whether a row without a header or caption starts a new table."""
    last = section.rows[-1]
    if section.kind == "demands":  # one row, or one column
        return len(last.filled) > 1 or len(row.filled) > 1
    if not row.after_gap or not section.header:
        return False
    if section.kind == "settings":
        return row.is_numeric
    if section.kind == "matrix":  # a row of demands under names may have a table of numbers below
        lone_demands = len(section.rows) == 1 and meaning(last.fields[0]) == "demand"
        return lone_demands and row.is_numeric and not section.header.has_numeral
    if section.kind != "cells":
        return False
    again = [r.fields[0] for r in (row, *ahead[:1])] == [r.fields[0] for r in section.rows[:2]]
    wider = len(row.fields) > len(section.header.fields)
    numbers = row.is_numeric and (not last.is_numeric or (len(row.fields) == 1 and bool(ahead)))
    return wider or numbers or (again and bool(ahead))


def _is_prose(row: Row) -> bool:
    """Whether a line of plain text has words where numbers would be."""
    return row.sheet.is_plain and not all(is_numeral(w) or w in BLANKS for w in row.fields[1:])


def _is_title(row: Row, ahead: Sequence[Row]) -> bool:
    """Whether a row outside any table is text, and not the start of a table without a header."""
    words = row.filled
    if is_numeral(words[0]) and row.sheet.is_plain:
        return _is_prose(row) and 2 * sum(map(is_numeral, words)) <= len(words)
    if row.sheet.is_plain and len(ahead) > 1 and all(is_numeral(r.fields[0]) for r in ahead):
        return words[0] not in BLANKS
    if len(words) == 3 and is_numeral(words[2]):  # a pair
        return False
    if len(words) == 1 and len(ahead) > 1 and _rows_grow([row, *ahead[:2]]):
        return ahead[0].after_gap and not ahead[1].after_gap
    return _is_prose(row) or not (row.has_numeral or words[0] in BLANKS)


def _is_remark(row: Row, ahead: Sequence[Row], current: Section) -> bool:
    """Whether a row after the start of a table is text, and not a cell that lacks its values."""
    words = row.filled
    if (len(words) > 1 and not _is_prose(row)) or row.has_numeral or words[0] in BLANKS:
        return False
    if meaning(" ".join(words)) in _CAPTIONS or current.kind == "demands":
        return True
    if current.kind == "bare" and current.rows[-1].is_numeric:
        return True
    if current.kind == "bare" and _rows_grow([row, *current.rows[:-3:-1]]):
        return False
    if current.kind == "matrix" and current.header and folded(words[0]) in names_in(current.header):
        return False
    if current.kind == "cells" and current.rows and row.fields[0] == current.rows[0].fields[0]:
        return False
    at_end = not any(other.has_numeral for other in ahead)
    return row.after_gap and (at_end or _precedes_table(ahead, current))


def _precedes_table(ahead: Sequence[Row], current: Section) -> bool:
    if not ahead:
        return False
    first, rest = ahead[0]._replace(after_gap=True), ahead[1:]
    headed = header_kind(first, rest, current.kind) is not None
    return headed or bool(current.rows and _ends(current, first, rest))


def _rows_grow(rows: Sequence[Row]) -> bool:
    """Whether these are the named rows of a triangle without its diagonal, shortest first."""
    return all(
        len(row.filled) == i and not is_numeral(row.filled[0]) and (i == 1 or row.has_numeral)
        for i, row in enumerate(rows, 1)
    )
