"""Local search on a partial plan: serve a cell that is short, and evict what conflicts.

A *slot* is a cell and a place c in the increasing list `channels`. `held[v, c]` is the weight that
the slot had when it was taken, or 0; `cost[v, c]` adds up the weights that taking it would evict;
`tabu[v, c]` is the move from which it may be taken; and `bonus[v, c]` is its extra weight as an old
channel. `edges[starts[v]:starts[v + 1]]` are rows (cell, gap), v itself included, where a gap g ≤ 0
is the exact distance -g. `cells[v]` has the columns below. A cell moves together with its mate,
and `across[v, c]` holds the two places of the mate that go with c, or -1.

The search keeps to a budget. Channels may be excused up to a total priority of `budget`, those of
the heaviest cells for preference, and at most `budget` old slots may stay lost.
"""

from capverify.runtime.compiled import Int32, Int32s2, Ints, Ints2, Ints3, kernel

NEVER = 2**31 - 1
MAX_WEIGHT = 2**12
DEMAND, WEIGHT, PRIORITY, MATE, OWNED = range(5)
SHORT, EXCUSED, LOST = range(3)
"""The rows of `lists`, each starting with its length: a cell per channel, or cell × width + c."""
_CELL, _GAP = range(2)


def _push(lists: Ints2, row: int, item: int) -> None:
    lists[row, 0] += 1
    lists[row, lists[row, 0]] = item


def _pop(lists: Ints2, row: int, i: int) -> int:
    item: int = lists[row, i]
    lists[row, i] = lists[row, lists[row, 0]]
    lists[row, 0] -= 1
    return item


def _remove(lists: Ints2, row: int, item: int) -> bool:
    for i in range(lists[row, 0], 0, -1):
        if lists[row, i] == item:
            _pop(lists, row, i)
            return True
    return False


def _reach(channels: Ints, c: int, gap: int) -> tuple[int, int]:
    """The places that a rule of a slot at c could forbid."""
    if gap <= 0:
        return 0, len(channels)
    low, high = max(0, c - gap + 1), min(len(channels), c + gap)
    if channels[high - 1] - channels[low] >= high - low:
        low, high = c, c + 1
        while low and channels[c] - channels[low - 1] < gap:
            low -= 1
        while high < len(channels) and channels[high] - channels[c] < gap:
            high += 1
    return low, high


def _spread(
    starts: Ints, edges: Ints2, channels: Ints, cost: Int32s2, v: int, c: int, weight: int
) -> None:
    for e in range(starts[v], starts[v + 1]):
        u, gap = edges[e, _CELL], edges[e, _GAP]
        low, high = _reach(channels, c, gap)
        if gap > 0:
            for b in range(low, high):
                cost[u, b] += weight
        else:
            for b in range(low, high):
                cost[u, b] += weight * (abs(channels[b] - channels[c]) != -gap)


@kernel
def reweigh(
    starts: Ints,
    edges: Ints2,
    channels: Ints,
    cells: Ints2,
    held: Int32s2,
    cost: Int32s2,
    tabu: Int32s2,
    bonus: Int32s2,
    across: Ints3,
    lists: Ints2,
) -> None:
    """Fill the tables from `held`, leaving out what conflicts. Excuses stand while needed."""
    width = len(channels)
    lists[SHORT, 0] = lists[LOST, 0] = 0
    for v in range(len(held)):
        cells[v, OWNED], mate = 0, cells[v, MATE]
        for c in range(width):
            if held[v, c]:
                held[v, c] = 0
                fits = cells[v, OWNED] < cells[v, DEMAND] and not cost[v, c] and not tabu[v, c]
                if 0 <= mate < v and cells[mate, OWNED]:
                    low, high = across[v, c, 0], across[v, c, 1]
                    if not (low >= 0 and held[mate, low]) and not (high >= 0 and held[mate, high]):
                        fits = 0
                if fits:
                    held[v, c], tabu[v, c] = cells[v, WEIGHT] + bonus[v, c], NEVER
                    cells[v, OWNED] += 1
                    _spread(starts, edges, channels, cost, v, c, held[v, c])
            if bonus[v, c] and not held[v, c] and not tabu[v, c]:
                _push(lists, LOST, v * width + c)
        for _ in range(cells[v, DEMAND] - cells[v, OWNED]):
            _push(lists, SHORT, v)
    for i in range(lists[EXCUSED, 0], 0, -1):
        if not _remove(lists, SHORT, lists[EXCUSED, i]):
            _pop(lists, EXCUSED, i)


def _evict(
    starts: Ints,
    edges: Ints2,
    channels: Ints,
    cells: Ints2,
    held: Int32s2,
    cost: Int32s2,
    tabu: Int32s2,
    bonus: Int32s2,
    lists: Ints2,
    v: int,
    c: int,
    until: int,
) -> None:
    _spread(starts, edges, channels, cost, v, c, -held[v, c])
    held[v, c], tabu[v, c] = 0, until
    cells[v, OWNED] -= 1
    _push(lists, SHORT, v)
    if bonus[v, c]:
        _push(lists, LOST, v * len(channels) + c)


def _cheapest(cost: Int32s2, tabu: Int32s2, bonus: Int32s2, v: int, move: int, luck: int) -> int:
    width = cost.shape[1]
    least: Int32 = NEVER
    now: Int32 = move
    for c in range(width):
        price: Int32 = cost[v, c] - bonus[v, c]
        price = NEVER if tabu[v, c] > now else price
        least = min(least, price)
    if least == NEVER:
        return -1
    c = luck % width
    while cost[v, c] - bonus[v, c] != least or tabu[v, c] > move:
        c = c + 1 if c + 1 < width else 0
    return c


def _cheapest_pair(
    cost: Int32s2,
    tabu: Int32s2,
    bonus: Int32s2,
    held: Int32s2,
    across: Ints3,
    v: int,
    mate: int,
    alone: int,
    move: int,
    luck: int,
) -> tuple[int, int]:
    """Places for v and its mate. Leaving the mate out costs `alone`."""
    width, least, place, other = cost.shape[1], NEVER, -1, -1
    for i in range(width):
        c = (i + luck) % width
        if tabu[v, c] <= move:
            own = cost[v, c] - bonus[v, c]
            if own + alone < least and alone < NEVER:
                least, place, other = own + alone, c, -1
            for side in range(2):
                b = across[v, c, side]
                if b >= 0 and (tabu[mate, b] <= move or held[mate, b]):
                    price = own + cost[mate, b] - held[mate, b] - bonus[mate, b]
                    if price < least:
                        least, place, other = price, c, b
    return place, other


@kernel
def serve(
    starts: Ints,
    edges: Ints2,
    channels: Ints,
    cells: Ints2,
    held: Int32s2,
    cost: Int32s2,
    tabu: Int32s2,
    bonus: Int32s2,
    across: Ints3,
    lists: Ints2,
    budget: int,
    dropping: bool,
    rate: int,
    seed: int,
    moves: int,
) -> tuple[int, int]:
    """Make up to `moves` moves. Return how many, and the least trouble met, which is 0 on success.

    One move in `rate` raises a weight.
    """
    width, move, state, slack, fewest = len(channels), 0, seed, budget, NEVER
    for i in range(lists[EXCUSED, 0]):
        slack -= cells[lists[EXCUSED, i + 1], PRIORITY]
    while True:
        state = state * 6364136223846793005 + 1442695040888963407
        luck = state >> 20 & 0xFFFFFFFFFFF
        while slack < 0:
            u = _pop(lists, EXCUSED, 1 + (luck >> 14) % lists[EXCUSED, 0])
            slack += cells[u, PRIORITY]
            _push(lists, SHORT, u)
        excess = max(0, lists[LOST, 0] - budget)
        fewest = min(fewest, lists[SHORT, 0] + excess)
        if not fewest or move == moves:
            return move, fewest
        move += 1
        until, other = move + 2 + (luck >> 8) % 3, -1
        if excess and (luck >> 30) % (excess + lists[SHORT, 0]) < excess:
            v, c, least = -1, -1, NEVER
            for i in range(min(lists[LOST, 0], 30)):
                slot = lists[LOST, 1 + (i + (luck >> 16)) % lists[LOST, 0]]
                u, b = slot // width, slot % width
                if tabu[u, b] <= move and cost[u, b] - bonus[u, b] < least:
                    v, c, least = u, b, cost[u, b] - bonus[u, b]
            if v < 0:
                continue
            if (luck >> 4) % rate == 0:
                slot = lists[LOST, 1 + (luck >> 12) % lists[LOST, 0]]
                u, b = slot // width, slot % width
                bonus[u, b] = min(bonus[u, b] + 1, MAX_WEIGHT)
        else:
            pick = 1 + (luck >> 22) % lists[SHORT, 0]
            v = lists[SHORT, pick]
            if cells[v, MATE] < 0:
                c = _cheapest(cost, tabu, bonus, v, move, luck & 0x3FFFFF)
            else:
                alone = cells[cells[v, MATE], WEIGHT] if dropping else NEVER
                c, other = _cheapest_pair(
                    cost, tabu, bonus, held, across, v, cells[v, MATE], alone, move, luck & 0x3FFFFF
                )
            blocked = c < 0 or cost[v, c] > 0 or cells[v, MATE] >= 0
            if dropping and blocked and cells[v, PRIORITY] <= budget:
                if cells[v, PRIORITY] > slack:
                    i = 1 + (luck >> 14) % lists[EXCUSED, 0]
                    u = lists[EXCUSED, i]
                    own = cells[v, WEIGHT] * cells[u, PRIORITY]
                    if own > cells[u, WEIGHT] * cells[v, PRIORITY]:
                        _push(lists, SHORT, _pop(lists, EXCUSED, i))
                        slack += cells[u, PRIORITY]
                        pick = -pick
                else:
                    pick = -pick
                if pick < 0:
                    _push(lists, EXCUSED, _pop(lists, SHORT, -pick))
                    slack -= cells[v, PRIORITY]
                    continue
            if c < 0:
                cells[v, WEIGHT] = min(cells[v, WEIGHT] + 1, MAX_WEIGHT)
                continue
        mate, hurt = cells[v, MATE], cost[v, c]
        if mate >= 0 and cells[mate, OWNED]:
            for b in range(width):
                if held[mate, b] and across[v, c, 0] != b and across[v, c, 1] != b:
                    _evict(
                        starts, edges, channels, cells, held, cost, tabu, bonus, lists,
                        mate, b, until,
                    )  # fmt: skip
        for _ in range(2):
            for e in range(starts[v], starts[v + 1]):
                if not cost[v, c]:
                    break
                u, gap = edges[e, _CELL], edges[e, _GAP]
                low, high = _reach(channels, c, gap)
                for b in range(low, high):
                    if held[u, b] and (gap > 0 or abs(channels[b] - channels[c]) != -gap):
                        _evict(
                            starts, edges, channels, cells, held, cost, tabu, bonus, lists,
                            u, b, until,
                        )  # fmt: skip
            if cells[v, OWNED] == cells[v, DEMAND]:
                # An old slot comes back to a full cell, which gives up a light one for it.
                lightest = -1
                for i in range(width):
                    b = (i + (luck & 0x3FFFFF)) % width
                    if held[v, b] and (lightest < 0 or bonus[v, b] < bonus[v, lightest]):
                        lightest = b
                _evict(
                    starts, edges, channels, cells, held, cost, tabu, bonus, lists,
                    v, lightest, until,
                )  # fmt: skip
            if not _remove(lists, SHORT, v):
                _remove(lists, EXCUSED, v)
                slack += cells[v, PRIORITY]
            if bonus[v, c]:
                _remove(lists, LOST, v * width + c)
            held[v, c], tabu[v, c] = cells[v, WEIGHT] + bonus[v, c], NEVER
            cells[v, OWNED] += 1
            _spread(starts, edges, channels, cost, v, c, held[v, c])
            if other < 0 or cells[mate, OWNED]:
                break
            v, c, other = mate, other, -1
            hurt += cost[v, c]
        if hurt and lists[SHORT, 0] and (luck >> 4) % rate == 0:
            u = lists[SHORT, 1 + (luck >> 12) % lists[SHORT, 0]]
            cells[u, WEIGHT] = min(cells[u, WEIGHT] + 1, MAX_WEIGHT)
