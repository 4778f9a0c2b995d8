"""The SAT methods of `solve`: plans for the whole network, and refutations on its hardest part."""

import math
import random
from bisect import bisect_right
from collections.abc import Generator, Mapping, Sequence

from capverify.checker.cnf import Formula
from capverify.checker.fields import Unreadable
from capverify.exact.cadical import Cadical
from capverify.exact.sat_conflict import conflicting_cells
from capverify.formats.certificate import network_of
from capverify.model.instance import Instance
from capverify.search.board import TURN, Board, Found, Proof, Report, Reports, Spent, Waiting
from capverify.search.descent import band_for
from capverify.search.local import LocalSearch, Rules

_MAX_RAW_PROOF = 3 * 2**30
Partial = dict[int, Sequence[int]]


class Questions:
    """Asks CaDiCaL whether some cells have a plan within a bound."""

    def __init__(self, instance: Instance, board: Board, rng: random.Random) -> None:
        self.instance, self.board, self.rng = instance, board, rng
        self.network = network_of(instance)
        self.attainable = _attainable(instance)

    def between(self, share: float) -> int:
        """A bound this share of the way from floor to ceiling, raised as far as changes nothing."""
        floor, ceiling = self.board.floor, self.board.ceiling
        bound = floor if ceiling is None else floor + math.ceil(share * (ceiling - floor) - 0.5)
        if (i := bisect_right(self.attainable, bound)) < len(self.attainable):
            bound = self.attainable[i] - 1
        return bound if ceiling is None else min(bound, ceiling)

    def formula(self, cells: list[int], bound: int | None) -> Formula | None:
        try:
            return Formula(self.network.part(cells, 1, 0), bound)
        except Unreadable:
            return None

    def ask(
        self, cells: list[int], bound: int | None, seconds: float = float("inf")
    ) -> Generator[Report, None, Partial | None]:
        """Report a refutation or return a plan. Give up once the answer is of no use."""
        cells = _ordered(self.instance, cells)
        if (formula := self.formula(cells, bound)) is None:
            yield Waiting()
            return None
        with Cadical(formula.clauses(), self.rng.getrandbits(30), proof=True) as solver:
            conflicts = 1_000
            while (answer := solver.run(conflicts)) is None:
                conflicts = min(2 * conflicts, 8_000)
                spent = solver.spent()
                seconds -= spent
                yield Spent(spent)
                if seconds < 0 or not self.board.wants(bound):
                    return None
                if solver.proof_bytes() > _MAX_RAW_PROOF:
                    return None
            plan = dict(zip(cells, solver.plan(formula), strict=True)) if answer else None
            if plan is None:
                content = {"kind": "refutation", "cells": cells, "bound": bound}
                yield Proof(content, solver.refutation())
            elif len(plan) == len(self.instance.cells):
                yield Found([plan[v] for v in range(len(plan))])
            yield Spent(solver.spent())
            return plan


def _attainable(instance: Instance) -> list[int]:
    """The values that the objective can take, where every cell has a short list of channels."""
    lists = {id(band): band for band in instance.allowed.values()}
    channels = set().union(*lists.values())
    if len(instance.allowed) < len(instance.cells) or len(channels) > 500:
        return []
    lowest = {0} if instance.objective == "highest" else channels
    return sorted({high - low for high in channels for low in lowest if high >= low})


def _ordered(instance: Instance, cells: list[int]) -> list[int]:
    """Each next cell is the one most tied to those before it, which symmetry breaking likes."""
    demands, neighbours = instance.demands, instance.neighbours
    inside = set(cells)
    load = {v: sum(c * demands[u] for u, c in neighbours[v].items() if u in inside) for v in cells}
    ties = dict.fromkeys(cells, 0)
    order: list[int] = []
    while ties and len(order) < 100:
        v = max(ties, key=lambda v: (ties[v], load[v]))
        del ties[v]
        order.append(v)
        for u, separation in neighbours[v].items():
            if u in ties:
                ties[u] += separation
    return [*order, *ties]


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
    stride = 1 / 2
    while True:
        if board.ceiling is None:
            yield Waiting()
            continue
        ceiling = board.ceiling
        bound = questions.between(1 - stride)
        patience = float("inf") if bound == ceiling else 1.0
        if (yield from questions.ask(everything, bound, patience)) is None:
            stride /= 2 if board.lower > bound else 8


def hardest_part(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Refute the ceiling, which would close the gap, on as few cells as will do."""
    questions, growth = Questions(instance, board, rng), Growth(instance, board, rng)
    while True:
        if (bound := board.ceiling) is None:
            yield Waiting()
        elif (yield from growth.until_hard(bound)):
            growth.note((yield from questions.ask(growth.cells, bound)), bound)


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
        if not LocalSearch.suits(self.rules, high - low + 1):
            yield Waiting()
            return False
        if bound != self.bound:
            self.cells, self.plan, self.bound = [], {}, bound
        while self.plan is not None and self.board.wants(bound):
            core = self.cells
            whole = LocalSearch(self.rules, low, high, self.rng, self.plan, core)
            spent = whole.run(TURN if core else 4 * TURN)
            if whole.done:
                yield Found(whole.plan())
            yield Spent(spent)
            outside = sorted(set(range(len(instance.cells))).difference(core))
            if whole.done or not outside:
                break
            outside.sort(key=lambda v: -whole.blame[v] / instance.demands[v] ** 0.5)
            added = set(outside[: max(1, len(core) // 10) if core else 4])
            added.update(*(pair for pair in instance.distances if added.intersection(pair)))
            self.cells = [*core, *sorted(added.difference(core))]
            self.plan = yield from self._plan_part(low, high, self.plan)
        return self.board.wants(bound)

    def _plan_part(
        self, low: int, high: int, start: Mapping[int, Sequence[int]]
    ) -> Generator[Report, None, Partial | None]:
        part = Rules(self.instance.restricted(self.cells))
        placed = {i: start[v] for i, v in enumerate(self.cells) if v in start}
        search = LocalSearch(part, low, high, self.rng, placed)
        yield Spent(search.run(6 * TURN))
        return dict(zip(self.cells, search.plan(), strict=True)) if search.done else None
