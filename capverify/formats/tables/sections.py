"""Finding the tables in a sheet. Headers divide them; empty rows alone do not."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice

from capverify.formats.drafting.quantities import HERTZ, is_quantity, unit_named
from capverify.formats.drafting.rules import products_in
from capverify.formats.limits import MAX_TITLE_ROWS
from capverify.formats.names import folded
from capverify.formats.origin import is_numeral
from capverify.formats.tables.headers import Kind, announced, header_kind, is_matrix_row, names_in
from capverify.formats.tables.headings import (
    CELL_ATTRIBUTES,
    CHANNELS,
    FIRST_SETTINGS,
    LIKE_NAMES,
    Name,
    is_total,
    is_unit,
    meaning,
    unit_of,
)
from capverify.formats.tables.preparation import with_matrix_names, with_unit_rows
from capverify.formats.tables.settings import is_list, is_setting, titled_setting
from capverify.formats.tables.sheets import BLANKS, Row, Sheet, without_margin

_LISTS = ("cells", "pairs", "reuse", "channels")
_CAPTIONS = ("demand", "matrix", "separation", "distance", "name", "level", "loss", *CHANNELS)
_CAPTIONS_LIKE_NAMES = ("band", "level", "loss")


@dataclass
class Section:
    """A table and the caption above it.

    A remark is `stray` if it interrupts a table, and a list if it follows a remark.
    """

    kind: Kind
    sheet: Sheet
    header: Row | None = None
    rows: list[Row] = field(default_factory=list)
    caption: str = ""
    stray: bool = False

    @cached_property
    def names(self) -> set[str]:
        return names_in(self.header) if self.header else set()


def sections_of(sheet: Sheet) -> Iterator[Section]:
    rows = _without_symbols(sheet.rows) if sheet.is_plain else sheet.rows
    for part in _side_by_side(without_margin(rows)):
        yield from _divide(with_unit_rows(with_matrix_names(part)), sheet)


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


def _divide(rows: list[Row], sheet: Sheet) -> Iterator[Section]:
    sections: list[Section] = []
    current: Section | None = None
    caption = ""
    keywords: set[str] = set()  # those that the table of cells has shown to be names
    titles = _title_rows(rows)

    def start(kind: Kind, header: Row | None = None) -> Section:
        nonlocal caption
        sections.append(Section(kind, sheet, header, [], caption))
        caption = ""
        return sections[-1]

    if rows and meaning(sheet.name) in CHANNELS and _is_channels(rows[0]):
        current = start("list")
    for i, row in enumerate(rows):
        inside = current.kind if current else None
        if inside == "pairs" and not row.after_gap and row.fields[0] in keywords:
            row.fields[0] = Name(row.fields[0])
        label = meaning(row.fields[0])
        if current and _continues(current, row, label):
            current.rows.append(row)
            if label and inside == "cells":
                keywords.add(row.fields[0])
            continue
        if inside == "list":
            current = inside = None
        ahead = rows[i + 1 : i + 4]
        if titled := titled_setting(row, in_table=bool(current and not row.after_gap)):
            start("settings").rows.append(titled)
        elif kind := header_kind(row, ahead, inside):
            current = start(kind, row)
        elif label == "name" and _heads_names(row, ahead):
            current = start("cells", row)
        elif is_setting(row) and not _is_entry(current, row, label):
            start("settings").rows.append(row)
        elif label == "demand" and row.has_numeral and inside != "matrix":
            start("demands").rows.append(row.columns(1))
        elif i < titles or (_is_remark(row, ahead, current) if current else _is_title(row, ahead)):
            text = " ".join(row.filled)
            word, stray = meaning(text), current is not None and not _precedes_table(ahead, current)
            current = None
            if word in CHANNELS and ahead and _is_channels(ahead[0], named=not ahead[0].after_gap):
                titled_otherwise = bool(sections) and sections[-1].kind == "remark"
                current = start("list", row._replace(fields=[text]))
                current.stray = titled_otherwise
                continue
            if word not in _CAPTIONS or " in " in text or word in CHANNELS:
                sections.append(Section("remark", sheet, None, [row], stray=stray))
            caption = text if word in _CAPTIONS or unit_of(text) == "dbm" else ""
            if word == "demand" and ahead and ahead[0].is_numeric:
                current = start("demands")
        else:
            if current is None or (current.rows and _ends(current, row, ahead)):
                current = start("bare")
            current.rows.append(row)
    return (section for section in sections if section.rows or section.header)


def _continues(section: Section, row: Row, label: str) -> bool:
    """Whether a row plainly belongs to the table above it."""
    if section.kind == "list":
        return _is_channels(row, named=not row.after_gap) and not (row.after_gap and section.rows)
    if section.kind == "intermodulation":
        return bool(products_in(row.fields[0]))
    if row.after_gap:
        return False
    if section.kind == "cells" and section.header and not section.header.fields[1:]:
        return not row.fields[1:]
    if section.kind == "matrix":
        named = label not in CELL_ATTRIBUTES and folded(row.fields[0]) in section.names
        return named and is_matrix_row(row)
    if section.kind not in _LISTS or not row.fields[0]:
        return False
    if not label:
        return is_numeral(row.fields[-1])
    if section.kind == "cells" and is_total(row.fields[0], loosely=True):
        return True
    # A cell may be called Band or Step: its row is as wide as the others, and a setting is not.
    width = len(section.header.fields) if section.header else 0
    shaped = 2 < len(row.fields) == width and is_quantity(row.fields[2])
    named = section.kind != "pairs" or not is_list(row.get(1))
    return shaped and named and label not in FIRST_SETTINGS and row.fields[0].isalpha()


def _heads_names(row: Row, ahead: Sequence[Row]) -> bool:
    """Whether a table has the one column of names."""
    column = all(len(own.fields) == 1 for own in (row, *ahead[:2]))
    below = ahead[1:] and not any(own.after_gap for own in ahead[:2])
    return bool(column and below and not row.sheet.is_plain)


def _is_channels(row: Row, named: bool = False) -> bool:
    """Whether a row holds channels and nothing else. If `named`, a lone R1 counts as one."""
    if named and len(row.fields) == 1 and re.fullmatch("[A-Za-z]{1,4}[0-9]+", row.fields[0]):
        return True
    return all(map(is_list, row.filled))


def _is_entry(current: Section | None, row: Row, label: str) -> bool:
    """Whether a row that starts like a setting is a table's own. A cell may be called Band."""
    if current is None or current.header is None or current.kind == "settings":
        return False
    if current.kind == "matrix":
        own = label in CELL_ATTRIBUTES and bool(row.fields[2:])
        return own or (label not in FIRST_SETTINGS and folded(row.fields[0]) in current.names)
    if row.after_gap or row.fields[0].lower() not in LIKE_NAMES:
        return False
    if current.kind == "pairs":
        return not (is_list(row.fields[1]) or is_unit(row.fields[1])) or bool(row.fields[2:])
    counted = meaning(current.header.get(1)) in ("demand", "trx", "priority")
    return is_numeral(row.fields[1]) if counted else unit_named(row.fields[1]) not in HERTZ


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
    if current.kind == "matrix" and folded(words[0]) in current.names - {"demand"}:
        return False
    caption = meaning(" ".join(words))
    if (
        caption in _CAPTIONS and (row.after_gap or caption not in _CAPTIONS_LIKE_NAMES)
    ) or current.kind == "demands":
        return True
    if current.kind == "bare" and current.rows[-1].is_numeric:
        return True
    if current.kind == "bare" and _rows_grow([row, *current.rows[:-3:-1]]):
        return False
    if current.kind == "cells" and current.rows and row.fields[0] == current.rows[0].fields[0]:
        return False
    at_end = not any(other.has_numeral for other in ahead)
    if row.after_gap and ahead and is_setting(ahead[0]):
        return True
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
