"""Growing a core by the cells that its plans leave no room for, until one side wins.

Each round prices the core anew. Either the core has no plan within the target, which raises the
bound, or its plan is extended to the network, which gives a plan or names the cells to add.
"""

import math
import random
from collections.abc import Generator

from capverify.model.instance import Instance
from capverify.prices.states import state_graph
from capverify.prices.walk_program import Pricing, best_pricing, without_free_cells
from capverify.solver.board import TURN, Board, Found, Proof, Report, Reports, Spent, Waiting
from capverify.solver.plans.beam import plan_core
from capverify.solver.plans.descent import band_for, pursue, search_for
from capverify.solver.plans.exhaustive import exhaust
from capverify.solver.plans.local import Rules

_MAX_EFFORT = 12
_MAX_COUNTS = 10**9
"""With more combinations of open demands than this, an exhaustive search hardly ever ends."""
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
        lower, target = board.lower, board.floor
        if board.ceiling is not None:
            target = rng.choice((target, board.ceiling, rng.randint(target, board.ceiling)))
        cells = cells or list(board.cores[0] if rng.random() < 0.5 else rng.choice(board.cores))
        yield from _grow(rules, board, rng, cells, target, effort)
        if board.lower == lower:
            cells, effort = [], min(effort * 1.15, _MAX_EFFORT)


def _grow(
    rules: Rules, board: Board, rng: random.Random, cells: list[int], target: int, effort: float
) -> Reports:
    instance = rules.instance
    while board.wants(target):
        limit = int(8_000 * effort)
        graph = state_graph(instance, sorted(cells), limit)
        pricing, steps = best_pricing(instance, graph) if graph else (None, 0)
        yield Spent((steps + len(cells) ** 2 * len(graph or range(limit))) * _SECONDS_PER_STEP)
        if pricing is None:
            return
        if pricing.bound > board.lower:
            yield Proof(without_free_cells(instance, pricing).proof())
            yield Spent(0)
        if not board.wants(target):
            return
        core = yield from _plan(instance, pricing, target, rng, effort)
        if core is None:
            return
        low, high = band_for(instance, target, board.plan, rng)
        outside = sorted(set(range(len(instance.cells))).difference(cells))
        if not outside and not instance.constrained:
            yield Found([core[v] for v in range(len(core))])
            yield Spent(0)
            return
        evict, slide = rng.random() < rules.load / 15, rng.random() > rules.load / 30
        if kind := search_for(rules, high - low + 1, evict, slide):
            start = {v: [low + c for c in own] for v, own in core.items()}
            search = kind(rules, low, high, rng, start, core)
            yield from pursue(search, board, target, search.unpaid + TURN * effort**0.5)
            outside.sort(key=lambda v: -search.blame[v])
        if not outside:
            return
        cells += outside[: rng.choice((1, 1, 2))]


def _plan(
    instance: Instance, pricing: Pricing, target: int, rng: random.Random, effort: float
) -> Generator[Report, None, dict[int, list[int]] | None]:
    """A plan for the core by a narrow beam, an exhaustive search or a wide beam."""
    plan, seconds = plan_core(instance, pricing, target, int(100 * effort), rng)
    counts = math.prod(instance.demands[v] + 1 for v in pricing.graph.cells)
    if plan is None and counts < _MAX_COUNTS:
        found = exhaust(instance, pricing, target, int(200_000 * effort))
        plan, seconds = found.plan, seconds + found.seconds
        if found.complete and plan is None:
            yield Proof(pricing.proof() | {"search": target})
            yield Spent(seconds)
            return None
    if plan is None:
        plan, more = plan_core(instance, pricing, target, int(1_000 * effort), rng)
        seconds += more
    yield Spent(seconds)
    return plan
