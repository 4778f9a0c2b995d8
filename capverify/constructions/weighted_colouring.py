"""Weighted colouring of a hexagon graph with at most (4ω + 1)/3 colours.

The algorithm of McDiarmid and Reed, as van den Heuvel and McDiarmid (2001) give it for their
Theorem 5.2. Where c0 = c1, colour i is channel i·c1.
"""

from fractions import Fraction

from capverify.constructions.colouring import two_colouring
from capverify.constructions.construction import Band, Guarantee, NotApplicable
from capverify.constructions.hexagon import lender_weight, shortfall
from capverify.constructions.network import Network


def guarantee_weighted_colouring(network: Network) -> Guarantee:
    c0, c1 = network.separations()
    network.hexagon_colours()
    if c0 != c1 and max(network.weights, default=0) > 1:
        raise NotApplicable(f"the co-site separation {c0} differs from the inter-site one, {c1}")
    paper = "van den Heuvel and McDiarmid (2001)"
    return network.guarantee(Fraction(4, 3), Fraction(2 * c1, 3), "Theorem 5.2", paper)


def plan_weighted_colouring(network: Network) -> Band:
    """Three classes of k colours, with borrowing; ω - 2k more colours finish the forest left."""
    graph, weights, classes = network.graph, network.weights, network.hexagon_colours()
    k = (network.clique_weight + 1) // 3
    band = []
    for v, weight in enumerate(weights):
        own = [classes[v] * k + j for j in range(min(k, weight))]
        if weight > k:
            borrowed = min(weight - k, k - lender_weight(graph, classes, weights, v))
            end = ((classes[v] + 1) % 3 + 1) * k
            own += range(end - borrowed, end)
        band.append(own)
    rest = shortfall(weights, band)
    extra = max((w + rest[u] for v, w in enumerate(rest) if w for u in graph[v]), default=0)
    for own, side, weight in zip(band, two_colouring(graph, rest), rest, strict=True):
        start = 3 * k + (extra - weight if side else 0)
        own += range(start, start + weight)
    c1 = network.separations()[1]
    return [sorted(colour * c1 for colour in own) for own in band]
