"""The network as a hexagonal map, as sites, or as a graph, shaded by demand."""

import math
from collections.abc import Collection, Sequence
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from capverify.figures.demand_key import DemandKey, cell_tip
from capverify.figures.drawing import POINTS_PER_INCH, Drawing, Hotspots, axes_at, label, shortened
from capverify.figures.matrix import matrix_drawing
from capverify.figures.notebook_figure import new_figure
from capverify.figures.style import GREY, INK, VERMILION, WIDTH, styled
from capverify.model.hexagonal import centre
from capverify.model.instance import Instance

View = Literal["hexagons", "sites", "graph", "matrix"]
Points = NDArray[np.float64]

MOST_LINES = 6_000
_MOST_NAMED = 60
_ROOM = WIDTH * POINTS_PER_INCH - 16, 380.0
_HEXAGON = np.array([(math.sin(i * math.pi / 3), math.cos(i * math.pi / 3)) for i in range(6)])
_HEXAGON /= math.sqrt(3)
_NAME_BOX = {"facecolor": "white", "alpha": 0.8, "edgecolor": "none", "pad": 0.6}


def view_of(instance: Instance) -> View:
    if not instance.positions:
        return "graph" if len(instance.cells) <= 30 else "matrix"
    if instance.geometry == "hexagonal" and len(set(instance.positions)) == len(instance.cells):
        extent = np.ptp(np.array(instance.positions, dtype=float), axis=0).max()
        if extent <= max(100, 2 * math.sqrt(len(instance.cells))):
            return "hexagons"
    return "sites"


def names_every_cell(instance: Instance) -> bool:
    """Whether the network is small enough for a reader to find each cell in its drawing."""
    return len(instance.cells) <= (15 if view_of(instance) == "sites" else 40)


@styled()
def network_drawing(instance: Instance, marked: Collection[int] = ()) -> Drawing:
    """`marked` cells get a heavy outline, which shows without colour too."""
    view, marked = view_of(instance), sorted(marked)
    if view == "matrix":
        return matrix_drawing(instance, marked)
    points = _points(instance, view)
    figure, axes, scale = _frame(points, view)
    key = DemandKey(instance.demands)
    if view == "hexagons":
        reach = 0.43
        _hexagons(axes, instance, points, marked, key, scale)
    else:
        radius = min(8.0, 1.2 + (50 if view == "graph" else 24) / math.sqrt(len(points) or 1))
        reach = (radius + 1) / scale
        _lines(axes, instance, points)
        _discs(axes, points, marked, key, radius)
        if view == "graph":
            _names_around(axes, instance, points, marked, (radius + 3) / scale)
        else:
            _names_beside(axes, instance, points, marked, radius, scale)
    key.draw(figure, bool(marked))
    chosen = set(marked)
    tips = [cell_tip(instance, v, v in chosen) for v in range(len(points))]
    return Drawing(figure, [Hotspots(axes, np.hstack([points - reach, points + reach]), tips)])


def _points(instance: Instance, view: View) -> Points:
    if view == "graph":
        angles = np.linspace(0, 2 * math.pi, len(instance.cells), endpoint=False)
        return np.column_stack([-np.cos(angles), np.sin(angles)])
    points = np.array(instance.positions, dtype=float)
    if instance.geometry == "hexagonal":
        points = np.array([centre(x, y) for x, y in points])
    elif instance.geometry == "geographic":
        points[:, 0] = (points[:, 0] - points[0, 0] + 180) % 360 - 180  # whole across the date line
        points[:, 0] *= math.cos(math.radians(points[:, 1].mean()))
    points -= points.min(axis=0)
    return points if view == "hexagons" else points / (points.max() or 1)


def _frame(points: Points, view: View) -> tuple[Figure, Axes, float]:
    """Axes of true shape that hold the points, and how many points make one of their units."""
    low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else np.zeros((2, 2))
    size, room = high - low, np.array(_ROOM)
    if view == "hexagons":
        scale = min(56.0, *(room / (size + 1.3)))
        height = (size[1] + 1.3) * scale
    else:
        room[1] = min(room[1], 170 + 10 * len(points))
        inside = room - ((200, 44) if view == "graph" else (100, 44))
        scale = float(min(inside / np.maximum(size, 0.1)))
        height = size[1] * scale + 44
    figure = new_figure(WIDTH, (height + DemandKey.HEIGHT) / POINTS_PER_INCH)
    axes = axes_at(figure, 8, 0, room[0], height)
    (x, y), across, up = (low + high) / 2, room[0] / scale / 2, height / scale / 2
    axes.set(xlim=(x - across, x + across), ylim=(y - up, y + up))
    axes.set_axis_off()
    return figure, axes, scale


def _hexagons(
    axes: Axes,
    instance: Instance,
    points: Points,
    marked: Sequence[int],
    key: DemandKey,
    scale: float,
) -> None:
    outline = min(3.0, max(1.3, scale / 14))
    cells = PolyCollection(
        list(points[:, None] + _HEXAGON),
        facecolors=key.colours,
        edgecolors="white",
        linewidths=min(1.0, scale / 25),
        rasterized=len(points) > MOST_LINES,
    )
    outlines = PolyCollection(
        list(points[marked, None] + 0.9 * _HEXAGON),
        facecolors="none",
        edgecolors=VERMILION,
        linewidths=outline,
    )
    axes.add_collection(cells, autolim=False)
    halo = withStroke(linewidth=1.7 * outline, foreground="white")
    axes.add_collection(outlines, autolim=False).set_path_effects([halo])
    if scale < 22:
        return
    longest = max(map(len, instance.cells))
    size = max(5.5, min(9.0, scale / 4, 1.2 * scale / longest))
    for v, (x, y) in enumerate(points):
        name = shortened(instance.cells[v], int(1.35 * scale / size))
        label(axes, x, y + 0.13, name, size=size, weight="bold", color=key.ink(v))
        label(axes, x, y - 0.18, str(instance.demands[v]), size=size, color=key.ink(v))


def _lines(axes: Axes, instance: Instance, points: Points) -> None:
    if len(instance.separations) + len(instance.distances) > MOST_LINES:
        return
    widest = max(instance.separations.values(), default=1)
    weight = 1.6 if len(instance.separations) <= 150 else 0.5
    separations = LineCollection(
        [points[list(pair)] for pair in instance.separations],
        linewidths=[weight * (0.2 + 0.8 * c / widest) for c in instance.separations.values()],
        colors=GREY,
        alpha=0.6,
        zorder=1,
    )
    links = [points[list(pair)] for pair in instance.distances]
    axes.add_collection(separations, autolim=False)
    axes.add_collection(LineCollection(links, colors=INK, linestyles="--", linewidths=0.8), False)
    if len(instance.separations) <= 20:
        for (u, v), separation in instance.separations.items():
            x, y = 0.58 * points[u] + 0.42 * points[v]  # off centre, where diagonals cross
            label(axes, x, y, str(separation), size=7, bbox=_NAME_BOX)


def _discs(
    axes: Axes, points: Points, marked: Sequence[int], key: DemandKey, radius: float
) -> None:
    style: dict[str, Any] = {"s": (2 * radius) ** 2, "rasterized": len(points) > MOST_LINES}
    x, y = points.T
    axes.scatter(x, y, c=key.colours, edgecolors=INK, linewidths=radius / 20, zorder=2, **style)
    style |= {"edgecolors": VERMILION, "linewidths": max(1.3, radius / 3), "zorder": 3}
    axes.scatter(x[marked], y[marked], c=key.colours[marked], **style)


def _names_around(
    axes: Axes, instance: Instance, points: Points, marked: Sequence[int], gap: float
) -> None:
    for v, (x, y) in enumerate(points):
        side = "left" if x > 0.15 else "right" if x < -0.15 else "center"
        level = "bottom" if y > 0.8 else "top" if y < -0.8 else "center"
        name, weight = shortened(instance.cells[v]), "bold" if v in marked else "normal"
        label(axes, x * (1 + gap), y * (1 + gap), name, ha=side, va=level, weight=weight)


def _names_beside(
    axes: Axes,
    instance: Instance,
    points: Points,
    marked: Sequence[int],
    radius: float,
    scale: float,
) -> None:
    """Name each site on a side where the name covers nothing, the marked sites first."""
    if len(points) > _MOST_NAMED:
        return
    centres, halves = points * scale, np.full(points.shape, radius)
    for v in sorted(range(len(points)), key=lambda v: v not in marked):
        name = shortened(instance.cells[v])
        half = np.array([2.4 * len(name) + 1, 4.5])
        for side in ((0, 1), (0, -1), (1, 0), (-1, 0)):
            place = centres[v] + (half + radius + 1) * side
            if not (np.abs(centres - place) < halves + half).all(axis=1).any():
                centres, halves = np.vstack([centres, place]), np.vstack([halves, half])
                (x, y), weight = place / scale, "bold" if v in marked else "normal"
                label(axes, x, y, name, size=7, weight=weight, bbox=_NAME_BOX, zorder=4)
                break
