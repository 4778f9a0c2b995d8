"""A generated placement: the towns' density, transmitters, Voronoi cells and test receivers."""

import math
from collections.abc import Mapping

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure

from capverify.figures.drawing import shortened
from capverify.figures.notebook_figure import new_figure
from capverify.figures.style import GREY, INK, SHADES, VERMILION, WIDTH, styled
from capverify.generator.placement import Floats, Placement, density
from capverify.generator.region import SCALE
from capverify.generator.voronoi import cell_borders

MOST_PANELS = 6
_MOST_NUMBERED = 80
_MOST_AS_VECTORS = 5_000


@styled()
def placement_figure(placements: Mapping[str, Placement]) -> Figure:
    """One panel for each of the first few placements, which share their region."""
    shown = list(placements.items())[:MOST_PANELS]
    across = min(len(shown), 3 if len(shown) > 4 else 2)
    down = math.ceil(len(shown) / across)
    left, right, bottom, top = shown[0][1].extent
    shape = min(1.3, max(0.25, (top - bottom) / (right - left)))
    figure = new_figure(WIDTH, down * (5.4 / across * shape + 0.45) + 0.35, layout="constrained")
    chances = _chances(shown[0][1])
    for i, (name, placement) in enumerate(shown, 1):
        axes = figure.add_subplot(down, across, i)
        axes.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
        axes.set_title(shortened(name, 40), size=9, parse_math=False)
        axes.tick_params(labelsize=7 if across == 1 else 5.5, length=2)
        if chances is not None:
            shades = ListedColormap(colormaps[SHADES](np.linspace(0, 0.6, 64)))
            box = (left, right, bottom, top)
            axes.imshow(chances.T, cmap=shades, vmin=0, origin="lower", extent=box)
        _panel(axes, placement, across)
    first = figure.axes[0]
    if chances is not None:
        title = "Chance of a transmitter in one square"
        figure.colorbar(first.images[0], ax=list(figure.axes), label=title, shrink=0.6)
    key = figure.legend(*first.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    for line in key.get_lines():  # full size, however small a crowded panel draws them
        line.set(markersize=5, markeredgewidth=0.8, linewidth=0.6)
    return figure


def _chances(placement: Placement) -> Floats | None:
    if placement.region is None:
        return None
    left, right, bottom, top = placement.extent
    steps = (np.arange(300) + 0.5) / 300
    xs, ys = left + steps * (right - left), bottom + steps * (top - bottom)
    return density(placement.region, xs / SCALE, ys / SCALE)


def _panel(axes: Axes, placement: Placement, across: int) -> None:
    count = len(placement.transmitters)
    size = min(5.0, max(0.8, 60 / across / math.sqrt(count or 1)))
    dense = count > _MOST_AS_VECTORS
    borders = cell_borders(placement.transmitters, placement.extent)
    lines = LineCollection(borders, colors=GREY, linewidths=size / 8, label="Voronoi cells")
    axes.add_collection(lines, autolim=False).set_rasterized(dense)
    for name, points, style in (
        ("Transmitters", placement.transmitters, {"marker": "^", "color": INK, "mew": 0}),
        ("Test receivers", placement.receivers, {"marker": "o", "mec": VERMILION, "mfc": "none"}),
    ):
        xs, ys = [point.x for point in points], [point.y for point in points]
        (marks,) = axes.plot(xs, ys, linestyle="none", label=name, rasterized=dense)
        marks.set(**{"ms": size, "mew": size / 6, **style})
    if across == 1 and count <= _MOST_NUMBERED:
        for x, y, number in placement.transmitters:
            axes.annotate(str(number), (x, y), (3, 2), textcoords="offset points", size=6.5)
