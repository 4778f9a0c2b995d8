"""What is done to the rows of a sheet before its tables are looked for."""

from collections.abc import Sequence
from itertools import zip_longest

from capverify.formats.origin import is_numeral
from capverify.formats.tables.headings import CHANNELS, GAPS, Name, is_unit, letters_of, meaning
from capverify.formats.tables.settings import setting_of
from capverify.formats.tables.sheets import Row

_ATTRIBUTES = ("demand", "demands", "cosite", "allowed", "blocked", "presets")


def with_matrix_names(rows: list[Row]) -> list[Row]:
    """Mark the words that head a column and then, in the same order, a row."""
    for i, header in enumerate(rows[:-2]):
        if header.get(1) != rows[i + 1].fields[0] or header.get(2) != rows[i + 2].fields[0]:
            continue
        for j, text in enumerate(() if header.has_numeral else header.fields[1:], 1):
            if i + j == len(rows) or rows[i + j].fields[0] != text or rows[i + j].after_gap:
                break
            if meaning(text) and letters_of(text) not in _ATTRIBUTES:
                header.fields[j] = rows[i + j].fields[0] = Name(text)
    return rows


def with_unit_rows(rows: Sequence[Row]) -> list[Row]:
    """Move each row of units into the header above it."""
    merged: list[Row] = []
    for row in rows:
        units = merged and not is_numeral(row.fields[-1]) and _units_under(merged[-1], row)
        if units:
            pairs = zip_longest(merged[-1].fields, units, fillvalue="")
            fields = [f"{text} ({unit})" if unit else text for text, unit in pairs]
            merged[-1] = merged[-1]._replace(fields=fields)
        else:
            merged.append(row)
    return merged


def _units_under(header: Row, row: Row) -> list[str]:
    """The units that a row gives, or none if it is another kind of row."""
    if len(row.fields) > len(header.fields) or len(header.fields) < 2 or row.sheet.is_plain:
        return []
    units = []
    for j, text in enumerate(row.fields):
        unit = text.strip("()[] ")
        bracketed = len(unit) <= len(text) - 2 and any(map(str.isalpha, unit))
        known = is_unit(unit) or bracketed or text == header.fields[j]
        if not known and (j or meaning(text) != "unit"):
            return []
        units.append(unit if known and text != header.fields[j] and unit != "-" else "")
    labelled = units[0] and units[0] == row.fields[0] and units[0].lower() not in ("name", "text")
    dashes = (
        not row.fields[0]
        and {text.strip("()[]") for text in row.fields} == {"", "-"}
        and meaning(header.fields[0])
    )
    if not (any(units) or dashes) or (
        labelled and meaning(header.fields[0]) not in (*CHANNELS, *GAPS)
    ):
        return []
    words = [meaning(text) for text in header.fields]
    if (
        header.has_numeral
        or "setting" in words
        or (setting_of(header.fields[0]) and words[1:2] == [""])
    ):
        return []
    known = any(word for word, unit in zip(words, units, strict=False) if unit)
    return units if known or (any(words) and not row.fields[0]) else []
