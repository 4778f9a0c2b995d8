"""Passing the prices of bounds through the checker."""

import math
import time
from collections.abc import Iterator, Mapping
from dataclasses import replace
from fractions import Fraction
from multiprocessing.connection import Connection

from capverify.lower_bounds.bound import Bound
from capverify.lower_bounds.survey import common_cosite
from capverify.model.instance import Instance
from capverify.model.limits import MAX_SEPARATION
from capverify.prices.checked import checked_bound
from capverify.runtime.workers import Worker


def accepted(instance: Instance, found: Mapping[str, Bound], deadline: float) -> set[str]:
    """The bounds from whose prices the checker derives, in time, at least the value claimed."""
    proposals: dict[frozenset[tuple[int, Fraction]], list[str]] = {}
    for name, bound in found.items():
        if bound.prices is not None:
            positive = frozenset((v, price) for v, price in bound.prices.items() if price)
            proposals.setdefault(positive, []).append(name)

    def check(connection: Connection) -> None:
        for prices in sorted(proposals, key=len):
            names = proposals[prices]
            proved = _proved(instance, max((found[name] for name in names), key=lambda b: b.value))
            connection.send([name for name in names if found[name].value <= proved])

    checked: set[str] = set()
    worker = Worker(check)
    try:
        while worker.connection.poll(max(deadline - time.monotonic(), 0)):
            if (names := worker.receive()) is None:
                break
            checked.update(names)
    finally:
        worker.stop()
    return checked


def _proved(instance: Instance, claim: Bound) -> int:
    """The most that the checker derives from the prices, up to the claim; -1 if it refuses them."""
    prices = {i: (claim.prices or {}).get(v, Fraction(0)) for i, v in enumerate(claim.cells)}
    best = -1
    for part in _relaxations(instance.restricted(claim.cells), prices):
        proved = checked_bound(part, prices)
        best = max(best, -1 if proved is None else proved)
        if best >= claim.value:
            break
    return best


def _relaxations(part: Instance, prices: Mapping[int, Fraction]) -> Iterator[Instance]:
    """Networks that admit every plan of this one, those with the fewest states first.

    Separations may be lowered. The co-site separation of a cell with one channel may also be
    raised, since it binds nothing. The checker allows both.
    """
    dearest = min(max(math.ceil(max(prices.values(), default=1)), 1), MAX_SEPARATION)
    own = list(zip(part.cosite, part.demands, strict=True))
    if len(set(prices.values())) == 1:
        yield replace(
            part,
            cosite=tuple(min(c, dearest) if demand > 1 else dearest for c, demand in own),
            separations={pair: min(c, dearest) for pair, c in part.separations.items()},
        )
    yield part
    raised = max(common_cosite(part, prices, 1), dearest)
    cosite = tuple(c if demand > 1 else max(c, raised) for c, demand in own)
    if cosite != part.cosite:
        yield replace(part, cosite=cosite)
