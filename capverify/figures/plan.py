"""The plan as a chart: a row for each cell, and a mark for each of its channels.

A wide band is cut into stretches, one under the other. Many cells are set in columns and, past
what a page holds, on several sheets.
"""

import math
from bisect import bisect_left
from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch
from matplotlib.path import Path

from capverify.figures.drawing import POINTS_PER_INCH, Drawing, Hotspots, axes_at, label, shortened
from capverify.figures.notebook_figure import new_figure
from capverify.figures.style import BLUE, PALE, VERMILION, WIDTH, styled
from capverify.model.instance import Instance
from capverify.model.objectives import Channels

MOST_CELLS = 1_200
MOST_TIPS = 60_000
_ROWS_PER_SHEET = 72
_SLOTS_PER_STRETCH = 480
_AXIS = 28
_THINNEST = 0.7
"""A mark's least width. Like `_AXIS`, the room under a panel, it is in points."""


@dataclass(frozen=True)
class _Chart:
    """`step` divides every difference of channels: a plan in kHz looks like one in channels."""

    names: Sequence[str]
    channels: Channels
    marked: Collection[int]
    step: int
    row_height: float
    with_tips: bool


@dataclass(frozen=True)
class _Panel:
    cells: Sequence[int]
    band: range


def charted_cells(channels: Channels, marked: Collection[int]) -> list[int]:
    """The cells that have channels or, of too many, the marked ones and the first others."""
    used = [v for v, own in enumerate(channels) if own]
    return sorted(sorted(used, key=lambda v: v not in marked)[:MOST_CELLS])


@styled()
def plan_drawings(
    instance: Instance, channels: Channels, marked: Collection[int], one_sheet: bool = False
) -> list[Drawing]:
    """Each cell's channels must increase. An empty plan has no drawing."""
    cells = charted_cells(channels, marked)
    if not cells:
        return []
    low = min(own[0] for own in channels if own)
    high = max(own[-1] for own in channels if own)
    step = math.gcd(*(a - low for own in channels for a in own)) or 1
    slots = (high - low) // step + 1
    if len(cells) <= _ROWS_PER_SHEET:
        across = 1
        down = max(1, min(math.ceil(slots / _SLOTS_PER_STRETCH), 4, 90 // len(cells)))
        length = -(-slots // down) * step
        starts = range(low, high + 1, length)
        panels = [_Panel(cells, range(start, start + length, step)) for start in starts]
        row_height = max(6.0, min(13.0, 480 / (len(cells) * down)))
    else:
        most = 3 if slots <= 100 else 2 if slots <= 240 else 1
        across, down, row_height = min(most, math.ceil(len(cells) / _ROWS_PER_SHEET)), 1, 7.0
        rows = math.ceil(len(cells) / math.ceil(len(cells) / (_ROWS_PER_SHEET * across)) / across)
        band = range(low, high + 1, step)
        panels = [_Panel(cells[i : i + rows], band) for i in range(0, len(cells), rows)]
    with_tips = sum(len(channels[v]) for v in cells) <= MOST_TIPS
    chart = _Chart(instance.cells, channels, marked, step, row_height, with_tips)
    count = len(panels) if one_sheet else across * down
    return [_sheet(chart, panels[i : i + count], across) for i in range(0, len(panels), count)]


def _sheet(chart: _Chart, panels: Sequence[_Panel], across: int) -> Drawing:
    pitch = len(panels[0].cells) * chart.row_height + _AXIS
    height = math.ceil(len(panels) / across) * pitch + 4
    drawing = Drawing(new_figure(WIDTH, height / POINTS_PER_INCH))
    size, letters = min(8.0, chart.row_height - 0.8), 24 if across == 1 else 14
    longest = max(len(shortened(chart.names[v], letters)) for p in panels for v in p.cells)
    margin, column = 14 + 0.68 * size * longest, WIDTH * POINTS_PER_INCH / across
    width = column - margin - 12
    for i, panel in enumerate(panels):
        left, top = i % across * column + margin, i // across * pitch + 4
        axes = axes_at(drawing.figure, left, top, width, len(panel.cells) * chart.row_height)
        _frame(axes, panel, width)
        for row, v in enumerate(panel.cells):
            name = shortened(chart.names[v], letters)
            weight = "bold" if v in chart.marked else "normal"
            x = -0.5 - 6 * _slots(panel) / width
            label(axes, x, row, name, ha="right", size=size, weight=weight)
        drawing.hotspots.append(_marks(axes, chart, panel, _slots(panel) / width))
    return drawing


def _slots(panel: _Panel) -> int:
    return (panel.band[-1] - panel.band[0]) // panel.band.step + 1


def _frame(axes: Axes, panel: _Panel, width: float) -> None:
    """The x coordinate counts slots from the panel's start, as floats cannot hold every channel."""
    band, slots, rows = panel.band, _slots(panel), len(panel.cells)
    digits = max(len(str(band[0])), len(str(band[-1])))
    least = max(band.step, (band[-1] - band[0]) * (16 + 6 * digits) / width)
    every = next(m * 10**e for e in range(24) for m in (1, 2, 5) if m * 10**e >= least)
    ticks = range(-(-band[0] // every) * every, band[-1] + 1, every) or band[:1]
    axes.set_xticks([(a - band[0]) / band.step for a in ticks], [str(a) for a in ticks], size=7)
    left, right = -0.5 - 2 * slots / width, slots - 0.5 + 2 * slots / width  # clear of the frame
    axes.set(xlim=(left, right), ylim=(rows - 0.5, -0.5), yticks=[])
    axes.set_xlabel("Channel", size=7, labelpad=1)
    axes.tick_params(length=2, pad=2)
    _fill(axes, [(left, row - 0.5, right, row + 0.5) for row in range(1, rows, 2)], PALE)


def _marks(axes: Axes, chart: _Chart, panel: _Panel, slots_per_point: float) -> Hotspots:
    band, half = panel.band, max(0.42, _THINNEST * slots_per_point / 2)
    marks: dict[bool, list[tuple[float, ...]]] = {False: [], True: []}
    boxes, tips = [], []
    for row, v in enumerate(panel.cells):
        every = chart.channels[v]
        own = every[bisect_left(every, band.start) : bisect_left(every, band.stop)]
        xs = [(a - band.start) / band.step for a in own]
        drawn = -math.inf
        for x in xs:
            if x - drawn >= half:  # a closer mark would lie on the last one
                marks[v in chart.marked].append((x - half, row - 0.38, x + half, row + 0.38))
                drawn = x
        if chart.with_tips:
            # A thin mark is hard to point at, so its hotspot reaches towards its neighbours.
            reach = max(0.5, 3 * slots_per_point)
            for i, (x, channel) in enumerate(zip(xs, own, strict=True)):
                before = min(reach, (x - xs[i - 1]) / 2) if i else reach
                after = min(reach, (xs[i + 1] - x) / 2) if i + 1 < len(xs) else reach
                boxes.append((x - before, row - 0.5, x + after, row + 0.5))
                tips.append(f"Cell {chart.names[v]}, channel {channel}")
    _fill(axes, marks[False], BLUE)
    _fill(axes, marks[True], VERMILION)
    return Hotspots(axes, boxes, tips)


def _fill(axes: Axes, boxes: Sequence[tuple[float, ...]], colour: str) -> None:
    """Draw the boxes (x0, y0, x1, y1) as one path, which keeps files small and quick to open."""
    if boxes:
        corners = np.array(boxes)[:, [0, 1, 2, 1, 2, 3, 0, 3]].reshape(-1, 4, 2)
        path = Path.make_compound_path_from_polys(corners)
        axes.add_artist(PathPatch(path, facecolor=colour, linewidth=0, snap=False))
