"""A figure, with the text that each part of it shows under the pointer."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from os.path import commonprefix
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from capverify.figures.style import INK
from capverify.figures.words import printable

POINTS_PER_INCH = 72


@dataclass(frozen=True)
class Hotspots:
    """`boxes` has a row (x0, y0, x1, y1) of data coordinates for each text."""

    axes: Axes
    boxes: ArrayLike
    texts: Sequence[str]


@dataclass(frozen=True)
class Drawing:
    figure: Figure
    hotspots: list[Hotspots] = field(default_factory=list)

    def boxes(self) -> Iterator[tuple[list[float], str]]:
        """Each hotspot's left, top, width and height, in points from the top left corner."""
        height = self.figure.get_figheight() * POINTS_PER_INCH
        for spots in self.hotspots:
            corners = spots.axes.transData.transform(np.reshape(spots.boxes, (-1, 2)))
            corners = corners * (POINTS_PER_INCH / self.figure.dpi) * (1, -1) + (0, height)
            pairs = corners.reshape(-1, 2, 2)
            boxes = np.hstack([pairs.min(axis=1), np.ptp(pairs, axis=1)])
            yield from zip(boxes.tolist(), spots.texts, strict=True)


def axes_at(figure: Figure, left: float, top: float, width: float, height: float) -> Axes:
    """Axes placed in points from the top left, so that hotspots need no layout pass."""
    across, down = figure.get_size_inches() * POINTS_PER_INCH
    return figure.add_axes(
        (left / across, 1 - (top + height) / down, width / across, height / down)
    )


def shortened(name: str, most: int = 20) -> str:
    """Cut the middle, since names often differ only at their ends."""
    name = printable(name)
    tail = most // 3
    return name if len(name) <= most else f"{name[: most - tail - 1]}…{name[len(name) - tail :]}"


def short_names(names: Sequence[str], most: int = 20) -> list[str]:
    """Where cutting would make two names alike, what all the long ones share is cut first."""
    short = [shortened(name, most) for name in names]
    long = {name for name in names if len(name) > most}
    for kept in (r"\w{0,6}\W?\w{0,4}$", r"\w{0,4}$"):  # of what they share, beside what differs
        if len(long) < 2 or len(set(short)) == len(names):
            break
        shared = (commonprefix([name[::way] for name in long]) for way in (1, -1))  # noqa: RUF071
        start, end = (len(re.sub(kept, "", text)) for text in shared)
        end = min(end, min(map(len, long)) - start)
        cores = {
            name: "…" * bool(start) + name[start : len(name) - end] + "…" * bool(end)
            for name in long
        }
        short = [shortened(cores.get(name, name), most) for name in names]
    return short


def label(axes: Axes, x: float, y: float, text: str, **style: Any) -> None:
    """Write text as it is: a pair of dollar signs in a name is no formula."""
    style = {"ha": "center", "va": "center", "color": INK, **style}
    axes.text(x, y, text, parse_math=False, **style)
