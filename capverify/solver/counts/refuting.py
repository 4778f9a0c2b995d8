"""Refutations of a count on one set of cells: the whole network, a tight part, or its colouring."""

import heapq
import random

from capverify.model.instance import Instance
from capverify.solver.board import Board, Found, Proof, Reports, Waiting
from capverify.solver.counts.first import ties_of
from capverify.solver.sat.growth import with_partners
from capverify.solver.sat.methods import hardest_part
from capverify.solver.sat.questions import Questions

_SMALLEST = 6
_GROWTH = 1.25


def from_below(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Refute values below the ceiling on the whole network, in strides while that is easy."""
    questions, stride, patience = Questions(instance, board, rng), 1, 0.5
    while True:
        if board.ceiling is None or board.lower >= board.ceiling:
            yield Waiting()
            continue
        bound = min(board.lower + stride, board.ceiling) - 1
        yield from questions.ask(list(range(len(instance.cells))), bound, patience)
        if board.lower > bound:
            stride *= 2
        else:
            stride, patience = 1, 3 * patience


def colours(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Refute a colouring with as many colours as the ceiling, whatever the channels are."""
    pairs = (
        pair for pair, gap in (*instance.separations.items(), *instance.distances.items()) if gap
    )
    ones = (1,) * len(instance.cells)
    graph = Instance(instance.cells, instance.demands, ones, dict.fromkeys(sorted(pairs), 1))
    spans = Board()
    search = hardest_part(graph, spans, rng)
    while True:
        known = [] if spans.upper is None else [spans.upper]
        spans.lower = max(0, board.lower - 1)
        spans.upper = min([*known, board.upper - 1]) if board.upper else None
        if spans.upper is not None and spans.upper <= spans.lower:
            return
        report = next(search)
        if isinstance(report, Found):
            spans.upper = min([*known, max(map(max, report.plan)) - min(map(min, report.plan))])
        elif isinstance(report, Proof):
            content = report.content | {"free": True, "bound": report.content["bound"] + 1}
            yield Proof(content, report.lrat)
        else:
            yield report


def tight_parts(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Refute the ceiling on as few as will do of the cells with the widest separations.

    The next larger part gets a try as well, as more cells can make a refutation easier.
    """
    questions, order = Questions(instance, board, rng), _tightest_first(instance)
    sizes = [_SMALLEST]
    while sizes[-1] < len(order):
        sizes.append(round(sizes[-1] * _GROWTH))
    enough = dict.fromkeys(sizes[:-1], sum(instance.demands))
    patience = 1.0
    while True:
        ceiling = board.ceiling
        hard = [] if ceiling is None else [size for size in enough if enough[size] > ceiling]
        if not hard:
            yield Waiting()
        for size in hard[:2]:
            plan = yield from questions.ask(
                with_partners(instance, order[:size]), ceiling, patience
            )
            if plan is not None:
                enough[size] = len(set().union(*plan.values()))
            if plan is not None or ceiling != board.ceiling:
                break
        else:
            patience *= 3 if hard else 1


def _tightest_first(instance: Instance) -> list[int]:
    """The reverse of peeling off the cell whose squared separations from the rest add up least.

    Cells at an exact distance count, and go, together.
    """
    links = [{v, *ties} for v, ties in enumerate(ties_of(instance))]
    demands, neighbours = instance.demands, instance.neighbours
    own = [sum(demands[u] * gap**2 for u, gap in near.items()) for near in neighbours]
    heap = sorted((sum(own[x] for x in link), v) for v, link in enumerate(links))
    peeled: dict[int, None] = {}
    while heap:
        for v in sorted(links[heapq.heappop(heap)[1]].difference(peeled)):
            peeled[v] = None
            for u, gap in neighbours[v].items():
                own[u] -= demands[v] * gap**2
                if u not in peeled:
                    heapq.heappush(heap, (sum(own[x] for x in links[u]), u))
    return list(reversed(peeled))
