"""A separation matrix, full or one triangle, in any format."""

from collections.abc import Callable, Sequence

from capverify.formats.drafting.draft import Draft
from capverify.formats.origin import Place

_SYMMETRIC = "The matrix must be symmetric; give one triangle only, or correct one of the two."
_NOTHING = ("0", 0, None)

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

    def enter(u: int, v: int) -> None:
        i, j = row_of.get(u), column_of.get(v)
        if i is not None and j is not None and j < len(rows[i]) and rows[i][j] is not None:
            draft.set_separation(u, v, rows[i][j], place_of(i, j), _SYMMETRIC)

    nothing = (None,) if draft.rules.has("all_pairs") else _NOTHING
    for u, row in zip(row_cells, rows, strict=True):
        for v, entry in zip(column_cells, row, strict=False):
            if entry not in nothing or entry is False or u == v:
                enter(u, v)
    # A large matrix is mostly zeros: look only at those that could contradict something.
    for u, v in list(draft.separations):
        enter(u, v)
        enter(v, u)
