"""An instance from the tables of CSV files, workbooks and plain text."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from capverify.formats.drafting.draft import Draft
from capverify.formats.drafting.quantities import is_quantity
from capverify.formats.names import folded
from capverify.formats.options import Reading
from capverify.formats.origin import shown
from capverify.formats.tables.captions import captioned, judge_remarks
from capverify.formats.tables.cells import read_cells, trim_numbered_names
from capverify.formats.tables.headings import is_total, meaning
from capverify.formats.tables.levels import holds_levels, read_level_matrix
from capverify.formats.tables.matrix import read_bare_matrix, read_headed_matrix
from capverify.formats.tables.pairs import (
    read_channel_names,
    read_intermodulation,
    read_pairs,
    read_reuse,
)
from capverify.formats.tables.sections import Section, sections_of
from capverify.formats.tables.settings import is_label, read_settings, value_of
from capverify.formats.tables.sheets import BLANKS, Grid, Row
from capverify.formats.tables.units import settle_units

_Found = dict[str, list[Section]]


def draft_from_tables(grid: Grid, name: str, reading: Reading) -> Draft:
    """Tables may come in any order. The first of cells, or else the matrix, fixes the cells."""
    sections: list[Section] = []
    for sheet in grid.sheets:
        own = list(sections_of(sheet))
        judge_remarks(grid, sheet, own)
        sections += [part for section in own for part in _recognised(captioned(grid, section))]
    # "Band: GSM 900" lists no channels, and so may stand only beside those that are listed.
    labels = [row for s in sections if s.kind == "settings" for row in s.rows if is_label(row)]
    found: _Found = {}
    for section in sections:
        if section.kind == "cells" and _names_channels(section, sections):
            section.kind = "channels"
        elif section.kind == "settings":
            section.rows = [row for row in section.rows if not is_label(row)]
        found.setdefault(section.kind, []).append(section)
    draft = Draft(grid, name, reading)
    settle_units(draft, grid, sections)
    for section in found.get("channels", ()):
        read_channel_names(draft, grid, _header(section), section.rows)
    headings = (text for s in found.get("cells", ()) for text in _header(s).fields)
    read_settings(
        draft,
        grid,
        [row for section in found.get("settings", ()) for row in section.rows],
        has_pairs=bool(found.keys() & {"matrix", "bare", "pairs", "reuse"}),
        cocell=any(meaning(text) == "cocell" for text in headings),
    )
    _read_network(draft, grid, found)
    for section in found.get("intermodulation", ()):
        read_intermodulation(draft, grid, _header(section), section.rows)
    for row in labels:
        if not (draft.numbers.named or draft.bands.are_listed()):
            raise grid.error(
                row.at(),
                f"the band is {shown(value_of(row))}, which lists no channels. List them, as in "
                '"band,1..40". If it binds nothing, put "# " before it.',
            )
        grid.skip(row, always=True)
    _complete(draft, grid, [row for s in found.get("settings", ()) for row in s.rows])
    return draft


def _names_channels(section: Section, sections: Sequence[Section]) -> bool:
    """A table "name, frequency" is of channels if another table lists one of them as allowed."""
    if [meaning(text) for text in _header(section).fields] != ["name", "frequency"]:
        return False
    names = {folded(row.fields[0]) for row in section.rows}
    return any(
        names.intersection(re.split("[-.,; ]+", folded(row.get(j))))
        for other in sections
        if other.kind == "cells"
        for j, text in enumerate(_header(other).fields)
        if meaning(text) in ("allowed", "presets")
        for row in other.rows
    )


def _read_network(draft: Draft, grid: Grid, found: _Found) -> None:
    for section in found.get("cells", ()):
        _refuse_misplaced_labels(grid, section)
    partial = [s for s in found.get("cells", ()) if _is_partial(s, found)]
    whole = [s for s in found.get("cells", ()) if not any(s is other for other in partial)]
    units = [read_cells(draft, grid, _header(s), s.rows) for s in whole]
    vectors = [
        [row.at(j) for row in s.rows for j, text in enumerate(row.fields) if text]
        for s in found.get("demands", ())
    ]
    matrices = surveys = 0
    for section in found.get("matrix", ()):
        if holds_levels(draft, grid, section):
            read_level_matrix(draft, grid, _header(section), section.rows)
            surveys += 1
        else:
            matrices += read_headed_matrix(draft, grid, _header(section), section.rows)
    for section in partial:
        read_cells(draft, grid, _header(section), section.rows)
    for section in found.get("bare", ()):
        if "pairs" in found and [len(row.fields) for row in section.rows] == [1] and not vectors:
            raise grid.error(section.rows[0].at(), "this number stands under no heading.")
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
        read_pairs(draft, grid, _header(section), section.rows, listed, bool(matrices))
    for section in found.get("reuse", ()):
        unit = next((unit for unit in units if unit is not None), "")
        read_reuse(draft, grid, _header(section), section.rows, unit)
    for vector in vectors:
        if len(vector) != len(draft.cells):
            raise grid.error(vector[0], f"{len(vector)} demand(s) for {len(draft.cells)} cells.")
        for v, (row, column) in enumerate(vector):
            draft.set_demand(v, row.fields[column], row.at(column))
    ruled = any(map(draft.rules.has, ("all_pairs", "same_site"))) or draft.rules.groups
    if not (matrices or surveys or ruled or found.keys() & {"pairs", "reuse", "intermodulation"}):
        raise grid.error(None, _NO_REUSE if draft.sites.positions else _NO_SEPARATIONS)


def _is_partial(section: Section, found: _Found) -> bool:
    """Whether a table only adds to some of the cells that a matrix or another table lists."""

    def labels(own: Section) -> set[str]:
        return {folded(row.fields[0]) for row in own.rows if not is_total(row.fields[0])}

    first, *rest = map(meaning, _header(section).fields)
    if first != "name" or not set(rest) <= {"priority", "presets", "blocked", "allowed"}:
        return False
    lists = [labels(s) & s.names for s in found.get("matrix", ())]
    lists += [labels(s) for s in found["cells"][:8]]
    return any(labels(section) < others for others in lists)


def has_separations(grid: Grid) -> bool:
    """Whether more than a table of cells is there: "cell, channels" also heads demands."""
    sections = [s for sheet in grid.sheets for s in sections_of(sheet) if s.kind != "remark"]
    sections = [s for s in sections if s.kind != "settings" or not _sets_unit(s)]
    return len(sections) > 1 or any(map(_is_square, sections))


def _sets_unit(section: Section) -> bool:
    return all(meaning(row.fields[0]) == "unit" for row in section.rows)


def _is_square(section: Section) -> bool:
    names = set(section.header.fields) if section.header else set()
    return section.kind == "matrix" and all(row.fields[0] in names for row in section.rows[:2])


_NO_SEPARATIONS = (
    'gives no separations. Add a matrix, or a table headed "from, to, separation", '
    'or a row such as "all pairs,2", or positions and a table headed "distance, separation".'
)
_NO_REUSE = (
    'gives positions but no reuse distances. Add a table headed "distance, separation", '
    "or pass --reuse to `capverify convert`."
)


def _complete(draft: Draft, grid: Grid, settings: Sequence[Row]) -> None:
    if not draft.cells:
        raise grid.error(
            None,
            'lists no cells. Head their table "cell", beside a column that is known, '
            'such as "demand" or "allowed".',
        )
    if draft.demands:
        for v, cell in enumerate(draft.cells):
            if v not in draft.demands:
                raise grid.error(draft.places[v], f"{shown(cell)} has no demand, and others do.")
    trim_numbered_names(draft)
    sites = draft.rules.site_of
    if len(set(sites.values())) < len(sites) and not draft.rules.has("same_site"):
        for row in settings:
            if meaning(label := row.fields[0]) == "cosite" and label.lower() != "cosite":
                raise grid.error(
                    row.at(),
                    f"{shown(label)} may hold within a cell, or between the cells of a site. Write "
                    '"co-cell" for the first and "same site" for the second.',
                )
        advice = 'To keep them apart, add a row such as "same site,2".'
        grid.notice(None, f"cells that share a site get no separation for that. {advice}")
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
        return text not in BLANKS and not is_quantity(text)

    def headed(rows: list[Row], *headings: str) -> Section:
        header = rows[0]._replace(fields=list(headings))
        return replace(
            section, kind="pairs" if len(headings) == 3 else "cells", header=header, rows=rows
        )

    def are_demands(rows: Sequence[Row]) -> bool:
        return all(len(row.fields) == 2 and is_name(row.fields[0]) for row in rows)

    rows = section.rows
    if section.kind == "bare" and all(len(row.fields) <= 3 for row in rows):
        pairs = [row for row in rows if len(row.fields) == 3 or is_name(row.get(1))]
        demands = [row for row in rows if len(row.fields) < 3 and not is_name(row.get(1))]
        if 2 * sum(is_name(row.get(1)) for row in pairs) > len(pairs):
            heard = all(row.get(2)[:1] in ("", "-", "−") for row in pairs) and pairs[0].get(2)[1:]
            yield headed(pairs, "from", "to", "signal" if heard else "separation")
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
                yield replace(section, rows=matrix)
                return
    yield section


def _refuse_misplaced_labels(grid: Grid, section: Section) -> None:
    header = _header(section)
    unknown = {text for text in header.fields if text and not meaning(text)}
    for j, heading in enumerate(header.fields):
        if j and meaning(heading) == "name" and any(r.get(j) in unknown for r in section.rows[:1]):
            raise grid.error(header.at(j), "a matrix needs its cell names in its first column.")
