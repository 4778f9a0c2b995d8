"""The cells of a hexagonal network, in axial coordinates, row by row from the top."""

import math

from capverify.errors import InputError
from capverify.generator.region import require_whole
from capverify.model.hexagonal import Axial, centre, squared_length
from capverify.model.limits import MAX_CELLS


def rectangle(rows: int, columns: int) -> list[Axial]:
    """Every other row is shifted by half a cell."""
    require_whole(rows, "the number of rows", 1, MAX_CELLS)
    require_whole(columns, "the number of columns", 1, MAX_CELLS)
    if rows * columns > MAX_CELLS:
        raise InputError(f"{rows} × {columns} is more cells than the limit of {MAX_CELLS:,}.")
    return [(x - y // 2, y) for y in reversed(range(rows)) for x in range(columns)]


def cluster(count: int) -> list[Axial]:
    """The `count` cells nearest to one cell: 7, 19 and 37 are whole rings around it."""
    require_whole(count, "the number of cells", 1, MAX_CELLS)
    reach = range(-(radius := int(0.65 * math.sqrt(count)) + 2), radius + 1)
    cells = sorted(
        ((x, y) for x in reach for y in reach),
        key=lambda cell: (squared_length(*cell), math.atan2(*centre(*cell))),
    )
    return sorted(cells[:count], key=lambda cell: (-cell[1], cell[0]))
