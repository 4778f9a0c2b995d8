"""Asking CaDiCaL whether some cells have a plan that meets an aim, a turn at a time."""

import math
import random
from collections.abc import Generator, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from capverify.checker.cnf import Formula
from capverify.checker.fields import Unreadable
from capverify.checker.ladders import simplified
from capverify.checker.network import Network
from capverify.checker.windows import within
from capverify.engines.cadical import Cadical
from capverify.formats.certificate import network_of
from capverify.model.instance import Instance
from capverify.model.plan import is_valid
from capverify.solver.aims import Aim, Aims, Window
from capverify.solver.board import (
    TURN,
    Board,
    Excluded,
    Found,
    Proof,
    Report,
    Reports,
    Spent,
    Waiting,
)
from capverify.solver.sat.conflict import conflicting_cells
from capverify.solver.sat.ordering import ordered, twins_of
from capverify.solver.sat.spare import Partial as Partial
from capverify.solver.sat.spare import Spare, Sparing

_MAX_RAW_PROOF = 3 * 2**30
_SECONDS_PER_PAIR = 2e-6


@dataclass(frozen=True)
class _Posed:
    """A formula on `cells`, whose channels lie `shift` lower, and the proof to refute it."""

    formula: Formula
    cells: list[int]
    spare: Spare
    shift: int
    content: dict[str, Any]
    window: Window | None


class Questions:
    def __init__(self, instance: Instance, board: Board, rng: random.Random) -> None:
        self.instance, self.board, self.rng = instance, board, rng
        self.aims, self.sparing = Aims(instance, board), Sparing(instance)

    @cached_property
    def network(self) -> Network:
        return network_of(self.instance)

    def formula(self, cells: list[int], bound: int | None) -> Formula | None:
        try:
            return Formula(self.network.part(cells, 1, 0), bound)
        except Unreadable:
            return None

    def settle(self, cells: list[int]) -> Generator[Report, None, Partial | None]:
        """Return any plan of these cells, or refute as few of them as will do."""
        if (formula := self.formula(cells, None)) is None:
            return None
        # The switches that find a conflict make plans much harder to find, so they come second.
        with Cadical(formula.clauses(), self.rng.getrandbits(30)) as solver:
            yield Spent(solver.spent())
            answer = yield from self._run(solver, Aim(None), math.inf)
            plan = solver.plan(formula) if answer else None
        if answer is False:
            _, conflict = yield from conflicting_cells(formula, self.board)
            if conflict:
                yield from self.ask([cells[i] for i in conflict], None)
        if plan is None:
            return None
        found: Partial = dict(zip(cells, plan, strict=True))
        yield from self._report(found)
        yield Spent(0)
        return found

    def ask(
        self,
        cells: Sequence[int],
        bound: int | None,
        seconds: float = math.inf,
        window: Window | None = None,
    ) -> Generator[Report, None, Partial | None]:
        """Report a refutation or return a plan. Give up once the answer is of no use."""
        aim, posing = Aim(bound, window), _SECONDS_PER_PAIR * len(self.instance.separations)
        try:
            posed = self._pose(cells, aim)
        except Unreadable:
            yield Spent(posing, toll=10)
            yield Waiting()
            return None
        with Cadical(posed.formula.clauses(), self.rng.getrandbits(30), proof=True) as solver:
            loading = solver.spent() + posing
            yield Spent(loading)
            answer = yield from self._run(solver, aim, seconds + loading)
            if answer is False:
                lrat = solver.refutation()
                if posed.window:
                    yield Excluded(*posed.window, posed.content, lrat)
                else:
                    yield Proof(posed.content, lrat)
                yield Spent(solver.spent() + loading)
                return None
            plan = self._plan(solver, posed, aim) if answer else None
            yield from self._report(plan)
            if len(cells) == len(self.instance.cells) and self.instance.goal.extent and not window:
                yield from self._descend(solver, posed, 1 + 3 * loading)
            yield Spent(solver.spent())
            return plan

    def _pose(self, cells: Sequence[int], aim: Aim) -> _Posed:
        """Leave out the spare cells. In a band with nothing in the way, ask without the band.

        That restores the symmetry rules, and a refutation then holds for every window.
        """
        instance, band = self.instance, self.aims.band(aim)
        sparing = aim.bound is not None and (
            instance.goal.extent or instance.objective == "distinct"
        )
        spare = self.sparing.spare(cells, band) if sparing else {}
        cells = [v for v in cells if v not in spare]
        network = within(self.network, *aim.window) if aim.window else self.network
        free = False
        if band and band[1] - band[0] == aim.bound and (instance.allowed or instance.presets):
            held = within(self.network, *band).part(cells, 1, 0)
            sizes = {len(held.bands[b]) for b in held.band.values()}
            free = not held.presets and sizes == {band[1] - band[0] + 1}
        cells = ordered(instance, cells, free)
        part = (self.network if free else network).part(cells, 1, 0)
        window = None if free else aim.window
        content = {"kind": "refutation", "cells": cells, "bound": None if window else aim.bound}
        if free:
            part, content["free"] = replace(part, bands=[], band={}), True
        if (twins := twins_of(part)) is not None:
            content["twins"] = twins
        formula = Formula(part, None if window else aim.bound, twins)
        return _Posed(formula, cells, spare, band[0] if band and free else 0, content, window)

    def _plan(self, solver: Cadical, posed: _Posed, aim: Aim) -> Partial | None:
        own = ([a + posed.shift for a in own] for own in solver.plan(posed.formula))
        plan = dict(zip(posed.cells, own, strict=True))
        return self.sparing.extended(plan, posed.spare, self.aims.band(aim))

    def _report(self, plan: Partial | None) -> Reports:
        """Without a top, the formula lets cells that have no band out of their groups."""
        if plan is not None and len(plan) == len(self.instance.cells):
            whole = [list(plan[v]) for v in range(len(plan))]
            if not self.instance.intermodulation or is_valid(self.instance, whole):
                yield Found(whole)

    def _run(
        self, solver: Cadical, aim: Aim, seconds: float
    ) -> Generator[Report, None, bool | None]:
        conflicts = 1_000
        while self.aims.wanted(aim) and seconds >= 0 and solver.proof_bytes() <= _MAX_RAW_PROOF:
            if (answer := solver.run(conflicts)) is not None:
                return answer
            seconds -= (spent := solver.spent())
            conflicts = min(2 * conflicts, 8_000) if spent < 10 * TURN else conflicts
            yield Spent(spent)
        return None

    def _descend(self, solver: Cadical, posed: _Posed, patience: float) -> Reports:
        """Follow the ceiling down with one solver, while plans come easily.

        Loading a formula can cost more than solving it. The added clauses spoil the proof, so a
        refutation is left to the next question.
        """
        bound = posed.formula.bound
        while True:
            yield Spent(solver.spent())
            ceiling = self.board.ceiling
            if ceiling is None or ceiling >= bound or not self.board.wants(ceiling):
                return
            aim = Aim(bound := ceiling)
            solver.add(simplified(_within(posed.formula, bound)))
            if (answer := (yield from self._run(solver, aim, patience))) is False:
                return
            if answer:
                yield from self._report(self._plan(solver, posed, aim))


def _within(formula: Formula, bound: int) -> Iterator[list[int]]:
    """Clauses that hold the formula's plans to a lower bound than its own."""
    for *_, last in formula.channels:
        if not formula.sliding:
            yield [-last.at_least(bound + 1)]
        for a in last.values if formula.sliding else ():
            yield [-last.at_least(a), formula.lowest.at_least(a - bound)]
