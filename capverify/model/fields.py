"""What an instance consists of."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Objective = Literal["span", "highest"]
Geometry = Literal["plane", "hexagonal", "geographic"]
Pair = tuple[int, int]


@dataclass(frozen=True, repr=False)
class Fields:
    """A cell is referred to by its index in `cells`.

    separations: (u, v) with u < v, to a separation of at least 1. Other pairs need none.
    positions:   one (x, y) per cell, or None. They are axial coordinates if `geometry` is
                 "hexagonal", and (longitude, latitude) in degrees if it is "geographic".
    allowed:     cell to the increasing channels it may use. A cell not listed may use any.
    presets:     cell to increasing channels that it must have. They count towards its demand.
    distances:   (u, v) with u < v, both of demand 1, to the exact distance of their channels.
    """

    cells: tuple[str, ...]
    demands: tuple[int, ...]
    cosite: tuple[int, ...]
    separations: Mapping[Pair, int]
    name: str = field(default="instance", compare=False)
    positions: tuple[tuple[float, float], ...] | None = None
    geometry: Geometry = "plane"
    allowed: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    presets: Mapping[int, tuple[int, ...]] = field(default_factory=dict)
    distances: Mapping[Pair, int] = field(default_factory=dict)
    objective: Objective = "span"
