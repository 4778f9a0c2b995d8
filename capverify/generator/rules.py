"""Turning positions into an instance, by reuse distances and demands."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from capverify.errors import InputError
from capverify.formats.reuse import Position, Reuse, separations_from
from capverify.generator.placement import Draws
from capverify.generator.region import is_number, require_whole
from capverify.model.fields import Geometry
from capverify.model.instance import Instance
from capverify.model.limits import MAX_SEPARATION, MAX_TOTAL_DEMAND

Distance = float | str
ReuseDistances = Mapping[Any, int] | Iterable[tuple[Distance, int]]

_DISTANCE = re.compile(r"(sqrt\()?(\d{1,15}(?:\.\d{0,15})?|\.\d{1,15})(?(1)\))")


@dataclass(frozen=True)
class Rules:
    """Each cell's demand is drawn evenly from `demands`."""

    reuse: tuple[Reuse, ...]
    demands: range
    cosite: int

    @classmethod
    def of(cls, reuse: ReuseDistances, demand: int | tuple[int, int], cosite: int) -> "Rules":
        low, high = demand if isinstance(demand, tuple | list) else (demand, demand)
        require_whole(low, "the demand", 0, MAX_TOTAL_DEMAND)
        require_whole(high, "the highest demand", low, MAX_TOTAL_DEMAND)
        require_whole(cosite, "the co-site separation", 1, MAX_SEPARATION)
        pairs = reuse.items() if isinstance(reuse, Mapping) else reuse
        rules: dict[Fraction | int, Reuse] = {}
        for distance, separation in pairs:
            rule = _rule(distance, separation)
            if rules.setdefault(rule.squared_distance, rule) != rule:
                raise InputError(f"the reuse distance {distance} is given two separations.")
        return cls(tuple(rules.values()), range(low, high + 1), cosite)

    def instance(
        self, name: str, positions: Mapping[str, Position], geometry: Geometry, seed: int
    ) -> Instance:
        places: Sequence[Position] = list(positions.values())
        picks = Draws(seed, 2).take(len(places)) * len(self.demands)
        return Instance(
            cells=tuple(positions),
            demands=tuple(self.demands[int(pick)] for pick in picks),
            cosite=(self.cosite,) * len(places),
            separations=separations_from(places, self.reuse, geometry),
            name=name,
            positions=tuple(places) or None,
            geometry=geometry,
        )


def _rule(distance: Distance, separation: int) -> Reuse:
    require_whole(separation, f"the separation within {distance}", 1, MAX_SEPARATION)
    if isinstance(distance, str):
        if (found := _DISTANCE.fullmatch(distance.strip())) and (number := Fraction(found[2])):
            return Reuse(number if found[1] else number**2, separation)
    elif is_number(distance) and distance > 0:
        return Reuse.closer_than(distance, separation)
    raise InputError(
        f"the reuse distance is {distance!r}; it must be above 0, and like 3, 2.5 or sqrt(12)."
    )
