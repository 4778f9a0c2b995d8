"""Whether the values saved with a workbook's formulas were ever calculated.

Libraries save no value or a 0, and ask the next spreadsheet to calculate. LibreOffice drops that
request and keeps the 0.
"""

import ast
import operator
import re
import zipfile
from collections.abc import Callable, Mapping
from typing import Any

from capverify.formats.origin import Place
from capverify.formats.tables.headings import is_total
from capverify.formats.tables.sheets import Grid, Row, Sheet
from capverify.formats.workbooks.layout import TRUE, column_number, tags

_SAVE = "Open the workbook, recalculate all of it and save it, or type the value."
_MOST_CHECKED = 1000
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


class Formulas:
    def __init__(self, parts: zipfile.ZipFile, grid: Grid) -> None:
        self.grid = grid
        books = (parts.read(name) for name in parts.namelist() if name.endswith("workbook.xml"))
        self._awaited = any(
            own.get("fullCalcOnLoad") in TRUE
            or any(own.get(key, "1") not in TRUE for key in ("calcOnSave", "calcCompleted"))
            for book in books
            for own in tags(book, b"calcPr")
        )
        self._zeros: list[tuple[str, Place]] = []
        self._all_zero = True

    def add(self, formula: object, saved: Any, row: Row, column: int) -> None:
        """`saved` is the cell with its value. A row of totals is never read."""
        place = row.at(column)
        if row.filled and is_total(row.filled[0]):
            return
        if saved.value is None and saved.data_type == "n":
            raise self.grid.error(place, f"holds a formula without a saved value. {_SAVE}")
        if self._awaited:
            raise self._uncalculated(place)
        if saved.value != 0:
            self._all_zero = False
        elif len(self._zeros) < _MOST_CHECKED:
            self._zeros.append((str(formula), place))

    def require_true_zeros(self) -> None:
        """Work out simple arithmetic. Trust any other 0 only beside a formula that is not 0."""
        rows: dict[Sheet, dict[int, Row]] = {}
        for formula, place in self._zeros:
            if (sheet := place[0].sheet) not in rows:
                rows[sheet] = {row.number: row for row in sheet.rows}
            try:
                tree = ast.parse(
                    formula[1:].replace("$", "") if len(formula) < 200 else "", "", "eval"
                )
                wrong = abs(_value(tree.body, rows[sheet])) > 1e-9
            except (SyntaxError, ValueError, ArithmeticError):
                wrong = self._all_zero
            if wrong:
                raise self._uncalculated(place)

    def _uncalculated(self, place: Place) -> Exception:
        return self.grid.error(
            place, f"holds a formula that no spreadsheet has calculated. {_SAVE}"
        )


def _value(node: ast.expr, rows: Mapping[int, Row]) -> float:
    if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        return float(node.value)
    if isinstance(node, ast.BinOp) and type(node.op) in _OPERATORS:
        return _OPERATORS[type(node.op)](_value(node.left, rows), _value(node.right, rows))
    if isinstance(node, ast.Name) and (cell := re.fullmatch("([A-Z]{1,3})([0-9]+)", node.id)):
        row = rows.get(int(cell[2]))
        return float((row.get(column_number(cell[1])) if row else "").partition(" ")[0] or 0)
    raise ValueError
