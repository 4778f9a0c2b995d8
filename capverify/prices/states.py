"""The graph of waiting states on a set of cells, and shortest walks in it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from capverify.checker import prices as checked
from capverify.model.instance import Instance
from capverify.prices import states_kernel
from capverify.runtime.compiled import Int32s, Ints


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
    limit = min(limit, checked.MAX_WORK // n**2)
    if limit <= n:
        return None
    matrix = separations(instance, cells, cap)
    found = explored(matrix, limit, n)
    return found and StateGraph(tuple(cells), cap, tuple(matrix.diagonal().tolist()), *found)


def separations(instance: Instance, cells: Sequence[int], cap: int | None) -> Int32s:
    """The matrix of the cells' separations, none above `cap`."""
    matrix = np.array([[instance.separation(u, v) for v in cells] for u in cells], np.int32)
    np.fill_diagonal(matrix, [_cosite(instance, v) for v in cells])
    return matrix.clip(0, cap)


def explored(matrix: Int32s, limit: int, steps: int) -> tuple[Int32s, Int32s] | None:
    """Each state's waits and where its steps lead, or None if there are too many states."""
    n = len(matrix)
    limit = min(limit, checked.MAX_STATES, checked.MAX_STEPS // n)
    if limit <= n:
        return None
    waits, after = np.empty((limit, n), np.int32), np.empty((limit, steps), np.int32)
    slots = np.zeros(1 << (2 * limit).bit_length(), np.int32)
    count = states_kernel.explore(matrix, waits, after, slots, np.empty(n, np.int32))
    return (waits[:count], after[:count]) if count else None


def _cosite(instance: Instance, v: int) -> int:
    """A lone channel keeps any co-site separation, and a small one would cap its cell's price."""
    if instance.demands[v] > 1:
        return instance.cosite[v]
    return max([instance.cosite[v], *instance.neighbours[v].values()])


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
    cycles, sweeps = states_kernel.bellman_ford(
        graph.waits, graph.after, np.array(prices, np.int64), scale, to_go, choice, mark, tallies
    )
    return Walks(cycles > 0, tallies[: max(cycles, 1)], to_go, sweeps * graph.waits.size)
