"""The loop of the beam search over waiting states."""

import numpy as np

from capverify.runtime.compiled import (
    Floats,
    Int32s2,
    Ints,
    Ints2,
    kernel,
)


@kernel
def beam(
    waits: Int32s2,
    after: Int32s2,
    to_go: Ints,
    facts: Ints2,
    trail: Int32s2,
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
    nodes: Ints2 = np.zeros((width, 4 + n), np.int64)
    children: Ints2 = np.zeros((width, 4 + n), np.int64)
    moves: Ints = np.zeros(width * n, np.int64)
    scores: Floats = np.zeros(width * n)
    slots: Ints2 = np.zeros((4 * width * n + 1, 3), np.int64)
    for i in range(n):
        nodes[0, 2] += facts[i, 0] * facts[i, 2]
        nodes[0, 4 + i] = facts[i, 0]
    alive, expanded = 1, 0
    for layer in range(len(trail)):
        count = 0
        share: float = 1 - (layer + 1) / len(trail)
        expanded += alive
        for j in range(alive):
            state = nodes[j, 0]
            uneven: float = 0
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
                noise: float = ((key ^ seed) * 0x2545F4914F6CDD1D >> 40 & 0xFFFF) / 0x10000
                ahead: float = nodes[j, 4 + i] - share * facts[i, 0]
                score: float = uneven - (2 * ahead - 1) / facts[i, 0]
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
        ranked: Ints = np.argsort(scores[:count])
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
