"""The loops that build the graph of waiting states, and find cheapest walks in it."""

from capverify.runtime.compiled import Int32s, Int32s2, Ints, Ints2, kernel


def _number(waits: Int32s2, slots: Int32s, new: Int32s, count: int) -> int:
    """The number of the state `new`, which is `count` if it is not known yet, or -1 if no room."""
    n, mask, key = len(new), len(slots) - 1, 0
    for x in range(n):
        key = (key + new[x]) * 0x2545F4914F6CDD1D
    slot = (key >> 30) & mask
    while slots[slot]:
        x = 0
        while x < n and waits[slots[slot] - 1, x] == new[x]:
            x += 1
        if x == n:
            break
        slot = (slot + 1) & mask
    if not slots[slot]:
        if count == len(waits):
            return -1
        for x in range(n):
            waits[count, x] = new[x]
        slots[slot] = count + 1
    return int(slots[slot]) - 1


@kernel
def explore(matrix: Int32s2, waits: Int32s2, after: Int32s2, slots: Int32s, new: Int32s) -> int:
    """Fill `waits` and `after` breadth first. Return the number of states, or 0 if too many.

    If `after` has a column more than there are cells, the steps are those of a filling: only a
    cell that need not wait has one (the others get -1), and the last goes on by one channel.
    """
    n, steps = len(matrix), after.shape[1]
    new[:] = 0
    state, count = 0, _number(waits, slots, new, 0) + 1
    while state < count:
        for v in range(steps):
            if v == n:
                for x in range(n):
                    new[x] = max(waits[state, x] - 1, 0)
            elif steps > n and waits[state, v]:
                after[state, v] = -1
                continue
            else:
                for x in range(n):
                    new[x] = max(waits[state, x] - waits[state, v], matrix[v, x])
            known = _number(waits, slots, new, count)
            if known < 0:
                return 0
            after[state, v] = known
            count += known == count
        state += 1
    return count


@kernel
def bellman_ford(
    waits: Int32s2,
    after: Int32s2,
    prices: Ints,
    scale: int,
    to_go: Ints,
    choice: Ints,
    mark: Ints,
    tallies: Ints2,
) -> tuple[int, int]:
    """Return how many negative cycles were tallied, and the sweeps that it took.

    A state has a `choice` once its `to_go` is negative. A cycle of choices has negative cost.
    """
    count, n = waits.shape
    sweeps, cycles, changed = 0, 0, True
    while changed and not cycles:
        sweeps += 1
        changed = False
        for state in range(count - 1, -1, -1):
            mark[state] = -1
            for v in range(n):
                cost = scale * waits[state, v] - prices[v] + to_go[after[state, v]]
                if cost < to_go[state]:
                    to_go[state], choice[state], changed = cost, v, True
        for root in range(count):
            state = root
            while to_go[state] < 0 and mark[state] < 0:
                mark[state] = root
                state = after[state, choice[state]]
            if mark[state] == root and cycles < len(tallies):
                while mark[state] == root:
                    mark[state] = count
                    tallies[cycles, choice[state]] += 1
                    tallies[cycles, n] += waits[state, choice[state]]
                    state = after[state, choice[state]]
                cycles += 1
    state = 0
    while not cycles and to_go[state] < 0:
        tallies[0, choice[state]] += 1
        tallies[0, n] += waits[state, choice[state]]
        state = after[state, choice[state]]
    return cycles, sweeps
