"""Planning priced cells alone, by beam search over their waiting states."""

import random

import numpy as np

from capverify.model.instance import Instance
from capverify.prices.walk_program import Pricing
from capverify.runtime.compiled import Int32s, Ints, kernel

_MAX_ENTRIES = 8_000_000


def plan_core(
    instance: Instance, pricing: Pricing, span: int, width: int, rng: random.Random
) -> tuple[dict[int, list[int]] | None, float]:
    """Channels from 0 to `span` for the pricing's cells if the beam finds them, and its seconds."""
    graph = pricing.graph
    n = len(graph.cells)
    facts = np.array(
        [
            [instance.demands[v], instance.cosite[v], price, rng.getrandbits(62)]
            for v, price in zip(graph.cells, pricing.prices, strict=True)
        ]
    )
    total = int(facts[:, 0].sum())
    width = max(1, min(width, _MAX_ENTRIES // max(total, n * n)))
    trail = np.empty((total, width), np.int32)
    expanded = _beam(
        graph.waits,
        graph.after,
        pricing.to_go,
        facts,
        trail,
        pricing.scale,
        span,
        rng.choice((1.0, 10.0, 300.0)),
        rng.getrandbits(62),
    )
    seconds = 1e-4 + abs(expanded) * n * 4e-8
    if expanded < 0:
        return None, seconds
    order, node = [], 0
    for layer in trail[::-1]:
        node, i = divmod(int(layer[node]), n)
        order.append(i)
    return graph.plan(reversed(order)), seconds


@kernel("i4[:, ::1], i4[:, ::1], i8[::1], i8[:, ::1], i4[:, ::1], i8, i8, f8, i8")
def _beam(
    waits: Int32s,
    after: Int32s,
    to_go: Ints,
    facts: Ints,
    trail: Int32s,
    scale: int,
    span: int,
    thrift: float,
    seed: int,
) -> int:
    """Return the number of walks extended, negated if none reached the end.

    `facts[i]` is (demand, co-site separation, price, hash key). A node is (state, channel, worth
    of the open demand, key, open demands...). A walk is dead once the prices, or one cell's
    co-site chain, show it cannot end by `span`. The others are ranked by that estimate and by how
    evenly they have served the cells. `trail[k, j]` is parent × n + cell.
    """
    n, width = len(facts), trail.shape[1]
    nodes, children = np.zeros((width, 4 + n), np.int64), np.zeros((width, 4 + n), np.int64)
    moves, scores = np.zeros(width * n, np.int64), np.zeros(width * n)
    slots = np.zeros((4 * width * n + 1, 3), np.int64)
    for i in range(n):
        nodes[0, 2] += facts[i, 0] * facts[i, 2]
        nodes[0, 4 + i] = facts[i, 0]
    alive, expanded = 1, 0
    for layer in range(len(trail)):
        count, share = 0, 1 - (layer + 1) / len(trail)
        expanded += alive
        for j in range(alive):
            state, uneven = nodes[j, 0], 0.0
            for i in range(n):
                uneven += (nodes[j, 4 + i] - share * facts[i, 0]) ** 2 / facts[i, 0]
            for i in range(n):
                channel, to = nodes[j, 1] + waits[state, i], after[state, i]
                estimate = scale * channel + nodes[j, 2] - facts[i, 2] + to_go[to]
                dead = nodes[j, 4 + i] == 0 or estimate > scale * span or channel > span
                x = 0
                while x < n and not dead:
                    left = nodes[j, 4 + x] - (x == i)
                    dead = left > 0 and channel + waits[to, x] + (left - 1) * facts[x, 1] > span
                    x += 1
                if dead:
                    continue
                key = (nodes[j, 3] + facts[i, 3] + to * 0x2545F4914F6CDD1D) * 0x1E3779B97F4A7C15
                noise = ((key ^ seed) * 0x2545F4914F6CDD1D >> 40 & 0xFFFF) / 0x10000
                score = uneven - (2 * (nodes[j, 4 + i] - share * facts[i, 0]) - 1) / facts[i, 0]
                score = score * len(trail) / n + thrift * estimate / scale + 0.2 * noise
                slot = (key >> 20 & 0x7FFFFFFFFF) % len(slots)
                if slots[slot, 0] != layer + 1 or slots[slot, 1] != key:
                    slots[slot, 0], slots[slot, 1], slots[slot, 2] = layer + 1, key, count
                    count += 1
                elif scores[slots[slot, 2]] <= score:
                    continue
                moves[slots[slot, 2]], scores[slots[slot, 2]] = j * n + i, score
        if not count:
            return -expanded
        alive = min(count, width)
        ranked = np.argsort(scores[:count])
        for k in range(alive):
            trail[layer, k] = moves[ranked[k]]
            j, i = moves[ranked[k]] // n, moves[ranked[k]] % n
            for x in range(4 + n):
                children[k, x] = nodes[j, x]
            children[k, 0] = after[nodes[j, 0], i]
            children[k, 1] += waits[nodes[j, 0], i]
            children[k, 2] -= facts[i, 2]
            children[k, 3] += facts[i, 3]
            children[k, 4 + i] -= 1
        nodes, children = children, nodes
    return expanded
