"""The loop that follows fillings up a band, keeping those that can still meet the demands."""

import numpy as np

from capverify.runtime.compiled import Bytes2, Floats, Floats2, Int32s, Int32s2, Ints, Ints2, kernel

NONE, UNDECIDED = -1, -2
_STATE, _WORTH, _KEY, _PARENT, _PLACED, _LEFT, _OPEN = range(7)
_WANTED, _PRICE, _HASH, _BIT = range(4)


def _place(
    after: Int32s2, best: Int32s, facts: Ints2, nodes: Ints2, count: int, v: int, prune: bool
) -> int:
    """Add the nodes that place cell v, and return the new count."""
    for j in range(count):
        to, worth = after[nodes[j, _STATE], v], nodes[j, _WORTH] - facts[v, _PRICE]
        if to < 0 or not nodes[j, _OPEN + v] or (prune and worth > best[to]):
            continue
        if count == len(nodes):
            break
        for x in range(nodes.shape[1]):
            nodes[count, x] = nodes[j, x]
        nodes[count, _STATE], nodes[count, _WORTH] = to, worth
        nodes[count, _KEY] += facts[v, _HASH]
        nodes[count, _PLACED] += facts[v, _BIT]
        nodes[count, _LEFT] -= 1
        nodes[count, _OPEN + v] -= 1
        count += 1
    return count


def _go_on(after: Int32s2, best: Int32s, nodes: Ints2, count: int, slots: Ints, alive: Ints) -> int:
    """Move the nodes on by a channel, and list in `alive` those that are solvent, each once."""
    size, kept = 2, 0
    while size < 2 * count:
        size *= 2
    for slot in range(size):
        slots[slot] = 0
    for j in range(count):
        to = after[nodes[j, _STATE], after.shape[1] - 1]
        nodes[j, _STATE] = to
        if nodes[j, _WORTH] <= best[to]:
            key = (nodes[j, _KEY] + to * 0x2545F4914F6CDD1D) * 0x1E3779B97F4A7C15 | 1
            slot = key >> 30 & size - 1
            while slots[slot] and slots[slot] != key:
                slot = slot + 1 & size - 1
            if not slots[slot]:
                slots[slot], alive[kept] = key, j
                kept += 1
    return kept


@kernel
def serve(
    after: Int32s2,
    waits: Int32s2,
    table: Int32s2,
    usable: Bytes2,
    facts: Ints2,
    pace: Floats2,
    room: Int32s2,
    trail: Ints2,
    beam: int,
    thrift: float,
    seed: int,
) -> tuple[int, int]:
    """Return the entry of `trail` that meets all demands, or NONE or UNDECIDED, and the nodes made.

    `facts[v]` is (channels wanted, price, hash key, bit). An entry of `trail` is its parent and the
    bits of the cells placed on its channel. With a `beam` of 0 this is the checker's search.
    Otherwise that many nodes go on from each channel a: those with most to spare, and whose open
    demands are nearest to pace[a]. Cell v alone can take room[v, a] channels from a up.
    """
    n, width = usable.shape
    size = 10 * beam + 200 if beam else len(trail) // 2
    nodes: Ints2 = np.empty((size, _OPEN + n), np.int64)
    kept: Ints2 = np.empty((size, _OPEN + n), np.int64)
    slots: Ints = np.empty(4 * size, np.int64)
    alive: Ints = np.empty(size, np.int64)
    scores: Floats = np.empty(size)
    nodes[0, :] = 0
    for v in range(n):
        nodes[0, _WORTH] += facts[v, _WANTED] * facts[v, _PRICE]
        nodes[0, _LEFT] += facts[v, _WANTED]
        nodes[0, _OPEN + v] = facts[v, _WANTED]
    evenness: float = nodes[0, _LEFT] / n
    count, entries, made = 1, 1, 0
    for a in range(width):
        for v in range(n):
            if usable[v, a]:
                count = _place(after, table[a], facts, nodes, count, v, beam > 0)
        made += count
        if not beam and (count == size or made > 4 * len(trail)):
            return UNDECIDED, made
        count = _go_on(after, table[a + 1], nodes, count, slots, alive)
        if beam:
            fit = 0
            for k in range(count):
                j = alive[k]
                state, dead = nodes[j, _STATE], False
                uneven: float = 0
                for v in range(n):
                    left = nodes[j, _OPEN + v]
                    dead |= left > room[v, min(a + 1 + waits[state, v], width)]
                    uneven += (left - pace[a + 1, v]) ** 2 / (facts[v, _WANTED] + 0.01)
                luck = ((nodes[j, _KEY] + state ^ seed) * 0x2545F4914F6CDD1D) >> 40 & 0xFFFF
                spare = table[a + 1, state] - nodes[j, _WORTH]
                scores[fit], alive[fit] = evenness * uneven - thrift * spare + 3e-6 * luck, j
                fit += not dead
            count = min(fit, beam)
            if fit > beam:
                ranked: Ints = np.argsort(scores[:fit], kind="stable")
                for k in range(count):
                    slots[k] = alive[ranked[k]]
                alive[:count] = slots[:count]
        if not count:
            break
        if entries + count > len(trail):
            return UNDECIDED, made
        for k in range(count):
            j = alive[k]
            trail[entries, 0], trail[entries, 1] = nodes[j, _PARENT], nodes[j, _PLACED]
            if not nodes[j, _LEFT]:
                return entries, made
            for x in range(_OPEN + n):
                kept[k, x] = nodes[j, x]
            kept[k, _PARENT], kept[k, _PLACED] = entries, 0
            entries += 1
        nodes, kept = kept, nodes
    return UNDECIDED if beam else NONE, made
