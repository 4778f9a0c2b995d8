"""Pictures of a tiling and of the bounds on χ(1, x)."""

import math
import textwrap
from fractions import Fraction
from itertools import islice, pairwise, product

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from capverify.figures import style
from capverify.figures.notebook_figure import new_figure
from capverify.tilings import chi
from capverify.tilings.form import Basis, Vector, combination, minus
from capverify.tilings.roots import Rational, root_text
from capverify.tilings.sites import Sites
from capverify.tilings.tiling import Tiling

_FEWEST_ACROSS, _MOST_ACROSS = 8, 160
"""Cells from one side of the picture to the other."""
_NUMBERED_ACROSS = 28
_EXACT = {Fraction(1, 3): "1/√3", Fraction(1, 2): "1/√2", Fraction(1): "1"}
"""The squares of the x at which the two bounds meet."""

Places = NDArray[np.float64]


@style.styled()
def tiling_figure(tiling: Tiling, title: str) -> Figure:
    """The sites' cells, shaded and numbered by label, under the co-channel lattice."""
    sites = tiling.sites
    m, n = basis = sites.form.minimal_basis(tiling.period.basis)
    middle = Fraction(m[0] + n[0], 2), Fraction(m[1] + n[1], 2)
    centre, unit = np.array(sites.in_plane(middle)), float(sites.squared_density) ** -0.25
    extent = float(np.abs([sites.in_plane(m), sites.in_plane(n)]).sum(axis=0).max())
    most = _NUMBERED_ACROSS if 1.1 * extent / unit <= _NUMBERED_ACROSS else _MOST_ACROSS
    across = min(max(1.8 * extent / unit, _FEWEST_ACROSS), most)
    reach, numbered = across * unit / 2, across <= _NUMBERED_ACROSS
    square = Fraction(2 * (reach + unit) ** 2)
    shown = list(islice(sites.around(middle, square), 2 * _MOST_ACROSS**2)) or [(0, (0, 0))]
    places = np.array([sites.in_plane(sites.vector(site)) for site in shown])
    labels = np.array([tiling.label(site) for site in shown])
    outlines = [_cell(sites, offset, 2 * reach) for offset in sites.offsets]

    figure = new_figure(style.WIDTH, 0.95 * style.WIDTH, layout="constrained")
    axes = figure.add_subplot(aspect="equal", title=textwrap.shorten(title, 95))
    cells = PolyCollection(
        [outlines[j] + place for (j, _), place in zip(shown, places, strict=True)],
        array=labels,
        cmap=style.SHADES,
        clim=(min(tiling.labels) - 0.5, max(tiling.labels) + 0.5),
        edgecolors=style.GREY if numbered else "face",
        linewidths=0.3,
        rasterized=not numbered,
    )
    axes.add_collection(cells)
    ticks = MaxNLocator(integer=True, min_n_ticks=1)
    figure.colorbar(cells, label="label", shrink=0.6, ticks=ticks)
    size = min(11, 330 / across / max(2.2, 0.8 * len(str(labels.max()))))
    ring = 2.1 * size if numbered else 5
    _draw_period(axes, sites, basis, middle, square, ring)
    dark = 0.4 * (min(tiling.labels) - 0.5) + 0.6 * (max(tiling.labels) + 0.5)
    if numbered:
        for site, place, label in zip(shown, places, labels, strict=True):
            if np.abs(place - centre).max() < reach - 0.3 * unit:
                ringed = site[0] == 0 and tiling.period.class_of(site[1]) == 0
                colour = "white" if label > dark and not ringed else style.INK
                x, y = place
                axes.text(x, y, str(label), size=size, color=colour, ha="center", va="center")
    axes.set(xlim=centre[0] + (-reach, reach), ylim=centre[1] + (-reach, reach))
    figure.legend(loc="outside lower center", ncols=2, markerscale=7 / ring)
    return figure


def _cell(sites: Sites, offset: Vector, largest: float) -> Places:
    """The Voronoi cell around a site: a square, cut back by the bisector to each nearby site."""
    corners = list(largest * np.array([(-1.0, -1.0), (1, -1), (1, 1), (-1, 1)]))
    basis = sites.form.minimal_basis()
    for other, x, y in product(sites.offsets, range(-2, 3), range(-2, 3)):
        gap = minus(offset, other)
        way = minus(minus(sites.form.nearest(gap), gap), combination(basis, x, y))
        normal, kept = np.array(sites.in_plane(way)), []
        for a, b in pairwise([*corners, corners[0]]):
            beyond_a, beyond_b = (normal @ (corner - normal / 2) for corner in (a, b))
            if beyond_a <= 0:
                kept.append(a)
            if (beyond_a <= 0) != (beyond_b <= 0):
                kept.append(a + (b - a) * beyond_a / (beyond_a - beyond_b))
        corners = kept
    return np.array(corners)


def _draw_period(
    axes: Axes, sites: Sites, basis: Basis, middle: Vector, square: Fraction, ring: float
) -> None:
    near = islice(sites.form.within(4 * square, middle, basis), _MOST_ACROSS**2)
    points = np.array([sites.in_plane(point) for point in {(0, 0), *near}])
    m, n = np.array([sites.in_plane(vector) for vector in basis])
    edges = [np.array([point, point + side]) for point in points for side in (m, n)]
    axes.add_collection(LineCollection(edges, colors=style.VERMILION, linewidths=0.7, alpha=0.7))
    axes.plot(*np.array([0 * m, m, m + n, n, 0 * m]).T, color=style.VERMILION, label="one period")
    axes.plot(
        *points.T,
        "o",
        markersize=ring,
        markerfacecolor="white",
        markeredgecolor=style.VERMILION,
        markeredgewidth=1.5,
        label="co-channel lattice",
    )


@style.styled()
def chi_figure(square: Rational | None = None) -> Figure:
    """The bounds on χ(1, x), with a mark at x = √square if that is given."""
    joins = {float(piece.until) ** 0.25 for piece in (*chi.LOWER, *chi.UPPER)}
    x = np.array(sorted(joins | set(np.linspace(0, 1, 401))))
    bounds = [chi.squared_bounds(min(Fraction(value) ** 2, Fraction(1))) for value in x]
    lower, upper = np.sqrt(np.array(bounds, dtype=float)).T

    figure = new_figure(layout="constrained")
    axes = figure.add_subplot(title="Bounds on χ(1, x)", xlabel="x = d₁ / d₀")
    axes.set_ylabel("χ(1, x): channels / (density · d₀²)")
    axes.fill_between(x, lower, upper, color=style.SKY, alpha=0.25, linewidth=0, label="gap")
    axes.plot(x, upper, color=style.VERMILION, linestyle="--", label="upper bound", zorder=3)
    axes.plot(x, lower, color=style.BLUE, label="lower bound")
    exact = [(math.sqrt(s), math.sqrt(chi.squared_bounds(s)[0])) for s in _EXACT]
    axes.plot(*np.array(exact).T, "o", color=style.INK, markersize=4, label="exact", zorder=4)
    for name, place in zip(_EXACT.values(), exact, strict=True):
        axes.annotate(f"x = {name}", place, (-6, 6), textcoords="offset points", ha="right")
    left = 0.5
    if square is not None:
        left = min(left, math.sqrt(square) - 0.02)
        mark = f"x = {root_text(square)}"
        axes.axvline(math.sqrt(square), color=style.GREY, linestyle=":", label=mark)
    axes.set_xlim(left, 1.02)
    axes.legend(loc="upper left")
    return figure
