"""The graph of waiting states on a set of cells, and shortest walks in it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from capverify.checker import prices as checked
from capverify.model.instance import Instance
from capverify.runtime.compiled import Int32s, Ints, kernel


@dataclass(frozen=True)
class StateGraph:
    """Giving cell i the next channel in state s advances by waits[s, i] and leads to after[s, i].

    State 0 is the start, and the numbering is the checker's. Separations above `cap` count as
    `cap`, which weakens the bound and leaves far fewer states.
    """

    cells: tuple[int, ...]
    cap: int | None
    cosite: tuple[int, ...]
    waits: Int32s
    after: Int32s

    def __len__(self) -> int:
        return len(self.waits)

    def plan(self, walk: Iterable[int]) -> dict[int, list[int]]:
        """Each cell's channels, given which cell, by its place in `cells`, takes each step."""
        plan: dict[int, list[int]] = {v: [] for v in self.cells}
        state = channel = 0
        for i in walk:
            channel += int(self.waits[state, i])
            plan[self.cells[i]].append(channel)
            state = self.after[state, i]
        return plan


def state_graph(
    instance: Instance, cells: Sequence[int], limit: int, cap: int | None = None
) -> StateGraph | None:
    """The graph, or None if it has more states than `limit` or than the checker takes."""
    n = len(cells)
    limit = min(limit, checked.MAX_STATES, checked.MAX_STEPS // n, checked.MAX_WORK // n**2)
    if limit <= n:
        return None
    matrix = np.array([[instance.separation(u, v) for v in cells] for u in cells], np.int32)
    np.fill_diagonal(matrix, [_cosite(instance, v) for v in cells])
    matrix = matrix.clip(0, cap)
    cosite = tuple(matrix.diagonal().tolist())
    waits, after = np.zeros((limit, n), np.int32), np.empty((limit, n), np.int32)
    slots = np.zeros(1 << (2 * limit).bit_length(), np.int32)
    count = _explore(matrix, waits, after, slots, np.empty(n, np.int32))
    return StateGraph(tuple(cells), cap, cosite, waits[:count], after[:count]) if count else None


def _cosite(instance: Instance, v: int) -> int:
    """A lone channel keeps any co-site separation, and a small one would cap its cell's price."""
    if instance.demands[v] > 1:
        return instance.cosite[v]
    return max([instance.cosite[v], *instance.neighbours[v].values()])


@kernel("i4[:, ::1], i4[:, ::1], i4[:, ::1], i4[::1], i4[::1]")
def _explore(matrix: Int32s, waits: Int32s, after: Int32s, slots: Int32s, new: Int32s) -> int:
    """Fill `waits` and `after` breadth first. Return the number of states, or 0 if too many."""
    n, mask = len(matrix), len(slots) - 1
    state, count = 0, 1
    while state < count:
        for v in range(n):
            key = 0
            for x in range(n):
                new[x] = max(waits[state, x] - waits[state, v], matrix[v, x])
                key = (key + new[x]) * 0x2545F4914F6CDD1D
            slot = (key >> 30) & mask
            # No step returns to state 0, so 0 marks an empty slot.
            while slots[slot]:
                x = 0
                while x < n and waits[slots[slot], x] == new[x]:
                    x += 1
                if x == n:
                    break
                slot = (slot + 1) & mask
            if not slots[slot]:
                if count == len(waits):
                    return 0
                for x in range(n):
                    waits[count, x] = new[x]
                slots[slot] = count
                count += 1
            after[state, v] = slots[slot]
        state += 1
    return count


@dataclass(frozen=True)
class Walks:
    """What prices do to a graph, where a step costs scale × advance - price.

    Each row of `tallies` counts a walk's steps by cell, and ends with its total advance. If
    `cyclic`, these are cycles of negative cost. Otherwise the one row is the cheapest walk from
    the start, and `to_go` holds the cost of the cheapest walk from each state.
    """

    cyclic: bool
    tallies: Ints
    to_go: Ints
    steps_examined: int


def cheapest_walks(graph: StateGraph, prices: Sequence[int], scale: int) -> Walks:
    to_go, choice, mark = np.zeros((3, len(graph)), np.int64)
    tallies = np.zeros((8, len(graph.cells) + 1), np.int64)
    cycles, sweeps = _bellman_ford(
        graph.waits, graph.after, np.array(prices, np.int64), scale, to_go, choice, mark, tallies
    )
    return Walks(cycles > 0, tallies[: max(cycles, 1)], to_go, sweeps * graph.waits.size)


@kernel("i4[:, ::1], i4[:, ::1], i8[::1], i8, i8[::1], i8[::1], i8[::1], i8[:, ::1]")
def _bellman_ford(
    waits: Int32s,
    after: Int32s,
    prices: Ints,
    scale: int,
    to_go: Ints,
    choice: Ints,
    mark: Ints,
    tallies: Ints,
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
