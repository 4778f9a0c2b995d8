"""Surveys: the level at which one cell hears another, as a matrix or a list."""

import re
from collections.abc import Sequence
from decimal import Decimal

from capverify.formats.drafting.draft import Draft
from capverify.formats.names import Names, folded
from capverify.formats.origin import Place, is_numeral, shown
from capverify.formats.tables.cells import set_attributes
from capverify.formats.tables.headings import CELL_ATTRIBUTES, is_total, meaning, unit_of
from capverify.formats.tables.matrix import cells_named, remark_columns
from capverify.formats.tables.remarks import pass_over_columns
from capverify.formats.tables.sections import Section
from capverify.formats.tables.sheets import UNHEARD, Grid, Row, unguarded

_LEVEL = re.compile(r"(<=?|≤)? ?(.*?) ?(?:dbm?|%)?", re.IGNORECASE | re.DOTALL)


class Survey:
    """A pair conflicts if either hears the other at the threshold or above."""

    def __init__(self, draft: Draft, grid: Grid, place: Place) -> None:
        self.draft, self.grid, self.place = draft, grid, place
        threshold = draft.rules.threshold()
        if threshold is None:
            raise grid.error(
                place,
                "these are signal levels. Say from which level a pair conflicts, "
                "as in --threshold -75.",
            )
        self.threshold = threshold
        draft.rules.gap("separation")  # It has its use, even if no pair is loud enough.
        self._signs: dict[int, Place] = {}

    def enter(self, u: int, v: int, row: Row, column: int) -> None:
        level = None if u == v else self._level(row.get(column), row.at(column))
        if level is not None:
            self._signs.setdefault((level > 0) - (level < 0), row.at(column))
            if level >= self.threshold:
                self.draft.link(u, v, row.at(column))

    def _level(self, text: str, place: Place) -> Decimal | None:
        if text.lower() in UNHEARD or not (found := _LEVEL.fullmatch(text)):
            return None
        level = self.grid.decimal(found[2].replace("–", "-"), place, "the level")
        if level is None:
            raise self.grid.error(
                place, f"the level is {shown(text)}; it must be a number or blank."
            )
        if found[1] and (level > self.threshold or (level == self.threshold and found[1] != "<")):
            raise self.grid.error(place, f"{shown(text)} may be on either side of the threshold.")
        return None if found[1] else level

    def finish(self) -> None:
        """Refuse a slip of the sign, which would make every pair conflict or none."""
        signs = self._signs
        if -1 in signs and 0 in signs and self.threshold <= 0:
            raise self.grid.error(
                signs[0],
                "a level of 0 may be very loud, or not heard. If not heard, leave it blank.",
            )
        for sign, side in ((1, "above"), (-1, "below")):
            if sign in signs and -sign not in signs and sign * self.threshold < 0:
                raise self.grid.error(
                    self.place,
                    f"every level is {side} 0 but the threshold is {self.threshold}. "
                    "Levels in dBm, and their threshold, need their minus sign.",
                )


def refuse_losses(grid: Grid, labels: Sequence[tuple[str, Place]]) -> None:
    for text, place in labels:
        if meaning(text) == "loss" and len(text) > 2:
            raise grid.error(
                place,
                f"with {shown(text)}, a lower number is the worse one. "
                "Give the received levels, in dBm.",
            )


def holds_levels(draft: Draft, grid: Grid, section: Section) -> bool:
    """Whether a matrix says so, has negative numbers, or has a threshold and is no other kind."""
    assert section.header is not None
    labels = [section.header.fields[0], section.caption, section.sheet.name]
    refuse_losses(grid, [(text, section.header.at()) for text in labels])
    if any(unit_of(text) == "dbm" for text in labels):
        return True
    entries = {text for row in section.rows for text in row.fields[1:]}
    negative = {text for text in entries if re.match("[-−–][0-9]{2}", text)}
    if negative and 2 * len(negative) >= len(entries - UNHEARD - {"0"}):
        return True
    said = [meaning(text) for text in labels]
    if not draft.rules.has("threshold"):  # "interference" also heads plain separations
        return any(
            m == "level" and "interfer" not in t.lower() for m, t in zip(said, labels, strict=True)
        )
    if "level" in said or any("interfer" in text.lower() for text in labels):
        return True
    if any(is_numeral(text) and not folded(text).isdigit() for text in entries):
        return not grid.has_hertz
    names = [folded(text) for text in section.header.fields]
    values = {
        (folded(row.fields[0]), name): folded(text)
        for row in section.rows
        for name, text in zip(names[1:], row.fields[1:], strict=False)
        if is_numeral(text)
    }
    return any(values.get((b, a), level) != level for (a, b), level in values.items())


def _has_levels(rows: Sequence[Row], column: int) -> bool:
    texts = {row.get(column).lower() for row in rows}
    return texts <= UNHEARD or any(re.search("[0-9]", text) for text in texts)


def read_level_matrix(draft: Draft, grid: Grid, header: Row, rows: Sequence[Row]) -> None:
    """The rows and the columns name the cells, and one of the two may leave some out."""
    survey = Survey(draft, grid, header.at())
    rows = [row for row in rows if not is_total(row.fields[0])]
    first = [row.fields[0] for row in rows]
    if len(rows) == len(header.filled) == len(header.fields) and all(
        text.lower() in UNHEARD or re.match("[-−–][0-9]|0$", text) for text in first
    ):  # the rows have no names
        named = zip(header.fields, rows, strict=True)
        rows = [r._replace(fields=[name, *r.fields], margin=r.margin - 1) for name, r in named]
    if Names(unguarded(row.fields[0]) for row in rows).alike(header.fields[0]):
        header = header._replace(fields=["", *header.fields], margin=header.margin - 1)
    words = {j: meaning(text) for j, text in enumerate(header.fields) if j and text}
    extras = {word: j for j, word in words.items() if word in CELL_ATTRIBUTES}
    columns = [j for j, word in words.items() if word not in extras and not is_total(header.get(j))]
    remarks = [j for j in remark_columns(header, rows, columns) if not _has_levels(rows, j)]
    pass_over_columns(grid, header, rows, remarks)
    columns = [j for j in columns if j not in remarks]
    heard = Names(header.fields)
    for row in rows:
        if not row.fields[1:] and not heard.alike(row.fields[0]):
            raise grid.error(row.at(), f"{shown(row.fields[0])} has no levels, and no column.")
    across = [(header.fields[j], header.at(j)) for j in columns]
    down = [(row.fields[0], row.at(0)) for row in rows]
    for names in sorted((across, down), key=len, reverse=True):
        cells_named(draft, names)
    cells = cells_named(draft, across)
    for u, row in zip(cells_named(draft, down), rows, strict=True):
        for j, text in enumerate(row.fields):
            if j and text and j not in words:
                raise grid.error(row.at(j), f"{shown(text)} stands under no cell name.")
        set_attributes(draft, u, {word: row.at(j) for word, j in extras.items()})
        for v, j in zip(cells, columns, strict=True):
            if j >= len(row.fields):
                break
            survey.enter(u, v, row, j)
    survey.finish()
