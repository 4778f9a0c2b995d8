"""Planning the priced cells first, and fitting the others around them."""

import random
from functools import partial

from capverify.model.instance import Instance
from capverify.prices.bands.fillings import Fillings
from capverify.prices.bands.program import Prices
from capverify.prices.states import StateGraph
from capverify.prices.walk_search import largest
from capverify.solver.board import TURN, Board, Reports, Spent, Waiting
from capverify.solver.plans.cores import Window, some_prices
from capverify.solver.plans.descent import band_for, pursue, search_for
from capverify.solver.plans.local import Rules

_MAX_STATES = 300_000
_PASSES = 20
"""About what it takes to find band prices anew, which makes the beam succeed far more often."""


def core_first(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Local search alone stalls where a tight core spreads its slack along the whole band."""
    rules = Rules(instance)
    effort = 1.0
    while True:
        if not board.cores:
            yield Waiting()
            continue
        target = board.floor
        if board.ceiling is not None and effort > 1.5:
            target = rng.choice((target, board.ceiling, rng.randint(target, board.ceiling)))
        low, high = band_for(instance, target, board.plan, rng, board.starts(target))
        evict, slide = rng.random() < rules.load / 12, rng.random() > rules.load / 30
        kind = search_for(rules, high - low + 1, evict, slide)
        if kind is None:
            yield Waiting()
            continue
        window = Window(rules.band, low, high)
        prices = some_prices(window, board, rng, 0.6)
        graph = _widened(window, prices, rng, effort)
        core = None
        if isinstance(graph, Fillings) and graph.seconds(high - low) * _PASSES < TURN * effort:
            core = yield from window.repriced(graph, prices, board)
        elif graph is not None:
            core = window.priced(graph, prices)
        if core is None or graph is None:
            yield Spent(TURN)
            continue
        start, seconds = core.beam(int(rng.choice((30, 60, 150)) * effort**1.3), rng)
        seconds += 1e-7 * graph.waits.size + 1e-3
        effort = min(effort * 1.04, 10)
        if start is None:
            yield Spent(seconds)
            continue
        search = kind(rules, low, high, rng, start, start)
        search.unpaid += seconds
        yield from pursue(search, board, target, 2 * search.unpaid + TURN * effort)


def _widened(
    window: Window, prices: Prices, rng: random.Random, effort: float
) -> StateGraph | Fillings | None:
    """The core with a few busy neighbours at price 0, for which it must leave room."""
    instance, cells, limit = window.band.instance, list(prices), int(3_000 * effort)
    graph = window.graph(cells, limit) or window.graph(cells, _MAX_STATES)
    ties = {
        u: sum(instance.separation(u, v) * instance.demands[v] for v in prices)
        * instance.demands[u] ** 0.5
        * rng.lognormvariate(0, 0.3)
        for u in sorted({u for v in prices for u in instance.neighbours[v]} - set(prices))
    }
    more = sorted(ties, key=lambda u: -ties[u])[: rng.choice((0, 2, 4, 8)) * (effort > 1.1)]
    return largest(partial(window.graph, limit=limit), cells, more) or graph
