"""Painting some rows of a chart over a stretch of the band, and the key to their marks."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path

from capverify.figures.drawing import Hotspots, label, shortened
from capverify.figures.rows import PlanView, Row
from capverify.figures.style import BLUE, GREEN, INK, PALE, VERMILION
from capverify.figures.words import with_unit

Box = tuple[float, float, float, float]

_FILLS: dict[str, tuple[str, dict[str, Any]]] = {
    "used": ("In use", {"facecolor": BLUE}),
    "bottleneck": ("Bottleneck cell", {"facecolor": VERMILION}),
    "better": ("Better plan", {"facecolor": GREEN}),
    "product": ("Intermodulation product", {"facecolor": "#555555"}),
    "old": ("Given up", {"facecolor": "white", "edgecolor": INK, "linewidth": 0.6}),
    "blocked": ("Blocked for a cell", {"facecolor": "#c8c8c8"}),
    "hole": ("Not in the band", {"facecolor": "white", "edgecolor": "#b0b0b0", "hatch": "////"}),
}
_SIGNS: dict[str, tuple[str, dict[str, Any]]] = {
    "preset": ("Preset", {"marker": "D", "ms": 4.5, "mfc": "white", "mec": INK, "mew": 1}),
    "fault": ("Breaks a rule", {"marker": "X", "ms": 8, "mfc": VERMILION, "mec": INK, "mew": 0.7}),
}
_THINNEST, _WIDE_ENOUGH, _WIDEST, _FINEST_GAP = 0.7, 3.0, 12.0, 0.3
"""Of a mark, and of a blocked stretch, in points."""


class Panel:
    """The x coordinate counts slots from the panel's start, as floats cannot hold every channel."""

    def __init__(self, axes: Axes, view: PlanView, rows: Sequence[Row], band: range, width: float):
        self.axes, self.view, self.rows, self.band, self.width = axes, view, rows, band, width
        self.slots = (band[-1] - band[0]) // band.step + 1
        self.point = self.slots / width
        self.left, self.right = -0.5 - 4 * self.point, self.slots - 0.5 + 4 * self.point
        self.shown: set[str] = set()

    def _x(self, channel: float) -> float:
        return (channel - self.band.start) / self.band.step

    def _inside(self, channels: Sequence[int]) -> Sequence[int]:
        band = self.band
        return channels[bisect_left(channels, band.start) : bisect_left(channels, band.stop)]

    def paint(self, with_tips: bool) -> Hotspots:
        self._frame()
        self._background()
        xs = [[self._x(a) for a in self._inside(row.channels)] for row in self.rows]
        self._marks(xs)
        for kind, own in (("preset", "presets"), ("fault", "faults")):
            at = [
                (self._x(a), y)
                for y, row in enumerate(self.rows)
                for a in self._inside(sorted(getattr(row, own)))
            ]
            if at:
                self.shown.add(kind)
                self.axes.plot(*zip(*at, strict=True), ls="", clip_on=False, **_SIGNS[kind][1])
        return self._hotspots(xs) if with_tips else Hotspots(self.axes, [], [])

    def _frame(self) -> None:
        band, axes, scale = self.band, self.axes, self.view.instance.scale
        digits = max(len(scale.digits(band[0])), len(scale.digits(band[-1]))) + bool(scale.decimals)
        least = max(1, (band[-1] - band[0]) * (16 + 6 * digits) / self.width)
        every = next(m * 10**e for e in range(24) for m in (1, 2, 5) if m * 10**e >= least)
        ticks = range(-(-band[0] // every) * every, band[-1] + 1, every) or band[:1]
        ticks = band if least <= band.step else ticks
        axes.set_xticks(list(map(self._x, ticks)), list(map(scale.digits, ticks)), size=7)
        axes.set(xlim=(self.left, self.right), ylim=(len(self.rows) - 0.5, -0.5), yticks=[])
        axes.set_xlabel(with_unit("Frequency" if scale.unit else "Channel", scale), size=7)
        axes.xaxis.labelpad = 1
        axes.tick_params(length=2, pad=2)
        free = -math.inf
        for channel in self._inside(sorted(scale.names)):
            name, x = shortened(scale.names[channel], 10), self._x(channel)
            if x - (half := (2.2 * len(name) + 1.5) * self.point) >= free:
                label(axes, x, -0.55, name, size=6.5, va="bottom")
                free = x + half

    def _background(self) -> None:
        count, band = len(self.rows), self.view.band
        stripes = [(self.left, y - 0.5, self.right, y + 0.5) for y in range(1, count, 2)]
        _draw(self.axes, stripes, facecolor=PALE)
        holes = [] if band is None else self._gaps(band)
        lists = {id(row.allowed): row.allowed for row in self.rows if row.allowed is not None}
        gaps = {key: sorted(set(self._gaps(own)) - set(holes)) for key, own in lists.items()}
        blocked = [
            (a, y - 0.5, b, y + 0.5)
            for y, row in enumerate(self.rows)
            for a, b in gaps.get(id(row.allowed), ())
        ]
        self._fill("blocked", blocked)
        self._fill("hole", [(a, -0.5, b, count - 0.5) for a, b in holes])

    def _gaps(self, allowed: Sequence[int]) -> list[tuple[float, float]]:
        """The stretches of the panel that hold none of these channels."""
        band, reach = self.band, self.view.raster / self.band.step / 2
        first, last = max(0, bisect_left(allowed, band[0]) - 1), bisect_right(allowed, band[-1])
        xs = [-math.inf, *map(self._x, allowed[first : last + 1]), math.inf]
        ends = ((max(a + reach, -0.5), min(b - reach, self.slots - 0.5)) for a, b in pairwise(xs))
        return [(a, b) for a, b in ends if b - a > _FINEST_GAP * self.point]

    def _marks(self, xs: Sequence[Sequence[float]]) -> None:
        sent = [own for row, own in zip(self.rows, xs, strict=True) if row.role != "product"]
        closest = min((b - a for own in sent for a, b in pairwise(own)), default=math.inf)
        width = min(max(closest / 2 / self.point, _THINNEST), _WIDE_ENOUGH)
        usual = min(max(0.84, width * self.point), _WIDEST * self.point) / 2
        boxes: dict[str, list[Box]] = {kind: [] for kind in ("old", *_FILLS)}
        for y, (row, own) in enumerate(zip(self.rows, xs, strict=True)):
            half = _THINNEST * self.point / 2 if row.role == "product" else usual
            drawn = -math.inf
            crossed = set(map(self._x, row.faults))
            for x in own:
                if (
                    x - drawn >= half and x not in crossed
                ):  # a closer mark would lie on the last one
                    boxes[row.role].append((x - half, y - 0.38, x + half, y + 0.38))
                    drawn = x
            for old, new in row.moves:
                x = self._x(old)
                if self.left < x < self.right:
                    boxes["old"].append((x - half, y - 0.44, x + half, y + 0.44))
                if new is not None and len(row.moves) == 1:
                    self._arrow(x, self._x(new), y, half)
        for kind, own_boxes in boxes.items():
            self._fill(kind, own_boxes)

    def _arrow(self, start: float, end: float, y: int, half: float) -> None:
        if abs(end - start) > 2 * half + 6 * self.point:
            side = math.copysign(1, end - start)
            ends = start + side * half, end - side * (half + 3 * self.point)
            head = ">" if side > 0 else "<"
            self.axes.plot(ends, (y, y), color=INK, lw=0.6, marker=head, ms=3, markevery=[1])

    def _hotspots(self, xs: Sequence[Sequence[float]]) -> Hotspots:
        """A thin mark is hard to point at, so its hotspot reaches towards its neighbours."""
        boxes, tips, reach = [], [], max(0.5, 3 * self.point)
        for y, (row, own) in enumerate(zip(self.rows, xs, strict=True)):
            for i, channel in enumerate(self._inside(row.channels) if row.is_cell else ()):
                x = own[i]
                before = min(reach, (x - own[i - 1]) / 2) if i else reach
                after = min(reach, (own[i + 1] - x) / 2) if i + 1 < len(own) else reach
                boxes.append((x - before, y - 0.5, x + after, y + 0.5))
                tips.append(f"Cell {row.name}, channel {self.view.instance.scale.channel(channel)}")
        return Hotspots(self.axes, boxes, tips)

    def _fill(self, kind: str, boxes: Sequence[Box]) -> None:
        if boxes:
            self.shown.add(kind)
            _draw(self.axes, boxes, **_FILLS[kind][1])


def _draw(axes: Axes, boxes: Sequence[Box], **style: Any) -> None:
    """Draw the boxes (x0, y0, x1, y1) as one path, which keeps files small and quick to open."""
    if boxes:
        corners = np.array(boxes)[:, [0, 1, 2, 1, 2, 3, 0, 3]].reshape(-1, 4, 2)
        path = Path.make_compound_path_from_polys(corners)
        axes.add_artist(PathPatch(path, **{"linewidth": 0, "snap": False, **style}))


def draw_key(figure: Figure, kinds: Collection[str]) -> None:
    def chosen(table: dict[str, tuple[str, Any]]) -> Iterable[tuple[str, Any]]:
        return (entry for kind, entry in table.items() if kind in kinds)

    handles = [
        *(
            Patch(label=text, **{"linewidth": 0.4 * ("edgecolor" in style), **style})
            for text, style in chosen(_FILLS)
        ),
        *(Line2D([], [], ls="", label=text, **style) for text, style in chosen(_SIGNS)),
    ]
    if handles:
        spacing: dict[str, Any] = {"borderpad": 0, "columnspacing": 1.1, "handletextpad": 0.4}
        size = 7 if len(handles) <= 5 else 6
        figure.legend(
            handles=handles, loc="lower center", ncols=9, fontsize=size, handlelength=1.2, **spacing
        )
