"""Lists of channels with ranges, such as `1-40, 45`, `R1..R8` or `470-494/0.025 MHz`."""

import re
from collections.abc import Callable, Iterator, Sequence

from capverify.formats.drafting.quantities import COUNT, HERTZ, UNIT, Quantities, split_unit
from capverify.formats.origin import Origin, Place, shown
from capverify.model.limits import MAX_ALLOWED, MAX_SEPARATION
from capverify.model.scale import Scale

Ranges = tuple[range, ...]

_RANGE = re.compile(r"(.+?)(?:[-–—−]|\.{2,3}|…)(.+?)(?:/(.+))?")
_NUMBERED = re.compile(r"(.*?)([0-9]{1,6})")
_ITEM = re.compile(r"[^\s,;|]+")
_ITEM_WITH_COMMAS = re.compile(r"(?:[^\s,;|]|(?<=[0-9]),(?=[0-9]))+")
_DATE = re.compile(
    r"the date |[0-9]{1,2}[-. ]+(?![kmg]hz)[^\W\d]{3}$|[^\W\d]{3}[-. ]+[0-9]{2}$", re.IGNORECASE
)
_DECIMAL_COMMA = re.compile(r"[0-9]+,0+")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(?:,[0-9]{3}$|(?:[, ][0-9]{3})*[, ]0[0-9]{2}\b)")
_STEP = rf"([0-9][0-9.,]{{0,30}}{UNIT}?)"
_WORDING = (
    (rf"(?<=[0-9]) ({UNIT})\b", r"\1"),
    (rf",? \(?(?:in )?(?:steps? of|steps?|raster|every):? {_STEP}\)?", r"/\1"),
    (rf",? \(?(?:in |on an? )?{_STEP} (?:steps?|raster|grid)\)?", r"/\1"),
    (r"(?<=[0-9z]) (?:to|through) (?=[0-9])", "-"),
    (r" (?:and|&|\+) ", " "),
    (r" ?([-–—−…/]|\.{2,3}) ?", r"\1"),
)
_NUMBER_WORD = re.compile(r"\b(?:e?arfcns?|channels?|ch)[ .:]{0,2}(?=[0-9])", re.IGNORECASE)


def items_of(text: str, numbers: Quantities, place: Place, limit: int) -> list[str]:
    """Split a list that is written in one field."""
    origin = numbers.origin
    text = text.strip().removeprefix("[").removesuffix("]")
    if numbers.unit:
        text = re.sub(*_WORDING[0], text, flags=re.IGNORECASE)
    decimal_commas = bool(numbers.unit) and _has_decimal_commas(text, origin)
    if _THOUSANDS.match(text[:40]) and not decimal_commas:
        raise origin.error(
            place,
            f"{shown(text)} may be one channel or several. "
            "Separate channels by spaces, and do not group thousands.",
        )
    if _DECIMAL_COMMA.fullmatch(text):
        return [text]
    items: list[str] = []
    for item in (_ITEM_WITH_COMMAS if decimal_commas else _ITEM).finditer(text):
        if len(items) == limit:
            raise origin.error(place, f"lists more channels than the limit of {limit:,}.")
        items.append(item[0])
    return _with_spaced_names(items, numbers) if numbers.named else items


def _has_decimal_commas(text: str, origin: Origin) -> bool:
    """Whether the commas between digits are part of numbers, as in 470,1 but not 5658,5695."""
    if "," not in text or re.search(r"[0-9]\.[0-9]|,[0-9]+,[0-9]", text):
        return False
    pairs = re.findall(r"(?<![^\s\-–—−./;|…])([0-9]++),([0-9]++)", text)
    if any(len(right) > 3 and len(right) == len(left) and right > left for left, right in pairs):
        return False
    if "," in origin.decimal_marks:
        return bool(pairs)
    return any(right[0] == "0" or (len(right), right) < (len(left), left) for left, right in pairs)


def _with_spaced_names(items: list[str], numbers: Quantities) -> list[str]:
    """Join the words of names such as "Race 1" again."""
    joined: list[str] = []
    start = 0
    while start < len(items):
        names = (k for k in (4, 3, 2) if numbers.names.alike(" ".join(items[start : start + k])))
        length = next(names, 1)
        joined.append(" ".join(items[start : start + length]))
        start += length
    return joined


def read_ranges(
    value: object, numbers: Quantities, place: Place, what: str, *, solid: bool = False
) -> Ranges:
    """Read a channel, a text or a list of either. Nothing is expanded, so a huge range is cheap.

    A `solid` range without a step holds everything between its ends.
    """
    ranges: list[range] = []
    count = 0
    for part in value if isinstance(value, list) else [value]:
        for item, unit in _items(part, numbers, place, what):
            for own in _ranges(item, unit, numbers, place, f"one {what} channel", solid):
                ranges.append(own)
                count += 1 if solid and own.step == 1 else size(own)
                if count > MAX_ALLOWED:
                    raise numbers.origin.error(
                        place, f"lists more {what} channels than the limit of {MAX_ALLOWED:,}."
                    )
    return tuple(ranges)


def size(channels: range) -> int:
    """The length, also where it is too large for `len`."""
    return (channels.stop - channels.start + channels.step - 1) // channels.step


def _items(part: object, numbers: Quantities, place: Place, what: str) -> list[tuple[object, str]]:
    """Each item, with the next unit that is written in the list: "5658 5695 MHz"."""
    if not isinstance(part, str) or numbers.by_name(part, place) is not None:
        return [(part, "")]
    if part.lower() == "none":
        return []
    text, unit = " ".join(part.split()), ""
    if not numbers.named and _NUMBER_WORD.search(text):
        text, unit = _NUMBER_WORD.sub("", text), COUNT
    if _DATE.match(text) and not numbers.named:
        raise numbers.origin.error(
            place,
            f"the {what} channels are {shown(part)}. A spreadsheet turns a range such as 1-12 "
            "into a date: write 1..12.",
        )
    for pattern, replacement in _WORDING if " " in text else ():
        text = re.sub(pattern, replacement, text, flags=re.IGNORECASE)
    items: list[tuple[object, str]] = []
    for item in reversed(items_of(text, numbers, place, MAX_ALLOWED)):
        if item[-1] in "zZ":
            unit = written_unit(item, numbers.origin.unit_at(place)) or unit
        items.append((item, unit))
    return items[::-1]


def written_unit(text: str, heading: str = "") -> str:
    """The first unit among a list's channels. That of a step counts only if no other is known."""
    ends, step = re.sub(r"/[^/\s]*(?: (?i:[kmg]?hz))?", " ", text), "" if heading else text
    for own in (ends, step):
        if found := re.search(rf"[0-9] ?{UNIT}\b", own, re.IGNORECASE):
            return split_unit(found[0])[1]
    return ""


def _ranges(
    item: object, unit: str, numbers: Quantities, place: Place, what: str, solid: bool
) -> Iterator[range]:
    origin = numbers.origin
    found = _RANGE.fullmatch(item) if isinstance(item, str) and len(item) < 500 else None
    if not found or numbers.by_name(item, place) is not None or re.search("[0-9][eE]$", found[1]):
        channel = numbers.channel(item, place, what, unit)
        yield range(channel, channel + 1)
        return
    if numbers.by_name(found[1], place) is not None:
        for name in _names_between(found, numbers, place):
            yield from _ranges(name, "", numbers, place, what, solid)
        return
    first, last = (numbers.channel(found[i], place, what, unit) for i in (1, 2))
    if last < first:
        raise origin.error(place, f"the range {shown(item)} runs backwards. Start at its low end.")
    if found[3]:
        numbers.step_is_used = True
        step = numbers.number(found[3], place, "the step of a range", 1, MAX_SEPARATION, unit)
        if numbers.unit and step > last - first > 0:
            raise origin.error(
                place,
                f"the step of {shown(item)} is {numbers.amount(step)}, which is wider than the "
                'range. Give each its unit, as in "470-494 MHz / 25 kHz".',
            )
    elif solid:
        step = 1
    else:
        step = numbers.step or _whole_step(found, unit, numbers, place)
        numbers.step_is_used = True
    yield range(first, last + 1, step)


def _whole_step(found: re.Match[str], unit: str, numbers: Quantities, place: Place) -> int:
    """A range of whole numbers goes in ones."""
    if not numbers.unit:
        return 1
    if re.search("[.,]", found[1] + found[2]):
        raise numbers.origin.error(
            place,
            f"the range {shown(found[0])} needs its step, as in 470.0..494.0/0.025, "
            'or the setting "step".',
        )
    own = {split_unit(found[i])[1] for i in (1, 2)}
    unit = next((finest for finest in HERTZ if finest in own), unit)
    step = numbers.number(1, place, "the step of a range", 1, 1, unit)
    numbers.whole_ranges.setdefault(step, (found[0], place))
    return step


def _names_between(found: re.Match[str], numbers: Quantities, place: Place) -> list[str]:
    """R1..R4 and R1..4 stand for R1, R2, R3 and R4."""
    first, last = (_NUMBERED.fullmatch(found[i]) for i in (1, 2))
    step = found[3] or "1"
    if first and last and last[1].lower() in ("", first[1].lower()) and step.isdecimal():
        counted = range(int(first[2]), int(last[2]) + 1, max(int(step[:9]), 1))
        if 0 < len(counted) <= 64 * len(numbers.named):
            names = [f"{first[1]}{k:0{len(first[2])}}" for k in counted]
            # Numbered channels have gaps, as in 36, 40, 44.
            if numbers.names.alike(first[1] + last[2]):
                return [name for name in names if numbers.names.alike(name)]
    raise numbers.origin.error(
        place,
        f"the range {shown(found[0])} does not run between two named channels, as R1..R4 would. "
        "List its channels.",
    )


def compact(
    channels: Sequence[int],
    scale: Scale,
    dash: str = "-",
    digits: Callable[[int], str] | None = None,
) -> list[int | str]:
    """Increasing channels, with every run of three or more at equal steps as a range.

    A channel outside the ranges is left in steps. No range starts at a named one.
    """
    digits = digits or scale.digits
    one = 10**scale.decimals
    items: list[int | str] = []
    start = 0
    while start < len(channels):
        end = min(start + 1, len(channels) - 1)
        step = channels[end] - channels[start]
        while end + 1 < len(channels) and channels[end + 1] - channels[end] == step:
            end += 1
        if end - start < 2 or channels[start] in scale.names:
            items.append(channels[start])
            start += 1
        else:
            text = f"{digits(channels[start])}{dash}{digits(channels[end])}"
            items.append(text if step == one == 1 else f"{text}/{digits(step)}")
            start = end + 1
    return items
