"""A network without positions, and too large for a graph, as its separation matrix."""

from collections.abc import Sequence

import numpy as np
from matplotlib.patches import Rectangle
from matplotlib.ticker import FuncFormatter, MaxNLocator

from capverify.figures.demand_key import DemandKey, cell_tip
from capverify.figures.drawing import (
    POINTS_PER_INCH,
    Drawing,
    Hotspots,
    axes_at,
    label,
    short_names,
)
from capverify.figures.notebook_figure import new_figure
from capverify.figures.style import VERMILION, WIDTH
from capverify.figures.words import with_unit
from capverify.model.instance import Instance

_SIDE = 330
_LEFT = 105
_MOST_PIXELS = 250
_MOST_NAMED = 55


def matrix_drawing(instance: Instance, marked: Sequence[int]) -> Drawing:
    """Where several cells share a pixel, it shows their largest separation and demand."""
    order = _neighbours_together(instance, marked)
    count, side = len(order), min(len(order), _MOST_PIXELS)
    pixel = np.empty(count, dtype=int)
    pixel[order] = np.arange(count) * side // count
    matrix = np.zeros((side, side))
    rows, columns = pixel[np.array(list(instance.separations), dtype=int).reshape(-1, 2)].T
    np.maximum.at(matrix, (rows, columns), list(instance.separations.values()))
    matrix = np.maximum(matrix, matrix.T)

    figure = new_figure(WIDTH, (_SIDE + 8 + DemandKey.HEIGHT) / POINTS_PER_INCH)
    axes = axes_at(figure, _LEFT, 4, _SIDE, _SIDE)
    widest = max(1, matrix.max())
    image = axes.imshow(
        np.ma.masked_equal(matrix, 0),
        cmap="Greys",
        vmin=-widest / 2,
        vmax=widest,
        extent=(0, count, count, 0),
        interpolation="nearest",
    )
    axes.set(xticks=[], yticks=[])
    bar = axes_at(figure, _LEFT + _SIDE + 8, 4, 7, 120)
    figure.colorbar(
        image,
        bar,
        label=with_unit("Separation", instance.scale),
        ticks=MaxNLocator(4, integer=True),
        format=FuncFormatter(lambda steps, _: instance.scale.digits(round(steps))),
    )
    bar.set_ylim(0, widest)

    key = DemandKey(instance.demands)
    by_demand = np.argsort(instance.demands)
    shades = np.zeros((side, 1, 4))
    shades[pixel[by_demand], 0] = key.colours[by_demand]
    strip = axes_at(figure, _LEFT - 14, 4, 10, _SIDE)
    strip.imshow(shades, extent=(0, 1, count, 0), aspect="auto", interpolation="nearest")
    strip.set_axis_off()
    if marked:
        for part, width in ((axes, len(marked)), (strip, 1)):
            box = Rectangle((0, 0), width, len(marked), fill=False, edgecolor=VERMILION, lw=1.6)
            part.add_patch(box).set(clip_on=False, zorder=5)
    if count <= _MOST_NAMED:
        names = short_names(instance.cells)
        for row, v in enumerate(order):
            label(strip, -0.4, row + 0.5, names[v], ha="right", size=5.5)
    key.draw(figure, bool(marked))
    boxes = [(0, row, count, row + 1) for row in range(count)]
    tips = [cell_tip(instance, v, row < len(marked)) for row, v in enumerate(order)]
    return Drawing(figure, [Hotspots(axes, boxes, tips)])


def _neighbours_together(instance: Instance, first: Sequence[int]) -> list[int]:
    """Every cell, breadth first from the given ones."""
    order, seen = list(first), set(first)
    starts = iter(range(len(instance.cells)))
    for position in range(len(instance.cells)):
        if position == len(order):
            order.append(next(v for v in starts if v not in seen))
            seen.add(order[-1])
        new = [u for u in instance.neighbours[order[position]] if u not in seen]
        seen.update(new)
        order += new
    return order
