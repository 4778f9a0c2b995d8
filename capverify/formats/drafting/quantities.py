"""The one parser of channels and separations, which may be decimals and may carry a unit."""

import math
import re
from collections.abc import Iterable
from fractions import Fraction

from capverify.formats.names import Names
from capverify.formats.origin import TWO_READINGS, Origin, Place, is_numeral, shown
from capverify.model.fields import Unit
from capverify.model.limits import MAX_CELLS, MAX_DECIMALS, MAX_LISTED_CHANNEL, MAX_SEPARATION
from capverify.model.scale import Scale

HERTZ: dict[Unit, int] = {"Hz": 1, "kHz": 10**3, "MHz": 10**6, "GHz": 10**9}
UNIT = r"(?:[kmg]hz|hz|(?:kilo|mega|giga)?hertz)"
"""A pattern for the unit of a frequency, in lower case."""
COUNT = "channels"
"""Stands for the unit of a number that is said to be a channel number, or a count of them."""

_UNITS: dict[str, Unit] = {
    spelling: unit
    for unit, prefix in zip(HERTZ, ("", "kilo", "mega", "giga"), strict=True)
    for spelling in (unit.lower(), f"{prefix}hertz")
}
_COUNTS = re.compile(r"(?:ch|chan|channel|e?arfcn|carrier)s?\.?(?: ?(?:numbers?|nos?\.?))?")
_HIGHEST_HERTZ = 100 * 10**9
_NEEDS_UNIT = " Decimal frequencies need a unit, such as MHz."


def unit_named(text: str) -> str:
    """The unit that a word spells, COUNT, or ""."""
    word = text.strip().lower()
    return _UNITS.get(word) or (COUNT if _COUNTS.fullmatch(word) else "")


def split_unit(text: str) -> tuple[str, str]:
    """The numeral and the unit of "350 kHz". Anything else comes back whole, without a unit."""
    if text[-1:].isalpha() and (found := re.fullmatch(r"(.{0,60}[0-9])\s*([^0-9]{2,20})", text)):
        unit = unit_named(found[2])
        if unit and is_numeral(found[1]):
            return found[1], unit
    return text, ""


def is_quantity(text: str) -> bool:
    return is_numeral(split_unit(text)[0])


class Quantities:
    """Reads a file's numbers as ticks, which are whole however many decimals it has.

    Without a unit a tick is a channel, and with one it is 10^-MAX_DECIMALS of the unit. Set the
    unit, and name the channels, before reading anything else.
    """

    def __init__(self, origin: Origin) -> None:
        self.origin = origin
        self.unit: Unit | None = None
        self.one = 1
        self.counts_in_unit = True
        """Whether 1 in the unit can pass for the smallest step: no number has been converted."""
        self.step: int | None = None
        self.step_is_used = False
        self.whole_ranges: dict[int, tuple[str, Place]] = {}
        """For each step that was assumed, the first range without one."""
        self.names = Names()
        self.named: dict[str, int] = {}
        self._bare: dict[str, tuple[int, Place]] = {}
        self._stated: list[int] = []
        self._other_gaps = ""
        self._widest = 0

    def set_unit(self, value: object, place: Place) -> None:
        unit = _UNITS.get(value.strip().lower()) if isinstance(value, str) else None
        if unit is None:
            raise self.origin.error(
                place, f"the unit is {shown(value)}; use one of {', '.join(HERTZ)}."
            )
        self.unit, self.one = unit, 10**MAX_DECIMALS

    def name_channel(self, name: object, value: object, place: Place) -> None:
        text = self.origin.name(name, place).strip()
        if text in self.named or len(self.named) == MAX_CELLS:
            cause = "is repeated" if text in self.named else f"is past the limit of {MAX_CELLS:,}"
            raise self.origin.error(place, f"the channel name {shown(text)} {cause}.")
        ticks = self.number(value, place, f"the channel {shown(text)}", 0, MAX_LISTED_CHANNEL)
        if is_numeral(text):
            itself = self.origin.real(text, place, "a channel name") * self.one
            if itself != ticks and ticks <= 2 * itself <= 4 * ticks:
                raise self.origin.error(
                    place,
                    f"the name {text} could pass for a channel itself. "
                    f'Start it with a letter, as in "C{text}".',
                )
        self.named[text] = ticks
        self.names.add(text)
        self.counts_in_unit = False
        self._record(ticks, place, stated=True)

    def by_name(self, value: object, place: Place) -> int | None:
        """The channel of that name, if there is one."""
        if not self.named or isinstance(value, bool) or not isinstance(value, str | int):
            return None
        matches = self.names.alike(str(value).strip())
        if matches[1:]:
            either = " or ".join(map(shown, matches[:2]))
            raise self.origin.error(place, f"the channel {shown(value)} may be {either}.")
        return self.named[matches[0]] if matches else None

    def channel(
        self,
        value: object,
        place: Place,
        what: str,
        unit: str = "",
        bounds: tuple[int, int] = (0, MAX_LISTED_CHANNEL),
    ) -> int:
        """A channel by its name or its number. `unit` is one that stands further on in a list."""
        if (ticks := self.by_name(value, place)) is not None:
            return ticks
        if self.named and isinstance(value, str) and value and not is_quantity(value):
            known = ", ".join(list(self.named)[:12]) + (", ..." if len(self.named) > 12 else "")
            raise self.origin.error(
                place, f"{what} is {shown(value)}; it must be a number or one of {known:.200}."
            )
        ticks = self.number(value, place, what, *bounds, unit)
        if self.unit:
            self._record(ticks, place, stated=bool(self._unit_of(value, place, unit)))
        return ticks

    def gap(self, value: object, place: Place, what: str, low: int = 0) -> int:
        """A separation or a distance. With a `low` of 1 it must be above 0."""
        ticks = self.number(value, place, what, low, MAX_SEPARATION)
        if self.unit and ticks:
            self._widest = max(self._widest, ticks)
            if not (unit := self._unit_of(value, place)):
                self._bare.setdefault("gap", (ticks, place))
            elif unit != self.unit:
                self._other_gaps = unit
        return ticks

    def number(
        self, value: object, place: Place, what: str, low: int, high: int, unit: str = ""
    ) -> int:
        numeral, own = split_unit(value) if isinstance(value, str) else (value, "")
        if self.unit is None:
            if own in HERTZ or unit in HERTZ:
                raise self.origin.error(
                    place,
                    f"{what} is {shown(value)}, but the network is in channel numbers. For "
                    f'frequencies, give it a unit, as in: unit = "{own or unit}".',
                )
            return self.origin.whole(numeral, place, what, low, high, _NEEDS_UNIT)
        unit = own or unit or self.origin.unit_at(place) or self.unit
        if unit == COUNT:
            raise self.origin.error(
                place,
                f"{what} is {shown(value)} in channels, but the network is in {self.unit}. "
                "Give frequencies throughout, or channel numbers throughout.",
            )
        hertz = HERTZ[_UNITS[unit.lower()]]
        # No radio works at 470,100 MHz, so there the mark is a decimal one.
        grouped = isinstance(numeral, str) and TWO_READINGS.fullmatch(numeral)
        if grouped and int(re.sub(r"\D", "", grouped[0])) * hertz >= _HIGHEST_HERTZ:
            numeral = f"{numeral}0"
        number = self.origin.decimal(numeral, place, what)
        if number is None:
            raise self.origin.error(place, f"{what} is {shown(value)}; it must be a number.")
        if number > high or number < min(low, 0) or (low > 0 and number == 0):
            least = "above 0" if low > 0 else f"at least {low:,}"
            bound = f"the limit is {high:,}" if number > high else f"it must be {least}"
            raise self.origin.error(place, f"{what} is {shown(value)}; {bound}.")
        if isinstance(numeral, float) or len(number.as_tuple().digits) > 15:
            # A computed 470.1 may have been saved as 470.09999999999997.
            near = type(number)(f"{number:.15g}")
            number = near if len(near.normalize().as_tuple().digits) < 13 else number
        ticks = Fraction(number) * (self.one * hertz) / HERTZ[self.unit]
        if ticks.denominator != 1:
            raise self.origin.error(
                place, f"{what} is {shown(value)}, which is past {MAX_DECIMALS} decimals. Round it."
            )
        if own or unit != self.unit:
            self.counts_in_unit = False
        return int(ticks)

    def amount(self, ticks: int) -> str:
        return Scale(self.unit, MAX_DECIMALS if self.unit else 0).amount(ticks)

    def decimals(self, ticks: Iterable[int]) -> int:
        """The fewest decimals that hold these values."""
        common = math.gcd(self.one, *ticks)
        return next(d for d in range(MAX_DECIMALS + 1) if common * 10**d % self.one == 0)

    def require_one_reading(self, unit_is_set: bool) -> None:
        """Refuse numbers without a unit that do not go with those that have one."""
        if "gap" in self._bare and self._other_gaps and not unit_is_set:
            raise self.origin.error(
                self._bare["gap"][1],
                f"this separation has no unit, while channels are in {self.unit} and other "
                f"separations in {self._other_gaps}. Give its unit too.",
            )
        if "gap" in self._bare and self._stated and not unit_is_set:
            gap, place = self._bare["gap"]
            if gap > self._stated[1] - self._stated[0]:
                self.origin.notice(
                    place, f"this separation has no unit, and is read as {self.amount(gap)}."
                )
        if self.unit is None or "lowest" not in self._bare:
            return
        (low, low_place), (high, high_place) = self._bare["lowest"], self._bare["highest"]
        if self._stated:
            if 4 * low < self._stated[0] or high > 4 * self._stated[1]:
                odd, place = (low, low_place) if 4 * low < self._stated[0] else (high, high_place)
                raise self.origin.error(
                    place,
                    f"this channel has no unit, and {self.amount(odd)} is far from the other "
                    "channels. Give it as a frequency with its unit, or name it.",
                )
        elif not unit_is_set:
            hertz = low * HERTZ[self.unit] // self.one
            numbered = self._widest % self.one and not (low % self.one or high % self.one)
            if numbered or low < 20 * self._widest or not 10**5 <= hertz <= 30 * 10**9:
                raise self.origin.error(
                    low_place,
                    f"separations are in {self.unit}, but the channels have no unit. Give theirs, "
                    'as in "allowed (MHz)", or give the separations in channels.',
                )
            self.origin.notice(low_place, f"channels have no unit and are read in {self.unit}.")

    def _unit_of(self, value: object, place: Place, unit: str = "") -> str:
        own = split_unit(value)[1] if isinstance(value, str) else ""
        return own or unit or self.origin.unit_at(place)

    def _record(self, ticks: int, place: Place, *, stated: bool) -> None:
        if stated:
            self._stated = [min([ticks, *self._stated]), max([ticks, *self._stated])]
        elif ticks:  # a range that is open below starts at 0
            for key, sign in (("lowest", 1), ("highest", -1)):
                if key not in self._bare or sign * ticks < sign * self._bare[key][0]:
                    self._bare[key] = ticks, place
