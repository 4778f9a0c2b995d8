"""The look that all figures share, and saving them. Matplotlib is imported only to draw."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any

from capverify.errors import InputError
from capverify.runtime.files import PathLike, require_writable, write_atomically

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's colours, which stay apart under the common kinds of colour blindness.
BLUE, VERMILION, GREEN, ORANGE = "#0072b2", "#d55e00", "#009e73", "#e69f00"
SKY, PURPLE, YELLOW = "#56b4e9", "#cc79a7", "#f0e442"
PALETTE = (BLUE, VERMILION, GREEN, ORANGE, SKY, PURPLE, YELLOW)
INK, GREY, PALE = "#1a1a1a", "#8c8c8c", "#f1f3f5"
SHADES = "Blues"
"""The colour map for amounts. It varies in lightness alone, so it survives a grey print."""

WIDTH = 7.0
"""Of a figure that fills a page's text, in inches."""
PICTURE_SUFFIXES = (".png", ".svg", ".pdf")

_SETTINGS: dict[Any, Any] = {
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "font.size": 8,
    "text.usetex": False,
    "axes.linewidth": 0.6,
    "axes.edgecolor": GREY,
    "axes.formatter.useoffset": False,
    "hatch.linewidth": 0.5,
    "legend.frameon": False,
    "savefig.bbox": "standard",
    "svg.fonttype": "none",
    "svg.image_inline": True,
    "pdf.fonttype": 42,
}
_UNDATED: dict[str, Any] = {
    "png": {},
    "svg": dict.fromkeys(("Date", "Creator", "Format", "Type")),
    "pdf": {"CreationDate": None},
}


@contextmanager
def styled() -> Iterator[None]:
    """Apply the shared style for a while; also a decorator. The caller's settings come back."""
    from matplotlib import rc_context

    with rc_context(_SETTINGS):
        yield


def picture_bytes(figure: "Figure", kind: str, salt: str = "capverify") -> bytes:
    """The figure as png, svg or pdf, the same each time. `salt` varies the ids inside an SVG."""
    from matplotlib import rc_context

    buffer = io.BytesIO()
    with styled(), rc_context({"svg.hashsalt": salt}), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not")
        figure.savefig(buffer, format=kind, dpi=160, metadata=_UNDATED[kind])
    return buffer.getvalue()


def require_picture_format(path: PathLike) -> None:
    """Refuse a path that `save_figure` would, before any long work is spent."""
    if Path(path).suffix.lower() not in PICTURE_SUFFIXES:
        known = ", ".join(PICTURE_SUFFIXES)
        raise InputError(f"{path}: to hold a picture, the name must end in one of {known}.")
    require_writable(path)


def save_figure(figure: "Figure", path: PathLike) -> None:
    require_picture_format(path)
    write_atomically(path, picture_bytes(figure, Path(path).suffix.lower()[1:]))
