"""The inner loop of local search: move one channel at a time, and weigh the rules that stay broken.

A *call* is one demanded channel. Cell v's calls are first[v] to first[v + 1], and at[t] is the
place of call t in the band, or -1. `edges[starts[v]:starts[v + 1]]` lists the rules that bind v,
its co-site one included, as rows (cell, gap, column, mirror): a gap g > 0 is a separation and
g ≤ 0 the exact distance -g. The rule between call t and that cell's j-th call has the weight
weights[row + column + j], and `mirror` is the column of the same rule seen from the other cell.
`calls[t]` is (cell, row, mask), and t may take place c if masks[mask, c].

A broken separation costs its weight × (flat + the channels by which it falls short). The second
term lets channels slide towards slack that lies elsewhere in the band.
"""

from capverify.runtime.compiled import Bytes, Bytes2, Int32s, Int32s2, Ints, Ints2, kernel

_NEVER = 1 << 60
CELL, GAP, COLUMN, MIRROR = range(4)


def _broken(a: int, b: int, gap: int) -> bool:
    return abs(a - b) < gap if gap > 0 else abs(a - b) != -gap


def _best_place(
    first: Ints,
    edges: Ints2,
    at: Int32s,
    weights: Int32s,
    allowed: Bytes,
    bends: Ints,
    t: int,
    flat: int,
    luck: int,
) -> tuple[int, int]:
    """The cheapest other place for call t, and what moving there gains.

    The cost is piecewise linear in the place, so it is summed up from its second differences.
    """
    width = len(allowed)
    pad = (len(bends) - width) // 2 - 1
    bends[:] = 0
    for e in range(len(edges)):
        gap, low, high = edges[e, GAP], first[edges[e, CELL]], first[edges[e, CELL] + 1]
        column = edges[e, COLUMN] - low
        for s in range(low, high):
            p = at[s]
            if p < 0 or s == t:
                continue
            p += pad
            weight = weights[column + s]
            step = weight * flat
            if gap > 0:
                bends[p - gap + 1] += step + weight
                bends[p - gap + 2] -= step
                bends[p + 1] -= 2 * weight
                bends[p + gap] -= step
                bends[p + gap + 1] += step + weight
            else:
                for side in range(2 if gap else 1):
                    partner = p - gap if side else p + gap
                    bends[partner] -= 2 * step
                    bends[partner + 1] += 4 * step
                    bends[partner + 2] -= 2 * step
    slope = cost = current = 0
    for i in range(pad):
        slope += bends[i]
        cost += slope
    least, place, here, pivot = _NEVER, -1, at[t], luck % width
    for c in range(width):
        slope += bends[c + pad]
        cost += slope
        if c == here:
            current = cost
        elif cost <= least and allowed[c] and (cost < least or c <= pivot):
            least, place = cost, c
    return place, current - least


def _recount(first: Ints, edges: Ints2, at: Int32s, troubles: Int32s2, t: int, place: int) -> None:
    """Move call t, and update each call's number of broken rules.

    troubles[0] holds those numbers, troubles[1] lists the calls that have any, troubles[2] says
    where in that list a call stands, and the last entry of troubles[1] is the list's length.
    """
    old, at[t] = at[t], place
    for e in range(len(edges)):
        gap = edges[e, GAP]
        for s in range(first[edges[e, CELL]], first[edges[e, CELL] + 1]):
            p = at[s]
            change = int(_broken(place, p, gap)) - int(old >= 0 and _broken(old, p, gap))
            if change and p >= 0 and s != t:
                for side in range(2):
                    call = s if side else t
                    troubles[0, call] += change
                    if troubles[0, call] == 0:
                        troubles[1, len(at)] -= 1
                        last = troubles[1, troubles[1, len(at)]]
                        troubles[1, troubles[2, call]] = last
                        troubles[2, last] = troubles[2, call]
                    elif troubles[0, call] == change:
                        troubles[1, troubles[1, len(at)]] = call
                        troubles[2, call] = troubles[1, len(at)]
                        troubles[1, len(at)] += 1


@kernel
def settle(
    first: Ints,
    starts: Ints,
    edges: Ints2,
    calls: Ints2,
    masks: Bytes2,
    at: Int32s,
    weights: Int32s,
    troubles: Int32s2,
    bends: Ints,
    wishes: Ints2,
    flat: int,
    seed: int,
) -> None:
    """Place each (call, place) of `wishes`: there if that is allowed, else where it costs least."""
    for i in range(len(wishes)):
        t, place = wishes[i, 0], wishes[i, 1]
        own: Ints2 = edges[starts[calls[t, 0]] : starts[calls[t, 0] + 1]]
        allowed: Bytes = masks[calls[t, 2]]
        if place < 0 or not allowed[place]:
            luck = (seed + i) * 2654435761 & 0x3FFFFFFF
            place, _ = _best_place(
                first, own, at, weights[calls[t, 1] :], allowed, bends, t, flat, luck
            )
        _recount(first, own, at, troubles, t, place)


@kernel
def improve(
    first: Ints,
    starts: Ints,
    edges: Ints2,
    calls: Ints2,
    masks: Bytes2,
    at: Int32s,
    weights: Int32s,
    troubles: Int32s2,
    bends: Ints,
    rests: Ints,
    blame: Ints,
    flat: int,
    seed: int,
    raises: int,
    tenure: int,
) -> int:
    """Mend broken rules until none is left or `raises` weights were raised. Return the steps.

    A step takes a broken rule and moves the better of its two calls, or else raises its weight.
    A call that has moved rests until step rests[t].
    """
    step, state = 0, seed
    rests[:] = 0
    while troubles[1, len(at)] and raises:
        step += 1
        state = state * 6364136223846793005 + 1442695040888963407
        luck = state >> 20 & 0xFFFFFFFFFFF
        t = troubles[1, (luck >> 22) % troubles[1, len(at)]]
        v = calls[t, 0]
        skip, e, s = (luck >> 12) % troubles[0, t], starts[v] - 1, t
        while skip >= 0:
            e += 1
            for s in range(first[edges[e, CELL]], first[edges[e, CELL] + 1]):
                if _broken(at[t], at[s], edges[e, GAP]) and s != t:
                    skip -= 1
                    if skip < 0:
                        break
        gain, mover, target = -_NEVER, -1, -1
        for side in range(2):
            call = s if side else t
            if rests[call] <= step:
                own: Ints2 = edges[starts[calls[call, 0]] : starts[calls[call, 0] + 1]]
                place, gained = _best_place(
                    first, own, at, weights[calls[call, 1] :], masks[calls[call, 2]], bends,
                    call, flat, luck,
                )  # fmt: skip
                if place >= 0 and gained > gain:
                    gain, mover, target = gained, call, place
        if gain > 0:
            own = edges[starts[calls[mover, 0]] : starts[calls[mover, 0] + 1]]
            _recount(first, own, at, troubles, mover, target)
            rests[mover] = step + tenure
        elif rests[t] <= step or rests[s] <= step:
            u = edges[e, CELL]
            weights[calls[t, 1] + edges[e, COLUMN] + s - first[u]] += 1
            weights[calls[s, 1] + edges[e, MIRROR] + t - first[v]] += 1
            blame[u] += 1
            blame[v] += 1
            raises -= 1
    return step
