"""A separation matrix in a table, under a header of names or without one."""

from collections.abc import Mapping, Sequence

from capverify.formats.drafting.draft import Draft
from capverify.formats.drafting.matrix import set_matrix
from capverify.formats.drafting.quantities import is_quantity
from capverify.formats.names import Names, folded
from capverify.formats.origin import Place, is_numeral, shown
from capverify.formats.tables.cells import set_attributes
from capverify.formats.tables.headers import names_in
from capverify.formats.tables.headings import CELL_ATTRIBUTES, is_total, meaning
from capverify.formats.tables.matrix_layout import (
    Line,
    RowEntries,
    aligned,
    asymmetries,
    choose_layout,
    texts_of,
)
from capverify.formats.tables.remarks import pass_over_columns
from capverify.formats.tables.sheets import BLANKS, Grid, Row, unguarded

_HEADERS = 'A table starts with cell names, "cell, demand" or "from, to, separation".'


def read_headed_matrix(draft: Draft, grid: Grid, header: Row, rows: Sequence[Row]) -> bool:
    """Tell whether there was a matrix: the header may top a row of demands alone."""
    header, rows = _without_totals(draft, grid, header, rows)
    body = [row for row in rows if not _attribute(row.fields[0])]
    labelled = _has_labels(header, body)
    names = names_in(header)
    if labelled and not any(folded(unguarded(row.fields[0])) in names for row in body):
        raise grid.error(
            header.at(), f"these are neither known headings nor the names of the rows. {_HEADERS}"
        )
    if labelled and header.fields[0] and _lacks_corner(header, rows):
        header = header._replace(fields=["", *header.fields], margin=header.margin - 1)
    start = int(labelled or not header.fields[0] or meaning(header.fields[0]) == "name")
    headed = [j for j in range(start, len(header.fields)) if header.fields[j]]
    columns = [j for j in headed if not _attribute(header.fields[j])]
    if labelled and (remarks := remark_columns(header, rows, columns)):
        pass_over_columns(grid, header, rows, remarks)
        columns = sorted(set(columns) - set(remarks))
    extras = _attribute_columns(grid, header, headed)
    cells = cells_named(draft, [(header.fields[j], header.at(j)) for j in columns])
    for row in body:
        for j, text in enumerate(row.fields):
            if text and j >= start and not header.get(j):
                raise grid.error(row.at(j), f"{shown(text)} stands under no cell name.")
    entries = [RowEntries(row, columns) for row in body]
    row_cells = _row_cells(draft, grid, header, body, cells) if labelled else cells
    if len(body) == len(row_cells) + 1 and not extras and not draft.demands:
        layout = choose_layout(entries, grid, len(cells), named=False, seek_demands=True)
        for v, place in zip(cells, layout.demands, strict=False):
            set_attributes(draft, v, {"demand": place})
        _enter(draft, grid, layout.matrix, cells, cells)
    elif body:
        lines = _in_columns(grid, body, entries, row_cells, cells)
        for v, row in zip(row_cells, body, strict=False):
            set_attributes(draft, v, {word: row.at(j) for word, j in extras.items()})
        _enter(draft, grid, lines, row_cells, cells)
    attributes = [row for row in rows if _attribute(row.fields[0])]
    beside_label = columns if start else range(1, len(columns) + 1)
    _read_attribute_rows(draft, grid, attributes, dict(zip(cells, beside_label, strict=True)))
    return bool(body)


def _without_totals(
    draft: Draft, grid: Grid, header: Row, rows: Sequence[Row]
) -> tuple[Row, Sequence[Row]]:
    """Leave out a last row and a last column of totals."""

    def is_sum(text: str) -> bool:
        return is_total(text) and not draft.names.alike(text)

    if len(rows) > 1 and is_sum(rows[-1].fields[0]):
        grid.notice(
            rows[-1].at(), f"the row {shown(rows[-1].fields[0])} is skipped as a row of totals."
        )
        rows = rows[:-1]
    last = len(header.fields) - 1
    if (
        last > 1
        and is_sum(header.fields[last])
        and all(len(row.fields) <= last + 1 for row in rows)
    ):
        grid.notice(header.at(last), f"the column {shown(header.fields[last])} is skipped.")
        return header.columns(0, last), [row.columns(0, last) for row in rows]
    return header, rows


def _attribute(heading: str) -> str:
    word = meaning(heading).replace("trx", "demand")
    return word if word in CELL_ATTRIBUTES else ""


def remark_columns(header: Row, rows: Sequence[Row], columns: Sequence[int]) -> list[int]:
    """The columns that have no row of their name and hold words, never numbers."""
    labels = {folded(unguarded(row.fields[0])) for row in rows}
    strangers = [j for j in columns if folded(unguarded(header.fields[j])) not in labels]
    texts = {j: {row.get(j) for row in rows} - BLANKS for j in strangers[:20]}
    return [j for j, own in texts.items() if own and not any(map(is_quantity, own))]


def _attribute_columns(grid: Grid, header: Row, columns: Sequence[int]) -> dict[str, int]:
    extras: dict[str, int] = {}
    for j in columns:
        if (word := _attribute(header.fields[j])) and extras.setdefault(word, j) != j:
            raise grid.error(header.at(j), f"the column {shown(header.fields[j])} is repeated.")
    return extras


def _read_attribute_rows(
    draft: Draft, grid: Grid, rows: Sequence[Row], columns: Mapping[int, int]
) -> None:
    """Rows such as "demand, 3, 2, 1", where `columns` gives each cell's column."""
    by_word: dict[str, Row] = {}
    for row in rows:
        if len(row.fields) > max(columns.values(), default=0) + 1:
            raise grid.error(row.at(), f"this row has more values than the {len(columns)} cells.")
        if by_word.setdefault(_attribute(row.fields[0]), row) is not row:
            raise grid.error(row.at(), f"the row {shown(row.fields[0])} is repeated.")
    for v, j in columns.items():
        set_attributes(draft, v, {word: row.at(j) for word, row in by_word.items()})


def _has_labels(header: Row, body: Sequence[Row]) -> bool:
    firsts = [row.fields[0] for row in body]
    if any(text not in BLANKS and not is_numeral(text) for text in firsts):
        return sum(not is_numeral(text) for text in firsts) * 2 >= len(firsts)
    corner = not header.fields[0] or header.has_numeral or meaning(header.fields[0]) == "name"
    names = names_in(header)
    return any(firsts) and (corner or all(folded(text) in names for text in firsts))


def _lacks_corner(header: Row, rows: Sequence[Row]) -> bool:
    first = folded(header.fields[0])
    attribute = meaning(header.fields[0]) in CELL_ATTRIBUTES
    return attribute or any(folded(row.fields[0]) == first for row in rows)


def cells_named(draft: Draft, names: Sequence[tuple[str, Place]]) -> list[int]:
    """Add the cells, or if an earlier table has, find each of them once."""
    if not draft.cells:
        return [draft.add_cell(unguarded(text), place) for text, place in names]
    seen: dict[int, Place] = {}
    for text, place in names:
        v = draft.find(unguarded(text), place)
        if v in seen:
            first = draft.origin.describe(seen[v])
            raise draft.origin.error(
                place, f"the cell {shown(text)} is repeated: it is also given on {first}."
            )
        seen[v] = place
    return list(seen)


def _row_cells(
    draft: Draft, grid: Grid, header: Row, body: Sequence[Row], cells: Sequence[int]
) -> list[int]:
    """A triangle without its diagonal may lack its one empty row, and its one empty column."""
    if len(cells) == len(draft.cells) and len(body) > 1 and not draft.demands:
        known = Names(draft.cells)
        new = [row for row in body if not known.alike(unguarded(row.fields[0]))]
        staircase = [len(row.filled) - 1 for row in body] == list(range(1, len(body) + 1))
        if new == [body[-1]] and staircase and known.alike(body[0].fields[0]) == draft.cells[1:2]:
            draft.add_cell(unguarded(new[0].fields[0]), new[0].at(0))
    row_cells = cells_named(draft, [(row.fields[0], row.at(0)) for row in body])
    for own, other, what in ((row_cells, cells, "row"), (cells, row_cells, "column")):
        present = set(own)
        missing = [v for v in range(len(draft.cells)) if v not in present]
        entries = sum(text not in BLANKS for row in body for text in row.fields[1:])
        size = len(draft.cells)
        strict = len(missing) == 1 and missing[0] in other and entries == size * (size - 1) // 2
        if missing and not strict:
            raise grid.error(
                header.at(), f"the matrix has no {what} for {shown(draft.cells[missing[0]])}."
            )
    return row_cells


def _in_columns(
    grid: Grid,
    body: Sequence[Row],
    lines: Sequence[Line],
    row_cells: Sequence[int],
    cells: Sequence[int],
) -> Sequence[Line]:
    """Move an upper triangle that was typed from the left into its columns."""
    if len(row_cells) != len(lines):
        if (placed := aligned(lines, len(cells))) is None:
            raise grid.error(
                body[-1].at(), f"the matrix has {len(body)} rows under {len(cells)} cell names."
            )
        return placed
    if list(row_cells) != list(cells[: len(row_cells)]):
        return lines
    placed = aligned(lines, len(cells))
    if placed is None:
        if body[0].sheet.is_plain:
            short = next(
                row for row, line in zip(body, lines, strict=True) if len(line) != len(cells)
            )
            raise grid.error(short.at(), f"this row does not have {len(cells)} separations.")
        return lines
    moved = any(len(new) != len(old) for new, old in zip(placed, lines, strict=False))
    if (
        moved
        and not body[0].sheet.is_plain
        and len(lines[1:])
        and lines[1]
        and not asymmetries(lines)
    ):
        return lines  # symmetric as it stands: a full matrix with blanks for zeros
    return placed[: len(lines)]


def read_bare_matrix(draft: Draft, grid: Grid, rows: Sequence[Row], size: int | None) -> None:
    """Rows of numbers, each perhaps after its cell's name. `size` is the length of a demand row."""
    known = len(draft.cells) or size
    names = sum(row.fields[0] not in BLANKS and not is_numeral(row.fields[0]) for row in rows)
    named = 2 * names > len(rows)
    if named and len(rows[0].fields) == 1 and len(rows) > 1:
        if known is None:
            raise grid.error(
                rows[0].at(),
                f"{shown(rows[0].fields[0])} may be a title, or the first cell of a triangle "
                "without its diagonal. Add a header of cell names.",
            )
        rows = rows[1:] if known < len(rows) else rows
    lines = [RowEntries(row, range(named, len(row.fields))) for row in rows]
    for line in lines:
        for j, text in enumerate(texts_of(line)):
            if text and not is_quantity(text):
                raise grid.error(
                    line[j],
                    f"{shown(text)} is not a number, and no header above it is known. {_HEADERS}",
                )
    layout = choose_layout(
        lines,
        grid,
        len(rows) if named else known,
        named=named,
        seek_demands=not (draft.demands or size),
    )
    if named:
        cells = cells_named(draft, [(row.fields[0], row.at(0)) for row in rows])
        if len(cells) < len(draft.cells):
            absent = draft.cells[min(set(range(len(draft.cells))) - set(cells))]
            raise grid.error(rows[-1].at(), f"the matrix has no row for {shown(absent)}.")
    elif draft.cells:
        cells = list(range(len(draft.cells)))
    else:
        cells = [draft.add_cell(v + 1, rows[0].at()) for v in range(len(layout.matrix))]
    for v, place in zip(cells, layout.demands, strict=False):
        set_attributes(draft, v, {"demand": place or rows[v].at(int(named))})
    _enter(draft, grid, layout.matrix, cells, cells)


def _enter(
    draft: Draft, grid: Grid, lines: Sequence[Line], row_cells: Sequence[int], cells: Sequence[int]
) -> None:
    """Enter the entries. If both triangles are in use, a blank is a 0 and must mirror one."""
    texts = [texts_of(line) for line in lines]
    set_matrix(draft, texts, row_cells, cells, lambda i, j: lines[i][j])
    row_of = {v: i for i, v in enumerate(row_cells)}
    column_of = {v: j for j, v in enumerate(cells)}

    def entry(u: int, v: int) -> str | None:
        line = texts[row_of[u]] if u in row_of else []
        return line[column_of[v]] if column_of.get(v, len(line)) < len(line) else None

    size = len(draft.cells)
    diagonal = [entry(v, v) for v in range(size)]
    filled = sum(len(line) - line.count(None) for line in texts) - sum(map(bool, diagonal))
    zeros = sum(line.count("0") for line in texts) - diagonal.count("0")
    if zeros and filled not in (size * (size - 1) // 2, size * (size - 1)):
        grid.notice(None, "the matrix has both zeros and blanks; a blank is read as 0.")
    elif any(diagonal) and not all(diagonal):
        lacking = draft.cells[diagonal.index(None)]
        grid.notice(
            None, f"the matrix has no diagonal entry for {shown(lacking)}. Is its row short?"
        )
    if not any(entry(u, v) and entry(v, u) for u, v in draft.separations):
        return
    for (u, v), separation in draft.separations.items():
        if separation and (entry(u, v) is None) != (entry(v, u) is None):
            raise grid.error(
                draft.separations.place((u, v)),
                f'the separation between "{draft.cells[u]}" and "{draft.cells[v]}" is {separation} '
                "here but blank across the diagonal. The matrix must be symmetric; give one "
                "triangle only, or fill in the blank.",
            )
