"""Level-p cliques: Dunkin, Allen, Smith and Hurley (1998), Theorem 1 and section 13.2.

A level-p clique is a set of channels that must be pairwise at least p + 1 apart. A cell adds
all its channels to one if its co-site separation is that large, and otherwise one channel.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import combinations

from capverify.lower_bounds.bound import Bound, Cells, merit
from capverify.lower_bounds.small_subgraphs import clique_formula
from capverify.lower_bounds.survey import Survey, demanding, shared
from capverify.model.instance import Instance

MAX_STEPS = 500_000
"""On the cells that one search for a heaviest clique colours."""


def clique_value(instance: Instance, cells: Iterable[int]) -> Bound:
    """Theorem 1 on these cells, at the best level at which they are a clique."""
    cells = demanding(instance, cells)
    if not cells:
        return Bound(0, ())
    apart = min(
        (instance.separation(u, v) for u, v in combinations(cells, 2)),
        default=instance.cosite[cells[0]],
    )
    levels = {min(apart, instance.cosite[v]) for v in cells} | {apart}
    return max((_at_level(instance, cells, level) for level in sorted(levels)), key=merit)


def heaviest_clique(instance: Instance, separation: int) -> Cells:
    """The cells of a largest clique of channels at level `separation` - 1."""
    return _heaviest(Survey(instance), separation)[0]


def level_zero_bound(survey: Survey) -> Bound:
    """Channels that must all differ."""
    cells, complete = _heaviest(survey, 1)
    return _flagged(_at_level(survey.instance, cells, 1), complete)


def clique_bound(survey: Survey) -> Bound:
    """The best clique of any level."""
    found = level_cliques(survey).values()
    complete = all(_heaviest(survey, level)[1] for level in level_cliques(survey))
    return _flagged(max(found, key=merit), complete)


@shared
def level_cliques(survey: Survey) -> dict[int, Bound]:
    """For each separation, the bound from a heaviest clique whose cells are that far apart."""
    found = {}
    for level in survey.levels:
        found[level] = clique_value(survey.instance, _heaviest(survey, level)[0])
        if survey.out_of_time():
            break
    return found


@shared
def adjacency(survey: Survey, separation: int) -> list[int]:
    """For each position in the region, a bit set of the positions at least this far from it."""
    bit = {v: 1 << i for i, v in enumerate(survey.region)}
    return [
        sum(bit.get(x, 0) for x, c in survey.instance.neighbours[v].items() if c >= separation)
        for v in survey.region
    ]


def members(bits: int) -> Iterator[int]:
    """The positions in a bit set, in increasing order."""
    while bits:
        lowest = bits & -bits
        yield lowest.bit_length() - 1
        bits ^= lowest


def max_weight_clique(
    adjacent: Sequence[int], weights: Sequence[int], among: int, max_steps: int
) -> tuple[int, bool]:
    """A heaviest clique within a bit set, and whether the search ran to its end.

    Branch and bound: a clique takes at most one cell from each class of a greedy colouring.
    Unlike NetworkX's search this one can stop early, with the best clique so far.
    """
    best, best_weight, steps = 0, 0, 0
    stack = [(0, 0, among, _coloured(adjacent, weights, among))]
    while stack:
        clique, weight, candidates, order = stack.pop()
        if not order or weight + order[-1][1] <= best_weight:
            continue
        i, _ = order.pop()
        stack.append((clique, weight, candidates & ~(1 << i), order))
        clique, weight, candidates = clique | 1 << i, weight + weights[i], candidates & adjacent[i]
        if candidates:
            steps += candidates.bit_count()
            if steps > max_steps and best:
                return best, False
            stack.append((clique, weight, candidates, _coloured(adjacent, weights, candidates)))
        elif weight > best_weight:
            best, best_weight = clique, weight
    return best, True


def _coloured(adjacent: Sequence[int], weights: Sequence[int], left: int) -> list[tuple[int, int]]:
    """Each position, with a limit on the weight of a clique of it and those before it."""
    order: list[tuple[int, int]] = []
    limit = 0
    while left:
        free, colour = left, []
        while free:
            lowest = free & -free
            i = lowest.bit_length() - 1
            colour.append((weights[i], i))
            left ^= lowest
            free &= ~(lowest | adjacent[i])
        colour.sort()
        order += [(i, limit + weight) for weight, i in colour]
        limit += colour[-1][0]
    return order


@shared
def _heaviest(survey: Survey, separation: int) -> tuple[Cells, bool]:
    region = survey.region
    weights = [_channels(survey.instance, v, separation) for v in region]
    everything = (1 << len(region)) - 1
    bits, complete = max_weight_clique(
        adjacency(survey, separation), weights, everything, MAX_STEPS
    )
    return tuple(sorted(region[i] for i in members(bits))), complete


def _channels(instance: Instance, v: int, separation: int) -> int:
    return instance.demands[v] if instance.cosite[v] >= separation else 1


def _at_level(instance: Instance, cells: Cells, separation: int) -> Bound:
    size = sum(_channels(instance, v, separation) for v in cells)
    return Bound(
        max(clique_formula(separation, size), 0),
        cells,
        dict.fromkeys(cells, Fraction(separation)),
        f"level {separation - 1}",
    )


def _flagged(bound: Bound, complete: bool) -> Bound:
    return bound if complete else bound.noting("a heavier clique may exist")
