"""Bipartite networks: Janssen and Narayanan (2001), Algorithms A and B."""

from collections.abc import Sequence

from capverify.constructions.colouring import Graph, two_colouring
from capverify.constructions.construction import Band, Guarantee, NotApplicable, progression
from capverify.constructions.network import Network


def band_a(graph: Graph, weights: Sequence[int], c0: int, c1: int) -> Band:
    """Algorithm A, for c0 ≥ 2·c1. No channel is above c0·(largest weight - 1) + c1."""
    sides = two_colouring(graph, weights)
    return [progression(side * c1, c0, w) for side, w in zip(sides, weights, strict=True)]


def band_b(graph: Graph, weights: Sequence[int], c0: int, c1: int) -> Band:
    """Algorithm B, for c0 ≤ 2·c1: leave room for the neighbours only while they need it.

    No channel is above L - c1, where L is the largest c0·w(v) + (2·c1 - c0)·p(v), and p(v) is
    the largest weight beside v, or 0 for a lone cell.
    """
    band = []
    for v, side in enumerate(two_colouring(graph, weights)):
        own: list[int] = []
        if weights[v]:
            beside = max([weights[u] for u in graph[v]], default=0)
            own = progression(side * c1, 2 * c1, min(weights[v], beside + 1 - side))
            own += progression(own[-1] + c0, c0, weights[v] - len(own))
        band.append(own)
    return band


def guarantee_a(network: Network) -> Guarantee:
    c0, c1 = network.separations()
    network.sides()
    if c0 < 2 * c1:
        raise NotApplicable(f"the co-site separation {c0} is below twice the inter-site one, {c1}")
    return network.guarantee(1, c1, "Algorithm A")


def guarantee_b(network: Network) -> Guarantee:
    c0, c1 = network.separations()
    network.sides()
    if c0 > 2 * c1:
        raise NotApplicable(f"the co-site separation {c0} is above twice the inter-site one, {c1}")
    return network.guarantee(1, c0 - c1, "Algorithm B")


def plan_a(network: Network) -> Band:
    return band_a(network.graph, network.weights, *network.separations())


def plan_b(network: Network) -> Band:
    return band_b(network.graph, network.weights, *network.separations())
