"""The blocks and fields that scenarios and assignments are made of."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from capverify.formats.limits import MAX_VALUES
from capverify.formats.names import suggestion
from capverify.formats.origin import Origin, Place, shown
from capverify.formats.text import line_at

START = re.compile(r"(?:\s++|#[^\n]*+)*+FORMAT\s*+(?:#[^\n]*+\s*+)*+\{")

_TEXT_OR_COMMENT = re.compile(r"\|[^|]*+\|?|#[^\n]*+")
_TOKEN = re.compile(r"\s*+([^{};]*+)([{};]|\Z)")

Field = tuple[str, int]
"""What stands before a semicolon, and its offset."""


@dataclass(slots=True)
class Block:
    head: str
    offset: int
    fields: list[Field] = field(default_factory=list)
    blocks: list["Block"] = field(default_factory=list)


class Blocks(Origin):
    """A file of COST 259. A place is an offset in it."""

    def __init__(self, text: str, label: str) -> None:
        super().__init__(label)
        self.text = _TEXT_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n") or " ", text)
        if sum(map(self.text.count, "{;")) > MAX_VALUES:
            raise self.error(None, f"holds more values than the limit of {MAX_VALUES:,}.")
        self.sections: dict[str, Block] = {}
        for section in self._parse():
            if self.sections.setdefault(section.head.upper(), section) is not section:
                raise self.error(section.offset, f"the section {shown(section.head)} is repeated.")
        form = self.named(self.section("FORMAT"), ("TYPE", "VERSION"))
        self.kind = form.get("TYPE", ("", 0))[0].upper()
        if self.kind not in ("SCENARIO", "ASSIGNMENT"):
            raise self.error(self.section("FORMAT").offset, "TYPE must be SCENARIO or ASSIGNMENT.")
        if "VERSION" in form and not re.fullmatch(r"1(\.[0-9]+)?", form["VERSION"][0]):
            version, offset = form["VERSION"]
            raise self.error(offset, f"the format version is {shown(version)}; only 1 is read.")

    def describe(self, place: Place) -> str:
        return f"line {line_at(self.text, place)}"

    def require_sections(self, known: Collection[str]) -> None:
        for name, section in self.sections.items():
            if name not in known:
                raise self.error(section.offset, f"unknown section {shown(section.head)}.")

    def section(self, name: str) -> Block:
        if name not in self.sections:
            raise self.error(None, f"has no section {name}. Is it a whole file of COST 259?")
        return self.sections[name]

    def members(self, name: str) -> list[Block]:
        """The blocks of a section of cells or relations."""
        for text, offset in self.section(name).fields:
            raise self.error(offset, f"{shown(text)} stands outside the blocks of {name}.")
        return self.section(name).blocks

    def named(self, block: Block, known: Collection[str], start: int = 0) -> dict[str, Field]:
        """The fields that start with their name, from number `start` on."""
        for inner in block.blocks:
            raise self.error(inner.offset, f'expected ";" before {shown(inner.head + " {")}.')
        found: dict[str, Field] = {}
        for text, offset in block.fields[start:]:
            name, *value = text.replace("(", " (", 1).split(maxsplit=1)
            if (name := name.upper()) not in known:
                hint = suggestion(name, known) or f" The fields here are {', '.join(known):.200}."
                raise self.error(offset, f"unknown field {shown(name)}.{hint}")
            if name in found:
                raise self.error(offset, f"the field {name} is repeated.")
            found[name] = "".join(value), offset
        return found

    def words(self, given: Field, what: str, *counts: int) -> list[str]:
        words = re.sub("[(),]", " ", given[0]).split(maxsplit=MAX_VALUES)
        if counts and len(words) not in counts:
            expected = " or ".join(map(str, counts))
            raise self.error(given[1], f"{what} takes {expected} value(s), not {len(words)}.")
        return words

    def _parse(self) -> Iterator[Block]:
        opened: list[Block] = []
        for token in _TOKEN.finditer(self.text):
            text, mark, offset = token[1].rstrip(), token[2], token.start(1)
            if mark == "{" and len(opened) < 2:
                opened.append(Block(text, offset))
            elif mark == ";" and opened:
                opened[-1].fields += [(text, offset)] if text else []
            elif mark == "}" and opened and not text:
                done = opened.pop()
                if opened:
                    opened[-1].blocks.append(done)
                else:
                    yield done
            elif opened and not mark:
                raise self.error(opened[-1].offset, "this block is not closed. Is it cut short?")
            elif text or mark:
                hint = ' Is a ";" missing?' if mark == "}" else ""
                raise self.error(offset, f"{shown(text + mark)} is out of place.{hint}")
