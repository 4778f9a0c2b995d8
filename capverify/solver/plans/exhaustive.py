"""Following every walk that the prices leave possible: a plan for a core, or a proof of none."""

import math
from dataclasses import dataclass

import numpy as np

from capverify.checker import walks as checked
from capverify.model.instance import Instance
from capverify.prices.walk_program import Pricing
from capverify.runtime.compiled import Int32s, Ints, kernel

_KEY, _LOSS, _PARENT = range(3)
_NONE, _TOO_MANY = -1, -2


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
    node, count = _follow(losses, graph.after, to_go, np.array(places), nodes, slots, slack)
    seconds = 1e-3 + count * (1e-7 + 1e-8 * n)
    if node < 0:
        return Exhaustion(node == _NONE, None, seconds)
    order = []
    while node:
        node, i = divmod(int(nodes[node, _PARENT]), n)
        order.append(i)
    return Exhaustion(True, graph.plan(order[::-1]), seconds)


@kernel("i8[:, ::1], i4[:, ::1], i8[::1], i8[::1], i8[:, ::1], i4[::1], i8")
def _follow(
    losses: Ints, after: Int32s, to_go: Ints, places: Ints, nodes: Ints, slots: Int32s, slack: int
) -> tuple[int, int]:
    """Return the best last node, or _NONE or _TOO_MANY, and how many nodes there were.

    Nodes are visited layer by layer, so each has its least loss by the time it is extended.
    """
    states, n = losses.shape
    nodes[0, _KEY], nodes[0, _LOSS] = places[n] - states, 0
    node, count, best, least, mask = 0, 1, _NONE, slack + 1, len(slots) - 1
    while node < count:
        key, loss = nodes[node, _KEY], nodes[node, _LOSS]
        state = key % states
        if key == state and loss - to_go[state] < least:
            best, least = node, loss - to_go[state]
        for v in range(n):
            total = loss + losses[state, v]
            if total > slack or key % places[v + 1] < places[v]:
                continue
            child = key - state - places[v] + after[state, v]
            slot = (child * 0x2545F4914F6CDD1D >> 30) & mask
            while slots[slot] and nodes[slots[slot], _KEY] != child:
                slot = (slot + 1) & mask
            if not slots[slot]:
                if count == len(nodes):
                    return _TOO_MANY, count
                slots[slot] = count
                nodes[count, _KEY], nodes[count, _LOSS] = child, total + 1
                count += 1
            if total < nodes[slots[slot], _LOSS]:
                nodes[slots[slot], _LOSS], nodes[slots[slot], _PARENT] = total, node * n + v
        node += 1
    return best, count
