"""Hexagonal cells in axial coordinates, where neighbouring centres are 1 apart."""

import math

Axial = tuple[int, int]

DIRECTIONS: tuple[Axial, ...] = ((1, 0), (0, 1), (-1, 1), (-1, 0), (0, -1), (1, -1))
"""The steps to the six neighbours, in order around a cell."""


def squared_length(dx: int, dy: int) -> int:
    return dx * dx + dx * dy + dy * dy


def centre(x: float, y: float) -> tuple[float, float]:
    """Where a cell's centre lies in the plane."""
    return x + y / 2, y * math.sqrt(3) / 2
