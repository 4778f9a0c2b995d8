"""Bounds from the few transmitters that crowd one stretch of band.

The formula for a whole group is often too large, and the trouble is often local.
"""

import random
from collections.abc import Generator, Iterator

from capverify.model.instance import Instance
from capverify.model.objectives import value_of
from capverify.solver.board import Board, Report, Reports, Spent
from capverify.solver.sat.questions import Questions

_BANDS = 12


def refute_crowds(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Solve ever larger crowds to their optimum, with ever more patience."""
    questions = Questions(instance, board, rng)
    crowds, patience = sorted(set(_crowds(instance)), key=len), 0.5
    while crowds:
        unfinished: list[tuple[int, ...]] = []
        for crowd in crowds:
            harder = any(set(smaller) < set(crowd) for smaller in unfinished)
            if harder or not (yield from _exhaust(questions, list(crowd), patience)):
                unfinished.append(crowd)
        crowds, patience = unfinished, 3 * patience


def _crowds(instance: Instance) -> Iterator[tuple[int, ...]]:
    """For each of the narrowest bands, the group's cells that lie within it, and the first few."""
    for group in instance.intermodulation:
        held = {
            v: instance.presets[v]
            if len(instance.presets.get(v, ())) == instance.demands[v]
            else instance.allowed.get(v)
            for v in group.cells
        }
        bands = sorted({id(own): own for own in held.values() if own}.values(), key=len)
        cells = sorted(
            held, key=lambda v: (len(held[v] or range(10**9)), -instance.priorities.get(v, 1))
        )
        fixed = {v for v in cells if held[v] is instance.presets.get(v, ())}
        for band in [*map(set, [own for own in bands if len(own) > 1][:_BANDS]), None]:
            inside = [
                v for v in cells if band is None or v in fixed or band.issuperset(held[v] or [-1])
            ]
            for size in range(1, min(len(inside), len(instance.cells) - 1, 16) + 1):
                if sum(instance.demands[v] for v in inside[:size]) > 2:
                    yield tuple(sorted(inside[:size]))


def _exhaust(
    questions: Questions, cells: list[int], patience: float
) -> Generator[Report, None, bool]:
    """Follow these cells' plans down to a refutation. Return whether they have no more to give."""
    board, part = questions.board, questions.instance.restricted(cells)
    bound = board.ceiling
    while board.wants(bound):
        yield Spent(1e-3)
        if questions.formula(cells, bound) is None:
            return bound is not None and not part.goal.extent
        plan = yield from questions.ask(cells, bound, patience)
        if plan is None:
            yield Spent(0)
            return bound is not None and board.lower > bound
        bound = value_of(part, [plan[v] for v in cells]) - 1
    return bound is not None and bound < board.floor
