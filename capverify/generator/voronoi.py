"""Test receivers, at the points equally far from three transmitters and nearer to none."""

from collections.abc import Sequence

import numpy as np
from matplotlib.tri import Triangulation

from capverify.generator.placement import Extent, Floats, Receiver, Transmitter


def _diagram(transmitters: Sequence[Transmitter], extent: Extent) -> tuple[Triangulation, Floats]:
    """The Delaunay triangles, and their circumcentres, which are the Voronoi vertices.

    Four far points close every cell, so that a few or collinear transmitters are no special case.
    Each place in the extent is nearer to every transmitter than to them, so nothing there changes.
    """
    middle = np.array([extent.x_min + extent.x_max, extent.y_min + extent.y_max]) / 2
    points = np.array([(x, y) for x, y, _ in transmitters], dtype=float) - middle
    reach = max(extent.x_max - middle[0], extent.y_max - middle[1], np.abs(points).max())
    far = 4 * reach * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])
    points = np.vstack([points, far])
    diagram = Triangulation(*points.T)
    a, b, c = (points @ [1, 1j])[diagram.triangles.T]
    b, c = b - a, c - a
    centres = a + b * c * (b - c).conj() / (2j * (b.conj() * c).imag)
    # Triangles on one circle must agree about its centre, in spite of rounding errors.
    return diagram, (np.column_stack([centres.real, centres.imag]) + middle).round(7)


def place_receivers(transmitters: Sequence[Transmitter], extent: Extent) -> tuple[Receiver, ...]:
    """The Voronoi vertices in the extent, from left to right.

    Each is tuned to the lowest-numbered of its nearest transmitters.
    """
    if len(transmitters) < 3:
        return ()
    diagram, vertices = _diagram(transmitters, extent)
    places = [(round(x, 2) + 0.0, round(y, 2) + 0.0) for x, y in vertices.tolist()]
    lowest: dict[tuple[float, float], int] = {}  # Of those in one place, only one is a corner.
    for x, y, number in transmitters:
        lowest[x, y] = min(lowest.get((x, y), number), number)
    serving: dict[tuple[float, float], int] = {}
    for (x, y), corners in zip(places, diagram.triangles.tolist(), strict=True):
        if extent.x_min <= x <= extent.x_max and extent.y_min <= y <= extent.y_max:
            nearest = min(lowest[transmitters[corner][:2]] for corner in corners)
            serving[x, y] = min(serving.get((x, y), nearest), nearest)
    return tuple(
        Receiver(x, y, number, serving[x, y]) for number, (x, y) in enumerate(sorted(serving), 1)
    )


def cell_borders(transmitters: Sequence[Transmitter], extent: Extent) -> list[Floats]:
    """The two ends of each border between transmitters' cells. They may leave the extent."""
    if len(transmitters) < 2:
        return []
    diagram, vertices = _diagram(transmitters, extent)
    borders = []
    for t, corners in enumerate(diagram.triangles):
        for side, other in enumerate(diagram.neighbors[t]):
            if other > t and max(corners[side], corners[(side + 1) % 3]) < len(transmitters):
                borders.append(vertices[[t, other]])
    return borders
