"""Three ways of adding cells to a clique: Dunkin, Allen, Smith and Hurley (1998), section 13.3.

Each way looks at a subnetwork and its bound, and proposes sets of cells to add, the preferred
one first. A proposal only steers the search, so none of this needs to be right for a bound to hold.
"""

from collections.abc import Callable, Iterator

from capverify.lower_bounds.bound import Bound, Cells
from capverify.lower_bounds.survey import Survey, shared
from capverify.model.instance import Instance

MAX_PLANNED_CHANNELS = 10_000
MAX_CANDIDATES = 24

Way = Callable[[Survey, Bound], list[Cells]]


def by_labels(survey: Survey, bound: Bound) -> list[Cells]:
    """Way 1: the cell whose edges to the subnetwork have the largest sum of labels."""
    return [(v,) for v in candidates(survey, bound.cells)[:1]]


def by_conflicts(survey: Survey, bound: Bound) -> list[Cells]:
    """Way 2: the cells that do not fit beside any trial plan of the subnetwork, or the worst."""
    shortfalls = {
        v: survey.instance.demands[v] - max(fitting for _, fitting in room)
        for v, room in _room(survey, bound.cells, bound.value).items()
    }
    blocked = sorted((v for v in shortfalls if shortfalls[v] > 0), key=lambda v: -shortfalls[v])
    return [tuple(blocked), (blocked[0],)] if blocked else []


def by_availability(survey: Survey, bound: Bound) -> list[Cells]:
    """Way 3: the cells with the fewest available channels beside a plan, or one of them."""
    available = {v: room[0][0] for v, room in _room(survey, bound.cells, bound.value).items()}
    fewest = tuple(v for v in available if available[v] == min(available.values()))
    return [fewest, fewest[:1]] if fewest else []


WAYS: tuple[Way, ...] = (by_labels, by_conflicts, by_availability)


def can_plan(instance: Instance, cells: Cells) -> bool:
    """Whether ways 2 and 3, which plan the subnetwork channel by channel, can afford to."""
    return sum(instance.demands[v] for v in cells) <= MAX_PLANNED_CHANNELS


@shared
def candidates(survey: Survey, cells: Cells) -> list[int]:
    """The neighbours of a subnetwork, by decreasing sum of labels. A label is a separation - 1."""
    demands = survey.instance.demands
    sums: dict[int, tuple[int, int]] = {}
    for v in cells:
        for x, separation in survey.instance.neighbours[v].items():
            labels, edges = sums.get(x, (0, 0))
            sums[x] = labels + demands[v] * (separation - 1), edges + demands[v]
    outside = [x for x in sums.keys() - set(cells) if demands[x]]
    return sorted(outside, key=lambda x: (sums[x], demands[x], -x), reverse=True)[:MAX_CANDIDATES]


@shared
def _room(survey: Survey, cells: Cells, span: int) -> dict[int, list[tuple[int, int]]]:
    """For each neighbour and trial plan: its available channels, and how many it can use."""
    instance = survey.instance
    if not candidates(survey, cells) or not can_plan(instance, cells):
        return {}
    plans = [_trial_plan(instance, cells, patience) for patience in (0, 1)]
    plans.sort(key=lambda plan: plan[-1][0])
    return {
        v: [_count(instance.cosite[v], _free_stretches(instance, v, plan, span)) for plan in plans]
        for v in candidates(survey, cells)
    }


def _trial_plan(instance: Instance, cells: Cells, patience: int) -> list[tuple[int, int]]:
    """Channels from low to high, with their cells.

    The next channel goes to the cell with the most band still to fill, among those that are
    ready within `patience` channels of the first.
    """
    ready = dict.fromkeys(cells, 0)
    left = {v: instance.demands[v] * instance.cosite[v] for v in cells}
    apart = {v: {x: instance.separation(v, x) for x in cells} for v in cells}
    plan = []
    while ready:
        latest = min(ready.values()) + patience
        v = max((v for v, channel in ready.items() if channel <= latest), key=left.__getitem__)
        channel, row = ready[v], apart[v]
        plan.append((channel, v))
        left[v] -= instance.cosite[v]
        ready = {x: max(earliest, channel + row[x]) for x, earliest in ready.items() if left[x]}
    return plan


def _free_stretches(
    instance: Instance, v: int, plan: list[tuple[int, int]], span: int
) -> Iterator[tuple[int, int]]:
    """The first and last channel of each stretch of the band that the plan leaves to cell v."""
    apart = instance.neighbours[v]
    first = 0
    for low, high in sorted((c - apart[x], c + apart[x]) for c, x in plan if x in apart):
        if first <= low:
            yield first, low
        first = max(first, high)
    if first <= (last := max(span, plan[-1][0])):
        yield first, last


def _count(cosite: int, stretches: Iterator[tuple[int, int]]) -> tuple[int, int]:
    available = fitting = ready = 0
    for first, last in stretches:
        available += last - first + 1
        if (start := max(first, ready)) <= last:
            count = (last - start) // cosite + 1
            fitting, ready = fitting + count, start + count * cosite
    return available, fitting
