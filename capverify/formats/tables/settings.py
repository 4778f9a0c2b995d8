"""Rows that set something for the whole network, such as "blocked,2 3" or "Band: 1-40"."""

import re
from collections.abc import Sequence
from typing import get_args

from capverify.formats.drafting.draft import Draft
from capverify.formats.drafting.quantities import HERTZ, UNIT, is_quantity, unit_named
from capverify.formats.drafting.rules import products_in
from capverify.formats.origin import is_numeral, shown
from capverify.formats.tables.headings import (
    FIRST_SETTINGS,
    SETTINGS,
    is_list_of_channels,
    is_unit,
    meaning,
    unit_of,
    without_unit,
)
from capverify.formats.tables.remarks import require_harmless
from capverify.formats.tables.sheets import Grid, Row
from capverify.model.fields import Geometry, Objective, Product

_TITLE = re.compile(r"([^:=]{1,60})[:=]\s*(\S.*)", re.DOTALL)
_SENTENCE = re.compile(r"([^0-9:=]{1,60}?) (?:is |are )?((?:ARFCNs? |channels? )?[0-9].*)", re.I)
_WORDS = rf"{UNIT}|dbm|e?arfcns?|channels?|ch|and|to|in|steps?|of|raster"
_NUMBERS = re.compile(rf"(?:[-–—−0-9.,;/&+()\[\] …]|{_WORDS})++", re.IGNORECASE)
_CHOICES = (*get_args(Objective), *get_args(Geometry))
_LISTED = ", ".join(key.replace("_", " ") for key in SETTINGS)


def setting_of(label: str) -> str:
    word = "band" if is_list_of_channels(label) else meaning(label)
    return word if word in SETTINGS else ""


def is_setting(row: Row) -> bool:
    """Whether a row has a setting's name and a value. "Separation matrix" has only the name."""
    key = setting_of(row.fields[0])
    if not key or not row.fields[1:]:
        return False
    value = value_of(row)
    if key == "unit":
        return is_unit(value) or value.lower().endswith("hz")
    if key in FIRST_SETTINGS or (key == "band" and not row.sheet.is_plain):
        return True
    numbered = not row.sheet.is_plain and re.search("[0-9]", value)
    return bool(numbered or is_list(value) or products_in(row.filled[1]))


def is_list(text: str) -> bool:
    """Whether a text is made of numbers, ranges and units alone."""
    return bool(re.search("[0-9]", text) and _NUMBERS.fullmatch(text))


def titled_setting(row: Row, *, in_table: bool) -> Row | None:
    """The setting that a title states in plain words, as a row of its name and its value."""
    text = ", ".join(row.filled) if row.sheet.delimiter == "," else " ".join(row.filled)
    found = _TITLE.fullmatch(text) if re.search("[:=].", row.fields[0]) else None
    marked = bool(found)
    if not found and not in_table and (len(row.fields) == 1 or row.sheet.is_plain):
        found = _SENTENCE.fullmatch(text)
    if not found or not (key := setting_of(found[1].strip())):
        return None
    value = found[2].rstrip(". ")
    if key == "unit":
        plain = unit_named(value) in HERTZ
    elif key in ("objective", "geometry"):
        plain = value.lower() in _CHOICES
    elif key in ("allowed", "blocked", "band"):
        plain = marked or is_list(value)
    else:
        plain = is_list(value) and (marked or key != "step" or not is_numeral(value))
    return row._replace(fields=[found[1].strip(), value]) if plain else None


def value_of(row: Row) -> str:
    return " ".join(_values(row))


def _values(row: Row) -> list[str]:
    """The fields after a setting's name, without the words that remark on them."""
    values = row.filled[1:]
    plain = values and (is_list(values[0]) or is_unit(values[0]) or values[0].lower() in _CHOICES)
    remark = plain and values[1:] and re.search(r"[^\W\d]{3}", values[-1])
    if remark and not (row.sheet.is_plain or is_list(values[-1]) or is_unit(values[-1])):
        return values[:-1]
    return values


def is_label(row: Row) -> bool:
    """Whether a setting names a band, as in "band,GSM 900", and does not list it."""
    value = value_of(row)
    named = len(value) < 60 and re.fullmatch(
        r"[^\W\d]*[- ]?(?:[0-9]+(?:\.[0-9]+)?)? ?[^\W\d]*", value
    )
    return meaning(row.fields[0]) == "band" and bool(named)


def read_settings(
    draft: Draft, grid: Grid, rows: Sequence[Row], *, has_pairs: bool, cocell: bool
) -> None:
    """Read all but the unit.

    Without `has_pairs`, a separation can only be that of all pairs. `cocell` says that a table
    has a column of co-cell separations.
    """
    keys = [setting_of(row.fields[0]) for row in rows]
    for key, row in zip(keys, rows, strict=True):
        if not key:
            raise grid.error(
                row.at(0), f"unknown setting {shown(row.fields[0])}. The settings are {_LISTED}."
            )
    # Those who speak of a co-cell separation mean cells of one site by "co-site".
    renamed = {"cocell": "cosite"} if "cocell" in keys or cocell else {}
    renamed |= {"cosite": "same_site"} if renamed else {}
    renamed |= {} if has_pairs else {"separation": "all_pairs"}
    seen: dict[str, Row] = {}
    for key, row in sorted(zip(keys, rows, strict=True), key=lambda own: SETTINGS.index(own[0])):
        key, value, place = renamed.get(key, key), value_of(row), row.at()
        for remark in row.filled[1 + len(_values(row)) :]:
            require_harmless(grid, remark, place)
            grid.notice(place, f"{shown(remark)} is skipped as a remark.")
        if key == "intermodulation":
            _read_intermodulation(draft, row)
        elif key != "blocked" and seen.setdefault(key, row) is not row:
            first = grid.describe(seen[key].at())
            raise grid.error(place, f'"{key.replace("_", " ")}" is also set on {first}.')
        elif key != "unit" and (value or key not in ("allowed", "blocked", "band")):
            if key == "band" or (key == "allowed" and "available" in row.fields[0].lower()):
                _require_plain_band(grid, row)
            draft.set_setting(key, value, place)


def _require_plain_band(grid: Grid, row: Row) -> None:
    label, values = row.fields[0], _values(row)
    items = re.split(r"[\s,;]+", " ".join(values))
    counts = is_list_of_channels(label) or (meaning(label) == "allowed" and len(items) == 1)
    if counts and unit_of(label) not in HERTZ and all(text.isdecimal() for text in items):
        numbers = [int(text[:20]) for text in items]
        if len(numbers) == 1 or numbers != sorted(set(numbers)):
            raise grid.error(
                row.at(),
                f"{shown(' '.join(row.filled))} may count channels or list them. "
                'Call it "band" and list them, as in "band,1..12", or call it "demand".',
            )
    elif len(values) == 2 and all(map(is_quantity, values)) and meaning(label) == "band":
        raise grid.error(
            row.at(),
            f"this may be two channels or a range. Write {values[0]}..{values[1]}, "
            "or both channels in one field.",
        )


def _read_intermodulation(draft: Draft, row: Row) -> None:
    """Read "intermodulation,100", "2a-b,100" or "intermodulation,2a-b,100"."""
    label, values = row.fields[0], _values(row)
    products: Sequence[Product] = products_in(without_unit(label)) or get_args(Product)
    if values and products_in(values[0]):
        products = products_in(values.pop(0))
    draft.rules.add_group(None, list(products), " ".join(values), row.at())
