"""The algorithms of Janssen and Narayanan (2001) without their repairs, for the theorem ledger.

Nothing here is validated or rounded, and nothing here reaches `assign` or `solve`. Fractional
steps are kept exact by planning with every separation multiplied by their denominator.
"""

from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations

from capverify.constructions import cycles, hexagon, three_colours
from capverify.constructions.colouring import OddCycle
from capverify.constructions.construction import Band, NotApplicable, stacked
from capverify.constructions.layout import lattice_colours, layout_from_positions
from capverify.constructions.network import Network
from capverify.constructions.table import ALGORITHMS
from capverify.constructions.three_colours import Spectrum
from capverify.model.hexagonal import DIRECTIONS
from capverify.model.instance import Instance


class BreaksDown(Exception):
    """The hypotheses hold, but the printed text defines no result. The message says why."""


def as_printed(name: str, instance: Instance) -> list[list[Fraction]]:
    """The channels that the printed form of an algorithm in ALGORITHMS gives."""
    network = Network(instance)
    c0, c1 = network.separations()
    scale = 2
    if name in ("c", "d", "odd-cycle"):
        scale = len(network.cycle()) - 1
        method = {"c": cycles.band_c, "d": _band_d, "odd-cycle": _band_odd_cycle}[name]
        band = cycles.plan_cycle(lambda w, *_: method(w, scale * c0, scale * c1), network)
    elif name == "f":
        band = three_colours.band_f(network.colours(), network.weights, scale * c0, scale * c1)
    elif name == "hexagon":
        band = _band_hexagon(network, scale * c0, scale * c1)
    else:
        scale, band = 1, [list(own) for own in ALGORITHMS[name].run(network).channels]
    return [[Fraction(c, scale) for c in own] for own in band]


def _band_d(weights: Sequence[int], c0: int, c1: int) -> Band:
    slots = cycles.slots_d(weights)
    if slots.denominator > 1:
        raise BreaksDown(f"Fact 3.5 asks for a sequence of {slots} channels")
    return cycles.deal_d(weights, c0, c1, int(slots))


def _band_odd_cycle(weights: Sequence[int], c0: int, c1: int) -> Band:
    step = cycles.step_c(len(weights), c0, c1)
    if step == c0:
        return cycles.band_c(weights, c0, c1)
    share = cycles.share_of_c(weights, c0, c1)
    if c0 >= 2 * c1 and not share:
        return _band_d(weights, c0, c1)
    low = cycles.band_c([share] * len(weights), c0, c1)
    high = cycles.band_rest([weight - share for weight in weights], c0, c1, _band_d)
    start = int(step) * share + c0
    return [own + [start + c for c in more] for own, more in zip(low, high, strict=True)]


def _band_hexagon(network: Network, c0: int, c1: int) -> Band:
    colours = _colours_of_any_subgraph(network)
    if 4 * c0 > 9 * c1:
        return three_colours.band_e(colours, network.weights, c0, c1)
    try:
        if c0 > 2 * c1:
            size = hexagon.sizes_5_3(network)[1]
            if size.denominator > 1:
                raise BreaksDown(f"T = {6 * size} is not a multiple of 6")
            return stacked(hexagon.bands_5_3(network, colours, Spectrum(int(size), c0, c1)), c0)
        size_5_4 = max(_triangle_load(network, c0, c1), c1 * network.clique_weight) // (6 * c1) + 1
        return stacked(hexagon.bands_5_4(network, colours, Spectrum(size_5_4, c0, c1)), c0)
    except OddCycle:
        raise BreaksDown("the graph left for phase 4 is not bipartite") from None


def _triangle_load(network: Network, c0: int, c1: int) -> int:
    graph, weights = network.graph, network.weights
    loads = [
        c0 * weights[v] + (2 * c1 - c0) * (weights[u] + weights[t])
        for v, around in enumerate(graph)
        for u, t in combinations(around, 2)
        if t in graph[u]
    ]
    if not loads:
        raise BreaksDown("L is a maximum over the triangles, and there is none")
    return max(loads)


def _colours_of_any_subgraph(network: Network) -> list[int]:
    """The paper's hexagon graphs are subgraphs of the lattice, induced or not."""
    points = layout_from_positions(network.graph, network.instance)
    if points is None:
        return network.hexagon_colours()
    for (x, y), around in zip(points, network.graph, strict=True):
        if any((points[u][0] - x, points[u][1] - y) not in DIRECTIONS for u in around):
            raise NotApplicable("the network is not a subgraph of the triangular lattice")
    return lattice_colours(points)
