"""The tables of pairs, of reuse distances, of named channels and of intermodulation."""

import re
from collections.abc import Sequence

from capverify.formats.drafting.draft import Draft
from capverify.formats.origin import is_numeral, shown
from capverify.formats.tables.cells import known_columns
from capverify.formats.tables.headers import pair_columns
from capverify.formats.tables.headings import is_total, meaning, metres_in, unit_of
from capverify.formats.tables.levels import Survey, refuse_losses
from capverify.formats.tables.sheets import Grid, Row, unguarded


def read_pairs(
    draft: Draft, grid: Grid, header: Row, rows: Sequence[Row], listed: bool, matrix: bool
) -> None:
    """Unless the cells are `listed` elsewhere, each new name is a new cell."""
    ends = pair_columns(header) or (0, 1)
    meanings = [meaning(text) for text in header.fields]
    if not {"separation", "exact", "level"} & set(meanings):
        refuse_losses(grid, [(text, header.at(j)) for j, text in enumerate(header.fields)])
    levels = [j for j, word in enumerate(meanings) if word == "level"]
    survey = Survey(draft, grid, header.at(levels[0])) if levels else None
    if len(meanings) > 2 and not {"separation", "exact", "level"} & set(meanings):
        other = next(j for j in range(3) if j not in ends)
        raise grid.error(
            header.at(other),
            f'the column {shown(header.fields[other])} is ambiguous. Head it "separation" for a '
            'least distance between channels, or "exact distance" for a duplex link.',
        )
    columns = known_columns(grid, header, rows, ("separation", "exact"), (*ends, *levels))
    if not (columns or survey or draft.rules.has("separation")):
        grid.notice(header.at(), 'there is no column "separation": every pair gets 1.')

    def cell(row: Row, column: int) -> int:
        name, place = unguarded(row.get(column)), row.at(column)
        if not listed and not draft.names.alike(name):
            return draft.add_cell(name, place)
        v = draft.find(name, place)
        if not listed and name != draft.cells[v] and not is_numeral(name):
            raise grid.error(
                place,
                f"{shown(name)} may or may not be {shown(draft.cells[v])}. "
                "Spell them alike, or add a table of cells.",
            )
        return v

    for row in rows:
        if row is rows[-1] and _is_sum(draft, row, ends):
            grid.notice(row.at(), f"the row {shown(row.filled[0])} is skipped as a row of totals.")
            break
        u, v = cell(row, ends[0]), cell(row, ends[1])
        if survey:
            for j in levels:
                survey.enter(u, v, row, j)
        exact = row.get(columns["exact"]) if "exact" in columns else ""
        if exact:
            draft.set_distance(u, v, exact, row.at(columns["exact"]))
        column = columns.get("separation")
        separation = "" if column is None else row.get(column)
        if not (columns or survey):
            if u == v:
                draft.set_cosite(u, 1, row.at())
            else:
                draft.link(u, v, row.at())
        elif separation or not (exact or survey):
            pair = min(u, v), max(u, v)
            unlisted = pair not in draft.separations
            draft.set_separation(u, v, separation, row.at(column))
            if matrix and u != v and unlisted and draft.separations[pair]:
                raise grid.error(row.at(column), "the matrix gives this pair no separation.")
    if survey:
        survey.finish()


def _is_sum(draft: Draft, row: Row, ends: tuple[int, int]) -> bool:
    label, other = (row.get(j) for j in ends)
    named = draft.names.alike(label) or (other and not is_numeral(other))
    return is_total(label or other, loosely=True) and not (named and label)


def read_reuse(
    draft: Draft, grid: Grid, header: Row, rows: Sequence[Row], position_unit: str
) -> None:
    columns = known_columns(grid, header, rows, ("distance", "squared", "separation"), ())
    if len(columns) > 2 or not rows:
        raise grid.error(header.at(), "a reuse table has rows of one distance and one separation.")
    column = columns.get("distance", columns.get("squared", 0))
    unit = unit_of(header.fields[column])
    if draft.sites.geometry == "geographic":
        position_unit = "km"
    scale = 1.0
    if unit and position_unit and unit != position_unit:
        own, other = metres_in(unit), metres_in(position_unit)
        if own is None or other is None:
            raise grid.error(
                header.at(column),
                f"distances are in {shown(unit)} and positions in {shown(position_unit)}. "
                "Use m, km or mi, or one unit for both.",
            )
        scale = own / other
    elif unit and not position_unit:
        grid.notice(header.at(column), f"positions have no unit and are taken to be in {unit}.")
    for row in rows:
        separation = row.get(columns["separation"])
        draft.sites.add_rule(
            row.get(column), separation, row.at(), squared="squared" in columns, scale=scale
        )


def read_channel_names(draft: Draft, grid: Grid, header: Row, rows: Sequence[Row]) -> None:
    meanings = [meaning(text) for text in header.fields]
    name, value = [
        meanings.index(w) for w in ("name", "channel_name", "channel", "frequency") if w in meanings
    ][:2]
    if "frequency" in meanings:
        value = meanings.index("frequency")
    known_columns(grid, header, rows, (), (name, value))
    for j, heading in enumerate(header.fields):
        marks = {row.get(j).lower() for row in rows}
        if j != name and marks & {"no", "n", "false", "x", "yes"} and not heading.startswith("# "):
            raise grid.error(
                header.at(j),
                f"the column {shown(heading)} may say which channels can be used. "
                'List those under "allowed" or "blocked", and put "# " before this heading.',
            )
    for row in rows:
        draft.numbers.name_channel(unguarded(row.get(name)), row.get(value), row.at(value))


def read_intermodulation(draft: Draft, grid: Grid, header: Row, rows: Sequence[Row]) -> None:
    """The cells of a group stand in the last column and to its right. None means all."""
    last = len(header.fields) - 1
    start = last if meaning(header.fields[last]) == "name" else last + 1
    own = [row.columns(0, start) if start == last else row for row in rows]
    columns = known_columns(
        grid, header.columns(0, start), own, ("intermodulation", "separation"), ()
    )
    for row in rows:
        cells = []
        for j in range(start, len(row.fields)):
            text = unguarded(row.fields[j])
            if draft.names.alike(text):
                cells.append(draft.find(text, row.at(j)))
            elif text.lower() not in ("", "all"):
                names = re.split("[,;|]", text) if re.search("[,;|]", text) else text.split()
                cells += [draft.find(name.strip(), row.at(j)) for name in names if name.strip()]
        products, spacing = row.get(columns["intermodulation"]), columns["separation"]
        draft.rules.add_group(cells or None, products, row.get(spacing), row.at(spacing))
