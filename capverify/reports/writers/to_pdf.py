"""A report as PDF. Typst gets the text as JSON data, so nothing in it can be taken for markup."""

import json
import shutil
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import matplotlib
import typst
from matplotlib.ft2font import FT2Font

from capverify.errors import Notice
from capverify.figures.style import picture_bytes
from capverify.figures.words import printable
from capverify.reports.document import SIGNS, Banner, Block, Picture, Rendered, Table, listed
from capverify.runtime.scratch import scratch_folder

_TEMPLATE = Path(__file__).with_name("templates") / "report.typ"
_FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")
_FEW_LINES = 8
_MANY_ROWS = 14
_LINE = 104
"""How many characters of a table fit across the page; each column's padding takes two."""


def render(blocks: Sequence[Block], folder: str) -> Rendered:
    with scratch_folder() as root:
        entries = [_entry(block, root / f"{i}.svg") for i, block in enumerate(blocks)]
        data = json.dumps(_printable(entries), ensure_ascii=False)
        (root / "report.json").write_text(data, encoding="utf-8")
        source = str(shutil.copy(_TEMPLATE, root))
        missing = _not_in_own_font(data)
        # Left to the fonts that come with Matplotlib, a report looks the same on every machine.
        content = typst.compile(source, font_paths=[str(_FONTS)], ignore_system_fonts=not missing)
    if missing:
        remark = f"the PDF shows {listed(missing, 5)} only if this machine has a font for them."
        warnings.warn(remark, Notice, stacklevel=2)
    assert isinstance(content, bytes)
    return Rendered(content)


def _entry(block: Block, picture_file: Path) -> dict[str, Any]:
    kind = {"kind": type(block).__name__}
    if isinstance(block, Picture):
        picture_file.write_bytes(picture_bytes(block.drawing.figure, "svg"))
        return kind | {"file": picture_file.name, "caption": block.caption, "floats": block.floats}
    if isinstance(block, Banner):
        return kind | vars(block) | {"sign": SIGNS[block.tone]}
    if isinstance(block, Table):
        return kind | {
            "header": block.header,
            "rows": [[i in block.marked, row] for i, row in enumerate(block.rows)],
            "right": block.flush_right(),
            "widths": block.widths(_LINE - 2 * len(block.header)),
            "abreast": _abreast(block),
            "breakable": sum(1 + sum(map(len, row)) // _LINE for row in block.rows) > _FEW_LINES,
        }
    return kind | vars(block)


def _abreast(table: Table) -> int:
    """A long and narrow table has two or three of its rows on each line of the page."""
    if len(table.rows) <= _MANY_ROWS:
        return 1
    padding = 2 * len(table.header) + 3
    return next((n for n in (3, 2) if table.widths(_LINE // n - padding) is None), 1)


def _printable(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _printable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_printable(item) for item in value]
    return printable(value) if isinstance(value, str) else value


def _not_in_own_font(text: str) -> list[str]:
    known = FT2Font(str(_FONTS / "DejaVuSans.ttf")).get_charmap()
    return sorted(c for c in set(text) if ord(c) not in known)
