"""A separation matrix, full or one triangle, in any format."""

from collections.abc import Callable, Sequence

from capverify.formats.draft import Draft
from capverify.formats.origin import Place

_SYMMETRIC = "The matrix must be symmetric; give one triangle only, or correct one of the two."
_ZEROS = ("0", 0)

Entries = Sequence[object]
"""A row, from the first column on. None is a blank, and so is whatever lies past its end."""


def place_triangle(rows: Sequence[Entries], size: int) -> Sequence[Entries] | None:
    """Align rows whose lengths show a square or a triangle, with or without its diagonal."""
    lengths = [len(row) for row in rows]
    if len(rows) == size and all(length == size for length in lengths):
        return rows
    if lengths in (list(range(1, size + 1)), list(range(size))):
        return rows
    if lengths in (list(range(size, 0, -1)), list(range(size - 1, -1, -1))):
        return [[None] * (size - len(row)) + list(row) for row in rows]
    return None


def set_matrix(
    draft: Draft,
    rows: Sequence[Entries],
    row_cells: Sequence[int],
    column_cells: Sequence[int],
    place_of: Callable[[int, int], Place],
) -> None:
    """Enter the matrix. A blank takes its mirror image's value, or else means no separation."""
    row_of = {v: i for i, v in enumerate(row_cells)}
    column_of = {v: j for j, v in enumerate(column_cells)}

    def mirror(u: int, v: int) -> object:
        row = rows[row_of[v]] if v in row_of else ()
        return row[column_of[u]] if column_of.get(u, len(row)) < len(row) else None

    for i, (u, row) in enumerate(zip(row_cells, rows, strict=True)):
        for j, (v, entry) in enumerate(zip(column_cells, row, strict=False)):
            if entry is None:
                continue
            # A large matrix is mostly zeros: keep only those that something could contradict.
            if (
                u != v
                and entry in _ZEROS
                and entry is not False
                and ((other := mirror(u, v)) is None or other in _ZEROS)
                and (min(u, v), max(u, v)) not in draft.separations
            ):
                continue
            draft.set_separation(u, v, entry, place_of(i, j), _SYMMETRIC)
