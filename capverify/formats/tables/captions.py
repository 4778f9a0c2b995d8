"""What the titles, the captions and the name of a sheet say about its tables."""

import re
from collections.abc import Sequence
from dataclasses import replace

from capverify.formats.drafting.quantities import HERTZ
from capverify.formats.origin import shown
from capverify.formats.tables.cells import range_between
from capverify.formats.tables.headings import is_list_of_channels, meaning, unit_of
from capverify.formats.tables.remarks import require_harmless
from capverify.formats.tables.sections import Section
from capverify.formats.tables.sheets import Grid, Row, Sheet

_ROLES = ("blocked", "allowed", "presets", "band")
_AGAINST = re.compile(
    r"\b(?:blocked|forbid|exclu|avoid|barred|banned|reserved|occupied|d?tv\b)", re.I
)


def judge_remarks(grid: Grid, sheet: Sheet, sections: Sequence[Section]) -> None:
    """Refuse what may be a constraint, and say what is passed over."""
    remarks = [section for section in sections if section.kind == "remark"]
    alone = bool(remarks) and len(remarks) == len(sections)
    for section, following in zip(sections, [*sections[1:], None], strict=False):
        for row in section.rows if section.kind == "remark" else ():
            text = " ".join(row.filled)
            if following is None or following.caption != text:
                require_harmless(grid, text, row.at(), sheet.name if alone else "")
                grid.skip(row, always=section.stray)
    for text in sheet.notes:
        require_harmless(grid, text, sheet.at())
    if sections and not meaning(sheet.name):
        require_harmless(grid, sheet.name, sheet.at())
    if alone:
        grid.notice(sheet.rows[0].at(), "no table starts here, so the sheet is passed over.")


def captioned(grid: Grid, section: Section) -> Section:
    """Let a caption or a sheet called "Blocked" say what its channels are."""
    header = section.header
    labels = [header.fields[0] if header and section.kind == "list" else "", section.caption]
    labels.append(section.sheet.name)
    label = next((text for text in labels if meaning(text) in _ROLES), "")
    if section.kind == "list":
        return _as_setting(grid, section, label or _only_channels(section, labels), labels)
    if section.kind == "pairs" and label and header and len(header.fields) == 2:
        if all(row.is_numeric for row in section.rows):
            raise grid.error(header.at(), f"these may be pairs of cells or ranges. {_HOW}")
        return section
    if section.kind not in ("cells", "settings", "channels", "bare"):
        return section
    role = meaning(label)
    place = (header or section.rows[0]).at()
    if header and section.kind == "cells" and role:
        words = [meaning(text) for text in header.fields]
        if role == "blocked" and {"low", "high"} <= set(words):
            return _blocked_ranges(grid, section, header, words)
        fields = [_relabelled(text, role) for text in header.fields]
        section = replace(section, header=(header := header._replace(fields=fields)))
    elif section.kind == "settings" and role in ("blocked", "allowed"):
        rows = [
            r._replace(fields=[_relabelled(r.fields[0], role), *r.fields[1:]]) for r in section.rows
        ]
        section = replace(section, rows=rows)
    against = label if role == "blocked" else next(filter(_AGAINST.search, labels), "")
    words = [meaning(text) for text in header.fields] if header else []
    if section.kind == "settings":
        unclear = any(is_list_of_channels(row.fields[0]) for row in section.rows)
    else:
        unclear = "blocked" not in words and (role == "blocked" or section.kind != "cells")
    if against and unclear:
        raise grid.error(
            place, f"this stands under {shown(against)}, and is not understood. {_HOW}"
        )
    return section


_HOW = 'Give channels in a row such as "blocked,2 3" or "band,1..40", or in a column "blocked".'


def _only_channels(section: Section, labels: Sequence[str]) -> str:
    """A list called "Channels" is the band, unless a title or its sheet may say otherwise."""
    own, _, sheet = labels
    unnamed = re.fullmatch("|network|(?:sheet|tabelle|feuil|hoja) ?[0-9]*", sheet.lower())
    plain = is_list_of_channels(sheet) or (unnamed and is_list_of_channels(own))
    return "band" if plain and not section.stray else ""


def _relabelled(heading: str, role: str) -> str:
    if meaning(heading) not in ("channel", "frequency"):
        return heading
    return f"{role} ({unit_of(heading)})" if unit_of(heading) else role


def _as_setting(grid: Grid, section: Section, label: str, labels: Sequence[str]) -> Section:
    first = section.header or section.rows[0]
    if meaning(label) in ("", "presets"):
        raise grid.error(first.at(), f"it is not plain what these channels are. {_HOW}")
    for row in (
        section.rows if len(section.rows) > 1 or any(unit_of(t) in HERTZ for t in labels) else ()
    ):
        if len(row.filled) == 2:
            raise grid.error(
                row.at(), "this may be two channels or a range. Write it as 2 3 or 2..3."
            )
    unit = next(filter(None, map(unit_of, labels)), "")
    heading = f"{meaning(label)} ({unit})" if unit else meaning(label)
    value = "; ".join(text for row in section.rows for text in row.filled)
    return Section("settings", section.sheet, None, [first._replace(fields=[heading, f"{value};"])])


def _blocked_ranges(grid: Grid, section: Section, header: Row, words: Sequence[str]) -> Section:
    """Stretches of band, one to a row, from a lowest to a highest frequency."""
    if any(text.lower().startswith("cell") for text in header.fields):
        raise grid.error(header.at(), f"blocked ranges by cell are not read. {_HOW}")
    units: dict[int | None, str] = {None: ""}
    units.update(enumerate(map(unit_of, header.fields)))
    ends = words.index("low"), words.index("high")
    rows = [
        row._replace(fields=["blocked", range_between(grid, row._replace(units=units), *ends)])
        for row in section.rows
    ]
    return Section("settings", section.sheet, None, rows, section.caption)
