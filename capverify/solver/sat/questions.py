"""Asking CaDiCaL whether some cells have a plan within a bound, a turn at a time."""

import math
import random
from bisect import bisect_right
from collections.abc import Generator, Iterator, Sequence

from capverify.checker.cnf import Formula
from capverify.checker.fields import Unreadable
from capverify.checker.ladders import simplified
from capverify.engines.cadical import Cadical
from capverify.formats.certificate import network_of
from capverify.model.instance import Instance
from capverify.solver.board import Board, Found, Proof, Report, Reports, Spent, Waiting

_MAX_RAW_PROOF = 3 * 2**30
Partial = dict[int, Sequence[int]]


class Questions:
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
        self, cells: list[int], bound: int | None, seconds: float = math.inf
    ) -> Generator[Report, None, Partial | None]:
        """Report a refutation or return a plan. Give up once the answer is of no use."""
        cells = _ordered(self.instance, cells)
        if (formula := self.formula(cells, bound)) is None:
            yield Waiting()
            return None
        with Cadical(formula.clauses(), self.rng.getrandbits(30), proof=True) as solver:
            loading = solver.spent()
            yield Spent(loading)
            answer = yield from self._run(solver, bound, seconds + loading)
            if answer is False:
                content = {"kind": "refutation", "cells": cells, "bound": bound}
                yield Proof(content, solver.refutation())
                yield Spent(solver.spent())
                return None
            plan = dict(zip(cells, solver.plan(formula), strict=True)) if answer else None
            if len(cells) == len(self.instance.cells):
                yield from self._descend(solver, formula, cells, bool(answer), 1 + 3 * loading)
            yield Spent(solver.spent())
            return plan

    def _run(
        self, solver: Cadical, bound: int | None, seconds: float
    ) -> Generator[Report, None, bool | None]:
        conflicts = 1_000
        while (answer := solver.run(conflicts)) is None:
            conflicts = min(2 * conflicts, 8_000)
            spent = solver.spent()
            seconds -= spent
            yield Spent(spent)
            if seconds < 0 or not self.board.wants(bound) or solver.proof_bytes() > _MAX_RAW_PROOF:
                break
        return answer

    def _descend(
        self, solver: Cadical, formula: Formula, cells: list[int], solved: bool, patience: float
    ) -> Reports:
        """Follow the ceiling down with one solver, while plans come easily.

        Loading a formula can cost more than solving it. The added clauses spoil the proof, so a
        refutation is left to the next question.
        """
        bound = formula.bound
        while True:
            if solved:
                yield Found(
                    [own for _, own in sorted(zip(cells, solver.plan(formula), strict=True))]
                )
                yield Spent(solver.spent())
            ceiling = self.board.ceiling
            if not self.instance.goal.extent:
                return
            if ceiling is None or ceiling >= bound or not self.board.wants(ceiling):
                return
            bound = ceiling
            solver.add(simplified(_within(formula, bound)))
            if (answer := (yield from self._run(solver, bound, patience))) is False:
                return
            solved = bool(answer)


def _within(formula: Formula, bound: int) -> Iterator[list[int]]:
    """Clauses that hold the formula's plans to a lower bound than its own."""
    for *_, last in formula.channels:
        if not formula.sliding:
            yield [-last.at_least(bound + 1)]
        for a in last.values if formula.sliding else ():
            yield [-last.at_least(a), formula.lowest.at_least(a - bound)]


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
