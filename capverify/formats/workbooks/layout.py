"""What a workbook shows beside its values, and openpyxl's streaming reader does not report."""

import html
import posixpath
import re
import zipfile
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple

from capverify.formats.tables.settings import setting_of
from capverify.formats.tables.sheets import Row, Sheet, column_letters

TRUE = ("1", "true")
_RANGE = re.compile(r"([A-Z]{1,3})([0-9]{1,7}):([A-Z]{1,3})([0-9]{1,7})")
_ATTRIBUTE = re.compile(rb"""\s(\w++)\s*=\s*(?:"([^"]*+)"|'([^']*+)')""")
_NOTE_START = re.compile(rb"<(?:\w+:)?(?:comment|txBody)[ >]")
_NOTE_TEXT = re.compile(rb"<(?:\w+:)?t(?: [^<>]*+)?>([^<]*+)")


def tags(xml: bytes, name: bytes, holding: bytes = b"") -> Iterator[dict[str, str]]:
    """The attributes of each element of that name whose tag holds those bytes."""
    for tag in re.finditer(rb"<(?:\w+:)?%s\s[^<>]*+>" % name, xml) if holding in xml else ():
        if holding in tag[0]:
            yield {key.decode(): (a or b).decode() for key, a, b in _ATTRIBUTE.findall(tag[0])}


class _Merged(NamedTuple):
    """Rows count from 1 and columns from 0, and both ends belong to it."""

    top: int
    left: int
    bottom: int
    right: int


def column_number(letters: str) -> int:
    return sum(26**i * (ord(letter) - 64) for i, letter in enumerate(reversed(letters))) - 1


class Layout:
    """The merged cells, hidden rows and columns, comments and text boxes of one sheet."""

    def __init__(self, parts: zipfile.ZipFile, path: str, seen: set[str]) -> None:
        """`seen` gathers the parts whose notes some sheet has."""
        xml = parts.read(path)
        ranges = (_RANGE.fullmatch(own.get("ref", "")) for own in tags(xml, b"mergeCell"))
        self._waiting = sorted(
            (
                _Merged(int(r[2]), column_number(r[1]), int(r[4]), column_number(r[3]))
                for r in ranges
                if r
            ),
            reverse=True,
        )
        self._open: list[tuple[_Merged, str]] = []
        self._filled: _Merged | None = None
        rows, columns = (
            [own for own in tags(xml, name, b"hidden") if own.get("hidden") in TRUE]
            for name in (b"row", b"col")
        )
        self._rows = {int(own["r"]) for own in rows if "r" in own}
        self._columns = [(int(own["min"]) - 1, int(own["max"])) for own in columns]
        self.notes = list(_notes(parts, path, seen))

    def fill_merged(self, row: Row, room: int) -> int:
        """Give each merged cell the value that is shown across it. Return the work done.

        A title is not repeated, nor the value of a setting.
        """
        self._open = [own for own in self._open if own[0].bottom >= row.number]
        alone = len(row.filled) == 1 and not self._open if self._waiting else False
        while self._waiting and self._waiting[-1].top <= row.number:
            merged = self._waiting.pop()
            text = row.get(merged.left) if merged.top == row.number else ""
            if text and not (alone and merged.right > merged.left):
                setting = setting_of(row.filled[0]) and len(row.filled) == 2
                self._open.append((merged._replace(right=merged.left) if setting else merged, text))
        work = 0
        for merged, text in self._open:
            work += merged.right + 1 - min(merged.left, len(row.fields))
            if work > room:
                break
            row.fields.extend([""] * (merged.right + 1 - len(row.fields)))
            row.fields[merged.left : merged.right + 1] = [text] * (merged.right + 1 - merged.left)
            if merged.right > merged.left or row.number > merged.top:
                self._filled = self._filled or merged
        return work

    def remarks(self, sheet: Sheet, hidden: bool) -> list[str]:
        remarks = ["is hidden, and was read like the others."] if hidden and sheet.rows else []
        rows = [str(row.number) for row in sheet.rows if row.number in self._rows]
        used = (
            sorted({j for row in sheet.rows for j, text in enumerate(row.fields) if text})
            if self._columns
            else []
        )
        columns = [
            column_letters(j)
            for ends in self._columns
            for j in used[bisect_left(used, ends[0]) : bisect_left(used, ends[1])][:9]
        ]
        for what, names in (("row", rows), ("column", columns)):
            if names:
                listed = ", ".join(names[:8]) + (", ..." if names[8:] else "")
                remarks.append(f"hidden {what}(s) {listed} were read like the others.")
        if first := self._filled:
            corner = f"{column_letters(first.left)}{first.top}"
            remarks.append(f"a merged value, such as that in {corner}, holds in each of its cells.")
        return remarks


def _notes(parts: zipfile.ZipFile, path: str, seen: set[str]) -> Iterator[str]:
    folder, name = posixpath.split(path)
    links = f"{folder}/_rels/{name}.rels"
    present = set(parts.namelist())
    targets = {
        posixpath.normpath(posixpath.join("/", folder, link.get("Target", ""))).lstrip("/")
        for link in (tags(parts.read(links), b"Relationship") if links in present else ())
        if link.get("Type", "").endswith(("/comments", "/drawing"))
    }
    for target in sorted(targets & present - seen):
        seen.add(target)
        for note in _NOTE_START.split(parts.read(target))[1:]:
            yield html.unescape(b" ".join(_NOTE_TEXT.findall(note)).decode(errors="replace"))
