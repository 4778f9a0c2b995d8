"""Finding the subnetwork on which a bound of `paths` or `cellular` is highest."""

from collections.abc import Callable, Iterator

from capverify.lower_bounds.bound import Bound, Cells, Skipped, merit
from capverify.lower_bounds.cliques import level_cliques
from capverify.lower_bounds.growth import (
    MAX_PLANNED_CHANNELS,
    WAYS,
    Way,
    by_labels,
    can_plan,
    candidates,
)
from capverify.lower_bounds.survey import Survey, shared
from capverify.model.instance import Instance

MAX_CELLS = 100
MAX_STARTS = 5
MAX_WORK = 40_000
"""On the pairs of cells, summed over the subnetworks that one stage of one search tries."""
SEEDS = 3

Evaluate = Callable[[Instance, Cells, float], Bound]
"""A bound on exactly these cells, computed by a deadline."""


class _Search:
    """The subnetworks that have been tried for one bound."""

    def __init__(self, survey: Survey, evaluate: Evaluate) -> None:
        self.survey = survey
        self.evaluate = evaluate
        self.tried: dict[Cells, Bound] = {}
        self.work = 0

    def at(self, cells: Cells) -> Bound:
        cells = tuple(sorted(cells))
        if cells not in self.tried:
            self.work += len(cells) ** 2
            self.tried[cells] = _evaluated(self.survey, self.evaluate, cells)
        return self.tried[cells]

    def may_try(self, cells: Cells) -> bool:
        affordable = 0 < len(cells) <= MAX_CELLS and self.work <= MAX_WORK
        return affordable and not self.survey.out_of_time()

    def ranking(self) -> list[Bound]:
        return sorted(self.tried.values(), key=merit, reverse=True)

    def begin(self, starts: list[Cells]) -> list[Bound]:
        """Try the first start whatever the time, and the others while there is some."""
        return [self.at(s) for s in starts if not self.tried or not self.survey.out_of_time()]

    def grow(self, current: Bound, way: Way) -> None:
        """Add cells for as long as the bound does not decrease."""
        while self.may_try(current.cells):
            larger = (current.cells + added for added in way(self.survey, current))
            bounds = (self.at(cells) for cells in larger if self.may_try(cells))
            grown = next((bound for bound in bounds if bound.value >= current.value), None)
            if grown is None:
                return
            current = grown

    def climb(self, current: Bound) -> None:
        """Drop or add one cell for as long as that is an improvement."""
        while True:
            nearby = (
                self.at(cells) for cells in self._nearby(current.cells) if self.may_try(cells)
            )
            best = max(nearby, key=merit, default=current)
            if merit(best) <= merit(current):
                return
            current = best

    def _nearby(self, cells: Cells) -> Iterator[Cells]:
        yield from (cells[:i] + cells[i + 1 :] for i in range(len(cells)))
        yield from ((*cells, v) for v in candidates(self.survey, cells))


@shared
def searched(survey: Survey, evaluate: Evaluate, *guides: Evaluate) -> list[Bound]:
    """Grow the best cliques in all three ways and improve the results. The best comes first.

    The guides are weaker bounds, whose best subnetworks are tried too.
    """
    search = _Search(survey, evaluate)
    starts = search.begin([*(searched(survey, g)[0].cells for g in guides), *_starts(survey)])
    if not survey.as_given:
        for way in WAYS:
            for bound in _grown(survey, evaluate, way):
                search.tried[bound.cells] = bound
        search.work = 0
        for bound in (search.ranking()[0], *sorted(starts, key=merit, reverse=True)):
            search.climb(bound)
    return search.ranking()


@shared
def refined(
    survey: Survey, evaluate: Evaluate, guides: tuple[Evaluate, ...], climb: bool, *also: Cells
) -> list[Bound]:
    """Try a costly bound on the best subnetworks of cheaper ones. The best comes first."""
    search = _Search(survey, evaluate)
    rankings = [searched(survey, guide) for guide in guides]
    seeds = [r[place].cells for place in range(SEEDS) for r in rankings if place < len(r)]
    search.begin([*also, *seeds])
    if climb and not survey.as_given:
        search.work = MAX_WORK // 2
        search.climb(search.ranking()[0])
    return search.ranking()


def grown(survey: Survey, evaluate: Evaluate, way: Way) -> Bound:
    """The best result of growing the cliques in one way alone."""
    if survey.as_given:
        raise Skipped("the cells were given, so there is nothing to grow")
    if way is not by_labels and not any(can_plan(survey.instance, s) for s in _starts(survey)):
        raise Skipped(f"it plans a clique, and each has over {MAX_PLANNED_CHANNELS:,} channels")
    return _grown(survey, evaluate, way)[0]


@shared
def _grown(survey: Survey, evaluate: Evaluate, way: Way) -> list[Bound]:
    search = _Search(survey, evaluate)
    for start in sorted(search.begin(_starts(survey)), key=merit, reverse=True):
        search.grow(start, way)
    return search.ranking()


@shared
def _evaluated(survey: Survey, evaluate: Evaluate, cells: Cells) -> Bound:
    bound = evaluate(survey.instance, cells, survey.deadline)
    survey.out_of_time()
    return bound


@shared
def _starts(survey: Survey) -> list[Cells]:
    """The level-0 clique and the cliques with the best bounds, where they are small enough."""
    if survey.as_given:
        starts = [survey.active]
    else:
        cliques = level_cliques(survey)
        best = sorted(cliques.values(), key=merit, reverse=True)
        starts = list(dict.fromkeys(clique.cells for clique in (best[0], cliques[1], *best)))
    if not survey.active:
        raise Skipped("no cell has demand")
    if len(starts[0]) > MAX_CELLS:
        raise Skipped(f"the subnetwork has {len(starts[0]):,} cells, and the limit is {MAX_CELLS}")
    return [cells for cells in starts if len(cells) <= MAX_CELLS][:MAX_STARTS]
