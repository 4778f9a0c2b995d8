"""The moves of the sliding search. `sliding` describes the method."""

from capverify.runtime.compiled import Int16, Int16s, Int16s2, Int32s2, Ints, Ints2, kernel

_NEVER = 1 << 60


def _windows(
    gaps: Int16s2, nearest: Int16s2, entries: Int32s2, count: int, ready: Int16s, span: int
) -> None:
    """Row 0 of `entries` is the sequence. Put the earliest channels in row 1, the latest in 2.

    nearest[v, c] is the first place from c up that cell v can take. The same follows for the band
    seen from above. With no rows, every place can be taken.
    """
    for row in range(1, 3):
        ready[:] = 0
        for k in range(count):
            i = k if row == 1 else count - 1 - k
            v = entries[0, i]
            here: Int16 = ready[v]
            if len(nearest):
                here = nearest[v + (row - 1) * len(gaps), here]
            entries[row, i] = here if row == 1 else span - here
            for u in range(len(ready)):
                reach: Int16 = here + gaps[v, u]
                ready[u] = max(ready[u], reach)


def _file(entries: Int32s2, count: int, v: int, key: int) -> None:
    """Add a cell to the first `count` entries, which row 1 keeps sorted by key."""
    while count and entries[1, count - 1] > key:
        entries[0, count], entries[1, count] = entries[0, count - 1], entries[1, count - 1]
        count -= 1
    entries[0, count], entries[1, count] = v, key


@kernel
def insert(
    gaps: Int16s2,
    nearest: Int16s2,
    entries: Int32s2,
    missing: Ints,
    weights: Ints,
    tabu: Ints2,
    ready: Int16s,
    costs: Ints,
    move: int,
    last: int,
    tenure: int,
    seed: int,
) -> int:
    """Move until no cell is short or the count of moves reaches `last`, and return that count."""
    cells, width = tabu.shape
    total, state = entries.shape[1], seed
    count = total
    for v in range(cells):
        count -= missing[v]
    while True:
        _windows(gaps, nearest, entries, count, ready, width - 1)
        if count == total or move == last:
            return move
        move += 1
        state = state * 6364136223846793005 + 1442695040888963407
        luck = state >> 20 & 0xFFFFFFFFFFF
        v, most, pivot = 0, 0, (luck >> 24) % cells
        for u in range(cells):
            if missing[u] and (weights[u] > most or (weights[u] == most and u <= pivot)):
                v, most = u, weights[u]
        costs[:] = 0
        for i in range(count):
            u = entries[0, i]
            begin, end = max(entries[2, i] - gaps[v, u] + 1, 0), entries[1, i] + gaps[v, u]
            if begin < end:
                costs[begin] += weights[u]
                costs[min(end, width)] -= weights[u]
        cost, least, ties = 0, _NEVER, 0
        for x in range(width):
            cost += costs[x]
            costs[x] = _NEVER if cost and tabu[v, x] > move else cost
            if len(nearest) and nearest[v, x] != x:
                costs[x] = _NEVER + 1
            if costs[x] < least:
                least, ties = costs[x], 0
            ties += costs[x] == least
        x, skip = -1, (luck & 0xFFFFF) % ties
        while skip >= 0:
            x += 1
            skip -= costs[x] == least
        kept = 0
        for i in range(count):
            u, earliest, latest = entries[0, i], entries[1, i], entries[2, i]
            if latest - gaps[v, u] < x < earliest + gaps[v, u]:
                missing[u] += 1
                for channel in range(earliest, latest + 1):
                    tabu[u, channel] = move + 2 + ((luck >> 20) + i) % tenure
            else:
                _file(entries, kept, u, earliest + latest)
                kept += 1
        _file(entries, kept, v, 2 * x)
        count = kept + 1
        missing[v] -= 1
        weights[v] += least > 0
