"""Following every walk that the prices leave possible: a plan for a core, or a proof of none."""

import math
from dataclasses import dataclass

import numpy as np

from capverify.checker import walks as checked
from capverify.model.instance import Instance
from capverify.prices.walk_program import Pricing
from capverify.solver.plans import exhaustive_kernel


@dataclass(frozen=True)
class Exhaustion:
    """If `complete`, then `plan` is a narrowest one, or None because none is within the span."""

    complete: bool
    plan: dict[int, list[int]] | None
    seconds: float


def exhaust(instance: Instance, pricing: Pricing, span: int, limit: int) -> Exhaustion:
    """Run the checker's search on at most `limit` nodes."""
    graph, n = pricing.graph, len(pricing.prices)
    demands = [instance.demands[v] for v in graph.cells]
    places = [len(graph) * math.prod(w + 1 for w in demands[:i]) for i in range(n + 1)]
    slack = int((span - pricing.value) * pricing.scale)
    if max(places[-1], slack) >= checked.MAX_COUNTS:
        return Exhaustion(False, None, 0)
    limit = min(limit, checked.MAX_NODES, checked.MAX_STEPS // n)
    to_go = pricing.to_go
    losses = graph.waits.astype(np.int64) * pricing.scale - pricing.prices
    losses += to_go[graph.after] - to_go[:, None]
    nodes, slots = np.empty((limit, 3), np.int64), np.zeros(1 << (2 * limit).bit_length(), np.int32)
    node, count = exhaustive_kernel.follow(
        losses, graph.after, to_go, np.array(places), nodes, slots, slack
    )
    seconds = 1e-3 + count * (1e-7 + 1e-8 * n)
    if node < 0:
        return Exhaustion(node == exhaustive_kernel.NONE, None, seconds)
    order = []
    while node:
        node, i = divmod(int(nodes[node, exhaustive_kernel.PARENT]), n)
        order.append(i)
    return Exhaustion(True, graph.plan(order[::-1]), seconds)
