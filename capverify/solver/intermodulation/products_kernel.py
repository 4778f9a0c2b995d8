"""The moves of the search under intermodulation. `search` describes the method.

A row of `steps` holds, for each place, how many more products land near it than near the place
before. `at` is a transmitter's place, or NOWHERE.
"""

from capverify.runtime.compiled import Bytes2, Int32s, Int32s2, Ints, Ints2, kernel

NOWHERE = -1
SPACING, DOUBLES, TRIPLES = 0, 1, 2
CELL, MASK, PRICE, DROPPABLE = 0, 1, 2, 3
CLASHES, VALUE, BUDGET, GRAIN, PER_CHANNEL, DROPPING = 0, 1, 2, 3, 4, 5
ALLOWED, OLD = 1, 2
_NEVER = 1 << 30


def _mark(row: Int32s, low: int, high: int, sign: int) -> None:
    """Add to the places from `low` to just below `high`."""
    width = len(row) - 1
    if low < width and high > 0:
        row[max(low, 0)] += sign
        row[min(high, width)] -= sign


def _mix(row: Int32s, rule: Ints, others: Ints, count: int, y: int, sign: int) -> None:
    """Add or remove what a transmitter at y rules out together with the others."""
    s = rule[SPACING]
    for i in range(count):
        a = others[i]
        if rule[DOUBLES]:
            _mark(row, 2 * y - a - s + 1, 2 * y - a + s, sign)
            _mark(row, 2 * a - y - s + 1, 2 * a - y + s, sign)
            _mark(row, ((y + a - s) >> 1) + 1, (y + a + s + 1) >> 1, sign)
        if rule[TRIPLES]:
            for j in range(i):
                b = others[j]
                _mark(row, y + a - b - s + 1, y + a - b + s, sign)
                _mark(row, y + b - a - s + 1, y + b - a + s, sign)
                _mark(row, a + b - y - s + 1, a + b - y + s, sign)


def _toggle(
    rules: Ints2, member: Bytes2, steps: Int32s2, at: Ints, others: Ints, t: int, sign: int
) -> None:
    for g in range(len(rules)):
        if member[g, t]:
            count = 0
            for u in range(len(at)):
                if u != t and member[g, u] and at[u] != NOWHERE:
                    others[count] = at[u]
                    count += 1
            _mix(steps[g], rules[g], others, count, at[t], sign)


def _excess(totals: Ints, value: int) -> int:
    """What it counts as, in clashes, that the objective is over its budget."""
    if value <= totals[BUDGET]:
        return 0
    return min((value - totals[BUDGET] + totals[GRAIN] - 1) // totals[GRAIN], _NEVER >> 2)


def _clashes(
    gaps: Int32s2,
    exact: Int32s2,
    calls: Ints2,
    member: Bytes2,
    steps: Int32s2,
    at: Ints,
    row: Int32s,
    t: int,
) -> None:
    """Leave in `row` the rules that transmitter t would break at each place."""
    row[:] = 0
    for g in range(len(steps)):
        if member[g, t]:
            for c in range(len(row)):
                row[c] += steps[g, c]
    v = calls[t, CELL]
    for u in range(len(at)):
        if u != t and at[u] != NOWHERE:
            gap, distance = gaps[v, calls[u, CELL]], exact[v, calls[u, CELL]]
            if gap:
                _mark(row, at[u] - gap + 1, at[u] + gap, 1)
            if distance >= 0:
                row[0] += 1
                _mark(row, at[u] - distance, at[u] - distance + 1, -1)
                if distance:
                    _mark(row, at[u] + distance, at[u] + distance + 1, -1)
    for c in range(1, len(row)):
        row[c] += row[c - 1]


@kernel
def wander(
    gaps: Int32s2,
    exact: Int32s2,
    calls: Ints2,
    masks: Bytes2,
    rules: Ints2,
    member: Bytes2,
    steps: Int32s2,
    at: Ints,
    users: Int32s,
    totals: Ints,
    row: Int32s,
    others: Ints,
    wishes: Ints,
    warmth: float,
    seed: int,
    moves: int,
) -> int:
    """Move transmitters until the plan is valid and within budget. Return the moves made.

    Each of `wishes` is first tried as the place of its transmitter. A transmitter that is NOWHERE
    costs its PRICE, and so does one that is not on an OLD place unless DROPPING.
    """
    state, width = seed, len(users)
    for move in range(moves):
        if move >= len(wishes) and not totals[CLASHES] and totals[VALUE] <= totals[BUDGET]:
            return move
        state = state * 6364136223846793005 + 1442695040888963407
        t = move if move < len(wishes) else (state >> 33 & 0x7FFFFFFF) % len(at)
        was, mask, price = at[t], calls[t, MASK], calls[t, PRICE]
        if was != NOWHERE:
            _toggle(rules, member, steps, at, others, t, -1)
        _clashes(gaps, exact, calls, member, steps, at, row, t)
        value = totals[VALUE]
        if was != NOWHERE:
            totals[CLASHES] -= row[was]
            users[was] -= 1
            value -= totals[PER_CHANNEL] * (users[was] == 0)
            value += price * (totals[DROPPING] != 0 or masks[mask, was] == OLD)
        # Now t is NOWHERE, and `value` is the objective.
        kept = value - price
        on_old, elsewhere = (
            _excess(totals, kept),
            _excess(totals, kept if totals[DROPPING] else value),
        )
        opening = _excess(totals, value + 1) - elsewhere if totals[PER_CHANNEL] else 0
        unserved = _excess(totals, value) if calls[t, DROPPABLE] else _NEVER
        least = unserved
        for c in range(width):
            cost = row[c] + (on_old if masks[mask, c] == OLD else elsewhere)
            cost += opening if users[c] == 0 else 0
            others[len(at) + c] = cost if masks[mask, c] else _NEVER
            least = min(least, others[len(at) + c])
        others[len(at) + width] = unserved
        best, second = 0, 0
        for c in range(width + 1):
            best += others[len(at) + c] == least
            second += others[len(at) + c] == least + 1
        state = state * 6364136223846793005 + 1442695040888963407
        if (state >> 40 & 0xFFFFFF) * (best + warmth * second) >= 16777216.0 * best:
            least, best = least + 1, second
        skip, place = (state >> 12 & 0xFFFFFFF) % best, -1
        while skip >= 0:
            place += 1
            skip -= others[len(at) + place] == least
        if move < len(wishes) and wishes[t] != NOWHERE and masks[mask, wishes[t]]:
            place = wishes[t]
        at[t] = NOWHERE if place == width else place
        if place < width:
            totals[CLASHES] += row[place]
            value += totals[PER_CHANNEL] * (users[place] == 0)
            users[place] += 1
            value -= price * (totals[DROPPING] != 0 or masks[mask, place] == OLD)
            _toggle(rules, member, steps, at, others, t, 1)
        totals[VALUE] = value
    return moves
