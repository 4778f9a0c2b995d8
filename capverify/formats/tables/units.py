"""The units of a table's values: from headings, a row of units, captions, titles or the values."""

from collections.abc import Iterator, Mapping, Sequence

from capverify.formats.drafting.channel_lists import written_unit
from capverify.formats.drafting.draft import Draft
from capverify.formats.drafting.quantities import COUNT, HERTZ
from capverify.formats.origin import Place, shown
from capverify.formats.tables.headings import CELL_ATTRIBUTES, CHANNELS, GAPS, meaning, unit_of
from capverify.formats.tables.remarks import units_stated
from capverify.formats.tables.sections import Section
from capverify.formats.tables.settings import setting_of, value_of
from capverify.formats.tables.sheets import Grid, Row

_Stated = Mapping[str, str]
"""The unit of "channels" and of "gaps", where their headings give none."""


def settle_units(draft: Draft, grid: Grid, sections: Sequence[Section]) -> None:
    """Give each row the units of its columns, and the network the unit of its allowed channels."""
    everywhere: dict[str, str] = {}
    for row in (row for s in sections if s.kind == "remark" for row in s.rows):
        for role, unit in units_stated(" ".join(row.filled)):
            if everywhere.setdefault(role, unit) != unit:
                everywhere[role] = ""
    found: dict[str, tuple[str, Place]] = {}
    for section in sections:
        if section.kind != "remark":
            stated = everywhere | dict(units_stated(section.sheet.name))
            stated |= units_stated(section.caption)
            for word, unit, place in _Units(grid, section, stated).settle():
                found.setdefault(word, (unit, place))
    for row in (row for s in sections if s.kind == "settings" for row in s.rows):
        if setting_of(row.fields[0]) == "unit":
            draft.set_setting("unit", value_of(row), row.at())
            return
    if first := next((word for word in (*CHANNELS, *GAPS) if word in found), None):
        draft.numbers.set_unit(*found[first])


class _Units:
    def __init__(self, grid: Grid, section: Section, stated: _Stated) -> None:
        self.grid, self.section, self.stated = grid, section, stated

    def settle(self) -> Iterator[tuple[str, str, Place]]:
        """Yield each meaning that has the unit of a frequency, with that unit."""
        section, header = self.section, self.section.header
        is_matrix = section.kind in ("matrix", "bare")
        words: dict[int | None, str] = {None: "matrix" if is_matrix else ""}
        if is_matrix and header and unit_of(header.fields[0]) in (*HERTZ, COUNT):
            self.stated = {**self.stated, "gaps": unit_of(header.fields[0])}
        elif is_matrix and header and meaning(header.fields[0]) in GAPS:
            self._unit("matrix", header.fields[0], header.at(0))
        units: dict[int | None, str] = {None: self.stated.get("gaps", "") if is_matrix else ""}
        for j, heading in enumerate(header.fields if header and section.kind != "settings" else ()):
            word = meaning(heading)
            if header and (not is_matrix or word in CELL_ATTRIBUTES):
                words[j], units[j] = word, self._unit(word, heading, header.at(j))
                if word == "separation":
                    units[None] = units[j]
                if units[j] in HERTZ and _is_read(section, word):
                    yield word, units[j], header.at(j)
        for i, row in enumerate(section.rows):
            own_words, own_units = words, units
            if label := self._label(row):
                unit = self._unit(label, row.fields[0], row.at(0))
                if section.kind == "settings" and header and label in (*CHANNELS, *GAPS):
                    unit = unit_of(row.fields[0]) or self._unit(label, header.get(1), header.at(1))
                own_words, own_units = {None: label}, {None: unit}
            if any(own_units.values()):
                section.rows[i] = row._replace(units=own_units)
            if self.grid.has_hertz:
                yield from self._written(row, own_words, own_units)

    def _label(self, row: Row) -> str:
        """What a whole row holds, if its first field says so."""
        if self.section.kind == "settings":
            return setting_of(row.fields[0])
        word = meaning(row.fields[0]) if self.section.kind == "matrix" else ""
        return word if word in CELL_ATTRIBUTES else ""

    def _written(
        self, row: Row, words: Mapping[int | None, str], units: Mapping[int | None, str]
    ) -> Iterator[tuple[str, str, Place]]:
        if units[None] in HERTZ and words[None]:
            yield words[None], units[None], row.at()
        fields = [(1, value_of(row))] if self.section.kind == "settings" else enumerate(row.fields)
        for j, text in fields:
            word = words.get(j, words[None] if j else "")
            likely = "z" in text.lower() and _is_read(self.section, word)
            if likely and (unit := written_unit(text)):
                yield word, unit, row.at(j)

    def _unit(self, word: str, heading: str, place: Place) -> str:
        unit = unit_of(heading)
        role = "channels" if word in CHANNELS else "gaps" if word in GAPS else ""
        counted = word in ("demand", "trx", "priority")
        if (role and unit not in ("", COUNT, *HERTZ)) or (
            (counted and unit not in ("", COUNT))
            or (word in ("distance", "squared") and unit in HERTZ)
        ):
            known = (
                f"{', '.join(HERTZ)} or channels" if role else "a count" if counted else "m or km"
            )
            raise self.grid.error(
                place, f"the unit of {shown(heading)} cannot be converted. Use {known}."
            )
        return (unit or self.stated.get(role, "")) if role else ""


def _is_read(section: Section, word: str) -> bool:
    return word in (*CHANNELS, *GAPS) and (word != "frequency" or section.kind == "channels")
