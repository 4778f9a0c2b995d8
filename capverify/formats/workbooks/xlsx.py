"""Excel workbooks (.xlsx)."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, pairwise, repeat
from typing import Any

from capverify.errors import InputError
from capverify.formats import limits
from capverify.formats.origin import shown
from capverify.formats.tables.delimited import Value, Word
from capverify.formats.tables.headings import is_reserved
from capverify.formats.tables.sheets import FORMULA_STARTS, Grid, Row, Sheet, guarded
from capverify.formats.workbooks.formulas import Formulas
from capverify.formats.workbooks.layout import Layout

_LAST_ROW = 1_048_576
_LONGEST_TEXT = 32_767
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >/]")
_NOT_XML = re.compile("[\\x00-\\x08\\x0b-\\x1f\\ufffe\\uffff]")
_BULK_PART = re.compile(r"xl/(?:worksheets/[^/]*|sharedStrings\.xml)")
_BOOKKEEPING = re.compile(rb"<(?:\w+:)?(?:styleSheet|workbook|Types|Relationships)\b")
_RECORD_END = re.compile(rb"</(?:\w+:)?(?:row|si)>|<(?:\w+:)?row [^<>]*/>")
_MAX_PIECE = 200_000
_FORMAT_UNIT = re.compile("[kmg]?hz", re.IGNORECASE)


def read_workbook(data: bytes, label: str, prefix: str = "") -> list[Sheet]:
    """Read every sheet, taking formulas at their saved values."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which we do not use
            return list(_sheets(*_unpacked(data, label), label, prefix))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged workbook can make openpyxl raise nearly anything
        reason = " ".join(str(error).split())[:100] or type(error).__name__
        raise InputError(
            f"{label}: is not an .xlsx workbook, or is damaged ({reason}). "
            "Save it again as .xlsx or CSV."
        ) from None


def _unpacked(data: bytes, label: str) -> tuple[io.BytesIO, bool]:
    """Repack without compression, so that openpyxl sees only what has been measured.

    Also tells whether the workbook has formulas.
    """

    def at_most(count: int, limit: int, what: str) -> None:
        if count > limit:
            raise InputError(f"{label}: the workbook has more {what} than the limit of {limit:,}.")

    at_most(data.count(b"PK\x01\x02"), limits.MAX_WORKBOOK_PARTS, "parts")
    plain, formulas, elements = io.BytesIO(), False, 0
    with zipfile.ZipFile(io.BytesIO(data)) as packed, zipfile.ZipFile(plain, "w") as copy:
        parts = packed.infolist()
        at_most(sum(part.file_size for part in parts), limits.MAX_FILE_BYTES, "bytes unpacked")
        for part in parts:
            if part.filename == "xl/calcChain.xml":  # long, and never read
                continue
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("unknown compression")
            with packed.open(part) as stream:
                content = stream.read(part.file_size)
            if part.filename.endswith((".xml", ".rels")) or content.lstrip().startswith(b"<"):
                elements += _elements(content)
                at_most(elements, 4 * limits.MAX_WORKBOOK_VALUES, "XML elements")
                at_most(
                    _largest_piece(part.filename, content), _MAX_PIECE, "XML elements in a piece"
                )
                formulas = formulas or bool(_FORMULA.search(content))
            copy.writestr(part.filename, content)
    return plain, formulas


def _elements(xml: bytes, start: int = 0, stop: int | None = None) -> int:
    return xml.count(b"<", start, stop) - xml.count(b"</", start, stop)


def _largest_piece(name: str, xml: bytes) -> int:
    """The most elements that openpyxl holds at once: a row, a shared string or a whole part."""
    if _BOOKKEEPING.search(xml) or not _BULK_PART.fullmatch(name):
        return _elements(xml)
    ends = chain([0], (end.end() for end in _RECORD_END.finditer(xml)), [len(xml)])
    return max(_elements(xml, start, stop) for start, stop in pairwise(ends))


def _sheets(plain: io.BytesIO, formulas: bool, label: str, prefix: str) -> Iterator[Sheet]:
    from openpyxl import load_workbook

    def load(values: bool) -> Any:
        book = load_workbook(plain, read_only=True, data_only=values, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # the declared size may be wrong, or huge
        return book.worksheets

    parts, grid = zipfile.ZipFile(plain), Grid(label, ())
    calculations = Formulas(parts, grid)
    fields = values = 0
    noted: set[str] = set()
    for saved, typed in zip(load(True), load(False) if formulas else repeat(None), strict=False):
        hidden = saved.sheet_state != "visible"
        title = f"{prefix}{'hidden ' * hidden}sheet {shown(saved.title)}"
        sheet = Sheet(title, "", saved.title)
        layout = Layout(parts, saved._worksheet_path, noted)
        both = zip(saved.iter_rows(), typed.iter_rows() if typed else repeat(()), strict=False)
        for number, (cells, as_typed) in enumerate(both, 1):
            fields += len(cells) or 1
            if not cells and number <= _LAST_ROW and fields <= limits.MAX_VALUES:
                continue
            row = Row(sheet, number, list(map(_shown_text, cells)), False)
            fields += layout.fill_merged(row, limits.MAX_VALUES - fields)
            values += len(row.filled)
            if (
                number > _LAST_ROW
                or fields > limits.MAX_VALUES
                or values > limits.MAX_WORKBOOK_VALUES
            ):
                raise grid.error(
                    row.at(),
                    f"the workbook is past the limit of {limits.MAX_WORKBOOK_VALUES:,} values, "
                    f"{limits.MAX_VALUES:,} cells with the blank ones, or {_LAST_ROW:,} rows.",
                )
            for j, cell in enumerate(as_typed):
                if cell.data_type == "f":
                    calculations.add(cell.value, cells[j], row, j)
            sheet.add(number, row.fields)
        sheet.notes = layout.notes
        sheet.remarks = layout.remarks(sheet, hidden)
        yield sheet
    calculations.require_true_zeros()


def _shown_text(cell: Any) -> str:
    """A cell's value, with the unit that its number format shows."""
    if cell.value is None:
        return ""
    styled = cell.data_type == "n" and cell.has_style
    unit = styled and _FORMAT_UNIT.search(cell.number_format.replace("\\", ""))
    return f"{_text(cell.value)} {unit[0]}" if unit else _text(cell.value)


def _text(value: object) -> str:
    if isinstance(value, float):
        # Spreadsheets keep 15 digits: a computed 3 may be saved as 3.0000000000000004.
        rounded = float(f"{value:.15g}")
        return str(int(rounded)) if rounded.is_integer() else repr(value)
    if isinstance(value, datetime.date):
        return f"the date {value:%d %b %Y}"
    return str(value).strip()


def to_workbook(tables: Mapping[str, Sequence[Sequence[Value]]], label: str) -> bytes:
    """One sheet a table. Text is stored as text, whatever it starts with."""
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    values = [value for rows in tables.values() for row in rows for value in row]
    if len(values) > limits.MAX_WORKBOOK_VALUES:
        raise InputError(
            f"{label}: would hold more values than the limit of {limits.MAX_WORKBOOK_VALUES:,} "
            "for a workbook. Use .csv or .json."
        )
    for text in (value for value in values if isinstance(value, str)):
        if len(text) > _LONGEST_TEXT or _NOT_XML.search(text):
            raise InputError(f"{label}: a workbook cannot hold {shown(text)}. Use .json.")

    def cell(sheet: Any, value: Value) -> Any:
        if not isinstance(value, str) and float(f"{value:.15g}") == value:
            return value
        text = str(value)
        formula_like = text.startswith(FORMULA_STARTS)
        if not isinstance(value, Word) and (not formula_like or is_reserved(text)):
            text = guarded(text)
        stored = WriteOnlyCell(sheet, text or None)
        if text:
            stored.data_type = "s"
            stored.number_format = "@"
            stored.quotePrefix = formula_like
        return stored

    book = Workbook(write_only=True)
    for title, rows in tables.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([cell(sheet, value) for value in row])
    stream = io.BytesIO()
    book.save(stream)
    _unpacked(stream.getvalue(), label)
    return stream.getvalue()
