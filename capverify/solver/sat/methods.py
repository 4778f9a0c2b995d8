"""The SAT methods of `solve`: plans for the whole network, and refutations on its hardest part."""

import math
import random
from collections.abc import Generator, Iterable, Mapping, Sequence
from itertools import combinations

from capverify.model.instance import Instance
from capverify.model.objectives import value_of
from capverify.prices.cliques import heavy_cliques
from capverify.solver.board import TURN, Board, Found, Report, Reports, Spent, Waiting
from capverify.solver.plans.descent import Search, band_for, search_for
from capverify.solver.plans.local import Rules
from capverify.solver.sat.conflict import conflicting_cells
from capverify.solver.sat.questions import Partial, Questions

_CLIQUES = 8


def whole_network(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Settle whether there is a plan at all, then ask for ever better ones."""
    questions = Questions(instance, board, rng)
    everything = list(range(len(instance.cells)))
    if board.wants(None) and (formula := questions.formula(everything, None)) is not None:
        plan, cells = yield from conflicting_cells(formula, board)
        if plan is not None:
            yield Found(plan)
            yield Spent(0)
        elif cells:
            yield from questions.ask(cells, None)
    while True:
        if board.ceiling is None:
            yield Waiting()
        else:
            yield from questions.ask(everything, board.ceiling)


def hardest_part(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Refute the ceiling, which would close the gap, on as few cells as will do."""
    questions, growth = Questions(instance, board, rng), Growth(instance, board, rng)
    while True:
        if (bound := board.ceiling) is None:
            yield Waiting()
        elif (yield from growth.until_hard(bound)):
            growth.note((yield from questions.ask(growth.cells, bound)), bound)


def tight_cliques(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Refute the ceiling on a heavy clique, under the optional constraints that prices ignore.

    A refutation that takes seconds on the right clique can be out of reach with a few more cells.
    """
    questions = Questions(instance, board, rng)
    cliques = dict.fromkeys(_with_partners(instance, c) for c in heavy_cliques(instance))
    parts = sorted(cliques, key=lambda part: -_tension(instance, part))[:_CLIQUES]
    fitting: dict[tuple[int, ...], float] = dict.fromkeys(parts, math.inf)
    patience = 2.0
    while True:
        bound = board.ceiling
        untried = [] if bound is None else [part for part in parts if fitting[part] > bound]
        if bound is None or not untried:
            yield Waiting()
            continue
        for part in untried:
            plan = yield from questions.ask(list(part), bound, patience)
            if plan is not None:
                fitting[part] = value_of(instance, list(map(list, plan.values())))
            if board.ceiling != bound:
                break
        else:
            patience *= 4


def _with_partners(instance: Instance, cells: Iterable[int]) -> tuple[int, ...]:
    """The cells, and those at an exact distance from one of them."""
    given = set(cells)
    links = (pair for pair in instance.distances if given.intersection(pair))
    return tuple(sorted(given.union(*links)))


def _tension(instance: Instance, cells: tuple[int, ...]) -> float:
    """The separation that each channel needs from the others, summed and averaged."""
    demands = instance.demands
    pairs = combinations(cells, 2)
    total = sum(instance.separation(u, v) * demands[u] * demands[v] for u, v in pairs)
    return total / sum(demands[v] for v in cells)


def raise_bound(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Refute values below the ceiling, so that a run that does not close still narrows the gap."""
    questions, growth = Questions(instance, board, rng), Growth(instance, board, rng)
    stride, patience = 1 / 2, 1.0
    while True:
        bound = questions.between(stride)
        if bound == board.ceiling:
            yield Waiting()
            continue
        if (yield from growth.until_hard(bound)):
            plan = yield from questions.ask(growth.cells, bound, patience)
            growth.note(plan, bound)
            if plan is None and board.wants(bound):
                stride, patience = stride / 2, patience * 2


class Growth:
    """A set of cells that grows until local search can no longer plan it."""

    def __init__(self, instance: Instance, board: Board, rng: random.Random) -> None:
        self.instance, self.board, self.rng = instance, board, rng
        self.rules = Rules(instance)
        self.cells: list[int] = []
        self.bound: int | None = None
        self.plan: Partial | None = None

    def note(self, plan: Partial | None, bound: int) -> None:
        self.plan, self.bound = plan, bound

    def until_hard(self, bound: int) -> Generator[Report, None, bool]:
        """Grow `cells` for this bound. Return False if the bound stopped mattering meanwhile."""
        instance = self.instance
        low, high = band_for(instance, bound, self.board.plan, self.rng)
        if not (kind := search_for(self.rules, high - low + 1, evict=False, slide=True)):
            yield Waiting()
            return False
        if bound != self.bound:
            self.cells, self.plan, self.bound = [], {}, bound
        while self.plan is not None and self.board.wants(bound):
            core = self.cells
            whole = kind(self.rules, low, high, self.rng, self.plan, core)
            spent = whole.run(TURN if core else 4 * TURN)
            if whole.done:
                yield Found(whole.plan())
            yield Spent(spent)
            outside = sorted(set(range(len(instance.cells))).difference(core))
            if whole.done or not outside:
                break
            outside.sort(key=lambda v: -whole.blame[v] / instance.demands[v] ** 0.5)
            added = _with_partners(instance, outside[: max(1, len(core) // 10) if core else 4])
            self.cells = [*core, *sorted(set(added).difference(core))]
            self.plan = yield from self._plan_part(kind, low, high, self.plan)
        return self.board.wants(bound)

    def _plan_part(
        self, kind: type[Search], low: int, high: int, start: Mapping[int, Sequence[int]]
    ) -> Generator[Report, None, Partial | None]:
        part = Rules(self.instance.restricted(self.cells))
        placed = {i: start[v] for i, v in enumerate(self.cells) if v in start}
        search = kind(part, low, high, self.rng, placed)
        yield Spent(search.run(6 * TURN))
        return dict(zip(self.cells, search.plan(), strict=True)) if search.done else None
