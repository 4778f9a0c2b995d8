"""The moves of the eviction search. `eviction` describes its tables."""

from capverify.runtime.compiled import Int32, Int32s2, Ints, Ints2, kernel

NEVER = 2**31 - 1
MAX_WEIGHT = 2**12
_TENURE = 3
_MOVES_PER_RAISE = 8
_CELL, _GAP = range(2)
"""Columns of `edges`, as in `local_kernel`."""


def _spread(starts: Ints, edges: Ints2, cost: Int32s2, v: int, c: int, weight: int) -> None:
    for e in range(starts[v], starts[v + 1]):
        u, gap = edges[e, _CELL], edges[e, _GAP]
        for b in range(max(0, c - gap + 1), min(cost.shape[1], c + gap)):
            cost[u, b] += weight


@kernel
def reweigh(
    starts: Ints,
    edges: Ints2,
    held: Int32s2,
    cost: Int32s2,
    tabu: Int32s2,
    weights: Ints,
    missing: Ints,
) -> None:
    """Give the held channels their cells' weights, and drop those that conflict with others."""
    for v in range(len(held)):
        for c in range(held.shape[1]):
            if held[v, c]:
                held[v, c] = 0
                if missing[v] and not cost[v, c] and not tabu[v, c]:
                    held[v, c], tabu[v, c] = weights[v], NEVER
                    missing[v] -= 1
                    _spread(starts, edges, cost, v, c, weights[v])


@kernel
def serve(
    starts: Ints,
    edges: Ints2,
    held: Int32s2,
    cost: Int32s2,
    tabu: Int32s2,
    weights: Ints,
    missing: Ints,
    short: Ints,
    seed: int,
    moves: int,
) -> int:
    """Make up to `moves` moves, and return how many. `short` lists a cell per missing channel."""
    width, count, move, state = held.shape[1], 0, 0, seed
    for v in range(len(held)):
        for _ in range(missing[v]):
            short[count] = v
            count += 1
    while count and move < moves:
        move += 1
        state = state * 6364136223846793005 + 1442695040888963407
        luck = state >> 20 & 0xFFFFFFFFFFF
        pick = (luck >> 22) % count
        v = short[pick]
        least: Int32 = NEVER
        now: Int32 = move
        for c in range(width):
            price: Int32 = cost[v, c]
            price = NEVER if tabu[v, c] > now else price
            least = min(least, price)
        if least == NEVER:
            continue
        c = (luck & 0x3FFFFF) % width
        while cost[v, c] != least or tabu[v, c] > move:
            c = c + 1 if c + 1 < width else 0
        count -= 1
        short[pick] = short[count]
        missing[v] -= 1
        for e in range(starts[v], starts[v + 1]):
            if not cost[v, c]:
                break
            u, gap = edges[e, _CELL], edges[e, _GAP]
            for b in range(max(0, c - gap + 1), min(width, c + gap)):
                if held[u, b]:
                    _spread(starts, edges, cost, u, b, -held[u, b])
                    held[u, b], tabu[u, b] = 0, move + 2 + (luck >> 8) % _TENURE
                    missing[u] += 1
                    short[count] = u
                    count += 1
        held[v, c], tabu[v, c] = weights[v], NEVER
        _spread(starts, edges, cost, v, c, weights[v])
        if least and count and (luck >> 4) % _MOVES_PER_RAISE == 0:
            u = short[(luck >> 12) % count]
            weights[u] = min(weights[u] + 1, MAX_WEIGHT)
    return move
