"""Shading cells by demand, and the key that explains it."""

from collections.abc import Sequence

import numpy as np
from matplotlib import colormaps
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from capverify.figures.drawing import POINTS_PER_INCH, axes_at, label
from capverify.figures.style import INK, SHADES, VERMILION
from capverify.model.instance import Instance


class DemandKey:
    HEIGHT = 36
    """The points that `draw` needs at the foot of a figure."""

    def __init__(self, demands: Sequence[int]) -> None:
        self._demands = demands
        self._most = max(1, max(demands, default=1))
        shades = ListedColormap(colormaps[SHADES](np.linspace(0.08, 0.9, 64)))
        self._scale = ScalarMappable(Normalize(0, self._most), shades)
        self.colours = self._scale.to_rgba(np.array(demands, dtype=float))

    def ink(self, cell: int) -> str:
        """A colour of text that can be read on this cell's shade."""
        return "white" if self._demands[cell] > 0.65 * self._most else INK

    def draw(self, figure: Figure, with_bottleneck: bool) -> None:
        top = figure.get_figheight() * POINTS_PER_INCH - self.HEIGHT + 10
        bar = axes_at(figure, 170, top, 130, 7)
        ticks = MaxNLocator(4, integer=True)
        figure.colorbar(self._scale, bar, orientation="horizontal", ticks=ticks)
        bar.tick_params(length=2, labelsize=7)
        label(bar, -0.05, 0.5, "Demand", ha="right", transform=bar.transAxes)
        if with_bottleneck:
            outline = Patch(facecolor="white", edgecolor=VERMILION, linewidth=2)
            bar.legend([outline], ["Bottleneck cell"], loc="center left", bbox_to_anchor=(1.1, 0.5))


def cell_tip(instance: Instance, cell: int, marked: bool) -> str:
    role = ", bottleneck" if marked else ""
    return f"Cell {instance.cells[cell]}: demand {instance.demands[cell]}{role}"
