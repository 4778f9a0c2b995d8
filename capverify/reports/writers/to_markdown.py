"""A report as GitHub-flavoured Markdown, with its pictures as PNG files."""

import re
from collections.abc import Iterable, Sequence
from urllib.parse import quote

from capverify.figures.style import picture_bytes
from capverify.figures.words import printable
from capverify.reports.document import (
    SIGNS,
    Banner,
    Block,
    Code,
    Facts,
    Formula,
    Heading,
    Paragraph,
    Picture,
    Rendered,
    Table,
)

_ESCAPES = str.maketrans(
    {c: f"\\{c}" for c in "\\`*_[]|#$~"} | {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
)
_BARE_LINK = re.compile(r":(?=//)|(?<=www)\.|@", re.IGNORECASE)


def escaped(text: str) -> str:
    return _BARE_LINK.sub(r"\\\g<0>", printable(text).translate(_ESCAPES))


def render(blocks: Sequence[Block], folder: str) -> Rendered:
    parts = []
    pictures: dict[str, bytes] = {}
    for block in blocks:
        match block:
            case Heading(level, text):
                parts.append(f"{'#' * level} {escaped(text)}")
            case Banner(tone, text, figures):
                parts.append(f"**{SIGNS[tone]} {escaped(text)}**")
                if figures:
                    names, values = zip(*figures, strict=True)
                    parts.append(_table(Table(names, [values]), [True] * len(names)))
            case Facts(rows):
                parts.append("\n".join(f"- **{name}:** {escaped(text)}" for name, text in rows))
            case Paragraph(text):
                parts.append(escaped(text))
            case Formula(text):
                parts.append(f"> {text}")
            case Code(text):
                parts.append(f"    {printable(text)}")
            case Table():
                parts.append(_table(block, block.flush_right()))
            case Picture(drawing, caption):
                name = f"{len(pictures) + 1}.png"
                pictures[name] = picture_bytes(drawing.figure, "png")
                parts += [
                    f"![Figure {len(pictures)}]({quote(folder)}/{name})",
                    f"*{escaped(caption)}*",
                ]
    return Rendered("\n\n".join(parts) + "\n", pictures)


def _table(table: Table, flush_right: Sequence[bool]) -> str:
    def line(texts: Iterable[str]) -> str:
        return f"| {' | '.join(texts)} |"

    lines = [line(map(escaped, table.header)), line("--:" if r else "---" for r in flush_right)]
    for i, row in enumerate(table.rows):
        texts = [escaped(text) for text in row]
        if i in table.marked and texts[0].strip():
            texts[0] = f"**{texts[0].strip()}**"
        lines.append(line(texts))
    return "\n".join(lines)
