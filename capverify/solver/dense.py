"""Stable-set prices as a method of `solve`, with plans from the same columns."""

import random
from collections.abc import Generator, Sequence

import numpy as np

from capverify.model.instance import Instance
from capverify.model.objectives import Channels
from capverify.prices.cliques import clique_proof, crowded_cells, largest_clique, tied_order
from capverify.prices.stable.cover import CoverSearch
from capverify.prices.stable.program import StableProgram
from capverify.prices.stable.sets import StableSets, adjacency
from capverify.runtime.compiled import Bytes2
from capverify.solver.board import TURN, Board, Found, Proof, Report, Reports, Spent
from capverify.solver.plans.local import load_of

_SIZES = (100, 300, 1_000)
"""How many cells each program is about. A network within the second size starts with that."""
_FIRST_COLUMNS = 1_000
_CHECK_SECONDS_PER_VISIT = 5e-7


def stable_sets(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Bound the number of different channels, or what a given number of them must drop."""
    cells, channels = list(range(len(instance.cells))), None
    if instance.objective == "dropped":
        cells, channels = sorted(instance.allowed), len(instance_channels(instance))
    if not cells:
        return
    clique = largest_clique(instance, cells)
    if len(cells) > _SIZES[1] and channels is None:
        clique = yield from _larger_clique(instance, board, clique, rng)
    order = tied_order(instance, cells, clique, _SIZES[-1])
    for size in _SIZES[len(cells) <= _SIZES[1] :]:
        program = StableProgram(instance, order[:size], rng, channels)
        if board.plan:
            program.add(_columns([board.plan[v] for v in program.cells]))
        planning = size >= len(instance.cells) and _grid(instance, 1) is not None
        yield from _price(instance, board, program, planning)
        if planning:
            yield from _plan(instance, board, program, rng)
        if size >= len(cells) or (size >= _SIZES[1] and not program.best):
            return


def instance_channels(instance: Instance) -> list[int]:
    return sorted(set().union(*{id(own): own for own in instance.allowed.values()}.values()))


def _known(instance: Instance, board: Board) -> int:
    """The board's lower bound as a number of channels, or as a weight dropped."""
    return board.lower + instance.goal.extent


def _larger_clique(
    instance: Instance, board: Board, clique: list[int], rng: random.Random
) -> Generator[Report, None, list[int]]:
    """Improve a clique by tabu search, as a stable set of the complement."""
    cells = np.array(crowded_cells(instance))
    apart = 1 - adjacency(instance, cells.tolist()) - np.eye(len(cells), dtype=np.uint8)
    search, demands = StableSets(apart, rng), np.array(instance.demands)
    for found in search.heavy(demands[cells], int(demands[clique].sum()), 1, 20, 1_000):
        clique = cells[found > 0].tolist()
    if demands[clique].sum() > _known(instance, board):
        yield Proof(clique_proof(clique))
    yield Spent(search.seconds)
    return clique


def _columns(plan: Channels) -> Bytes2:
    """The cells on each of a plan's first channels."""
    used = np.array(sorted(set().union(*plan))[:_FIRST_COLUMNS], np.int64)
    return np.array([np.isin(used, own) for own in plan], np.uint8).T


def _price(instance: Instance, board: Board, program: StableProgram, to_the_end: bool) -> Reports:
    """Run a program while it could raise the bound. Checks take at most a fifth of the time."""
    shown, unchecked, spent, barren = None, 0.0, 0.0, 0.0
    while True:
        known = _known(instance, board)
        seconds = program.step(known)
        unchecked, spent, best = unchecked + seconds, spent + seconds, program.best
        reached = program.reach <= max(known, best.bound if best else 0)
        if best and best is not shown and best.bound > known:
            cost = best.visits * _CHECK_SECONDS_PER_VISIT
            if program.solved or reached or unchecked > max(TURN, 4 * cost):
                yield Proof(best.proof)
                shown, unchecked, barren, spent = best, 0, 0, spent + cost + TURN * reached
        if program.solved or (reached and not to_the_end):
            yield Spent(spent)
            return
        if spent >= TURN:
            barren += spent
            yield Spent(spent, toll=1 + 3 * barren)
            spent = 0


def _grid(instance: Instance, count: int) -> Sequence[int] | None:
    """The best so many channels that any stable sets may take, if nothing else ties a plan."""
    own = (c for c, demand in zip(instance.cosite, instance.demands, strict=True) if demand > 1)
    gap = max([1, *own, *instance.separations.values()])
    bands = set({id(band): band for band in instance.allowed.values()}.values())
    if instance.presets or instance.distances or instance.intermodulation or len(bands) > 1:
        return None
    if instance.objective != "distinct" and (gap > 1 or not instance.goal.extent):
        return None
    if not bands:
        return range(0, count * gap, gap)
    spaced: list[int] = []
    for channel in bands.pop():
        if not spaced or channel >= spaced[-1] + gap:
            spaced.append(channel)
    starts = range(len(spaced) - count + 1)[: None if instance.objective == "span" else 1]
    start = min(starts, key=lambda i: spaced[i + count - 1] - spaced[i], default=None)
    return None if start is None else spaced[start : start + count]


def _plan(instance: Instance, board: Board, program: StableProgram, rng: random.Random) -> Reports:
    """Round the fractional cover, in short searches among the sets that its prices favour."""
    amounts = program.amounts()
    basis, amounts = np.array(program.columns)[amounts > 1e-9], amounts[amounts > 1e-9]
    spare = program.near_best(10 * len(program.cells), loss=0.2)
    barren, stride, load = 0.0, 0, load_of(instance)
    while True:
        fewest = max(int(program.reach), 0 if instance.allowed else _known(instance, board))
        most = len(set().union(*board.plan)) - 1 if board.plan else fewest + len(amounts)
        if most < fewest or _grid(instance, fewest) is None:
            return
        size = min(most, fewest + stride)
        pool = np.vstack([basis, spare[: int(len(program.cells) * rng.choice((1.5, 2, 3, 10)))]])
        weights = 1 + (program.prices * rng.choice((100, 1_000, 10_000))).astype(np.int64)
        loose = rng.choice((0, 0, 1, 2))
        search = CoverSearch(pool, amounts, program.demands, weights, size, loose, rng)
        for _ in range(1 + min(int(rng.random() * barren * 4), 20)):
            barren += (spent := search.run(TURN))
            if search.done and (grid := _grid(instance, size)):
                served = dict(zip(program.cells, pool[search.sets()].T, strict=True))
                yield Found(
                    [
                        [grid[i] for i in np.flatnonzero(served[v])[:demand].tolist()]
                        for v, demand in enumerate(instance.demands)
                    ]
                )
                barren = 0
            yield Spent(spent, toll=1 + 10 * barren / load**2)
            if search.done:
                break
        stride = 0 if search.done or size == most else 2 * stride + 1
