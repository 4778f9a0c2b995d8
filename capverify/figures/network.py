"""The network as a hexagonal map, as sites, or as a graph, shaded by demand."""

import math
from collections.abc import Collection, Iterable, Sequence
from typing import Any, Literal

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.patheffects import withStroke
from numpy.typing import NDArray

from capverify.figures.demand_key import DemandKey, cell_tip
from capverify.figures.drawing import (
    POINTS_PER_INCH,
    Drawing,
    Hotspots,
    axes_at,
    label,
    short_names,
)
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


class _Room:
    """The boxes that are taken, in points, so that no label is printed over another."""

    def __init__(self, points: Points, radius: float, scale: float) -> None:
        self.radius, self.scale = radius, scale
        self._centres, self._halves = points * scale, np.full(points.shape, radius)

    def take(self, places: Iterable[Points], half: Points) -> tuple[float, float] | None:
        """The first of these centres at which a box of this half size is free."""
        for place in places:
            centre = place * self.scale
            if not (np.abs(self._centres - centre) < self._halves + half).all(axis=1).any():
                self._centres = np.vstack([self._centres, centre])
                self._halves = np.vstack([self._halves, half])
                return place[0], place[1]
        return None


def _half(text: str) -> Points:
    return np.array([2.4 * len(text) + 1, 4.5])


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
    names = short_names(instance.cells) if len(points) <= _MOST_NAMED else []
    longest = max(map(len, names), default=0)
    radial = view == "graph" and len(points) > 8 and longest > 3
    figure, axes, scale = _frame(points, view, 16 + 4.8 * longest if radial else 22)
    key = DemandKey(instance.demands)
    if view == "hexagons":
        reach = 0.43
        _hexagons(axes, instance, points, marked, key, scale)
    else:
        radius = min(8.0, 1.2 + (50 if view == "graph" else 24) / math.sqrt(len(points) or 1))
        if view == "graph" and len(points) > 1:
            radius = min(radius, 2.4 * scale / len(points))
        reach = (radius + 1) / scale
        _lines(axes, instance, points)
        _discs(axes, points, marked, key, radius)
        room = _Room(points, radius, scale)
        if view == "graph":
            _names_around(axes, names, points, marked, (radius + 3) / scale, radial)
        else:
            _names_beside(axes, names, points, marked, room)
        _separation_labels(axes, instance, points, room)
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


def _frame(points: Points, view: View, margin: float) -> tuple[Figure, Axes, float]:
    """Axes of true shape that hold the points, and how many points make one of their units.

    `margin` is the room for names above and below, in points.
    """
    low, high = (points.min(axis=0), points.max(axis=0)) if len(points) else np.zeros((2, 2))
    size, room = high - low, np.array(_ROOM)
    if view == "hexagons":
        scale = min(56.0, *(room / (size + 1.3)))
        height = (size[1] + 1.3) * scale
    else:
        room[1] = min(room[1], 2 * margin + 110 + 8 * len(points))
        inside = room - ((200, 2 * margin) if view == "graph" else (100, 2 * margin))
        scale = float(min(inside / np.maximum(size, 0.1)))
        height = size[1] * scale + 2 * margin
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
    names = short_names(instance.cells, int(1.35 * scale / size))
    for v, (name, (x, y)) in enumerate(zip(names, points, strict=True)):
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


def _separation_labels(axes: Axes, instance: Instance, points: Points, room: _Room) -> None:
    """Each on its line, off centre, where diagonals cross; or nowhere, if there is no room."""
    if len(instance.separations) <= 20:
        for (u, v), separation in instance.separations.items():
            text = instance.scale.digits(separation)
            places = [
                points[u] + t * (points[v] - points[u]) for t in (0.42, 0.58, 0.3, 0.7, 0.2, 0.8)
            ]
            if (place := room.take(places, _half(text))) is not None:
                label(axes, *place, text, size=7, bbox=_NAME_BOX)


def _discs(
    axes: Axes, points: Points, marked: Sequence[int], key: DemandKey, radius: float
) -> None:
    style: dict[str, Any] = {"s": (2 * radius) ** 2, "rasterized": len(points) > MOST_LINES}
    x, y = points.T
    axes.scatter(x, y, c=key.colours, edgecolors=INK, linewidths=radius / 20, zorder=2, **style)
    style |= {"edgecolors": VERMILION, "linewidths": max(1.3, radius / 3), "zorder": 3}
    axes.scatter(x[marked], y[marked], c=key.colours[marked], **style)


def _names_around(
    axes: Axes,
    names: Sequence[str],
    points: Points,
    marked: Sequence[int],
    gap: float,
    radial: bool,
) -> None:
    """Level names would meet at the top and the foot of a crowded ring, so those point outwards."""
    for v, (x, y) in enumerate(points):
        style: dict[str, Any] = {"weight": "bold" if v in marked else "normal"}
        if radial:
            angle = math.degrees(math.atan2(y, x)) + 180 * (x < 0)
            style |= {"ha": "right" if x < 0 else "left", "size": 7}
            style |= {"rotation": angle, "rotation_mode": "anchor"}
        else:
            style["ha"] = "left" if x > 0.15 else "right" if x < -0.15 else "center"
            style["va"] = "bottom" if y > 0.8 else "top" if y < -0.8 else "center"
        label(axes, x * (1 + gap), y * (1 + gap), names[v], **style)


def _names_beside(
    axes: Axes, names: Sequence[str], points: Points, marked: Sequence[int], room: _Room
) -> None:
    """Name each site on a side where the name covers nothing, the marked sites first."""
    for v, name in sorted(enumerate(names), key=lambda entry: entry[0] not in marked):
        reach = (_half(name) + room.radius + 1) / room.scale
        places = (points[v] + reach * side for side in ((0, 1), (0, -1), (1, 0), (-1, 0)))
        if (place := room.take(places, _half(name))) is not None:
            weight = "bold" if v in marked else "normal"
            label(axes, *place, name, size=7, weight=weight, bbox=_NAME_BOX, zorder=4)
