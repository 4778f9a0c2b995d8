"""What the presets decide by themselves. Prices take them for granted, so SAT must say it."""

import random

from capverify.model.instance import Instance
from capverify.prices.bands.band import Band
from capverify.solver.board import Board, Reports, Waiting
from capverify.solver.sat.questions import Questions


def refute_presets(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Presets that break a rule leave no plan, and no plan ends below the highest of them."""
    if cells := Band(instance).clash:
        yield from Questions(instance, board, rng).ask(cells, None)
    elif instance.objective == "highest":
        top, _, v = max((own[-1], -instance.demands[v], v) for v, own in instance.presets.items())
        # Mostly the demands need more room than that, and the formula would be in vain.
        while board.lower < top:
            if board.upper == top:
                yield from Questions(instance, board, rng).ask([v], top - 1)
                return
            yield Waiting()
