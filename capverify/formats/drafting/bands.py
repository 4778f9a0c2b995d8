"""The allowed, blocked and preset channels while a file is read."""

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, pairwise

from capverify.formats.drafting.channel_lists import Ranges, read_ranges, size
from capverify.formats.drafting.quantities import HERTZ, Quantities
from capverify.formats.origin import Place, shown
from capverify.model.limits import MAX_ALLOWED


@dataclass
class Band:
    """The channels of one cell, or of the whole network. With `any`, it lists none on purpose."""

    place: Place
    allowed: Ranges | None = None
    blocked: Ranges = ()
    any: bool = False


class Bands:
    """Channels are in ticks. Among the cells, None stands for the network."""

    def __init__(self, numbers: Quantities) -> None:
        self.numbers, self.origin = numbers, numbers.origin
        self.of: dict[int | None, Band] = {}
        self.presets: dict[int, tuple[int, ...]] = {}
        self._whole: tuple[object, Place] | None = None
        self._listed = 0
        self._bare_blocks: list[tuple[Ranges, bool, Place]] = []
        self._texts: dict[tuple[object, ...], Ranges] = {}

    def set_band(self, value: object, place: Place) -> None:
        """What the network holds: no cell goes outside it, whatever it is allowed."""
        if self._whole:
            first = self.origin.describe(self._whole[1])
            raise self.origin.error(place, f"the band is also given on {first}. Give it once.")
        self._whole = value, place

    def set_allowed(self, v: int | None, value: object, place: Place) -> None:
        band = self.of.setdefault(v, Band(place))
        word = value.lower() if isinstance(value, str) else ""
        if word in ("any", "all") and self.numbers.by_name(value, place) is None:
            band.any = word == "any"
            return
        ranges = self.ranges(value, place, "allowed")
        if band.allowed not in (None, ranges):
            first = self.origin.describe(band.place)
            raise self.origin.error(place, f"other allowed channels are given on {first}.")
        band.allowed = ranges

    def add_blocked(self, v: int | None, value: object, place: Place) -> None:
        band = self.of.setdefault(v, Band(place))
        if band.blocked:
            self._count(len(band.blocked), place)
        ranges = self.ranges(value, place, "blocked", solid=True)
        band.blocked += ranges
        if self.numbers.unit and not self.origin.unit_at(place) and "z" not in str(value).lower():
            self._bare_blocks.append((ranges, isinstance(value, list), place))

    def require_plain_blocks(self, allowed: Mapping[int, tuple[int, ...]]) -> None:
        """Refuse blocked frequencies that look like a TV channel, or like the ends of a range."""
        lists = [own for own in allowed.values() if own] if self._bare_blocks else []
        if not lists or not self.numbers.unit:
            return
        one, amount = self.numbers.one, self.numbers.amount
        lowest, longest = min(own[0] for own in lists), max(lists, key=len)
        radio = lowest * HERTZ[self.numbers.unit] > 10**8 * one
        for ranges, listed, place in self._bare_blocks:
            for own in ranges:
                if radio and 4 * own.stop < lowest:
                    raise self.origin.error(
                        place,
                        f"{amount(own.start)} is far below the band, so it blocks nothing. "
                        'Give the frequencies, as in "614-622".',
                    )
            points = [own.start for own in ranges if size(own) == 1 and not own.start % one]
            if listed and len(ranges) == len(points) == 2:
                low, high = points
                if (
                    bisect_left(longest, high) - bisect_left(longest, low)
                    > 4 * (high - low) // one
                    > 0
                ):
                    ends = f"{low // one}-{high // one}"
                    raise self.origin.error(
                        place,
                        f'this may be a range or two frequencies. Write "{ends}" or '
                        f'"{ends.replace("-", " ")}".',
                    )

    def set_presets(self, v: int, cell: str, demand: int, value: object, place: Place) -> None:
        if (count := sum(map(size, self.ranges(value, place, "preset")))) > demand:
            raise self.origin.error(
                place,
                f'"{cell}" has {count:,} preset channels but a demand of {demand:,}. '
                "Presets count towards the demand.",
            )
        channels = tuple(self.listed(value, place, "preset"))
        if repeated := [self.numbers.amount(a) for a, b in pairwise(channels) if a == b]:
            raise self.origin.error(place, f"the preset channel {repeated[0]} is repeated.")
        if channels and self.presets.setdefault(v, channels) != channels:
            raise self.origin.error(place, f'"{cell}" already has other preset channels.')

    def listed(self, value: object, place: Place, what: str) -> list[int]:
        ranges = self.ranges(value, place, what)
        self._count(sum(map(size, ranges)), place)
        return sorted(chain(*ranges))

    def ranges(self, value: object, place: Place, what: str, *, solid: bool = False) -> Ranges:
        if not isinstance(value, str):
            return read_ranges(value, self.numbers, place, what, solid=solid)
        if (
            key := (value, self.origin.unit_at(place), self.numbers.step, solid)
        ) not in self._texts:
            self._texts[key] = read_ranges(value, self.numbers, place, what, solid=solid)
        return self._texts[key]

    def are_listed(self) -> bool:
        return bool(self._whole) or any(band.allowed is not None for band in self.of.values())

    def allowed(self, cells: Sequence[str]) -> dict[int, tuple[int, ...]]:
        """Expand the bands. Cells with the same band share one tuple."""
        common = self.of.get(None, Band(self._whole and self._whole[1]))
        within = self._whole and self.ranges(*self._whole, "allowed", solid=True)
        default = common.allowed
        by_identity: dict[tuple[int, int], tuple[int, ...]] = {}
        by_content: dict[tuple[Ranges, Ranges], tuple[int, ...]] = {}
        allowed = {}
        for v in range(len(cells)) if self.of or self._whole or self.numbers.named else ():
            band = self.of.get(v, Band(common.place))
            ranges = band.allowed
            if ranges is None:
                if default is None:
                    default = self._default(cells[v], named=not (band.any or common.any))
                free = band.any and common.allowed is None and not self._whole
                ranges = None if free else default
            if ranges is None:
                if band.blocked or common.blocked:
                    raise self.origin.error(
                        band.place if band.blocked else common.place,
                        f'channels are blocked, but "{cells[v]}" has no band to take them '
                        'from. Give "allowed" too, such as "0-999".',
                    )
                continue
            if (identity := (id(ranges), id(band.blocked))) not in by_identity:
                if (content := (ranges, band.blocked)) not in by_content:
                    blocked = band.blocked + common.blocked
                    by_content[content] = self._expanded(ranges, within, blocked, band.place)
                by_identity[identity] = by_content[content]
            allowed[v] = by_identity[identity]
        return allowed

    def _default(self, cell: str, named: bool) -> Ranges | None:
        """What a cell may use for which no channels are listed."""
        if self._whole and not self.numbers.named:
            return self.ranges(*self._whole, "allowed")
        if not self.numbers.named or not (named or self._whole):
            return None
        if any(band.allowed is not None for band in self.of.values()):
            self.origin.notice(
                None, f"{shown(cell)} has no allowed channels: it may use the named ones."
            )
        return tuple(range(a, a + 1) for a in self.numbers.named.values())

    def _expanded(
        self, ranges: Ranges, within: Ranges | None, blocked: Ranges, place: Place
    ) -> tuple[int, ...]:
        self._count(sum(map(size, ranges)), place)
        channels = sorted(set(chain(*ranges)))

        def among(others: Ranges) -> set[int]:
            found: set[int] = set()
            for own in others:
                low, high = (bisect_left(channels, end) for end in (own.start, own.stop))
                self._count(min(high - low, size(own)) or 1, place)
                short = size(own) < high - low
                found.update(own if short else filter(own.__contains__, channels[low:high]))
            return found

        kept = set(channels) if within is None else among(within).intersection(channels)
        return tuple(sorted(kept - among(blocked)))

    def _count(self, count: int, place: Place) -> None:
        self._listed += count
        if self._listed > MAX_ALLOWED:
            raise self.origin.error(
                place,
                "the different lists of allowed, blocked and preset channels together hold more "
                f"than the limit of {MAX_ALLOWED:,}.",
            )
