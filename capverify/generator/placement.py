"""Placing transmitters: Dunkin, Allen, Smith and Hurley (1998), sections 3 and 6."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from capverify.errors import InputError
from capverify.generator.region import SCALE, Region
from capverify.model.limits import MAX_CELLS

Floats = NDArray[np.float64]

_COLUMNS_AT_ONCE = 128


class Transmitter(NamedTuple):
    x: float
    y: float
    number: int


class Receiver(NamedTuple):
    x: float
    y: float
    number: int
    transmitter: int


class Extent(NamedTuple):
    x_min: float
    x_max: float
    y_min: float
    y_max: float


@dataclass(frozen=True)
class Placement:
    """`region` is None where the transmitters were read from a file that has no parameters."""

    extent: Extent
    transmitters: tuple[Transmitter, ...]
    receivers: tuple[Receiver, ...]
    region: Region | None = None


class Draws:
    """Uniform numbers in [0, 1). Made from raw PCG64 output, they outlast NumPy's versions."""

    def __init__(self, seed: int, purpose: int) -> None:
        self._bits = np.random.PCG64([purpose, seed])

    def take(self, count: int) -> Floats:
        return (np.asarray(self._bits.random_raw(count)) >> np.uint64(11)) * 2.0**-53


def density(region: Region, xs: Floats, ys: Floats) -> Floats:
    """The chance of a transmitter at each (xs[i], ys[j]): the towns and the background, summed."""
    towns = np.array(region.towns, dtype=float).reshape(-1, 6)
    x, y, x_length, y_length, height, cutoff = towns.T
    decay = np.log(cutoff) - np.log(height)
    along_x = height * np.exp(decay * ((xs[:, None] - x) / x_length) ** 2)
    along_y = np.exp(decay * ((ys[:, None] - y) / y_length) ** 2)
    chances: Floats = np.minimum(along_x @ along_y.T + region.background, 1)
    return chances


def extent_of(region: Region) -> Extent:
    return Extent(0, SCALE * region.width, 0, SCALE * region.height)


def place_transmitters(region: Region) -> tuple[Transmitter, ...]:
    """Give each square a transmitter with the chance at its centre, column by column."""
    draws, ys = Draws(region.seed, 0), np.arange(0.5, region.height, dtype=np.float64)
    found = []
    for start in range(0, region.width, _COLUMNS_AT_ONCE):
        xs = np.arange(start + 0.5, min(start + _COLUMNS_AT_ONCE, region.width), dtype=np.float64)
        chances = density(region, xs, ys)
        columns, rows = np.nonzero(draws.take(chances.size).reshape(chances.shape) < chances)
        found.append(np.column_stack([xs[columns], ys[rows]]))
        if sum(map(len, found)) > MAX_CELLS:
            raise InputError(
                f"these parameters place more transmitters than the limit of {MAX_CELLS:,}. "
                "Lower the heights or the background, or shrink the region."
            )
    centres = np.concatenate(found)
    shifts = Draws(region.seed, 1).take(centres.size).reshape(centres.shape) - 0.5
    points = SCALE * (centres + region.perturbation * shifts)
    # The files hold two decimals, and what is read back must be what was placed.
    return tuple(
        Transmitter(math.floor(100 * x) / 100, math.floor(100 * y) / 100, number)
        for number, (x, y) in enumerate(points.tolist(), 1)
    )
