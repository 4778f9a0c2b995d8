"""Rows of text as CSV files and workbooks hold them, and places among them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from capverify.formats.origin import TWO_READINGS, Origin, Place, is_numeral, shown
from capverify.formats.tables.headings import is_reserved

_DECIMAL = re.compile(r"(?:.*/ ?(?=0[.,]))?([+\-−]?[0-9]*+([.,])[0-9]++)(?: ?[A-Za-z]{2,3})?")
_HERTZ = re.compile("h(?:ert)?z", re.IGNORECASE)
BLANKS = frozenset(("", "-", "–", "—", ".", "*"))
"""What stands for no entry in a matrix."""
UNHEARD = BLANKS | {"--", "x", "n/a", "#n/a", "na", "nan", "none", "null", "-inf", "not heard"}
"""What stands, in lower case, for no signal in a survey."""
FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


@dataclass(eq=False)
class Sheet:
    """A text file or one sheet of a workbook.

    title:     how a message names it, if the file's name does not.
    delimiter: " " for plain text, which has no blank fields, and "" for a workbook.
    name:      what a workbook calls it.
    notes:     the comments and text boxes of a workbook, which stand outside the rows.
    remarks:   what a reader of the file should know about how the sheet was read.
    """

    title: str
    delimiter: str
    name: str = ""
    rows: list["Row"] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)

    def at(self) -> Place:
        return Row(self, 0, [], False).at()

    @property
    def is_plain(self) -> bool:
        return self.delimiter == " "

    def add(self, number: int, fields: list[str]) -> None:
        """Keep a row without its trailing blanks, unless it is blank or a comment."""
        while fields and not fields[-1]:
            fields.pop()
        if fields and not _is_comment(fields):
            after_gap = not self.rows or self.rows[-1].number < number - 1
            self.rows.append(Row(self, number, fields, after_gap))


class Row(NamedTuple):
    """`margin` counts the columns of the sheet that lie to the left of `fields`.

    `units` gives the unit of each column, and under None that of any other.
    """

    sheet: Sheet
    number: int
    fields: list[str]
    after_gap: bool
    margin: int = 0
    units: Mapping[int | None, str] | None = None

    def get(self, column: int) -> str:
        return self.fields[column] if column < len(self.fields) else ""

    def at(self, column: int | None = None) -> Place:
        return self, column

    @property
    def filled(self) -> list[str]:
        return [text for text in self.fields if text]

    @property
    def has_numeral(self) -> bool:
        return any(map(is_numeral, reversed(self.fields)))

    @property
    def is_numeric(self) -> bool:
        return all(text in BLANKS or is_numeral(text) for text in self.fields)

    def columns(self, start: int, stop: int | None = None) -> "Row":
        fields = self.fields[start:stop]
        while fields and not fields[-1]:
            fields.pop()
        return self._replace(fields=fields, margin=self.margin + start)


def _is_comment(fields: list[str]) -> bool:
    return fields[0].startswith(("# ", "//")) or (
        len(fields) == 1 and fields[0].startswith(("#", "```"))
    )


def without_margin(rows: Sequence[Row]) -> list[Row]:
    """Drop the blank columns to the left of a table. A title may stand in them."""
    starts = [next(j for j, text in enumerate(row.fields) if text) for row in rows]
    wide = [start for start, row in zip(starts, rows, strict=True) if len(row.fields) > start + 1]
    margin = min(wide, default=0)
    if not margin:
        return list(rows)
    return [row.columns(min(start, margin)) for start, row in zip(starts, rows, strict=True)]


class Grid(Origin):
    """Sheets being read. A place is a row and a column, or None for the whole row."""

    def __init__(self, label: str, sheets: Sequence[Sheet]) -> None:
        super().__init__(label)
        self.sheets = sheets
        texts = {text for sheet in sheets for row in sheet.rows for text in row.fields}
        self.has_hertz = any(map(_HERTZ.search, [*texts, *(sheet.name for sheet in sheets)]))
        self.notices += [(sheet.at(), remark) for sheet in sheets for remark in sheet.remarks]
        marks = _decimal_marks(texts)
        # Where the comma marks decimals, files are separated by semicolons or tabs.
        if all(sheet.delimiter in (",", " ", "") for sheet in sheets) and marks != {","}:
            marks.add(".")
        self.decimal_marks = "." if "." in marks else "".join(marks)
        if any(not sheet.delimiter for sheet in sheets):
            self.decimal_marks += "."

    def skip(self, row: Row, always: bool = False) -> None:
        """Pass over a title or remark, with a notice if it could have been meant as data."""
        words = row.filled
        text = " ".join(words)
        if always or (words[1:] and (not row.sheet.is_plain or is_numeral(words[-1]))):
            self.notice(row.at(), f"{shown(text)} is skipped as a remark.")

    def unit_at(self, place: Place) -> str:
        units = place[0].units if isinstance(place, tuple) else None
        return units.get(place[1], units[None]) if units else ""

    def describe(self, place: Place) -> str:
        row, column = place
        sheet = row.sheet
        if not row.number:
            return str(sheet.title)
        if sheet.delimiter:
            where = f"line {row.number}"
            where += "" if column is None else f", column {row.margin + column + 1}"
        elif column is None:
            where = f"row {row.number}"
        else:
            where = f"cell {column_letters(row.margin + column)}{row.number}"
        return f"{sheet.title}, {where}" if sheet.title else where


def _decimal_marks(texts: Iterable[str]) -> set[str]:
    """The marks of the numerals that can only be decimals."""
    return {
        found[2]
        for text in texts
        if ("." in text or "," in text)
        and (found := _DECIMAL.fullmatch(text))
        and not TWO_READINGS.fullmatch(found[1])
    }


def column_letters(column: int) -> str:
    rest, last = divmod(column, 26)
    return (column_letters(rest - 1) if rest else "") + chr(ord("A") + last)


def guarded(name: str) -> str:
    """Put an apostrophe before a name that would pass for a formula, a comment or a keyword."""
    bare = name.lstrip("' ")
    risky = bare.startswith((*FORMULA_STARTS, "#", "//", "```")) or is_reserved(bare)
    return f"'{name}" if risky else name


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and guarded(text[1:]) == text else text
