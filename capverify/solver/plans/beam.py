"""Planning priced cells alone, by beam search over their waiting states."""

import random

import numpy as np

from capverify.model.instance import Instance
from capverify.prices.walk_program import Pricing
from capverify.solver.plans import beam_kernel

_MAX_ENTRIES = 8_000_000


def plan_core(
    instance: Instance, pricing: Pricing, span: int, width: int, rng: random.Random
) -> tuple[dict[int, list[int]] | None, float]:
    """Channels from 0 to `span` for the pricing's cells if the beam finds them, and its seconds."""
    graph = pricing.graph
    n = len(graph.cells)
    facts = np.array(
        [
            [instance.demands[v], instance.cosite[v], price, rng.getrandbits(62)]
            for v, price in zip(graph.cells, pricing.prices, strict=True)
        ]
    )
    total = int(facts[:, 0].sum())
    width = max(1, min(width, _MAX_ENTRIES // max(total, n * n)))
    trail = np.empty((total, width), np.int32)
    expanded = beam_kernel.beam(
        graph.waits,
        graph.after,
        pricing.to_go,
        facts,
        trail,
        pricing.scale,
        span,
        rng.choice((1.0, 10.0, 300.0)),
        rng.getrandbits(62),
    )
    seconds = 1e-4 + abs(expanded) * n * 4e-8
    if expanded < 0:
        return None, seconds
    order, node = [], 0
    for layer in trail[::-1]:
        node, i = divmod(int(layer[node]), n)
        order.append(i)
    return graph.plan(reversed(order)), seconds
