"""Improving the best plan by short searches in each window that is still open."""

import random

from capverify.model.instance import Instance
from capverify.solver.aims import Aims
from capverify.solver.board import Board, Reports, Spent, Waiting
from capverify.solver.plans.descent import band_for, pursue, search_for
from capverify.solver.plans.local import Rules

_FIRST_PATIENCE = 0.01
_ROOMIEST = 2
_OTHERS = 12
_MAX_TOLL = 4


def descend_by_windows(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Halve the gap while that is easy, then try the ceiling with growing patience.

    Every cell must have a band. Where bands are short lists, few windows hold a good plan.
    """
    rules, aims = Rules(instance), Aims(instance, board)
    stride, patience, barren = 1 / 2, _FIRST_PATIENCE, 0.0
    while True:
        before = board.ceiling
        bound = None if before is None else aims.between(1 - stride)
        left, tried = aims.at(bound), False
        chosen, rest = left[:_ROOMIEST], left[_ROOMIEST:] if bound == before else []
        for aim in chosen + rng.sample(rest, min(len(rest), _OTHERS)):
            if not aims.wanted(aim) or board.ceiling != before:
                continue
            low, high = aims.band(aim) or band_for(instance, bound or 0, board.plan, rng)
            if kind := search_for(rules, high - low + 1, evict=rng.random() < 0.5):
                start = dict(enumerate(board.plan or ())) if rng.random() < 0.8 else {}
                search, tried = kind(rules, low, high, rng, start), True
                for report in pursue(search, board, bound, patience + 3 * search.unpaid):
                    if isinstance(report, Spent):
                        # The longer it has found nothing, the more it makes way for the others.
                        barren += report.seconds
                        yield Spent(report.seconds, toll=min(1 + 10 * barren, _MAX_TOLL))
                    else:
                        barren = 0
                        yield report
        if board.ceiling != before:
            patience = max(_FIRST_PATIENCE, patience / 2)
        elif bound != before:
            stride /= 2.5
        elif tried:
            patience = min(2 * patience, 3)
        else:
            yield Waiting()
