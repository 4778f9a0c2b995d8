"""Lists of channels with ranges, such as `1-40, 45, 100-200/25`."""

import re
from collections.abc import Sequence

from capverify.formats.origin import Origin, Place, shown
from capverify.model.limits import MAX_ALLOWED, MAX_LISTED_CHANNEL

Ranges = tuple[range, ...]

_RANGE = re.compile(r"([0-9]+)(?:-|–|\.\.)([0-9]+)(?:/([0-9]+))?")
_SPACED_SIGN = re.compile(r" ?(-|–|\.\.|/) ?")
_ITEM = re.compile(r"[^ \t\n,;|]+")
_DATE = re.compile(r"the date |[0-9]{1,2}[-. ]+[^\W\d]{3}$|[^\W\d]{3}[-. ]+[0-9]{2}$")
_DECIMAL_COMMA = re.compile(r"[0-9]+,0+")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3}$|(?:[, ][0-9]{3})*[, ]0[0-9]{2}\b)")


def items_of(text: str, origin: Origin, place: Place, limit: int) -> list[str]:
    """Split a list that is written in one field."""
    text = text.strip().removeprefix("[").removesuffix("]")
    if _THOUSANDS.match(text[:40]):
        raise origin.error(
            place,
            f"{shown(text)} may be one channel or several. "
            "Separate channels by spaces, and do not group thousands.",
        )
    if _DECIMAL_COMMA.fullmatch(text):
        return [text]
    items: list[str] = []
    for item in _ITEM.finditer(text):
        if len(items) == limit:
            raise origin.error(place, f"lists more channels than the limit of {limit:,}.")
        items.append(item[0])
    return items


def read_ranges(value: object, origin: Origin, place: Place, what: str) -> Ranges:
    """Read a channel, a text or a list of either. Nothing is expanded, so a huge range is cheap."""
    ranges: list[range] = []
    count = 0
    for part in value if isinstance(value, list) else [value]:
        items = [part]
        if isinstance(part, str) and _DATE.match(part):
            raise origin.error(
                place,
                f"the {what} channels are {shown(part)}. A spreadsheet turns a range such as 1-12 "
                "into a date: write 1..12.",
            )
        if isinstance(part, str) and part.lower() == "none":
            items = []
        elif isinstance(part, str):
            items = [*items_of(_SPACED_SIGN.sub(r"\1", part), origin, place, MAX_ALLOWED)]
        for item in items:
            ranges.append(_range(item, origin, place, f"one {what} channel"))
            if (count := count + len(ranges[-1])) > MAX_ALLOWED:
                raise origin.error(
                    place, f"lists more {what} channels than the limit of {MAX_ALLOWED:,}."
                )
    return tuple(ranges)


def _range(item: object, origin: Origin, place: Place, what: str) -> range:
    found = _RANGE.fullmatch(item) if isinstance(item, str) else None
    if not found:
        channel = origin.whole(item, place, what, 0, MAX_LISTED_CHANNEL)
        return range(channel, channel + 1)
    first, last = (origin.whole(found[i], place, what, 0, MAX_LISTED_CHANNEL) for i in (1, 2))
    step = origin.whole(found[3] or 1, place, "the step of a range", 1, MAX_LISTED_CHANNEL)
    if last < first:
        raise origin.error(place, f"the range {shown(item)} runs backwards. Start at its low end.")
    return range(first, last + 1, step)


def compact(channels: Sequence[int]) -> list[int | str]:
    """Increasing channels, with every run of three or more at equal steps as a range."""
    items: list[int | str] = []
    start = 0
    while start < len(channels):
        end = min(start + 1, len(channels) - 1)
        step = channels[end] - channels[start]
        while end + 1 < len(channels) and channels[end + 1] - channels[end] == step:
            end += 1
        if end - start < 2:
            items.append(channels[start])
            start += 1
        else:
            items.append(f"{channels[start]}-{channels[end]}" + (f"/{step}" if step > 1 else ""))
            start = end + 1
    return items
