"""Bounds from one cell, an edge or a triangle: Janssen and Narayanan (2001), Theorem 2.1.

The theorem has one co-site separation c0 and one inter-site separation c1 ≤ c0. Lowering a
separation never widens the best plan, so each subgraph is lowered until it has that form.
"""

from collections.abc import Iterable, Iterator
from fractions import Fraction

from capverify.lower_bounds.bound import Bound, Cells, Skipped
from capverify.lower_bounds.survey import Survey, common_cosite, shared
from capverify.model.instance import Instance

_Subgraph = tuple[Cells, int]
"""Cells that are pairwise adjacent, and the least separation among them."""


def cosite_formula(c0: int, demand: int) -> int:
    """Inequality (1)."""
    return c0 * demand - c0


def gamst_formula(c0: int, c1: int, demand: int, other_demands: int) -> int:
    """Inequalities (2) and (3), for c1 ≤ c0 ≤ 2·c1: one cell, and the rest of its clique."""
    return c0 * demand + (2 * c1 - c0) * other_demands - c0


def clique_formula(c1: int, total_demand: int) -> int:
    """Inequality (4), for c1 ≤ c0. It holds on a clique of any size."""
    return c1 * total_demand - c1


def cosite_bound(survey: Survey) -> Bound:
    """The span that one cell needs by itself."""
    cosite, demands = survey.instance.cosite, survey.instance.demands
    if not survey.active:
        return Bound(0, ())
    v = max(survey.active, key=lambda v: cosite_formula(cosite[v], demands[v]))
    return Bound(cosite_formula(cosite[v], demands[v]), (v,), {v: Fraction(cosite[v])})


def edge_bound(survey: Survey) -> Bound:
    """The best value of (2) over all edges."""
    instance = survey.instance
    best, choice = -1, None
    for count, (pair, separation) in enumerate(instance.separations.items()):
        if instance.demands[pair[0]] and instance.demands[pair[1]]:
            value = _gamst_value(instance, pair, separation)
            if value > best:
                best, choice = value, (pair, separation)
        if choice and count % 1024 == 1023 and survey.out_of_time():
            break
    if choice is None:
        raise Skipped("no two cells with demand interfere")
    return _gamst_bound(instance, *choice)


def gamst_triangle_bound(survey: Survey) -> Bound:
    """The best value of (3) over all triangles."""
    return _gamst_bound(survey.instance, *_best_triangles(survey)[0])


def triangle_bound(survey: Survey) -> Bound:
    """The best value of (4) over all triangles."""
    cells, separation = _best_triangles(survey)[1]
    c1 = min(separation, common_cosite(survey.instance, cells))
    value = _clique_value(survey.instance, cells, separation)
    return Bound(value, cells, dict.fromkeys(cells, Fraction(c1)))


def _lowered(instance: Instance, cells: Iterable[int], separation: int) -> tuple[int, int]:
    """The largest c0 and c1 with c1 ≤ c0 ≤ 2·c1 that the cells have."""
    c0 = common_cosite(instance, cells, default=separation)
    return min(c0, 2 * separation), min(c0, separation)


def _gamst_value(instance: Instance, cells: Cells, separation: int) -> int:
    demands = [instance.demands[v] for v in cells]
    largest = max(demands)
    return gamst_formula(*_lowered(instance, cells, separation), largest, sum(demands) - largest)


def _gamst_bound(instance: Instance, cells: Cells, separation: int) -> Bound:
    c0, c1 = _lowered(instance, cells, separation)
    prices = dict.fromkeys(cells, Fraction(2 * c1 - c0))
    prices[max(cells, key=instance.demands.__getitem__)] = Fraction(c0)
    return Bound(_gamst_value(instance, cells, separation), cells, prices)


def _clique_value(instance: Instance, cells: Cells, separation: int) -> int:
    c1 = min(separation, common_cosite(instance, cells))
    return clique_formula(c1, sum(instance.demands[v] for v in cells))


@shared
def _best_triangles(survey: Survey) -> tuple[_Subgraph, _Subgraph]:
    """The best triangle for (3) and the best for (4)."""
    instance = survey.instance
    demands, neighbours = instance.demands, instance.neighbours
    heaviest = max(demands, default=0)
    for_gamst = for_clique = None
    gamst_value = clique_value = -1
    for u, v, separation in _edges(survey):
        # (4) is at most c1·(total - 1), and (3) at most c1·(largest demand - 1) more.
        most = separation * (demands[u] + demands[v] + heaviest - 1)
        if most <= clique_value and most + separation * (heaviest - 1) <= gamst_value:
            continue
        for t in neighbours[u].keys() & neighbours[v].keys():
            if t > v and demands[t]:
                triangle = (u, v, t), min(separation, neighbours[u][t], neighbours[v][t])
                if (value := _gamst_value(instance, *triangle)) > gamst_value:
                    gamst_value, for_gamst = value, triangle
                if (value := _clique_value(instance, *triangle)) > clique_value:
                    clique_value, for_clique = value, triangle
    if for_gamst is None or for_clique is None:
        raise Skipped("found no triangle of cells with demand")
    return for_gamst, for_clique


def _edges(survey: Survey) -> Iterator[tuple[int, int, int]]:
    demands = survey.instance.demands
    for count, ((u, v), separation) in enumerate(survey.instance.separations.items()):
        if count % 64 == 63 and survey.out_of_time():
            return
        if demands[u] and demands[v]:
            yield u, v, separation
