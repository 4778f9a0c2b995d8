"""The moves of the linked search. `linked` describes the method.

`channels` lists the places, and `ranks[c]` counts those below channel c. Cell v is on at[v], or
on -1, and `edges[starts[v]:starts[v + 1]]` are its separations, as rows (cell, gap, rule).
`links[v]` is (first cell, second cell, first option, end of options) for the link that holds v, and
an option is the place of each end. A lone cell is both ends of its link.
"""

from capverify.runtime.compiled import Int32s, Int32s2, Ints, Ints2, kernel

_NEVER = 1 << 60


def _costs(
    starts: Ints, edges: Ints2, ranks: Int32s, at: Ints, weights: Ints, costs: Ints, v: int
) -> None:
    """The weight of the rules that v would break in each place."""
    costs[:] = 0
    for e in range(starts[v], starts[v + 1]):
        channel, gap, weight = at[edges[e, 0]], edges[e, 1], weights[edges[e, 2]]
        if channel >= 0:
            costs[ranks[max(channel - gap + 1, 0)]] += weight
            costs[ranks[min(channel + gap, len(ranks) - 1)]] -= weight
    for place in range(1, len(costs)):
        costs[place] += costs[place - 1]


def _best(
    links: Ints2, options: Int32s2, ranks: Int32s, at: Ints, costs: Ints2, v: int, luck: int
) -> tuple[int, int]:
    """The cheapest other option of v's link by `costs`, and what it gains."""
    one, other, first, end = links[v, 0], links[v, 1], links[v, 2], links[v, 3]
    a, b, current = -1, -1, 0
    if at[v] >= 0:
        a, b = ranks[at[one]], ranks[at[other]]
        current = costs[0, a] + costs[1, b]
    least, best, pivot = _NEVER, -1, first + luck % (end - first)
    for option in range(first, end):
        cost = costs[0, options[option, 0]] + costs[1, options[option, 1]]
        moves = options[option, 0] != a or options[option, 1] != b
        if cost <= least and moves and (cost < least or option <= pivot):
            least, best = cost, option
    return best, current - least


def _move(starts: Ints, edges: Ints2, at: Ints, broken: Ints2, v: int, channel: int) -> None:
    """Row 0 of `broken` lists those rules, then their number. Row 1 has each one's place or -1."""
    at[v], last = channel, broken.shape[1] - 1
    for e in range(starts[v], starts[v + 1]):
        rule, other = edges[e, 2], at[edges[e, 0]]
        if other >= 0 and abs(channel - other) < edges[e, 1]:
            if broken[1, rule] < 0:
                broken[0, broken[0, last]], broken[1, rule] = rule, broken[0, last]
                broken[0, last] += 1
        elif broken[1, rule] >= 0:
            broken[0, last] -= 1
            filler = broken[0, broken[0, last]]
            broken[0, broken[1, rule]], broken[1, filler] = filler, broken[1, rule]
            broken[1, rule] = -1


@kernel
def mend(
    starts: Ints,
    edges: Ints2,
    ends: Ints2,
    links: Ints2,
    options: Int32s2,
    channels: Ints,
    ranks: Int32s,
    at: Ints,
    weights: Ints,
    broken: Ints2,
    costs: Ints2,
    blame: Ints,
    rests: Ints,
    steps: int,
    seed: int,
) -> int:
    """Place the cells that have no channel, then mend rules until none is broken. Return the steps.

    A step takes a broken rule and moves the better of its two links, or else raises its weight.
    """
    step = unplaced = 0
    state, last = seed, broken.shape[1] - 1
    rests[:] = 0
    for v in range(len(at)):
        if at[v] >= 0:
            _move(starts, edges, at, broken, v, at[v])
    while True:
        while unplaced < len(at) and at[unplaced] >= 0:
            unplaced += 1
        placing = unplaced < len(at)
        if not placing and (step >= steps or not broken[0, last]):
            return step
        step += 1
        state = state * 6364136223846793005 + 1442695040888963407
        luck = state >> 20 & 0xFFFFFFFFFFF
        rule = 0 if placing else broken[0, (luck >> 22) % broken[0, last]]
        gain, mover, choice = -_NEVER, -1, -1
        for side in range(2 - placing):
            v = unplaced if placing else ends[rule, side ^ luck >> 21 & 1]
            if rests[v] <= step:
                _costs(starts, edges, ranks, at, weights, costs[0], links[v, 0])
                costs[1, :] = 0
                if links[v, 1] != links[v, 0]:
                    _costs(starts, edges, ranks, at, weights, costs[1], links[v, 1])
                option, gained = _best(links, options, ranks, at, costs, v, luck)
                if option >= 0 and gained > gain:
                    gain, mover, choice = gained, v, option
        if placing or gain > 0 or (gain == 0 and luck & 0x100000):
            for side in range(2):
                _move(
                    starts, edges, at, broken, links[mover, side], channels[options[choice, side]]
                )
                rests[links[mover, side]] = step + 2
        else:
            weights[rule] += 1
            blame[ends[rule, 0]] += 1
            blame[ends[rule, 1]] += 1
