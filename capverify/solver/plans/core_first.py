"""Planning the priced cells first, and fitting the others around them."""

import random
from fractions import Fraction

from capverify.model.instance import Instance
from capverify.prices.states import state_graph
from capverify.prices.walk_program import Pricing, evaluate
from capverify.solver.board import TURN, Board, Reports, Spent, Waiting
from capverify.solver.plans.beam import plan_core
from capverify.solver.plans.descent import band_for, pursue, search_for
from capverify.solver.plans.local import Rules

_MAX_STATES = 300_000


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
        low, high = band_for(instance, target, board.plan, rng)
        evict, slide = rng.random() < rules.load / 12, rng.random() > rules.load / 30
        kind = search_for(rules, high - low + 1, evict, slide)
        if kind is None:
            yield Waiting()
            continue
        prices = board.cores[0] if rng.random() < 0.6 else rng.choice(board.cores)
        pricing = _widened(instance, prices, rng, effort)
        if pricing is None:
            yield Spent(TURN)
            continue
        width = int(rng.choice((30, 60, 150)) * effort**1.3)
        core, seconds = plan_core(instance, pricing, high - low, width, rng)
        seconds += 1e-7 * pricing.graph.waits.size + 1e-3
        effort = min(effort * 1.04, 10)
        if core is None:
            yield Spent(seconds)
            continue
        start = {v: [low + c for c in own] for v, own in core.items()}
        search = kind(rules, low, high, rng, start, core)
        search.unpaid += seconds
        yield from pursue(search, board, target, 2 * search.unpaid + TURN * effort)


def _widened(
    instance: Instance, prices: dict[int, Fraction], rng: random.Random, effort: float
) -> Pricing | None:
    """The core with a few busy neighbours at price 0, for which it must leave room."""
    cells, limit = list(prices), int(3_000 * effort)
    graph = state_graph(instance, cells, limit) or state_graph(instance, cells, _MAX_STATES)
    ties = {
        u: sum(instance.separation(u, v) * instance.demands[v] for v in prices)
        * instance.demands[u] ** 0.5
        * rng.lognormvariate(0, 0.3)
        for u in sorted({u for v in prices for u in instance.neighbours[v]} - set(prices))
    }
    for u in sorted(ties, key=lambda u: -ties[u])[: rng.choice((0, 2, 4, 8)) * (effort > 1.1)]:
        wider = state_graph(instance, [*cells, u], limit)
        if wider is None:
            break
        graph, cells = wider, [*cells, u]
    if graph is None:
        return None
    return evaluate(instance, graph, [prices.get(v, Fraction(0)) for v in cells])
