"""Price bounds as the checker accepts them."""

import time
from collections.abc import Mapping
from fractions import Fraction

from capverify.checker.prices import check_prices
from capverify.formats.certificate import network_of
from capverify.model.instance import Instance
from capverify.prices.states import state_graph
from capverify.prices.walk_program import Pricing, evaluate
from capverify.prices.walk_search import PriceSearch

_MAX_STATES = 150_000


def checked_bound(instance: Instance, prices: Mapping[int, Fraction]) -> int | None:
    """The bound on the span that these prices per channel prove, if they prove one."""
    cells = sorted(v for v, price in prices.items() if price > 0 and instance.demands[v])
    if not cells:
        return 0
    graph = state_graph(instance, cells, 2_000) or state_graph(instance, cells, _MAX_STATES)
    pricing = graph and evaluate(instance, graph, [Fraction(prices[v]) for v in cells])
    return _checked(instance, pricing) if pricing else None


def best_price_bound(instance: Instance, seconds: float) -> tuple[int, tuple[int, ...]]:
    """The best bound on the span found in about that time, and its cells."""
    search = PriceSearch(instance, seed=0)
    deadline = time.monotonic() + seconds
    for _ in search.steps():
        if time.monotonic() > deadline:
            break
    if search.best is None:
        return 0, ()
    return _checked(instance, search.best), search.best.graph.cells


def _checked(instance: Instance, pricing: Pricing) -> int:
    part = network_of(instance.restricted(pricing.graph.cells))
    return max(0, check_prices(part, pricing.proof()))
