"""The loop that follows every walk within a slack."""

from capverify.runtime.compiled import Int32s, Int32s2, Ints, Ints2, kernel

_KEY, _LOSS, PARENT = range(3)
NONE, _TOO_MANY = -1, -2


@kernel
def follow(
    losses: Ints2,
    after: Int32s2,
    to_go: Ints,
    places: Ints,
    nodes: Ints2,
    slots: Int32s,
    slack: int,
) -> tuple[int, int]:
    """Return the best last node, or NONE or _TOO_MANY, and how many nodes there were.

    Nodes are visited layer by layer, so each has its least loss by the time it is extended.
    """
    states, n = losses.shape
    nodes[0, _KEY], nodes[0, _LOSS] = places[n] - states, 0
    node, count, best, least, mask = 0, 1, NONE, slack + 1, len(slots) - 1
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
                nodes[slots[slot], _LOSS], nodes[slots[slot], PARENT] = total, node * n + v
        node += 1
    return best, count
