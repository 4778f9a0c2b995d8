"""Hexagon graphs: Janssen and Narayanan (2001), Theorems 5.1 to 5.4.

Below c0 = 9·c1/4, cells take channels of their own colour and borrow those of the next. A cell
still short then has at most one such neighbour of the third colour, and no triangle is left, so
the cells still short form a forest. A bipartite algorithm finishes them.
"""

import math
from collections.abc import Sequence
from fractions import Fraction

from capverify.constructions.bipartite import band_a, band_b
from capverify.constructions.colouring import Graph
from capverify.constructions.construction import Band, Guarantee, progression, stacked
from capverify.constructions.network import Network
from capverify.constructions.three_colours import Spectrum, band_e, guarantee_e


def lender_weight(graph: Graph, colours: Sequence[int], weights: Sequence[int], v: int) -> int:
    """The largest weight beside v in the colour that it borrows from: the paper's w_B(v)."""
    lender = (colours[v] + 1) % 3
    return max([weights[u] for u in graph[v] if colours[u] == lender], default=0)


def shortfall(weights: Sequence[int], band: Band) -> list[int]:
    return [weight - len(own) for weight, own in zip(weights, band, strict=True)]


def band_with_borrowing(
    graph: Graph, colours: Sequence[int], weights: Sequence[int], spectrum: Spectrum
) -> Band:
    """Algorithm F as far as it goes, then borrowing, then squeezing. Some cells stay short."""
    size, c0, c1 = spectrum.size, spectrum.c0, spectrum.c1
    band = []
    for v, (colour, weight) in enumerate(zip(colours, weights, strict=True)):
        own = spectrum.own(colour, weight)
        if weight > len(own):
            lent = lender_weight(graph, colours, weights, v)
            idle = size - lent
            if idle > 0 and weight > 3 * size and c0 < 2 * c1:
                # No neighbour sits between the last `idle` channels of the second set.
                count = min(weight - 3 * size + idle, 2 * c1 * idle // c0)
                own[-idle:] = progression(own[-idle] - 2 * c1 + c0, c0, count)
            own += spectrum.borrowed(colour, min(weight - len(own), 2 * size - lent, size))
        band.append(sorted(own))
    return band


def sizes_5_3(network: Network) -> tuple[int, Fraction]:
    """Theorem 5.3: the channels per cell that Algorithm E gives, and T/6 before rounding."""
    heaviest = max(network.weights, default=0)
    share = max(0, network.clique_weight - 2 * heaviest)
    return share, Fraction(heaviest - share, 3)


def bands_5_3(network: Network, colours: Sequence[int], spectrum: Spectrum) -> list[Band]:
    """The phases of Theorem 5.3, for 2·c1 < c0 ≤ 9·c1/4."""
    c0, c1 = spectrum.c0, spectrum.c1
    share = sizes_5_3(network)[0]
    first = band_e(colours, [min(weight, share) for weight in network.weights], c0, c1)
    rest = shortfall(network.weights, first)
    second = band_with_borrowing(network.graph, colours, rest, spectrum)
    return [first, second, band_a(network.graph, shortfall(rest, second), c0, c1)]


def bands_5_4(network: Network, colours: Sequence[int], spectrum: Spectrum) -> list[Band]:
    """The phases of Theorem 5.4, for c0 ≤ 2·c1."""
    first = band_with_borrowing(network.graph, colours, network.weights, spectrum)
    rest = shortfall(network.weights, first)
    return [first, band_b(network.graph, rest, spectrum.c0, spectrum.c1)]


def borrowing_ratio(c0: int, c1: int) -> Fraction:
    """The ratio of Theorem 5.3, which is below 4/3 + 1/100."""
    return 1 + Fraction(3 * (c0 - 2 * c1), c0) + Fraction(9 * c1 - 4 * c0, 3 * c1)


def guarantee_hexagon(network: Network) -> Guarantee:
    c0, c1 = network.separations()
    network.hexagon_colours()
    if 4 * c0 >= 9 * c1:
        return guarantee_e(network, "Theorem 5.1" if c0 >= 3 * c1 else "Theorem 5.2")
    if c0 > 2 * c1:
        return network.guarantee(borrowing_ratio(c0, c1), 7 * c0, "Theorem 5.3")
    return network.guarantee(Fraction(4, 3), 6 * (c0 + c1), "Theorem 5.4")


def plan_hexagon(network: Network) -> Band:
    c0, c1 = network.separations()
    colours = network.hexagon_colours()
    if 4 * c0 >= 9 * c1:
        return band_e(colours, network.weights, c0, c1)
    if c0 > 2 * c1:
        size = math.ceil(sizes_5_3(network)[1])
        return stacked(bands_5_3(network, colours, Spectrum(size, c0, c1)), c0)
    # The paper's L, over lone cells and edges as well as triangles.
    loads = zip(network.weights, network.company, strict=True)
    load = max((c0 * weight + (2 * c1 - c0) * others for weight, others in loads), default=0)
    size = math.ceil(Fraction(max(load, c1 * network.clique_weight), 6 * c1))
    return stacked(bands_5_4(network, colours, Spectrum(size, c0, c1)), c0)
