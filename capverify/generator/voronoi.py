"""Test receivers, at the points equally far from three transmitters and nearer to none."""

from collections.abc import Sequence

import numpy as np
from scipy.spatial import Voronoi

from capverify.generator.placement import Extent, Floats, Receiver, Transmitter


def _diagram(transmitters: Sequence[Transmitter], extent: Extent) -> tuple[Voronoi, Floats]:
    """The diagram, about the extent's centre, and its vertices in the transmitters' coordinates.

    Four far points close every cell, so that a few or collinear transmitters are no special case.
    Each place in the extent is nearer to every transmitter than to them, so nothing there changes.
    """
    middle = np.array([extent.x_min + extent.x_max, extent.y_min + extent.y_max]) / 2
    points = np.array([(x, y) for x, y, _ in transmitters], dtype=float) - middle
    reach = max(extent.x_max - middle[0], extent.y_max - middle[1], np.abs(points).max())
    far = 4 * reach * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])
    diagram = Voronoi(np.vstack([points, far]))
    return diagram, diagram.vertices + middle


def place_receivers(transmitters: Sequence[Transmitter], extent: Extent) -> tuple[Receiver, ...]:
    """The Voronoi vertices in the extent, from left to right.

    Each is tuned to the lowest-numbered of its nearest transmitters.
    """
    if len(transmitters) < 3:
        return ()
    diagram, vertices = _diagram(transmitters, extent)
    places = [(round(x, 2) + 0.0, round(y, 2) + 0.0) for x, y in vertices.tolist()]
    serving: dict[tuple[float, float], int] = {}
    for transmitter, cell in zip(transmitters, diagram.point_region, strict=False):
        for x, y in (places[vertex] for vertex in diagram.regions[cell]):
            if extent.x_min <= x <= extent.x_max and extent.y_min <= y <= extent.y_max:
                serving[x, y] = min(serving.get((x, y), transmitter.number), transmitter.number)
    return tuple(
        Receiver(x, y, number, serving[x, y]) for number, (x, y) in enumerate(sorted(serving), 1)
    )


def cell_borders(transmitters: Sequence[Transmitter], extent: Extent) -> list[Floats]:
    """The two ends of each border between transmitters' cells. They may leave the extent."""
    if len(transmitters) < 2:
        return []
    diagram, vertices = _diagram(transmitters, extent)
    ridges = zip(diagram.ridge_points, diagram.ridge_vertices, strict=True)
    return [vertices[ends] for pair, ends in ridges if max(pair) < len(transmitters)]
