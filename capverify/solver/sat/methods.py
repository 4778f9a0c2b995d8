"""The SAT methods of `solve`: plans for the whole network, and refutations on its hardest part."""

import random
from collections import defaultdict
from itertools import combinations

from capverify.model.instance import Instance
from capverify.model.objectives import highest_of, span_of
from capverify.prices.cliques import heavy_cliques, largest_clique, tied_order
from capverify.solver.aims import Aim, Aims, Window
from capverify.solver.board import Board, Reports, Waiting
from capverify.solver.sat.growth import Growth, with_partners
from capverify.solver.sat.questions import Questions

_CLIQUES = 8
_FEW_WINDOWS = 2
_MANY_WINDOWS = 40
_PROBED = (60, 250, 1_000)
_PROBE_SECONDS = 0.3


def whole_network(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Settle whether there is a plan at all, then ask for ever better ones.

    One sliding formula stands for all windows, until few are left. If there are many, the roomiest
    comes first: it is the likeliest to hold a plan, or to be clear of all that blocks channels.
    """
    questions = Questions(instance, board, rng)
    everything = list(range(len(instance.cells)))
    if board.wants(None):
        yield from questions.settle(everything)
    asked = None
    while True:
        if (ceiling := board.ceiling) is None:
            yield Waiting()
            continue
        aims = questions.aims.at(ceiling)
        single = len(aims) <= _FEW_WINDOWS or (len(aims) > _MANY_WINDOWS and ceiling != asked)
        yield from questions.ask(everything, ceiling, window=aims[0].window if single else None)
        asked = ceiling


def hardest_part(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Refute the ceiling, which would close the gap, on as few cells as will do."""
    questions = Questions(instance, board, rng)
    growth = Growth(questions.aims, rng)
    while True:
        aim = questions.aims.at(board.ceiling)[0]
        if not (yield from growth.until_hard(aim)):
            continue
        if aim.bound is None:
            growth.plan = yield from questions.settle(growth.cells)
            if growth.plan is None and board.wants(None):
                yield Waiting()
        else:
            growth.plan = yield from questions.ask(growth.cells, aim.bound, window=aim.window)


def tight_cliques(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Refute the ceiling on a heavy clique, under the optional constraints that prices ignore.

    A refutation that takes seconds on the right clique can be out of reach with a few more cells.
    The clique that ruled out one window is tried first on the next.
    """
    questions = Questions(instance, board, rng)
    aims = questions.aims
    cliques = dict.fromkeys(with_partners(instance, c) for c in heavy_cliques(instance))
    parts = sorted(cliques, key=lambda part: -_tension(instance, part))[:_CLIQUES]
    fitting: defaultdict[tuple[int, ...], list[Window]] = defaultdict(list)
    patience = 2.0
    while True:
        ceiling, asked, stuck = board.ceiling, False, False
        # `hardest_part` takes the windows from the other end.
        left = [] if ceiling is None else aims.at(ceiling)[::-1]
        for aim in left if len(left) <= _MANY_WINDOWS else [Aim(ceiling)]:
            for part in list(parts):
                if board.ceiling != ceiling or not aims.wanted(aim):
                    break
                if any(_meets(aims, aim, extent) for extent in fitting[part]):
                    continue
                plan, asked = (yield from questions.ask(part, ceiling, patience, aim.window)), True
                if plan is not None:
                    own = list(plan.values())
                    fitting[part].append((highest_of(own) - span_of(own), highest_of(own)))
                elif aims.wanted(aim):
                    stuck = True
                else:
                    parts.sort(key=part.__ne__)
        if not asked:
            yield Waiting()
        elif stuck:
            patience *= 4


def _meets(aims: Aims, aim: Aim, extent: Window) -> bool:
    """Whether a plan from the lowest to the highest channel of `extent` meets the aim."""
    low, high = extent
    if aim.window is not None:
        return aim.window[0] <= low and high <= aim.window[1]
    return aim.bound is None or high - low * (aims.instance.objective == "span") <= aim.bound


def _tension(instance: Instance, cells: tuple[int, ...]) -> float:
    """The separation that each channel needs from the others, summed and averaged."""
    demands = instance.demands
    pairs = combinations(cells, 2)
    total = sum(instance.separation(u, v) * demands[u] * demands[v] for u, v in pairs)
    return total / sum(demands[v] for v in cells)


def raise_bound(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Refute values below the ceiling, so that a run that does not close still narrows the gap."""
    questions = Questions(instance, board, rng)
    if max(instance.separations.values(), default=0) == 1 and not questions.aims.sliding:
        yield from _easy_steps(questions)
    aims, growth = questions.aims, Growth(questions.aims, rng)
    stride, patience = 1 / 2, 1.0
    while True:
        bound = aims.between(stride)
        if bound == board.ceiling:
            yield Waiting()
        elif (yield from growth.until_hard(aim := aims.at(bound)[0])):
            growth.plan = yield from questions.ask(growth.cells, bound, patience, aim.window)
            if growth.plan is None and aims.wanted(aim):
                stride, patience = stride / 2, patience * 2


def _easy_steps(questions: Questions) -> Reports:
    """Refute the floor again and again while that is quick, on ever more cells about a clique."""
    instance, board = questions.instance, questions.board
    cells = range(len(instance.cells))
    order = tied_order(instance, cells, largest_clique(instance), _PROBED[-1])
    for size in _PROBED:
        plan = None
        while plan is None:
            floor = board.floor
            plan = yield from questions.ask(order[:size], floor, _PROBE_SECONDS)
            if plan is None and board.wants(floor):
                return
        if size >= len(order):
            return
