"""A report as a LaTeX fragment that needs no package, with its pictures as PDF files."""

import math
import re
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path

from capverify.errors import Notice
from capverify.figures.style import picture_bytes
from capverify.reports.document import (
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
    Tone,
    listed,
)
from capverify.reports.writers.latex_text import FOREIGN, escaped, formula

_TEMPLATE = Path(__file__).with_name("templates") / "report.tex"
_SECTIONS = ("section", "subsection", "subsubsection", "subsubsection")
_FRAMES: dict[Tone, str] = {
    "settled": r"{0.8pt}{0pt}{\surd}",
    "unfinished": r"{0.2pt}{0pt}{(\surd)}",
    "open": r"{0.2pt}{0pt}{?}",
    "impossible": r"{0.8pt}{0.8pt}{\emptyset}",
    "false": r"{4pt}{0pt}{\times}",
}
"""The widths of a banner's inner and outer frame, and its sign."""
_LINE = 78
"""How many characters of a table fit across a plain article; each column's padding takes two."""
_LINES_PER_TABULAR = 16
"""A tabular cannot break across pages, so a long table is set as several."""


def render(blocks: Sequence[Block], folder: str) -> Rendered:
    parts = []
    pictures: dict[str, bytes] = {}
    for block, following in zip(blocks, [*blocks[1:], None], strict=True):
        match block:
            case Heading(level, text):
                parts.append(rf"\{_SECTIONS[level - 1]}*{{{escaped(text)}}}")
            case Banner(tone, text, figures):
                parts.append(rf"\capverifybanner{_FRAMES[tone]}{{{escaped(text)}}}")
                if figures:
                    names, values = zip(*figures, strict=True)
                    parts += _tabulars(Table(names, [values]), [True] * len(names))
            case Facts(rows):
                parts += [rf"\capverifyfact{{{name}}}{{{escaped(text)}}}" for name, text in rows]
            case Paragraph(text):
                leads = isinstance(following, Table | Formula | Code)
                parts.append(escaped(text) + r"\capverifykeep" * leads)
            case Formula(text):
                parts.append(_centred(f"${formula(text)}$"))
            case Code(text):
                parts.append(
                    rf"\begin{{flushleft}}\small\texttt{{{escaped(text)}}}\end{{flushleft}}"
                )
            case Table():
                parts += _tabulars(block, block.flush_right())
            case Picture(drawing, caption):
                name = f"{len(pictures) + 1}.pdf"
                pictures[name] = picture_bytes(drawing.figure, "pdf")
                picture = rf"\capverifypicture{{{folder}/{name}}}\\*"
                parts.append(_centred(f"{picture}\n{{\\small {escaped(caption)}}}"))
    body = "\n\n".join(parts)
    if foreign := sorted(set(re.findall(re.escape(FOREIGN) + r"\{(.)\}", body))):
        remark = (
            f"pdflatex prints {listed(foreign, 5)} as code points unless the document loads a "
            "font for them. XeLaTeX and LuaLaTeX take them as they are."
        )
        warnings.warn(remark, Notice, stacklevel=2)
    return Rendered(_TEMPLATE.read_text(encoding="utf-8").replace("%BODY", body), pictures)


def _centred(text: str) -> str:
    return f"\\begin{{center}}\n{text}\n\\end{{center}}"


def _tabulars(table: Table, flush_right: Sequence[bool]) -> Iterator[str]:
    room = _LINE - 2 * len(table.header)
    widths = table.widths(room)
    if widths is None:
        columns = "".join("r" if right else "l" for right in flush_right)
    else:
        usable = rf"\dimexpr\linewidth-{2 * len(widths)}\tabcolsep\relax"
        columns = "".join(rf"p{{{math.floor(1000 * w / room) / 1000}{usable}}}" for w in widths)

    def line(row: Sequence[str], bold: Sequence[bool]) -> str:
        texts = []
        for text, heavy, right in zip(row, bold, flush_right, strict=True):
            text = rf"\textbf{{{escaped(text)}}}" if heavy and text else escaped(text)
            side = "" if widths is None else r"\raggedleft " if right else r"\raggedright "
            texts.append(side + text)
        return " & ".join(texts) + (r" \\" if widths is None else r" \tabularnewline")

    chunks: list[list[str]] = [[]]
    used = 0
    for i, row in enumerate(table.rows):
        height = 1
        if widths is not None:
            height = max(math.ceil(len(t) / w) or 1 for t, w in zip(row, widths, strict=True))
        if chunks[-1] and used + height > _LINES_PER_TABULAR:
            chunks.append([])
            used = 0
        used += height
        bold = [i in table.marked and (j == 0 or right) for j, right in enumerate(flush_right)]
        chunks[-1].append(line(row, bold))
    top = [rf"\footnotesize\begin{{tabular}}{{{columns}}}", r"\hline"]
    top += [line(table.header, [False] * len(table.header)), r"\hline"]
    for chunk in chunks:
        yield _centred("\n".join([*top, *chunk, r"\hline", r"\end{tabular}"]))
