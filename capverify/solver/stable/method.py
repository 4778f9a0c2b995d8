"""Choosing the cells for stable-set prices, and reporting what they prove."""

import random
from collections.abc import Generator

import numpy as np

from capverify.model.instance import Instance
from capverify.model.objectives import Channels
from capverify.prices.cliques import clique_proof, crowded_cells, largest_clique, tied_order
from capverify.prices.stable.program import StableProgram
from capverify.prices.stable.sets import StableSets, adjacency
from capverify.runtime.compiled import Bytes2
from capverify.solver.board import TURN, Board, Report, Reports, Spent
from capverify.solver.stable.counting import Counting
from capverify.solver.stable.rounding import grid, round_cover

_SIZES = (100, 300, 1_000)
"""How many cells each program is about. A network within the second size starts with that."""
_FIRST_COLUMNS = 1_000
_CHECK_SECONDS_PER_VISIT = 5e-7


def stable_sets(
    instance: Instance, board: Board, rng: random.Random, plans: bool = True
) -> Reports:
    """Bound the number of different channels, or what a given number of them must drop."""
    cells, channels = list(range(len(instance.cells))), None
    if instance.objective == "dropped":
        bands = {id(own): own for own in instance.allowed.values()}
        cells, channels = sorted(instance.allowed), len(set().union(*bands.values()))
    if not cells:
        return
    counting, clique = Counting(instance, board), largest_clique(instance, cells)
    if len(cells) > _SIZES[1] and channels is None:
        clique = yield from _larger_clique(counting, clique, rng)
    order = tied_order(instance, cells, clique, _SIZES[-1])
    for size in _SIZES[len(cells) <= _SIZES[1] :]:
        program = StableProgram(instance, order[:size], rng, channels)
        if board.plan:
            program.add(_columns([board.plan[v] for v in program.cells]))
        planning = plans and size >= len(instance.cells) and grid(instance, 1) is not None
        yield from _price(counting, program, to_the_end=planning)
        if planning:
            yield from round_cover(counting, program, rng)
        if size >= len(cells) or (size >= _SIZES[1] and not program.best):
            return


def _larger_clique(
    counting: Counting, clique: list[int], rng: random.Random
) -> Generator[Report, None, list[int]]:
    """Improve a clique by tabu search, as a stable set of the complement."""
    instance = counting.instance
    cells = np.array(crowded_cells(instance))
    apart = 1 - adjacency(instance, cells.tolist()) - np.eye(len(cells), dtype=np.uint8)
    search, demands = StableSets(apart, rng), np.array(instance.demands)
    for walks, length in ((200, 30), (8, 1_000)):
        for found in search.heavy(demands[cells], int(demands[clique].sum()), 1, walks, length):
            clique = cells[found > 0].tolist()
    if (count := int(demands[clique].sum())) > counting.known():
        yield from counting.reports(clique_proof(clique), count, len(clique) ** 2)
    yield Spent(search.seconds)
    return clique


def _columns(plan: Channels) -> Bytes2:
    """The cells on each of a plan's first channels."""
    used = np.array(sorted(set().union(*plan))[:_FIRST_COLUMNS], np.int64)
    return np.array([np.isin(used, own) for own in plan], np.uint8).T


def _price(counting: Counting, program: StableProgram, to_the_end: bool) -> Reports:
    """Run a program while it could raise the bound. Checks take at most a fifth of the time."""
    shown, unchecked, spent, barren = None, 0.0, 0.0, 0.0
    known = counting.known()
    while True:
        seconds = program.step(known)
        unchecked, spent, best = unchecked + seconds, spent + seconds, program.best
        reached = program.reach <= max(known, best.bound if best else 0)
        if best and best is not shown and best.bound > known:
            cost = best.visits * _CHECK_SECONDS_PER_VISIT
            if program.solved or reached or unchecked > max(TURN, 4 * cost):
                yield from counting.reports(best.proof, best.bound, best.visits)
                shown, unchecked, barren, spent = best, 0, 0, spent + cost + TURN * reached
        if program.solved or (reached and not to_the_end):
            yield Spent(spent)
            return
        if spent >= TURN:
            barren += spent
            yield Spent(spent, toll=1 + 3 * barren)
            spent, known = 0, counting.known()
