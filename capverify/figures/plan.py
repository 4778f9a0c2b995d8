"""The band as a chart: a row for each cell, or one for all, and a mark for each channel.

A wide band is cut into stretches. Many cells are set in columns and on several sheets, two of which
fill a page.
"""

import math
from collections.abc import Iterable, Sequence
from itertools import chain, pairwise

from capverify.figures.drawing import POINTS_PER_INCH, Drawing, axes_at, label, short_names
from capverify.figures.notebook_figure import new_figure
from capverify.figures.panel import Panel, draw_key
from capverify.figures.rows import PlanView, Row
from capverify.figures.style import WIDTH, styled

MOST_TIPS = 60_000
_ROWS_AT_A_GLANCE = 30
_ROWS_PER_SHEET = 42
_SLOTS_PER_STRETCH = 480
_AXIS, _KEY, _NAMES = 26, 14, 9
"""The points under a panel, under a sheet, and over a panel whose channels have names."""

_Part = tuple[Sequence[Row], range]


def _extent(rows: Iterable[Row], listed: Sequence[int] = ()) -> range | None:
    """Its step divides every difference of channels: a plan in kHz looks like one in channels."""
    shown = set(listed)
    for row in rows:
        if row.role != "product":
            shown.update(row.channels, row.presets, (old for old, _ in row.moves))
    if not shown:
        return None
    low = min(shown)
    return range(low, max(shown) + 1, math.gcd(*(a - low for a in shown)) or 1)


def _slots(band: range) -> int:
    return (band[-1] - band[0]) // band.step + 1


def fits_at_a_glance(view: PlanView) -> bool:
    """Whether the chart of the whole band has room for each cell and each of its channels."""
    if len(view.cells) > _ROWS_AT_A_GLANCE:
        return False
    band = _extent(map(view.cell_row, view.cells), view.listed)
    if band is None or _slots(band) <= _SLOTS_PER_STRETCH:
        return True
    gaps = (b - a for own in view.channels for a, b in pairwise(own))
    return all(gap * _SLOTS_PER_STRETCH >= 2 * (band[-1] - band[0]) for gap in gaps if gap)


@styled()
def band_drawing(view: PlanView) -> Drawing | None:
    """The whole band, if there is a band or a channel to draw."""
    rows = list(map(view.cell_row, view.cells)) if fits_at_a_glance(view) else [view.whole_row()]
    rows += view.further_rows()
    if not rows or (band := _extent(rows, view.listed)) is None:
        return None
    height = max(7.0, min(18.0, 190 / len(rows)))
    return _sheet(view, [(rows, band)], 1, height, True)


@styled()
def plan_drawings(view: PlanView, one_sheet: bool = False) -> list[Drawing]:
    """Each cell's channels, over the part of the band that is used. None for an empty plan."""
    rows = list(map(view.cell_row, view.charted()))
    if not any(view.channels) or (band := _extent(rows)) is None:
        return []
    slots, parts = _slots(band), list[_Part]()
    if len(rows) <= _ROWS_PER_SHEET:
        across, height = 1, max(7.0, min(13.0, 130 / len(rows)))
        stretches = min(math.ceil(slots / _SLOTS_PER_STRETCH), 4)
        length = -(-slots // stretches) * band.step
        starts = range(band.start, band.stop, length)
        parts += [(rows, range(start, start + length, band.step)) for start in starts]
        count = max(1, int(345 // (len(rows) * height + _AXIS)))
    else:
        most = 3 if slots <= 100 else 2 if slots <= 240 else 1
        count = across = min(most, math.ceil(len(rows) / _ROWS_PER_SHEET))
        sheets, height = math.ceil(len(rows) / (_ROWS_PER_SHEET * across)), 6.8
        each = math.ceil(len(rows) / sheets / across)
        parts += [(rows[i : i + each], band) for i in range(0, len(rows), each)]
    with_tips = sum(len(row.channels) for row in rows) <= MOST_TIPS
    count = len(parts) if one_sheet else count
    return [
        _sheet(view, parts[i : i + count], across, height, with_tips)
        for i in range(0, len(parts), count)
    ]


def _sheet(
    view: PlanView, parts: Sequence[_Part], across: int, row_height: float, with_tips: bool
) -> Drawing:
    above = 2 + _NAMES * bool(view.instance.channel_names)
    pitch = above + len(parts[0][0]) * row_height + _AXIS
    height = math.ceil(len(parts) / across) * pitch + _KEY
    drawing = Drawing(new_figure(WIDTH, height / POINTS_PER_INCH))
    size, letters = min(8.0, row_height - 1), 24 if across == 1 else 14
    every = list(chain.from_iterable(rows for rows, _ in parts))
    cells = view.instance.cells
    short = dict(zip(cells, short_names(cells, letters), strict=True))
    names = {row.name: short[row.name] if row.is_cell else row.name for row in every}
    margin = 10 + 0.68 * size * max(map(len, names.values()))
    column = WIDTH * POINTS_PER_INCH / across
    width = column - margin - 12 - 0.62 * size * max(len(row.note) for row in every)
    shown = set()
    for i, (rows, band) in enumerate(parts):
        left, top = i % across * column + margin, i // across * pitch + above
        axes = axes_at(drawing.figure, left, top, width, len(rows) * row_height)
        panel = Panel(axes, view, rows, band, width)
        drawing.hotspots.append(panel.paint(with_tips))
        shown |= panel.shown
        for y, row in enumerate(rows):
            weight = "bold" if row.role == "bottleneck" else "normal"
            slant = "normal" if row.is_cell else "italic"
            name, x = names[row.name], panel.left - 4 * panel.point
            label(axes, x, y, name, ha="right", size=size, weight=weight, style=slant)
            if row.note:
                label(axes, panel.right + 4 * panel.point, y, row.note, ha="left", size=size)
    draw_key(drawing.figure, shown)
    return drawing
