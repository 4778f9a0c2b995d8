"""Telling, from shape and symmetry, how rows without a header hold a matrix and its demands."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain

from capverify.formats.drafting.matrix import place_triangle
from capverify.formats.limits import MAX_VALUES
from capverify.formats.names import folded
from capverify.formats.origin import Place
from capverify.formats.tables.sheets import BLANKS, Grid, Row

Line = Sequence[Place | None]
"""Where the entries of one row of a matrix stand. None is a blank."""

_LABEL_DEMANDS = 'Put "demand" before the row of demands, or add a header of cell names.'


@dataclass(frozen=True)
class Layout:
    matrix: Sequence[Line]
    demands: Line = ()
    demands_in: str = ""


class RowEntries(Sequence[Place | None]):
    """The places of some columns of a row, made on demand because a matrix can be large."""

    def __init__(self, row: Row, columns: Sequence[int]) -> None:
        self.row = row
        length = bisect_left(columns, len(row.fields))
        while length and row.get(columns[length - 1]) == "":
            length -= 1
        self.columns = columns[:length]

    def __len__(self) -> int:
        return len(self.columns)

    def __getitem__(self, index: int) -> Place | None:  # type: ignore[override]
        column = self.columns[index]
        return None if self.row.fields[column] in BLANKS else (self.row, column)

    def __iter__(self) -> Iterator[Place | None]:
        row, fields = self.row, self.row.fields
        return (None if fields[j] in BLANKS else (row, j) for j in self.columns)

    def cut(self, start: int, stop: int | None) -> "RowEntries":
        return RowEntries(self.row, self.columns[start:stop])


def text_at(place: Place | None) -> str | None:
    return None if place is None else place[0].fields[place[1]]


def texts_of(line: Line) -> list[str | None]:
    if isinstance(line, RowEntries):
        texts = map(line.row.fields.__getitem__, line.columns)
        return [None if text in BLANKS else text for text in texts]
    return [text_at(place) for place in line]


def aligned(lines: Sequence[Line], size: int) -> Sequence[Line] | None:
    """The lines as rows of a matrix of this size, or None if their shape does not fit."""
    if len(lines) == size - 1 and size > 1:  # a triangle without its diagonal lacks one row
        lower = len(lines[0]) == 1 and size > 2
        lines = [(), *lines] if lower else [*lines, ()]
        if [sum(e is not None for e in line) for line in lines] not in (
            list(range(size)),
            list(range(size - 1, -1, -1)),
        ):
            return None
    if len(lines) != size or size * size > 4 * MAX_VALUES or max(map(len, lines)) > size:
        return None
    if any(None in texts_of(line) for line in lines):  # blanks hold the entries in their columns
        return lines
    return place_triangle(lines, size)


def asymmetries(matrix: Sequence[Line]) -> int:
    """How many pairs differ from their mirror image. A single triangle has none."""
    texts = [texts_of(line) for line in matrix]
    below = any(any(line[:i]) for i, line in enumerate(texts))
    above = any(any(line[i + 1 :]) for i, line in enumerate(texts))
    if not (below and above):
        return 0

    square = [[*line, *[None] * (len(texts) - len(line))] for line in texts]
    pairs = zip(chain(*square), chain(*zip(*square, strict=True)), strict=True)
    return sum(a != b and folded(a or "0") != folded(b or "0") for a, b in pairs)


def choose_layout(
    lines: Sequence[RowEntries], grid: Grid, size: int | None, *, named: bool, seek_demands: bool
) -> Layout:
    """`size` is the number of cells, if known. `named` rows are each a cell's."""
    first = lines[0].row
    plain = first.sheet.is_plain
    layouts = list(_layouts(lines, size, named, seek_demands))
    if not named and len(lines[0]) == 1 and len(lines) > 1:
        counted = _layouts(lines[1:], size, named, seek_demands)
        count = folded(first.fields[0])
        layouts = [layout for layout in counted if str(len(layout.matrix)) == count] or layouts
    if plain and not named and not layouts:
        layouts = list(_wrapped(lines, size, seek_demands))
    if not layouts:
        raise _misshapen(lines, grid, size)
    scores = [asymmetries(layout.matrix) for layout in layouts] if layouts[1:] else [0]
    best = [layout for layout, score in zip(layouts, scores, strict=True) if score == min(scores)]
    chosen = best[0]
    if min(scores) == 0 and len(best) > 1:
        rival = best[1]
        if chosen.demands_in:
            clear = (plain and chosen.demands_in == "first row") or _same(chosen, rival)
        else:
            clear = not (plain and rival.demands_in == "first row")
        if not clear:
            one = f"in the {chosen.demands_in}" if chosen.demands_in else "absent"
            raise grid.error(
                first.at(),
                f"the demands may be {one} or in the {rival.demands_in}. {_LABEL_DEMANDS}",
            )
    _require_no_numbering(chosen, grid, plain)
    # A blank first column is either a margin or the blank diagonal of an upper triangle.
    unanchored = size is None and not chosen.demands and not named and first.margin == 1
    if unanchored and not any(any(list(line)[:i]) for i, line in enumerate(chosen.matrix)):
        raise grid.error(
            first.at(), "this triangle may or may not hold the diagonal. Add a header of names."
        )
    return chosen


def _layouts(
    lines: Sequence[RowEntries], size: int | None, named: bool, seek_demands: bool
) -> Iterator[Layout]:
    count = len(lines)
    if (matrix := aligned(lines, size or count)) is not None:
        yield Layout(matrix)
    if not seek_demands:
        return
    for where, vector, rest in (
        ("first row", lines[0], lines[1:]),
        ("last row", lines[-1], lines[:-1]),
    ):
        fits = not named and rest and None not in vector and size in (None, len(vector))
        if fits and (matrix := aligned(rest, len(vector))):
            yield Layout(matrix, vector, where)
    if all(lines) and size in (None, count) and max(map(len, lines)) == count + 1:
        if matrix := aligned([line.cut(1, None) for line in lines], count):
            yield Layout(matrix, [line[0] for line in lines], "first column")
        full = all(len(line) == count + 1 for line in lines)
        if full and (matrix := aligned([line.cut(0, count) for line in lines], count)):
            yield Layout(matrix, [line[count] for line in lines], "last column")


def _wrapped(lines: Sequence[RowEntries], size: int | None, demands: bool) -> Iterator[Layout]:
    """Plain text may break its lines anywhere: go by the count of numbers, if that is symmetric."""
    entries = [entry for line in lines for entry in line]
    n = math.isqrt(len(entries))
    expected = n * n + (n if demands else 0)
    if len(entries) == expected + 1 and text_at(entries[0]) == str(n):
        entries = entries[1:]
    if n and len(entries) == expected and size in (None, n):
        start = expected - n * n
        layout = Layout([entries[i : i + n] for i in range(start, expected, n)])
        if not asymmetries(layout.matrix):
            yield (
                replace(layout, demands=entries[:n], demands_in="first row") if demands else layout
            )


def _same(one: Layout, other: Layout) -> bool:
    def texts(layout: Layout) -> list[list[str | None]]:
        return [texts_of(line) for line in (layout.demands, *layout.matrix)]

    return texts(one) == texts(other)


def _require_no_numbering(layout: Layout, grid: Grid, plain: bool) -> None:
    """A first row or column of rising numbers may as well name the cells as give their demands."""
    leading = layout.demands if layout.demands_in.startswith("first") else ()
    if not layout.demands and len(layout.matrix) > 3:
        leading = layout.matrix[0]
    texts = [text_at(place) or "" for place in leading]
    numbers = [int(text) for text in texts if text.isdecimal()]
    if len(numbers) < max(2, len(layout.matrix)) or numbers != sorted(set(numbers)):
        return
    counting = numbers[0] <= 1 and numbers[-1] == numbers[0] + len(numbers) - 1
    literature = plain and layout.demands_in == "first row"
    listed = f"{numbers[0]}, {numbers[1]}, ..."
    if counting and layout.demands and not literature:
        raise grid.error(
            leading[0],
            f"the {layout.demands_in} {listed} may be demands or cell names. {_LABEL_DEMANDS}",
        )
    if counting or (layout.demands and not literature):
        role = "demands" if layout.demands else "separations"
        grid.notice(leading[0], f"{listed} are read as {role}, not as cell names.")


def _misshapen(lines: Sequence[RowEntries], grid: Grid, size: int | None) -> Exception:
    lengths = [len(line) for line in lines]
    counts = Counter(lengths)
    usual = size or max(counts, key=lambda length: (counts[length], length))
    for line in lines:
        if len(line) != usual:
            return grid.error(
                line.row.at(),
                f"this row has {len(line)} number(s) where a matrix of {usual} cells has {usual}, "
                "and the rows do not form a triangle.",
            )
    advice = ' A list of pairs needs the header "from, to, separation".' if usual == 3 else ""
    return grid.error(
        lines[-1].row.at(),
        f"{len(lines)} row(s) of {usual} number(s) are neither a square matrix nor one with its "
        f"demands.{advice}",
    )
