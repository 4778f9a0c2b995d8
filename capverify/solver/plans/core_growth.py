"""Growing a core by the cells that its plans leave no room for, until one side wins.

Each round prices the core anew. Either the core has no plan within the target, which raises the
bound, or its plan is extended to the network, which gives a plan or names the cells to add.
"""

import random
from collections.abc import Generator

from capverify.model.instance import Instance
from capverify.prices.bands.program import Prices
from capverify.solver.board import TURN, Board, Found, Report, Reports, Spent, Waiting
from capverify.solver.plans.cores import Core, Partial, Window, some_prices
from capverify.solver.plans.descent import band_for, pursue, search_for
from capverify.solver.plans.local import Rules

_MAX_EFFORT = 12
_SECONDS_PER_STEP = 4e-9


def grow_cores(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Start again and again from the priced cells, allowing a little more work each time."""
    rules = Rules(instance)
    effort = 1.0
    cells: list[int] = []
    while True:
        if not board.cores:
            yield Waiting()
            continue
        known, target = (board.lower, len(board.excluded)), board.floor
        if board.ceiling is not None:
            target = rng.choice((target, board.ceiling, rng.randint(target, board.ceiling)))
        window = Window(
            rules.band, *band_for(instance, target, board.plan, rng, board.starts(target))
        )
        prices = some_prices(window, board, rng, 0.5)
        cells = cells or list(prices)
        yield from _grow(rules, board, rng, window, cells, prices, target, effort)
        yield Spent(0)
        if known == (board.lower, len(board.excluded)):
            cells, effort = [], min(effort * 1.15, _MAX_EFFORT)


def _grow(
    rules: Rules,
    board: Board,
    rng: random.Random,
    window: Window,
    cells: list[int],
    prices: Prices,
    target: int,
    effort: float,
) -> Reports:
    instance, low, high = rules.instance, window.low, window.high
    while low <= high and board.wants(target):
        limit = int(8_000 * effort)
        graph = window.graph(sorted(cells), limit)
        yield Spent(len(cells) ** 2 * len(graph or range(limit)) * _SECONDS_PER_STEP)
        core = None if graph is None else (yield from window.repriced(graph, prices, board))
        if core is None or not board.wants(target):
            return
        start, prices = (yield from _plan(core, board, rng, effort)), core.prices
        if start is None:
            return
        outside = sorted(set(range(len(instance.cells))).difference(cells))
        if not outside and rules.band.holds_presets(low, high):
            yield Found([start[v] for v in range(len(start))])
            return
        evict, slide = rng.random() < rules.load / 15, rng.random() > rules.load / 30
        if kind := search_for(rules, high - low + 1, evict, slide):
            search = kind(rules, low, high, rng, start, start)
            yield from pursue(search, board, target, search.unpaid + TURN * effort**0.5)
            outside.sort(key=lambda v: -search.blame[v])
        if not outside:
            return
        cells += outside[: rng.choice((1, 1, 2))]


def _plan(
    core: Core, board: Board, rng: random.Random, effort: float
) -> Generator[Report, None, Partial | None]:
    """A plan for the core by a narrow beam, an exhaustive search or a wide beam."""
    plan, seconds = core.beam(int(100 * effort), rng)
    if plan is None:
        found = yield from core.exhaust(int(200_000 * effort), board, rng)
        if found is True:
            plan, more = core.beam(int(1_000 * effort), rng)
            seconds += more
        elif found:
            plan = found
    yield Spent(seconds)
    return plan
