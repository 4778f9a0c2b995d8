"""A Matplotlib figure that a notebook shows without pyplot having been imported."""

from matplotlib.figure import Figure

from capverify.reports.style import picture_bytes


class NotebookFigure(Figure):
    def _repr_png_(self) -> bytes:
        return picture_bytes(self, "png")
