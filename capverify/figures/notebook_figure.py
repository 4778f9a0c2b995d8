"""A Matplotlib figure that a notebook shows without pyplot having been imported."""

from typing import Any

from matplotlib.figure import Figure

from capverify.figures.style import WIDTH, picture_bytes


class NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        return picture_bytes(self, "png")


def new_figure(width: float = WIDTH, height: float = 4.5, **options: Any) -> Figure:
    """A figure that needs no screen, is unknown to pyplot, and shows itself in a notebook."""
    return NotebookFigure(figsize=(width, height), **options)
