"""Positions and reuse distances while a file is read."""

import math
from collections.abc import Sequence
from itertools import pairwise

from capverify.errors import InputError
from capverify.formats.drafting.quantities import Quantities
from capverify.formats.origin import Place, shown
from capverify.formats.reuse import Position, Reuse, as_written, separations_from
from capverify.model.fields import Geometry, Pair


class Sites:
    """Set `geometry` before any position or rule."""

    def __init__(self, numbers: Quantities) -> None:
        self.numbers, self.origin = numbers, numbers.origin
        self.geometry: Geometry = "plane"
        self.positions: dict[int, Position] = {}
        self.rules: list[tuple[Reuse, Place]] = []

    def set_geometry(self, value: object, place: Place) -> None:
        known: tuple[Geometry, ...] = ("plane", "hexagonal", "geographic")
        for geometry in known:
            if isinstance(value, str) and value.strip().lower() == geometry:
                self.geometry = geometry
                return
        raise self.origin.error(
            place, f'the geometry is {shown(value)}; use "plane", "hexagonal" or "geographic".'
        )

    def set_position(self, v: int, x: object, y: object, place: Place) -> None:
        if self.geometry == "hexagonal":
            q, r = (
                self.origin.whole(z, place, "an axial coordinate", -(10**9), 10**9) for z in (x, y)
            )
            self.positions[v] = q, r
        elif self.geometry == "geographic":
            self.positions[v] = (
                self._degrees(x, place, "the longitude", 360),
                self._degrees(y, place, "the latitude", 90),
            )
        else:
            self.positions[v] = self.origin.real(x, place, "x"), self.origin.real(y, place, "y")

    def _degrees(self, value: object, place: Place, what: str, limit: int) -> float:
        if isinstance(value, str) and value.count(",") + value.count(".") == 1:
            value = value.strip().removesuffix("°")
            if value[-4:-3] in (".", ","):  # degrees never run into thousands
                value += "0"
        degrees = self.origin.real(value, place, f"{what} in decimal degrees")
        if abs(degrees) > limit:
            raise self.origin.error(
                place, f"{what} is {degrees}; it must be from -{limit} to {limit} degrees."
            )
        return degrees

    def add_rule(
        self, distance: object, separation: object, place: Place, *, squared: bool, scale: float = 1
    ) -> None:
        """`scale` is the length of the distance's unit in the unit of the positions."""
        length = as_written(self.origin.real(distance, place, "the reuse distance"))
        if length <= 0:
            raise self.origin.error(
                place,
                f"the reuse distance is {shown(distance)}; it must be above 0, since a rule holds "
                "for cells strictly closer than it.",
            )
        square = (length if squared else length**2) * as_written(scale) ** 2
        needed = self.numbers.gap(separation, place, "the separation")
        self.rules.append((Reuse(square, needed), place))
        ring = math.floor(square)
        rounded_up = 0 < ring < 400 and square != ring and math.sqrt(square) < ring**0.5 + 0.005
        if self.geometry == "hexagonal" and rounded_up:
            self.origin.notice(
                place,
                f"the reuse distance is just above √{ring}, so cells √{ring} apart need the "
                f"separation too. If they should not, give the squared distance {ring}.",
            )

    def rules_in_steps(self, decimals: int) -> list[Reuse]:
        """The rules for an instance with so many decimals, or none if it cannot hold one."""
        tick = self.numbers.one // 10**decimals
        if any(rule.separation % tick for rule, _ in self.rules):
            return []
        return [Reuse(rule.squared_distance, rule.separation // tick) for rule, _ in self.rules]

    def positions_of(
        self, cells: Sequence[str], places: Sequence[Place]
    ) -> tuple[Position, ...] | None:
        if not self.positions and not self.rules:
            return None
        for v, cell in enumerate(cells):
            if v not in self.positions:
                reason = "Reuse distances need one for every cell."
                advice = reason if self.rules else "Give one for every cell or for none."
                raise self.origin.error(places[v], f"{shown(cell)} has no position. {advice}")
        return tuple(self.positions[v] for v in range(len(cells)))

    def separations(self, positions: Sequence[Position] | None) -> dict[Pair, int]:
        if not self.rules or not positions:
            return {}
        rules = sorted(self.rules, key=lambda r: (r[0].squared_distance, r[0].separation))
        amount = self.numbers.amount
        for (near, near_place), (far, far_place) in pairwise(rules):
            if far.separation > near.separation:
                raise self.origin.error(
                    far_place,
                    f"this reuse rule asks for separation {amount(far.separation)}, but the one "
                    f"on {self.origin.describe(near_place)} reaches no farther and asks for only "
                    f"{amount(near.separation)}. Separations must fall as distances grow.",
                )
        try:
            return separations_from(positions, [rule for rule, _ in rules], self.geometry)
        except InputError as error:
            raise self.origin.error(rules[-1][1], str(error)) from None
