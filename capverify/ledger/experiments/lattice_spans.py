"""Experiments on Sections 3 and 4 of the lattice paper: tilings above, certified patches below.

Counts are the paper's: channels, which is capverify's span + 1.
"""

import time
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, partial
from itertools import combinations, product
from typing import Any

import networkx

from capverify.ledger.experiment import Case, Undecided, experiment
from capverify.ledger.experiments.lattice_geometry import (
    GENERALISED,
    PLAIN,
    described,
    root,
    square_of,
)
from capverify.ledger.optimum import certified
from capverify.tilings import colourings
from capverify.tilings.constraints import Constraints
from capverify.tilings.estimates import density_bound, squared_cell_radius
from capverify.tilings.form import ORIGIN, Form, minus
from capverify.tilings.patches import growing_patches, patch_instance
from capverify.tilings.rhombic import next_rhombic
from capverify.tilings.roots import Rational
from capverify.tilings.sites import SQUARE, TRIANGULAR, Sites
from capverify.tilings.strict import densest_period, least_strict_tiling
from capverify.tilings.sublattices import Sublattice
from capverify.tilings.tiling import Tiling, first_clash

_LARGEST_PATCH = 45
_SECONDS = 120


def feasible(tiling: Tiling, *squares: Rational) -> bool:
    return first_clash(tiling, Constraints(tiling.sites, squares)) is None


@cache
def least_strict(constraints: Constraints, period: Sublattice | None = None) -> int:
    """sp_t: the channels of the best strict tiling, with any period or with this one."""
    tiling, least = least_strict_tiling(constraints, time.monotonic() + _SECONDS, period=period)
    if least < tiling.channels:
        raise Undecided(f"the search for the {constraints} did not finish")
    return least


@cache
def needed(constraints: Constraints, target: int) -> int:
    """The certified channels of the first patch that needs `target`, or else of a tiling below it.

    So a comparison with `target` comes out as it does for the span of the whole lattice.
    """
    for patch in growing_patches(constraints):
        if len(patch) > _LARGEST_PATCH:
            break
        if (channels := certified(patch_instance(constraints, patch)).span + 1) >= target:
            return int(channels)
    if (channels := least_strict(constraints)) < target:
        return channels
    raise Undecided(f"no small patch of the {constraints} needs {target} channels")


def exact_span(constraints: Constraints) -> int:
    """sp, where a certified patch needs as many channels as a tiling has."""
    return needed(constraints, least_strict(constraints))


@experiment("triangular-colourings", numbers="colours d_plus chi", truths="valid strict triangular")
def triangular_colourings(square: int) -> Iterator[Case]:
    """The colouring of the triangular lattice for d² = square; chi is certified by a patch."""
    tiling, form = colourings.triangular_colouring(square), TRIANGULAR.form
    m, n = form.minimal_basis(tiling.period.basis)
    yield Case(
        {
            "colours": tiling.channels,
            "d_plus": root(TRIANGULAR.next_squared_distance(square)),
            "chi": partial(exact_span, Constraints(TRIANGULAR, (next_rhombic(square),))),
            "valid": feasible(tiling, square),
            "strict": tiling.strict,
            "triangular": form.norm(m) == form.norm(n) == form.norm(minus(m, n)),
        }
    )


@experiment("hop-colourings", numbers="colours clique", truths="valid triangular")
def hop_colourings(k: int) -> Iterator[Case]:
    """A colouring and a clique of the k-th power of the triangular and the square grid."""
    for sites in (TRIANGULAR, SQUARE):
        constraints, tiling = (
            Constraints(sites, ((k + 1) ** 2,), True),
            colourings.hop_colouring(sites, k),
        )
        box = list(product(range(-k, k + 1), repeat=2))
        if sites == TRIANGULAR:
            clique = [(p, q) for p, q in box if min(p, q) >= 0 and 0 <= p + q - k // 2 <= k]
        else:
            clique = [(p, q) for p, q in box if 0 <= p + q <= k and 0 <= p - q <= k]
        ways = {(p - x, q - y) for (p, q), (x, y) in combinations(clique, 2)}
        adjacent = all(constraints.measure((0, 0, way)) <= k * k for way in ways)
        yield Case(
            {
                "colours": tiling.channels,
                "clique": len(clique),
                "valid": adjacent and first_clash(tiling, constraints) is None,
                "triangular": sites == TRIANGULAR,
            },
            about=described(sites),
        )


@cache
def _clique_number(sites: Sites, square: Rational) -> int:
    largest = 1
    for offset in sites.offsets:
        near = [sites.vector(site) for site in sites.around(offset, square)]
        graph = networkx.Graph(
            (u, v) for u, v in combinations(near, 2) if sites.form.norm(minus(u, v)) < square
        )
        largest = max([largest, *map(len, networkx.find_cliques(graph))])
    return largest


@experiment("proximity-graphs", numbers="sigma r min_degree max_degree omega chi")
def proximity_graphs(d: Any) -> Iterator[Case]:
    """Degrees, ω and certified χ of the square and the triangular lattice."""
    square = square_of(d)
    for sites in (SQUARE, TRIANGULAR):
        degrees = [len(list(sites.around(offset, square))) - 1 for offset in sites.offsets]
        constraints = Constraints(sites, (sites.next_squared_distance(square),))
        yield Case(
            {
                "sigma": root(sites.squared_density),
                "r": root(squared_cell_radius(sites)),
                "min_degree": min(degrees),
                "max_degree": max(degrees),
                "omega": partial(_clique_number, sites, square),
                "chi": partial(exact_span, constraints),
            },
            about=described(sites),
        )


@experiment("densest-periods", numbers="colours sigma gamma minimum", truths="valid plain")
def densest_periods(d: int) -> Iterator[Case]:
    """The strict tiling of least index for one distance, on 4 lattices and 2 generalised ones."""
    for sites in (*PLAIN, *GENERALISED):
        period = densest_period(Constraints(sites, (d * d,)))
        tiling = colourings.colouring(sites, period)
        yield Case(
            {
                "colours": tiling.channels,
                "sigma": root(sites.squared_density),
                "gamma": root(sites.form.squared_gamma()),
                "minimum": root(sites.form.norm(sites.form.minimal_basis(period.basis)[0])),
                "valid": tiling.strict and feasible(tiling, d * d),
                "plain": len(sites.offsets) == 1,
            },
            about=described(sites, period=period.basis),
        )


@experiment("needed-channels", numbers="needed sigma")
def needed_channels(d0: Any, d1: Any, d2: Any) -> Iterator[Case]:
    """A certified lower bound on the channels, from a patch of the square or triangular lattice."""
    squares = tuple(map(square_of, (d0, d1, d2)))
    for sites in (SQUARE, TRIANGULAR):
        constraints = Constraints(sites, tuple(map(sites.next_squared_distance, squares)))
        bound = needed(constraints, density_bound(sites, squares))
        yield Case({"needed": bound, "sigma": root(sites.squared_density)}, about=described(sites))


@experiment("square-walks", numbers="channels needed", truths="valid")
def square_walks(d: int) -> Iterator[Case]:
    """The tiling of the square lattice for (√2·d, d - 1), and a certified patch for (√2·d, d)."""
    tiling = colourings.square_walk(d)
    yield Case(
        {
            "channels": tiling.channels,
            "valid": feasible(tiling, 2 * d * d, (d - 1) ** 2),
            "needed": partial(needed, Constraints(SQUARE, (2 * d * d, d * d)), tiling.channels),
        }
    )


@experiment("triangular-walks", numbers="channels colours chi", truths="valid")
def triangular_walks(k: int, d: int) -> Iterator[Case]:
    """The tiling for (√k·d, d - 1, ..., d - 1), and the colours for √k·d alone."""
    tiling, alone = colourings.triangular_walk(k, d), Constraints(TRIANGULAR, (k * d * d,))
    yield Case(
        {
            "channels": tiling.channels,
            "valid": feasible(tiling, k * d * d, *[(d - 1) ** 2] * (k - 1)),
            "colours": densest_period(alone).index,
            "chi": partial(exact_span, alone),
        }
    )


@experiment("scaled-tilings", numbers="channels sigma")
def scaled_tilings(k: int, x: Any, d: int) -> Iterator[Case]:
    """Best strict square and triangular tilings for the k-vector (d, x·d, ..., x·d)."""
    for sites in (SQUARE, TRIANGULAR):
        constraints = Constraints(sites, (d * d, *[square_of(x) * d * d] * (k - 1)))
        values = {"channels": least_strict(constraints), "sigma": root(sites.squared_density)}
        yield Case(values, about=described(sites))


@experiment("two-channel-packings", numbers="density", truths="valid")
def two_channel_packings(shape: int, square: Rational) -> Iterator[Case]:
    """Two interlaced lattices on channels 1 and 2, verified for the distances (1, √square).

    The shapes: 1, triangular with the second lattice in its holes; 2, rhombic, and 3,
    rectangular, each with it at the centres; 4, rhombic with it in the holes.
    """
    gram = {
        1: (3 * square, Fraction(3, 2) * square, 3 * square),
        2: (1, 1 - 2 * square, 1),
        3: (1, 0, 4 * square - 1),
        4: (1, Fraction(1, 2) / square - 1, 1),
    }[shape]
    form = Form.of_gram(*gram)
    offset = form.deep_hole() if shape in (1, 4) else (Fraction(1, 2), Fraction(1, 2))
    tiling = Tiling(Sites(form, (ORIGIN, offset)), Sublattice(1, 0, 1), (1, 2))
    values = {"density": root(tiling.sites.squared_density), "valid": feasible(tiling, 1, square)}
    yield Case(values, about=described(tiling.sites))
