"""Finding nested cliques in a network, and the tile-cover bounds on the best of them."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import combinations_with_replacement, islice

from capverify.lower_bounds.bound import Bound, Skipped, merit
from capverify.lower_bounds.cliques import adjacency, level_cliques, max_weight_clique, members
from capverify.lower_bounds.survey import Survey, common_cosite, shared, spread
from capverify.lower_bounds.tiles.covers import fractional_cover, integer_cover, shape_count
from capverify.lower_bounds.tiles.families import (
    Point,
    family_prices,
    family_value,
    lowered_theorem_4_1,
    lowered_theorem_4_2,
)
from capverify.lower_bounds.tiles.nested import NestedClique, Parameters, as_nested_clique

MAX_LEVELS = 5
MAX_COSITE_LEVELS = 3
MAX_INNER_CLIQUES = 3_000
"""On the inner cliques tried, over all parameters."""
MAX_OUTER_STEPS = 500
MAX_RANKED = 400
"""On the nested cliques on which the closed forms are evaluated."""
MAX_LINEAR_PROGRAMS = 40
MAX_INTEGER_PROGRAMS = 3
MAX_ENTRIES = 50_000
"""On the shapes of tile times the cells of one program."""

_Family = Callable[[Parameters], Iterator[tuple[str, Parameters, Point]]]


@shared
def nested_cliques(survey: Survey) -> list[NestedClique]:
    """Nested cliques of the network, the most promising first.

    For each choice of (k, u, a), the inner cells run through the cliques at separation u, and
    the outer cells are a heaviest clique at separation a among their common neighbours.
    """
    instance, region = survey.instance, survey.region
    if not region:
        raise Skipped("no cell has demand")
    weights = [instance.demands[v] for v in region]
    choices = list(_parameter_choices(survey))
    found = {
        as_nested_clique(instance, (), clique.cells) for clique in level_cliques(survey).values()
    }
    for k, u, a in choices:
        usable = sum(1 << i for i, v in enumerate(region) if common_cosite(instance, [v]) >= k)
        inner_cliques = _cliques(adjacency(survey, u), usable)
        for inner, common in islice(inner_cliques, MAX_INNER_CLIQUES // len(choices)):
            outer, _ = max_weight_clique(adjacency(survey, a), weights, common, MAX_OUTER_STEPS)
            parts = (sorted(region[i] for i in members(bits)) for bits in (inner, outer))
            found.add(as_nested_clique(instance, *parts))
            if survey.out_of_time():
                break
        if survey.out_of_time():
            break
    return sorted(filter(None, found), key=lambda c: (-_promise(survey, c), c.inner, c.outer))


def theorem_4_1_bound(survey: Survey) -> Bound:
    """The best of the eight cases."""
    return _best_of_family(survey, lowered_theorem_4_1)[0][1]


def theorem_4_2_bound(survey: Survey) -> Bound:
    """The better of the two points."""
    if best := _best_of_family(survey, lowered_theorem_4_2):
        return best[0][1]
    raise Skipped("found no nested clique with ⌊k/u⌋ = 1 and ⌊k/a⌋ = 2")


def tile_cover_lp_bound(survey: Survey) -> Bound:
    """Theorem 5.1 with the best fractional cover, whose dual gives the prices."""
    return _linear_bounds(survey)[0][1]


def tile_cover_bound(survey: Survey) -> Bound:
    """Theorem 5.1 with the best integer cover."""
    found = []
    for clique, linear in _linear_bounds(survey)[:MAX_INTEGER_PROGRAMS]:
        cover = integer_cover(clique.parameters, *_demands(survey, clique), survey.deadline)
        value = max(cover.cost - clique.parameters.k, linear.value)
        bound = Bound(value, linear.cells, linear.prices, linear.note)
        found.append(bound if cover.tiles else bound.noting("the integer optimum may be higher"))
        if survey.out_of_time():
            break
    return max(found, key=merit)


def _parameter_choices(survey: Survey) -> Iterator[Parameters]:
    instance, cliques = survey.instance, level_cliques(survey)
    strongest = sorted(cliques, key=lambda level: -cliques[level].value)
    levels = sorted({1, *strongest[: MAX_LEVELS - 1]})
    cosites = sorted({instance.cosite[v] for v in survey.region if instance.demands[v] > 1})
    for a, u in combinations_with_replacement(levels, 2):
        for k in spread([k for k in cosites if k >= u], MAX_COSITE_LEVELS) or [u]:
            # With a = u only the heaviest clique counts, and it is known for the lowest k.
            if a < u or any(u <= lower < k for lower in cosites):
                yield Parameters(k, u, a)


def _cliques(adjacent: list[int], among: int) -> Iterator[tuple[int, int]]:
    """Each clique within a bit set and its common neighbours, the smaller cliques first."""
    queue = [(0, among)]
    for clique, common in queue:
        for i in members(common >> clique.bit_length() << clique.bit_length()):
            queue.append((clique | 1 << i, common & adjacent[i]))
            yield queue[-1]


def _demands(survey: Survey, clique: NestedClique) -> tuple[list[int], list[int]]:
    demands = survey.instance.demands
    return [demands[v] for v in clique.inner], [demands[v] for v in clique.outer]


def _promise(survey: Survey, clique: NestedClique) -> int:
    """An estimate of the bound, used only to rank cliques: case 6 and a bonus for one cell."""
    k, u, a = clique.parameters
    inner, outer = _demands(survey, clique)
    bonus = (min(k, 2 * u - a) - u) * max(inner, default=0)
    return max(u * sum(inner) + a * sum(outer) + bonus, k * max(inner + outer)) - k


def _bound(
    survey: Survey, clique: NestedClique, used: Parameters, value: Fraction, prices: list[Fraction]
) -> Bound:
    inner = " ".join(survey.instance.cells[v] for v in clique.inner) or "none"
    return Bound(
        max(math.ceil(value), 0),
        tuple(sorted(clique.cells)),
        dict(zip(clique.cells, prices, strict=True)),
        f"(k, u, a) = {tuple(used)}, inner {inner}",
    )


@shared
def _best_of_family(survey: Survey, family: _Family) -> list[tuple[NestedClique, Bound]]:
    """The clique on which a point of the family gives the highest bound, if it applies to any."""
    points: dict[Parameters, list[tuple[str, Parameters, Point]]] = {}
    best: list[tuple[NestedClique, Bound]] = []
    for clique in nested_cliques(survey)[:MAX_RANKED]:
        inner, outer = _demands(survey, clique)
        if clique.parameters not in points:
            points[clique.parameters] = list(family(clique.parameters))
        for name, used, point in points[clique.parameters]:
            value = family_value(point, used.k, inner, outer)
            if not best or value > best[0][1].value:
                prices = family_prices(point, inner, outer)
                best = [(clique, _bound(survey, clique, used, value, prices).noting(name))]
    return best


@shared
def _linear_bounds(survey: Survey) -> list[tuple[NestedClique, Bound]]:
    """The fractional covers of the most promising cliques, the best first."""
    winners = [
        replace(clique, parameters=parameters)
        for family in (lowered_theorem_4_1, lowered_theorem_4_2)
        for clique, _ in _best_of_family(survey, family)
        for parameters in dict.fromkeys(used for _, used, _ in family(clique.parameters))
    ]
    cliques = dict.fromkeys([*winners, *nested_cliques(survey)])
    small = (
        c for c in cliques if shape_count(len(c.inner), len(c.outer)) * len(c.cells) <= MAX_ENTRIES
    )
    found = []
    for clique in islice(small, MAX_LINEAR_PROGRAMS):
        cover = fractional_cover(clique.parameters, *_demands(survey, clique))
        value, prices = cover.cost - clique.parameters.k, cover.inner_prices + cover.outer_prices
        found.append((clique, _bound(survey, clique, clique.parameters, value, prices)))
        if survey.out_of_time():
            break
    if not found:
        raise Skipped(f"each tile-cover program would have over {MAX_ENTRIES:,} entries")
    return sorted(found, key=lambda pair: merit(pair[1]), reverse=True)
