"""The ways to build a tiling, by name. Each refuses, with the reason, where it does not apply."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from capverify.errors import InputError
from capverify.tilings import colourings, paths
from capverify.tilings.constraints import Constraints
from capverify.tilings.estimates import theorem_bounds
from capverify.tilings.form import Point, Vector
from capverify.tilings.limits import MAX_SEARCHED_TILE
from capverify.tilings.periodic import PeriodicSearch
from capverify.tilings.rhombic import next_rhombic
from capverify.tilings.roots import ceil_root, root_text
from capverify.tilings.sites import SQUARE, TRIANGULAR, Sites
from capverify.tilings.strict import densest_period, least_strict_tiling
from capverify.tilings.sublattices import Sublattice
from capverify.tilings.tiling import Tiling, require_small, validated

_T = TypeVar("_T")


@dataclass(frozen=True)
class Request:
    """period, steps, centre: the paper's L*, B and z. What is left out is searched for."""

    constraints: Constraints
    deadline: float = float("inf")
    period: Sublattice | None = None
    steps: list[Point] | None = None
    centre: Vector | None = None
    seed: int = 0


def build(method: str, request: Request) -> tuple[Tiling, int]:
    """A validated tiling, and the channels below which no strict one (of the period) exists.

    A construction of Section 6 raises TimeoutError if it has found nothing by the deadline.
    """
    if method not in (*SEARCHES, *CONSTRUCTIONS):
        raise InputError(
            f'unknown method "{method}". Choose from {", ".join([*SEARCHES, *CONSTRUCTIONS])}.'
        )
    constraints, period = request.constraints, request.period
    constraints.require_small()
    for option, users in _OPTIONS.items():
        if getattr(request, option) is not None and method not in users:
            raise InputError(f"`{option}` is for the method {' or '.join(users)}, not {method}.")
    if period and not constraints.admits(period):
        raise InputError(
            f"the period has points closer than d0 = {root_text(constraints.squares[0])}."
        )
    if not period and (request.steps is not None or request.centre is not None):
        raise InputError("steps and a centre belong to one co-channel lattice. Give the period.")
    if method in SEARCHES:
        return _search(request, method == "search")
    try:
        tiling = CONSTRUCTIONS[method](request)
    except InputError as error:
        raise InputError(f"{method} does not apply: {error}") from None
    floor = len(tiling.labels) if period else constraints.least_index * len(tiling.sites.offsets)
    return validated(tiling, constraints), max(floor, *theorem_bounds(constraints).values())


def _search(request: Request, strict: bool) -> tuple[Tiling, int]:
    constraints, period, now = request.constraints, request.period, time.monotonic()
    deadline = request.deadline if strict else now + (request.deadline - now) / 2
    known = () if period else _closed_forms(request)
    best, least = least_strict_tiling(
        constraints, deadline, known=known, period=period, seed=request.seed
    )
    if not strict:
        floor = max(theorem_bounds(constraints).values())
        best = PeriodicSearch(constraints, best, period).to_the_end(floor, request.deadline)
    return best, least


def _closed_forms(request: Request) -> Iterator[Tiling]:
    for construction in (_theorem_4_1, _theorem_4_3, _theorem_4_4):
        with suppress(InputError):
            yield construction(request)


def _require(constraints: Constraints, sites: Sites | None, longest: int | None) -> None:
    if sites and constraints.sites != sites:
        raise InputError(f"it is for the {sites.name} lattice.")
    if constraints.hops:
        raise InputError("it is for Euclidean distances, not hops.")
    if longest and any(constraints.squares[longest:]):
        raise InputError(f"it takes at most {longest} distance(s).")


def _theorem_3_1(request: Request) -> Tiling:
    _require(request.constraints, TRIANGULAR, 1)
    return _theorem_4_1(request)


def _theorem_3_2(request: Request) -> Tiling:
    if not request.constraints.hops or any(request.constraints.squares[1:]):
        raise InputError("it takes one distance, counted in hops.")
    return _theorem_4_1(request)


def _theorem_4_1(request: Request) -> Tiling:
    constraints = request.constraints
    # All labels differ by multiples of k, so only the co-channel distance can be broken.
    sites, square = constraints.sites, constraints.squares[0]
    if constraints.hops:
        plain = colourings.hop_colouring(sites, max(0, ceil_root(square) - 1))
    elif sites == TRIANGULAR:
        plain = colourings.triangular_colouring(square)
    else:
        period = densest_period(constraints, request.deadline)
        plain = colourings.colouring(sites, period)
    binding = [i for i, entry in enumerate(constraints.squares) if entry]
    return colourings.spread(plain, max(binding, default=0) + 1)


def _block_side(constraints: Constraints, colours: int) -> int:
    """The least d for which (√colours·d, d - 1, ..., d - 1) asks for as much as the constraints."""
    first, *others = constraints.squares
    return max(ceil_root(Fraction(first, colours)), ceil_root(max(others, default=0)) + 1)


def _theorem_4_3(request: Request) -> Tiling:
    _require(request.constraints, SQUARE, 2)
    return colourings.square_walk(_block_side(request.constraints, 2))


def _theorem_4_4(request: Request) -> Tiling:
    constraints = request.constraints
    _require(constraints, TRIANGULAR, None)
    sides = range(
        ceil_root(max(constraints.squares[1:], default=0)) + 1, _block_side(constraints, 1) + 1
    )
    length = Fraction(len(constraints.squares))
    choices = (
        (next_rhombic(max(length, Fraction(constraints.squares[0], d * d))), d) for d in sides
    )
    return colourings.triangular_walk(*min(choices, key=lambda choice: choice[0] * choice[1] ** 2))


def _periods(request: Request) -> Iterator[Sublattice]:
    """The period that was asked for, or else every one, by increasing index."""
    if request.period:
        require_small(request.constraints.sites, request.period.index)
        yield request.period
        return
    largest = MAX_SEARCHED_TILE // len(request.constraints.sites.offsets)
    for index in range(request.constraints.least_index, largest + 1):
        yield from _in_time(request.constraints.periods(index), request)


def _in_time(candidates: Iterator[_T], request: Request) -> Iterator[_T]:
    for candidate in candidates:
        if time.monotonic() > request.deadline:
            raise TimeoutError
        yield candidate


def _none_found(request: Request, what: str) -> InputError:
    where = "this period" if request.period else f"periods of up to {MAX_SEARCHED_TILE:,} sites"
    return InputError(f"no {what} was found for {where}.")


def _require_plain(constraints: Constraints) -> None:
    if len(constraints.sites.offsets) > 1:
        raise InputError("it is for a lattice without offsets. Use theorem-6.9.")


def _theorem_6_1(request: Request) -> Tiling:
    _require_plain(request.constraints)
    return _theorem_6_9(request)


def _theorem_6_9(request: Request) -> Tiling:
    constraints, sites = request.constraints, request.constraints.sites
    _require(constraints, None, None)
    for period in _periods(request):
        given = request.steps
        for steps in [given] if given else _in_time(paths.step_sets(constraints, period), request):
            bridges = paths.nearest_bridges(sites, steps[0])
            if not (obstacle := paths.path_obstacle(constraints, period, steps, bridges)):
                return paths.path_tiling(sites, period, steps, bridges)
            if given:
                raise InputError(f"{obstacle}.")
    raise _none_found(request, "set of steps")


def _theorem_6_2(request: Request) -> Tiling:
    constraints, sites = request.constraints, request.constraints.sites
    _require(constraints, None, None)
    _require_plain(constraints)
    for period in _periods(request):
        given = request.centre
        for centre in [given] if given else _in_time(paths.centres(constraints, period), request):
            if not (obstacle := paths.centre_obstacle(constraints, period, centre)):
                return paths.path_tiling(sites, period, paths.triangle_around(sites.form, centre))
            if given:
                raise InputError(f"{obstacle}.")
    raise _none_found(request, "point z")


SEARCHES = ("search", "periodic")
CONSTRUCTIONS: dict[str, Callable[[Request], Tiling]] = {
    "theorem-3.1": _theorem_3_1,
    "theorem-3.2": _theorem_3_2,
    "theorem-4.1": _theorem_4_1,
    "theorem-4.3": _theorem_4_3,
    "theorem-4.4": _theorem_4_4,
    "theorem-6.1": _theorem_6_1,
    "theorem-6.2": _theorem_6_2,
    "theorem-6.9": _theorem_6_9,
}
_OPTIONS = {
    "period": (*SEARCHES, "theorem-6.1", "theorem-6.2", "theorem-6.9"),
    "steps": ("theorem-6.1", "theorem-6.9"),
    "centre": ("theorem-6.2",),
}
