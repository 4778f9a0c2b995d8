"""What an instance consists of."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

Objective = Literal["span", "highest", "dropped", "changes", "distinct"]
Geometry = Literal["plane", "hexagonal", "geographic"]
Unit = Literal["Hz", "kHz", "MHz", "GHz"]
Product = Literal["2a-b", "a+b-c"]
Pair = tuple[int, int]


@dataclass(frozen=True)
class Intermodulation:
    """Each channel of these increasing `cells` is a transmitter.

    Each product of different transmitters must be at least `spacing` from every other one.
    """

    cells: tuple[int, ...]
    products: tuple[Product, ...]
    spacing: int


@dataclass(frozen=True, repr=False)
class Fields:
    """A cell is referred to by its index in `cells`.

    Channels and separations are whole numbers. With a `unit`, they count steps of 10^-decimals
    of it: 470.025 MHz is 470025 where `decimals` is 3.

    separations: (u, v) with u < v, to a separation of at least 1. Other pairs need none.
    positions:   one (x, y) per cell, or None. They are axial coordinates if `geometry` is
                 "hexagonal", and (longitude, latitude) in degrees if it is "geographic".
    allowed:     cell to the increasing channels it may use. A cell not listed may use any.
    presets:     cell to increasing channels that it must have. They count towards its demand.
    distances:   (u, v) with u < v, both of demand 1, to the exact distance of their channels.
    priorities:  cell to what each of its dropped channels costs. A cell not listed has 1.
    old_plan:    for the objective "changes", cell to the increasing channels that it had.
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
    unit: Unit | None = None
    decimals: int = 0
    channel_names: Mapping[str, int] = field(default_factory=dict)
    priorities: Mapping[int, int] = field(default_factory=dict)
    intermodulation: tuple[Intermodulation, ...] = ()
    old_plan: Mapping[int, tuple[int, ...]] | None = None
