"""The closed-form labellings of Sections 3 and 4 of van den Heuvel and McDiarmid (2001)."""

from dataclasses import replace

from capverify.tilings.form import Point
from capverify.tilings.rhombic import rhombic_point
from capverify.tilings.roots import Rational
from capverify.tilings.sites import SQUARE, TRIANGULAR, Sites
from capverify.tilings.sublattices import Sublattice
from capverify.tilings.tiling import Tiling, require_small


def colouring(sites: Sites, period: Sublattice) -> Tiling:
    """The strict tiling that numbers the classes in order."""
    require_small(sites, period.index)
    return Tiling(sites, period, tuple(range(1, period.index * len(sites.offsets) + 1)))


def similar_sublattice(sites: Sites, point: Point) -> Sublattice:
    """The scaled and turned copy of the triangular or square lattice that `point` generates."""
    p, q = point
    return Sublattice.spanned_by(point, (-q, p) if sites == SQUARE else (-q, p + q))


def triangular_colouring(square: Rational) -> Tiling:
    """Colour the triangular lattice for reuse distance d with (d⁺)² colours. Theorem 3.1."""
    return colouring(TRIANGULAR, similar_sublattice(TRIANGULAR, rhombic_point(square)))


def hop_colouring(sites: Sites, hops: int) -> Tiling:
    """Give sites at most `hops` edges apart different colours. Theorem 3.2.

    With k = hops it takes ⌈3(k + 1)²/4⌉ colours on the triangular lattice and ⌈(k + 1)²/2⌉ on
    the square one, which are the sizes of the largest cliques.
    """
    return colouring(sites, similar_sublattice(sites, (hops // 2 + 1, (hops + 1) // 2)))


def spread(tiling: Tiling, k: int) -> Tiling:
    """Turn s colours for d into k·s - k + 1 channels for the k-vector (d, ..., d). Theorem 4.1."""
    return replace(tiling, labels=tuple(k * (label - 1) + 1 for label in tiling.labels))


def square_walk(d: int) -> Tiling:
    """2d² channels for (√2·d, d - 1) on the square lattice. Theorem 4.3."""
    return _walk(SQUARE, similar_sublattice(SQUARE, (1, 1)), d)


def triangular_walk(k: int, d: int) -> Tiling:
    """k·d² channels for the k-vector (√k·d, d - 1, ..., d - 1), with k rhombic. Theorem 4.4."""
    return _walk(TRIANGULAR, similar_sublattice(TRIANGULAR, rhombic_point(k)), d)


def _walk(sites: Sites, colours: Sublattice, d: int) -> Tiling:
    """Snake through each d-by-d block adding k at a step, and add the block's one of k colours.

    Labels less than k apart lie in blocks of different colours, at the same or at neighbouring
    places within them, so at least d - 1 apart.
    """

    def label(point: Point) -> int:
        (block_p, p), (block_q, q) = divmod(point[0], d), divmod(point[1], d)
        steps = q * d + (d - 1 - p if q % 2 else p)
        return colours.index * steps + colours.class_of((block_p, block_q)) + 1

    period = Sublattice(d * colours.width, d * colours.shear, d * colours.height)
    return Tiling.tabulate(sites, period, label)
