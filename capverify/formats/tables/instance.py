"""An instance from the tables of CSV files, workbooks and plain text."""

from collections.abc import Iterator, Sequence

from capverify.formats.draft import Draft
from capverify.formats.origin import is_numeral, shown
from capverify.formats.tables.cells import known_columns, read_cells, trim_numbered_names
from capverify.formats.tables.headers import pair_columns
from capverify.formats.tables.headings import SETTINGS, meaning, metres_in, unit_of
from capverify.formats.tables.matrix import read_bare_matrix, read_headed_matrix
from capverify.formats.tables.sections import Section, sections_of
from capverify.formats.tables.sheets import BLANKS, Grid, Row, unguarded


def draft_from_tables(grid: Grid, name: str) -> Draft:
    """Tables may come in any order. The first of cells, or else the matrix, fixes the cells."""
    found: dict[str, list[Section]] = {}
    for sheet in grid.sheets:
        sections = list(sections_of(sheet, grid))
        if sheet.rows and not sections:
            grid.notice(sheet.rows[0].at(), "no table starts here, so the sheet is passed over.")
        for section in sections:
            for part in _recognised(section):
                found.setdefault(part.kind, []).append(part)
    draft = Draft(grid, name)
    settings = [row for section in found.get("settings", ()) for row in section.rows]
    _read_settings(draft, grid, settings)
    for section in found.get("cells", ()):
        _refuse_misplaced_labels(grid, section)
    units = [read_cells(draft, grid, _header(s), s.rows) for s in found.get("cells", ())]
    vectors = [
        [row.at(j) for row in s.rows for j, text in enumerate(row.fields) if text]
        for s in found.get("demands", ())
    ]
    matrices = sum(
        read_headed_matrix(draft, grid, _header(s), s.rows) for s in found.get("matrix", ())
    )
    for section in found.get("bare", ()):
        read_bare_matrix(draft, grid, section.rows, len(vectors[0]) if vectors else None)
        matrices += 1
    if matrices > 1 or (matrices and "reuse" in found):
        last = (found.get("reuse") or found.get("bare") or found["matrix"])[-1]
        raise grid.error(
            (last.header or last.rows[0]).at(),
            "a matrix gives every separation, so no second matrix or reuse table may come with it.",
        )
    if vectors and not draft.cells:
        for v, place in enumerate(vectors[0], 1):
            draft.add_cell(v, place)
    listed = bool(draft.cells)
    for section in found.get("pairs", ()):
        _read_pairs(draft, grid, section, listed, bool(matrices))
    for section in found.get("reuse", ()):
        _read_reuse(draft, grid, section, next((unit for unit in units if unit is not None), ""))
    for vector in vectors:
        if len(vector) != len(draft.cells):
            raise grid.error(vector[0], f"{len(vector)} demand(s) for {len(draft.cells)} cells.")
        for v, (row, column) in enumerate(vector):
            draft.set_demand(v, row.fields[column], row.at(column))
    if not (matrices or "pairs" in found or "reuse" in found):
        raise grid.error(None, _NO_REUSE if draft.sites.positions else _NO_SEPARATIONS)
    _complete(draft, grid)
    return draft


def has_separations(grid: Grid) -> bool:
    """Whether more than a table of cells is there: "cell, channels" also heads demands."""
    unheard = Grid(grid.label, ())
    sections = [section for sheet in grid.sheets for section in sections_of(sheet, unheard)]
    return len(sections) > 1 or any(map(_is_square, sections))


def _is_square(section: Section) -> bool:
    names = set(section.header.fields) if section.header else set()
    return section.kind == "matrix" and all(row.fields[0] in names for row in section.rows[:2])


_NO_SEPARATIONS = (
    'gives no separations. Add a matrix, or a table headed "from, to, separation", '
    'or positions and a table headed "distance, separation".'
)
_NO_REUSE = (
    'gives positions but no reuse distances. Add a table headed "distance, separation", '
    "or pass --reuse to `capverify convert`."
)


def _complete(draft: Draft, grid: Grid) -> None:
    if not draft.cells:
        raise grid.error(None, "lists no cells.")
    if draft.demands:
        for v, cell in enumerate(draft.cells):
            if v not in draft.demands:
                raise grid.error(draft.places[v], f"{shown(cell)} has no demand, and others do.")
    trim_numbered_names(draft)
    if not draft.demands:
        grid.notice(None, f"gives no demands: each of its {len(draft.cells):,} cells gets 1.")
    if lacking := draft.lacking_cosite():
        others = f" and {len(lacking) - 1:,} more" if lacking[1:] else ""
        grid.notice(
            None,
            f"gives no co-site separation for {shown(draft.cells[lacking[0]])}{others}: it is 1.",
        )


def _header(section: Section) -> Row:
    assert section.header is not None
    return section.header


def _recognised(section: Section) -> Iterator[Section]:
    """Give a header to rows that show what they are: "A, B, 2" is a pair and "A, 3" a demand."""

    def is_name(text: str) -> bool:
        return text not in BLANKS and not is_numeral(text)

    def headed(rows: list[Row], *headings: str) -> Section:
        header = rows[0]._replace(fields=list(headings))
        return Section("pairs" if len(headings) == 3 else "cells", header, rows)

    def are_demands(rows: Sequence[Row]) -> bool:
        return all(len(row.fields) == 2 and is_name(row.fields[0]) for row in rows)

    rows = section.rows
    if section.kind == "bare" and all(len(row.fields) <= 3 for row in rows):
        pairs = [row for row in rows if len(row.fields) == 3 or is_name(row.get(1))]
        demands = [row for row in rows if len(row.fields) < 3 and not is_name(row.get(1))]
        if 2 * sum(is_name(row.get(1)) for row in pairs) > len(pairs):
            yield headed(pairs, "from", "to", "separation")
            if demands:
                yield headed(demands, "cell", "demand")
            return
    if section.kind == "bare" and len(rows) > 1 and are_demands(rows):
        yield headed(rows, "cell", "demand")
        return
    half = len(rows) // 2
    if section.kind in ("bare", "matrix") and half > 1:
        for demands, matrix in ((rows[half:], rows[:half]), (rows[:half], rows[half:])):
            same = sorted(r.fields[0] for r in demands) == sorted(r.fields[0] for r in matrix)
            if same and are_demands(demands):
                yield headed(demands, "cell", "demand")
                yield Section(section.kind, section.header, matrix)
                return
    yield section


def _refuse_misplaced_labels(grid: Grid, section: Section) -> None:
    header = _header(section)
    unknown = {text for text in header.fields if text and not meaning(text)}
    for j, heading in enumerate(header.fields):
        if j and meaning(heading) == "name" and any(r.get(j) in unknown for r in section.rows[:1]):
            raise grid.error(header.at(j), "a matrix needs its cell names in its first column.")


def _read_settings(draft: Draft, grid: Grid, rows: Sequence[Row]) -> None:
    seen: dict[str, Row] = {}
    for row in rows:
        key, value, place = meaning(row.fields[0]), " ".join(row.filled[1:]), row.at()
        if key not in SETTINGS:
            raise grid.error(
                row.at(0),
                f"unknown setting {shown(row.fields[0])}. The settings are {', '.join(SETTINGS)}.",
            )
        if seen.setdefault(key, row) is not row:
            raise grid.error(place, f'"{key}" is also set on {grid.describe(seen[key].at())}.')
        if key == "objective":
            draft.set_objective(value, place)
        elif key == "geometry":
            draft.sites.set_geometry(value, place)
        elif key == "cosite":
            draft.set_cosite(None, value, place)
        elif value:
            (draft.set_allowed if key == "allowed" else draft.set_blocked)(None, value, place)


def _read_pairs(draft: Draft, grid: Grid, section: Section, listed: bool, matrix: bool) -> None:
    """Unless the cells are `listed` elsewhere, each new name is a new cell."""
    header = _header(section)
    ends = pair_columns(header) or (0, 1)
    meanings = [meaning(text) for text in header.fields]
    if len(meanings) > 2 and not {"separation", "exact"} & set(meanings):
        other = next(j for j in range(3) if j not in ends)
        raise grid.error(
            header.at(other),
            f'the column {shown(header.fields[other])} is ambiguous. Head it "separation" for a '
            'least distance between channels, or "exact distance" for a duplex link.',
        )
    columns = known_columns(grid, header, section.rows, ("separation", "exact"), ends)
    if not columns:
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

    for row in section.rows:
        u, v = cell(row, ends[0]), cell(row, ends[1])
        exact = row.get(columns["exact"]) if "exact" in columns else ""
        if exact:
            draft.set_distance(u, v, exact, row.at(columns["exact"]))
        column = columns.get("separation")
        separation = ("" if columns else "1") if column is None else row.get(column)
        if separation or not exact:
            pair = min(u, v), max(u, v)
            unlisted = pair not in draft.separations
            draft.set_separation(u, v, separation, row.at(column))
            if matrix and u != v and unlisted and draft.separations[pair]:
                raise grid.error(row.at(column), "the matrix gives this pair no separation.")


def _read_reuse(draft: Draft, grid: Grid, section: Section, position_unit: str) -> None:
    header = _header(section)
    columns = known_columns(grid, header, section.rows, ("distance", "squared", "separation"), ())
    if len(columns) > 2 or not section.rows:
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
    for row in section.rows:
        separation = row.get(columns["separation"])
        draft.sites.add_rule(
            row.get(column), separation, row.at(), squared="squared" in columns, scale=scale
        )
