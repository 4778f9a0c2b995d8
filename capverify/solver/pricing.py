"""The price bound as a method of `solve`."""

import random

from capverify.model.instance import Instance
from capverify.prices.walk_program import Pricing
from capverify.prices.walk_search import PriceSearch
from capverify.solver.board import TURN, Board, Cores, Proof, Reports, Spent


def raise_prices(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Report each better bound, and the priced cells for others to start from."""
    search = PriceSearch(instance, rng.getrandbits(62))
    shown: list[Pricing] = []
    spent, barren = 0.0, 0.0
    steps = search.steps()
    while True:
        seconds = next(steps, None)
        spent += seconds or 0
        closing = search.best and board.ceiling is not None and search.best.bound > board.ceiling
        if seconds is not None and spent < TURN and not closing:
            continue
        for pricing in search.pool:
            if pricing.bound > board.lower or _overflows(instance, pricing):
                yield Proof(pricing.proof())
                barren = 0
                if pricing.bound > board.lower and not instance.allowed:
                    break
        if list(map(id, shown)) != list(map(id, search.pool)):
            shown = list(search.pool)
            yield Cores([pricing.priced for pricing in shown if pricing.graph.cap is None])
        if seconds is None:
            return
        # The longer the search has found nothing, the more it makes way for the others.
        barren += spent
        yield Spent(spent, toll=1 + barren / 2)
        spent = 0


def _overflows(instance: Instance, pricing: Pricing) -> bool:
    """Whether the priced cells need more room than their allowed channels span."""
    bands = [instance.allowed.get(v) for v in pricing.graph.cells]
    if None in bands:
        return False
    ends = [band[i] for band in bands if band for i in (0, -1)]
    return not ends or pricing.bound > max(ends) - min(ends)
