"""From the cellular program to one circuit: Dunkin, Allen, Smith and Hurley (1998), section 16.

The channels of a cell are interchangeable, so a circuit is a cyclic list of cells. The dummy
vertex marks where the band ends.
"""

import random
from collections import defaultdict
from collections.abc import Sequence
from itertools import product

from capverify.lower_bounds.cellular import CellularSolution
from capverify.lower_bounds.circuit import DUMMY
from capverify.model.instance import Instance

Circuit = list[int]

MOVES_PER_CHANNEL = 60
MAX_MOVES = 40_000
_WINDOW = 6
"""How many channels on either side of a joint are looked at to judge it."""


def two_matching(instance: Instance, solution: CellularSolution) -> list[Circuit]:
    """Step 1: circuits with S(r,s) edges between cells r and s, and few paths r, s, r.

    Edge e has the ends 2e and 2e + 1, and a channel joins two ends that lie at its cell.
    """
    cell_at: list[int] = []
    joined: dict[int, int] = {}
    ends = {(DUMMY, v): count for v, count in solution.ends.items()}
    for (r, s), count in {**ends, **solution.edges}.items():
        first = len(cell_at)
        cell_at += [r, s] * count
        # Where a cell has fewer channels than edges to the other, the edges chain up in paths.
        for side, v in enumerate((r, s) if r != s else ()):
            for i in range(count - (1 if v == DUMMY else instance.demands[v])):
                a, b = (first + 2 * ((2 * i + side + j) % count) + side for j in (0, 1))
                joined[a], joined[b] = b, a
    loose = defaultdict(list)
    for end, v in enumerate(cell_at):
        if end not in joined:
            loose[v].append(end)
    for own in loose.values():
        half = len(own) // 2
        for a, b in zip(own[:half], own[half:], strict=True):
            joined[a], joined[b] = b, a
    circuits = []
    for end in range(len(cell_at)):
        circuit = []
        while end in joined:
            circuit.append(cell_at[end])
            leaving = joined.pop(end)
            del joined[leaving]
            end = leaving ^ 1
        if circuit:
            circuits.append(circuit)
    return circuits


def merged_at_common_cells(instance: Instance, circuits: list[Circuit]) -> list[Circuit]:
    """Step 2: splice circuits that visit the same cell. Every S(r,s) stays as it is."""
    merged: list[tuple[Circuit, set[int]]] = []
    for circuit in circuits:
        cells = set(circuit)
        for other, others in [pair for pair in merged if pair[1] & cells]:
            merged.remove((other, others))
            v = min(cells & others)
            host, guest = _turned(other, other.index(v)), _turned(circuit, circuit.index(v))
            backwards = [v, *guest[:0:-1]]
            circuit = host + min(guest, backwards, key=lambda g: _joints(instance, host, g))
            cells |= others
        merged.append((circuit, cells))
    return [circuit for circuit, _ in merged]


def merged_into_one(instance: Instance, circuits: list[Circuit]) -> Circuit:
    """Step 3: swap an edge of each of two circuits for the two cheapest edges between them."""

    def cost(u: int, v: int) -> int:
        return 0 if DUMMY in (u, v) else instance.separation(u, v)

    def cuts(circuit: Circuit) -> dict[tuple[int, int], int]:
        return {(circuit[i - 1], v): i for i, v in enumerate(circuit)}

    whole, *others = circuits
    for other in others:
        ways, host_cuts = (other, other[::-1]), cuts(whole).items()
        _, i, way, j = min(
            (cost(a, d) + cost(c, b) - cost(a, b) - cost(c, d), i, way, j)
            for way in (0, 1)
            for ((a, b), i), ((c, d), j) in product(host_cuts, cuts(ways[way]).items())
        )
        whole = _turned(whole, i) + _turned(ways[way], j)
    return whole


def opened(circuit: Circuit) -> list[int]:
    """The path that is left without the dummy vertex."""
    return _turned(circuit, circuit.index(DUMMY))[1:]


def channels_along(instance: Instance, path: Sequence[int]) -> list[int]:
    """Step 4: each channel as low as all earlier ones allow, which sets the excesses."""
    latest: dict[int, int] = {}
    channels = []
    for v in path:
        gaps = instance.neighbours[v]
        channel = latest[v] + instance.cosite[v] if v in latest else 0
        for u, earlier in latest.items():
            if (needed := earlier + gaps.get(u, 0)) > channel:
                channel = needed
        latest[v] = channel
        channels.append(channel)
    return channels


def untangled(instance: Instance, path: list[int], target: int) -> list[int]:
    """Lower the excess by step 2's interchange within one path, which reverses a stretch of it.

    The program sees only paths of two edges, so longer ones can still need an excess.
    """
    rng = random.Random(0)
    best, best_span = path, channels_along(instance, path)[-1]
    path = list(path)
    for move in range(1, min(MOVES_PER_CHANNEL * len(path), MAX_MOVES) + 1):
        if best_span <= target:
            break
        i = rng.randrange(len(path))
        try:
            i, j = sorted((i, path.index(path[i], rng.randrange(len(path)))))
        except ValueError:
            j = i
        if j - i > 2:
            before = _around(instance, path, i, j)
            path[i:j] = path[j:i:-1]
            if _around(instance, path, i, j) > before:
                path[i:j] = path[j:i:-1]
        if move % len(path) == 0 and (span := channels_along(instance, path)[-1]) < best_span:
            best, best_span = list(path), span
    return min(best, path, key=lambda p: channels_along(instance, p)[-1])


def _turned(circuit: Circuit, start: int) -> Circuit:
    return circuit[start:] + circuit[:start]


def _excess(instance: Instance, stretch: Sequence[int]) -> int:
    path = [v for v in stretch if v != DUMMY]
    return channels_along(instance, path)[-1] - sum(map(instance.separation, path, path[1:]))


def _joints(instance: Instance, host: Circuit, guest: Circuit) -> int:
    """The excess at the two places where two circuits are spliced."""
    pairs = ((host, guest), (guest, host))
    return sum(_excess(instance, a[-_WINDOW:] + b[:_WINDOW]) for a, b in pairs)


def _around(instance: Instance, path: list[int], i: int, j: int) -> int:
    """The excess near positions i < j of a path."""
    stretches = [(i, j)] if j - i <= 2 * _WINDOW else [(i, i), (j, j)]
    return sum(_excess(instance, path[max(a - _WINDOW, 0) : b + _WINDOW + 1]) for a, b in stretches)
