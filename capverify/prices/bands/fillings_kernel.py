"""The pass over (channel, state), and the way back from its table to a filling."""

from capverify.runtime.compiled import Bytes2, Int32, Int32s, Int32s2, Ints, kernel


@kernel
def earn(
    ticks: Int32s, starts: Ints, moves: Int32s2, earnings: Int32s2, table: Int32s2, rows: Ints
) -> None:
    """From the top channel a down, put what each state can still earn in table[rows[a]].

    `moves[starts[v]:starts[v + 1]]` lists the (state, next state) of placing cell v.
    Afterwards rows[a] holds what state 0 can earn.
    """
    n, width = earnings.shape
    here: Int32s = table[rows[width]]
    here[:] = 0
    for a in range(width - 1, -1, -1):
        above: Int32s = here
        here = table[rows[a]]
        for state in range(len(ticks)):
            here[state] = above[ticks[state]]
        for v in range(n):
            earned: Int32 = earnings[v, a]
            if earned > 0:
                for k in range(starts[v], starts[v + 1]):
                    total: Int32 = here[moves[k, 1]] + earned
                    here[moves[k, 0]] = max(here[moves[k, 0]], total)
        rows[a] = here[0]


@kernel
def trace(
    after: Int32s2, earnings: Int32s2, usable: Bytes2, table: Int32s2, lean: Ints, taken: Bytes2
) -> None:
    """Mark the filling that always makes the best move, where placing v counts lean[v] more.

    Ties go to placing, and there to the cell whose turn it is.
    """
    n, width = earnings.shape
    state = turn = 0
    for a in range(width):
        while True:
            most, chosen = table[a + 1, after[state, n]] - 1, n
            for i in range(n):
                v = turn + i if turn + i < n else turn + i - n
                if usable[v, a] and after[state, v] >= 0:
                    total = table[a, after[state, v]] + earnings[v, a] + lean[v]
                    if total > most:
                        most, chosen = total, v
            state = after[state, chosen]
            if chosen == n:
                break
            taken[chosen, a] = 1
            turn = chosen + 1 if chosen + 1 < n else 0
