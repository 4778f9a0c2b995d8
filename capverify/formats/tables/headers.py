"""Telling a table's header from its other rows."""

import re
from collections.abc import Sequence
from typing import Literal

from capverify.formats.drafting.quantities import is_quantity
from capverify.formats.names import folded
from capverify.formats.origin import is_numeral
from capverify.formats.tables.headings import CELL_ATTRIBUTES, is_site, meaning
from capverify.formats.tables.settings import is_setting, setting_of
from capverify.formats.tables.sheets import BLANKS, UNHEARD, Row, unguarded

Kind = Literal[
    "settings",
    "cells",
    "pairs",
    "reuse",
    "channels",
    "intermodulation",
    "matrix",
    "demands",
    "bare",
    "list",
    "remark",
]
"""A "matrix" has a header of names; "bare" rows have no header; "demands" are one vector.

"channels" gives them names, and a "list" has nothing but channels under a caption.
"""

_LEVEL = re.compile(r"[<≤]? ?[-−–][0-9]")
_PAIR_LETTERS = (("a", "b"), ("u", "v"), ("i", "j"))


def header_kind(row: Row, ahead: Sequence[Row], inside: Kind | None) -> Kind | None:
    """The table that a row heads, given the next few rows and the table that it follows."""
    if len(row.fields) < 2 or _is_setting(row):
        return None
    if row.has_numeral or (inside and not row.after_gap and is_quantity(row.fields[-1])):
        return "matrix" if _heads_numbered_matrix(row, ahead, inside) else None
    below = ahead[0] if ahead and is_matrix_row(ahead[0]) else None
    if below is None:
        return announced(row, strictly=False)
    # Cells may be called X and Y, so names that come back as row labels outrank headings.
    certain = announced(row, strictly=True)
    names = names_in(row)
    labels = [folded(unguarded(other.fields[0])) in names for other in ahead[:2]]
    if labels == [True, True] or (labels[0] and not certain) or _names_return(row, ahead):
        return "matrix"
    unknown = sum(not meaning(text) for text in row.filled)
    likely = announced(row, strictly=False)
    if certain or (likely and not (unknown > 1 and below.is_numeric)):
        return certain or likely
    return "matrix" if _lists_names(row, below, inside) else None


def _is_setting(row: Row) -> bool:
    key = setting_of(row.fields[0])
    if not is_setting(row) or (meaning(row.fields[1]) and key != "unit"):
        return False
    return len(row.fields) == 2 or (row.fields[1][:1].isdigit() and key != "separation")


def _names_return(row: Row, ahead: Sequence[Row]) -> bool:
    """Whether a word that is no known heading comes back as the label of a row of numbers."""
    unknown = {text for text in row.fields[1:] if text and not meaning(text)}
    return any(other.fields[0] in unknown and is_matrix_row(other) for other in ahead)


def _lists_names(row: Row, below: Row, inside: Kind | None) -> bool:
    """Whether unknown words above numbers are names, and not a title or a row that lacks values."""
    if row.sheet.is_plain or not (below.has_numeral or len(below.fields) == 1):
        return False
    if not row.fields[0]:
        return not set(row.fields) <= BLANKS
    if inside in ("cells", "pairs", "reuse") and not row.after_gap:
        return False
    return len(row.fields) >= len(below.fields) - 1


def is_matrix_row(row: Row) -> bool:
    """Most entries are numbers: one mistyped entry should be reported as such."""
    entries = row.fields[1:]
    words = sum(
        not (text.lower() in UNHEARD or is_quantity(text) or _LEVEL.match(text)) for text in entries
    )
    return 2 * words < len(entries) or not entries


def names_in(header: Row) -> set[str]:
    return {folded(unguarded(text)) for text in header.filled}


def _heads_numbered_matrix(row: Row, ahead: Sequence[Row], inside: Kind | None) -> bool:
    """Whether numbers are names: they follow a corner, and head the next rows in turn."""
    corner = meaning(row.fields[0])
    if is_numeral(row.fields[0]) or not ahead or corner in CELL_ATTRIBUTES:
        return False
    if any(map(_LEVEL.match, row.fields[1:6])):
        return False
    if inside not in (None, "bare") and not row.after_gap and row.fields[0] and not corner:
        return False
    if corner == "name" and meaning(ahead[0].fields[0]) in CELL_ATTRIBUTES:
        return True
    if corner == "name" and len(set(row.fields)) == len(row.fields) > 2:
        return inside is None or row.after_gap
    names = [folded(text) for text in row.fields[1:6] if meaning(text) not in CELL_ATTRIBUTES]
    labels = [folded(r.fields[0]) for r in ahead if meaning(r.fields[0]) not in CELL_ATTRIBUTES]
    labels = labels[: min(len(names), 2)]
    # A lower triangle without its diagonal may start at the second name.
    starts = (names[: len(labels)], names[1 : len(labels) + 1])
    return bool(labels) and all(map(is_numeral, labels)) and labels in starts


def pair_columns(header: Row) -> tuple[int, int] | None:
    """The two columns of a header that name cells."""
    meanings = [meaning(text) for text in header.fields]
    ends = [j for j, word in enumerate(meanings) if word in ("from", "to")]
    if len(ends) == 2:
        return ends[0], ends[1]
    if meanings == ["name", "to"] and "neighbo" in header.fields[1].lower():
        return 0, 1
    if not {"separation", "exact", "distance", "level", "loss"} & set(meanings):
        return None
    ends = [j for j, word in enumerate(meanings) if word in ("from", "to", "name")]
    if len(ends) == 1 and meanings[:3] == ["", meanings[ends[0]], "level"]:
        return 0, 1
    sites = [j for j in ends if is_site(header.fields[j])]
    if sites and (len(ends) > 2 or [meanings[j] for j in ends if j not in sites] == ["name"]):
        ends = [j for j in ends if j not in sites]
    if len(ends) == 2:
        return ends[0], ends[1]
    letters = [text.lower() for text in header.fields]
    for first, second in _PAIR_LETTERS:
        if first in letters and second in letters:
            return letters.index(first), letters.index(second)
    unnamed = len(meanings) > 2 and meanings[2] and not meanings[1]
    return (0, 1) if unnamed and (len(meanings) == 3 or meanings[2] == "level") else None


def announced(row: Row, *, strictly: bool) -> Kind | None:
    """The table that known headings announce. Unless `strictly`, names may be under any heading."""
    meanings = {meaning(text) for text in row.fields}
    if {"setting", "value"} <= meanings:
        return "settings"
    if {"intermodulation", "separation"} <= meanings:
        return "intermodulation"
    if "name" not in meanings and len(meanings & {"channel_name", "channel", "frequency"}) > 1:
        return "channels"
    paired = ({"x", "y"}, {"q", "r"}, {"longitude", "latitude"}, {"low", "high"})
    described = any(own <= meanings for own in paired) or bool(meanings & set(CELL_ATTRIBUTES))
    if pair_columns(row) and not described:
        return "pairs"
    if "separation" in meanings and meanings & {"distance", "squared"} and not described:
        return "reuse"
    if "name" in meanings and (described or meanings & {"channel", "frequency", "trx", "band"}):
        return "cells"
    if pair_columns(row):
        return "pairs"
    if len(row.fields) == 2 and meaning(row.fields[0]) == "name" and is_site(row.fields[1]):
        return "cells"
    prose = row.sheet.is_plain and "" in meanings
    return "cells" if described and not strictly and not prose else None
