"""The moves of the search for a whole cover. `cover` describes the method.

Set s holds the cells `members[first[s]:first[s + 1]]`, and cell v lies in the sets
`homes[start[v]:start[v + 1]]`. `short[v]` is v's demand less the chosen sets that hold it.
"""

from capverify.runtime.compiled import Int32s, Ints, kernel

_NEVER = 1 << 62


def _worth(first: Ints, members: Int32s, values: Ints, s: int) -> int:
    total = 0
    for i in range(first[s], first[s + 1]):
        total += values[members[i]]
    return total


@kernel
def swap(
    first: Ints,
    members: Int32s,
    start: Ints,
    homes: Int32s,
    chosen: Ints,
    short: Ints,
    weights: Ints,
    moved: Ints,
    values: Ints,
    move: int,
    work: int,
    seed: int,
) -> int:
    """Exchange chosen sets until no cell is short or the work is done. Return the move count."""
    n, state = len(short), seed
    while work > 0:
        state = state * 6364136223846793005 + 1442695040888963407
        luck = state >> 20 & 0xFFFFFFFFFFF
        lacking = 0
        for v in range(n):
            weights[v] += short[v] > 0
            values[v] = weights[v] if short[v] >= 0 else 0
            lacking += short[v] > 0
        if not lacking:
            break
        move += 1
        least, place = _NEVER, luck % len(chosen)
        for i in range(len(chosen)):
            s = chosen[i]
            loss = _worth(first, members, values, s)
            older = moved[s] < moved[chosen[place]]
            if (loss < least or (loss == least and older)) and moved[s] < move - 1:
                least, place = loss, i
        s = chosen[place]
        moved[s] = move
        for i in range(first[s], first[s + 1]):
            short[members[i]] += 1
            lacking += short[members[i]] == 1
        skip, cell = (luck >> 16) % lacking, 0
        for v in range(n):
            values[v] = weights[v] if short[v] > 0 else 0
            if short[v] > 0:
                cell = v if skip == 0 else cell
                skip -= 1
        most, best = -1, homes[start[cell]]
        for i in range(start[cell], start[cell + 1]):
            s = homes[i]
            gain = _worth(first, members, values, s)
            older = moved[s] < moved[best]
            if (gain > most or (gain == most and older)) and moved[s] < move - (luck >> 8) % 3:
                most, best = gain, s
        chosen[place], moved[best] = best, move
        for i in range(first[best], first[best + 1]):
            short[members[i]] -= 1
        work -= n + (len(chosen) + start[cell + 1] - start[cell]) * (3 + len(members) // len(moved))
    return move
