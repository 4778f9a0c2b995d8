"""Experiments on Section 6 of the lattice paper: when further distances cost a tiling nothing."""

import math
import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import count, product
from typing import Any

from capverify.ledger.experiment import Case, experiment
from capverify.ledger.experiments.lattice_geometry import (
    GENERALISED,
    PLAIN,
    described,
    root,
    square_of,
)
from capverify.ledger.experiments.lattice_spans import feasible, least_strict
from capverify.tilings import paths
from capverify.tilings.constraints import Constraints
from capverify.tilings.form import Point
from capverify.tilings.quotient import Quotient
from capverify.tilings.roots import Rational, root_above, root_below, root_text
from capverify.tilings.sites import TRIANGULAR, Sites
from capverify.tilings.strict import densest_period
from capverify.tilings.sublattices import Sublattice, of_index

_DRAWS = 8
_PATH_TRUTHS = "valid valid_further"
"""The second is for distances after the first that are a tenth longer than the theorem allows."""


def _less_gammas(sites: Sites, square: Rational, times: int) -> Fraction:
    """(√square - times·γ)², rounded up by less than 1e-20, which only asks for more; or 0."""
    rest = root_above(square) - times * root_below(sites.form.squared_gamma())
    return max(Fraction(0), rest) ** 2


def _co_channel(sites: Sites, period: Sublattice) -> Fraction:
    return sites.form.norm(sites.form.minimal_basis(period.basis)[0])


def _some_periods(sites: Sites, index: int) -> list[Sublattice]:
    """The sublattices of this index with the greatest minimum distances."""
    return sorted(of_index(index), key=lambda period: -_co_channel(sites, period))[:2]


def _path_case(
    sites: Sites,
    period: Sublattice,
    squares: Sequence[Rational],
    steps: list[Point],
    bridges: list[Point],
) -> Case:
    tiling = paths.path_tiling(sites, period, steps, bridges)
    further = [square * Fraction(11, 10) ** 2 for square in squares[1:]]
    return Case(
        {
            "channels": tiling.channels,
            "cosets": len(sites.offsets),
            "d1": root(squares[1]),
            "valid": tiling.strict and feasible(tiling, *squares),
            "valid_further": lambda: feasible(tiling, squares[0], *further),
        },
        about=described(
            sites,
            period=period.basis,
            steps=steps,
            bridges=bridges,
            distances=", ".join(map(root_text, squares)),
        ),
    )


def _hull_cases(stock: Sequence[Sites], index: int, k: int) -> Iterator[Case]:
    rng = random.Random(f"{index} {k}")
    for sites in stock:
        for period, _ in product(_some_periods(sites, index), range(_DRAWS)):
            p, q = period.point(rng.randrange(index))
            steps = [
                (p + rng.randint(-1, 1), q + rng.randint(-1, 1)) for _ in range(rng.randint(1, 3))
            ]
            bridges = paths.nearest_bridges(sites, (p, q))
            squares: list[Rational] = [_co_channel(sites, period)]
            if paths.path_obstacle(Constraints(sites, tuple(squares)), period, steps, bridges):
                continue
            room = paths.step_hull(sites, steps, bridges)
            squares += [paths.squared_clearance(sites.form, room, i, period) for i in range(1, k)]
            yield _path_case(sites, period, squares, steps, bridges)


@experiment("path-tilings", numbers="channels cosets d1", truths=_PATH_TRUTHS)
def path_tilings(index: int, k: int) -> Iterator[Case]:
    """Random generating sets on 4 lattices, with the largest k distances that the hull allows."""
    return _hull_cases(PLAIN, index, k)


@experiment("bridged-tilings", numbers="channels cosets d1", truths=_PATH_TRUTHS)
def bridged_tilings(index: int, k: int) -> Iterator[Case]:
    """The same on 3 generalised lattices, two with 2 cosets and one with 3."""
    thirds = tuple((Fraction(j, 3), Fraction(j * j % 3, 4)) for j in range(3))
    return _hull_cases((*GENERALISED, Sites(PLAIN[2].form, thirds)), index, k)


@experiment("centred-tilings", numbers="channels cosets d1", truths=_PATH_TRUTHS)
def centred_tilings(index: int, k: int) -> Iterator[Case]:
    """Random points z on 4 lattices, each with the largest k distances that it allows."""
    rng = random.Random(f"{index} {k}")
    for sites in PLAIN:
        for period, _ in product(_some_periods(sites, index), range(_DRAWS)):
            x, y = (Fraction(rng.randrange(12 * index), 12) for _ in "xy")
            rooms = [sites.form.squared_distance((i * x, i * y), period.basis) for i in range(k)]
            squares = [_co_channel(sites, period)]
            squares += [_less_gammas(sites, rooms[i], i) for i in range(1, k)]
            yield _path_case(sites, period, squares, paths.triangle_around(sites.form, (x, y)), [])


def _comparison(sites: Sites, squares: Sequence[Rational], **more: Any) -> Case:
    constraints = Constraints(sites, tuple(squares))
    alone = cache(lambda: densest_period(Constraints(sites, (squares[0],))).index)
    return Case(
        {
            "with_all": lambda: alone() + (not _costs_nothing(constraints, alone())),
            "alone": alone,
            "triangular": sites == TRIANGULAR,
            **more,
        },
        about=described(sites, distances=", ".join(f"{math.sqrt(s):.6g}" for s in squares)),
    )


def _costs_nothing(constraints: Constraints, index: int) -> bool:
    """Whether a strict tiling has as few channels as the least index of a co-channel lattice.

    So `with_all` is the least number of channels only as far as to compare it with `alone`.
    """
    return any(
        Quotient(constraints, period).tree_bound() == index == least_strict(constraints, period)
        for period in constraints.periods(index)
    )


_COMPARED = {"numbers": "with_all alone", "truths": "triangular"}


@experiment("gamma-steps", **_COMPARED)
def gamma_steps(ratio: Any, k: int, d: Any, share: Rational = 1) -> Iterator[Case]:
    """Best strict tilings of 4 lattices for d₀ = share·ratio·d and for (d₀, d - γ, ...)."""
    for sites in PLAIN:
        rest = [_less_gammas(sites, square_of(d), i) for i in range(1, k)]
        yield _comparison(sites, [share**2 * square_of(ratio) * square_of(d), *rest])


@experiment("two-distances", numbers="with_all alone d0_plus", truths="triangular")
def two_distances(square0: Rational, square1: Rational) -> Iterator[Case]:
    """The best strict tilings for d₀ and for (d₀, d₁), given by their squares, on 4 lattices."""
    for sites in PLAIN:
        d0_plus = root(sites.next_squared_distance(square0))
        yield _comparison(sites, [square0, square1], d0_plus=d0_plus)


@experiment("triangular-centres", **_COMPARED)
def triangular_centres(factor: Any, k: int, d0: int, share: Rational = 1) -> Iterator[Case]:
    """Best strict tilings of 4 lattices for d₀ and the largest vector that each of 4 z allows."""
    centres = (1, 1, 3), (1, 1, 4), (1, 2, 7), (1, 0, 5)
    for sites, (x, y, parts) in product(PLAIN, centres):
        squares: list[Rational] = [d0 * d0]
        for i in range(1, k):
            room = TRIANGULAR.form.squared_distance(
                (Fraction(i * x, parts), Fraction(i * y, parts))
            )
            room *= d0 * d0 / (share**2 * square_of(factor))
            if room < i * i * sites.form.squared_gamma():
                break
            squares.append(_less_gammas(sites, room, i))
        else:
            yield _comparison(sites, squares)


@experiment("equal-distances", numbers="with_all alone A", truths="triangular")
def equal_distances(k: int, d: Rational, share: Rational = 1) -> Iterator[Case]:
    """The best strict tilings of the triangular lattice for A·√k·d and for (A·√k·d, d, ..., d).

    A is that share of the least number of hundredths that the hypothesis of Theorem 6.8 allows.
    """
    slope = ((1 + math.sqrt(3) / 2) * d + 2 * k - 2) * math.sqrt(k)
    scales = (Fraction(n, 100) for n in count(108))
    scale = share * next(a for a in scales if a * a * k * d >= a * slope + d * (k - 2))
    yield _comparison(TRIANGULAR, [scale**2 * k * d * d, *[d * d] * (k - 1)], A=scale)
