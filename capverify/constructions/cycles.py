"""Odd cycles: Janssen and Narayanan (2001), Algorithms C and D and Theorems 4.1 to 4.3.

The `band_` functions take the weights in cyclic order and return channels in that order.
"""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate

from capverify.constructions.bipartite import band_a, band_b
from capverify.constructions.construction import Band, Guarantee, progression, stacked
from capverify.constructions.network import Network

_OnCycle = Callable[[Sequence[int], int, int], Band]


def step_c(n: int, c0: int, c1: int) -> Fraction:
    """The distance between a cell's channels in Algorithm C: c0, or c_R if that is more."""
    return max(Fraction(c0), Fraction(2 * n * c1, n - 1))


def offsets_c(weights: Sequence[int], c1: int, step: Fraction) -> list[int]:
    """Each cell's first channel in Algorithm C, times the denominator of the step."""
    n, period, stride = len(weights), step.numerator, c1 * step.denominator
    m = next(m for m in range(3, n + 1, 2) if period * (m - 1) >= 2 * m * stride)
    strides = [i if i < m else 0 if i % 2 else m - 1 for i in range(n)]
    heaviest = weights.index(max(weights))
    return [strides[i - heaviest] * stride % period for i in range(n)]


def band_c(weights: Sequence[int], c0: int, c1: int) -> Band:
    """Algorithm C. Every channel is below the step times the largest weight."""
    step = step_c(len(weights), c0, c1)
    return [
        progression(first, step.numerator, weight, step.denominator)
        for first, weight in zip(offsets_c(weights, c1, step), weights, strict=True)
    ]


def slots_d(weights: Sequence[int]) -> Fraction:
    """The paper's ω, before any rounding. No edge weighs more than twice the largest weight."""
    return max(Fraction(2 * sum(weights), len(weights) - 1), Fraction(2 * max(weights)))


def deal_d(weights: Sequence[int], c0: int, c1: int, slots: int) -> Band:
    """Deal a sequence of `slots` channels round the cycle, as Algorithm D does."""
    step, half = max(c0, 2 * c1), (slots + 1) // 2
    sequence = progression(0, step, half) + progression(c1, step, slots - half)
    before = [0, *accumulate(weights)]
    k = next(k for k in range(len(weights) // 2 + 1) if before[2 * k + 1] <= k * slots)
    band = []
    for i, weight in enumerate(weights):
        start = before[i] if i < 2 * k else 0 if i % 2 else slots - weight
        band.append(sorted(sequence[(start + j) % slots] for j in range(weight)))
    return band


def band_d(weights: Sequence[int], c0: int, c1: int) -> Band:
    """Algorithm D, with ω raised to an odd number. No channel is above max(c0, 2·c1)·⌊ω/2⌋.

    With an even ω, a cell that takes half of the sequence across its middle would get two
    channels closer than c0.
    """
    return deal_d(weights, c0, c1, math.ceil(slots_d(weights)) | 1)


def share_of_c(weights: Sequence[int], c0: int, c1: int) -> int:
    """How many channels of every cell Theorems 4.2 and 4.3 plan by Algorithm C."""
    if c0 < 2 * c1:
        return min(weights)
    return max(0, sum(weights) - (len(weights) - 1) * max(weights))


def band_rest(rest: Sequence[int], c0: int, c1: int, by_d: _OnCycle = band_d) -> Band:
    """Plan what Algorithm C leaves: paths by Algorithm A or B, a whole cycle by `by_d`."""
    n = len(rest)
    if all(rest):
        return by_d(rest, c0, c1)
    ring = [((i - 1) % n, (i + 1) % n) for i in range(n)]
    return (band_b if c0 < 2 * c1 else band_a)(ring, rest, c0, c1)


def band_odd_cycle(weights: Sequence[int], c0: int, c1: int) -> Band:
    """Theorems 4.1 to 4.3."""
    if step_c(len(weights), c0, c1) == c0:
        return band_c(weights, c0, c1)
    share = share_of_c(weights, c0, c1)
    rest = band_rest([weight - share for weight in weights], c0, c1)
    return stacked([band_c([share] * len(weights), c0, c1), rest], c0)


def mixed_ratio(n: int, c0: int, c1: int) -> Fraction:
    """The ratio of Theorem 4.2 for these separations. It never exceeds 1 + 1/(4n - 3)."""
    y = Fraction(c0, 2 * c1)
    return 2 * n - y * (n - 1) - n / y


def guarantee_c(network: Network, source: str = "Algorithm C") -> Guarantee:
    c0, c1 = network.separations()
    step = step_c(len(network.cycle()), c0, c1)
    return network.guarantee(step / c0, 2 * c1 if step >= 3 * c1 else step, source)


def guarantee_d(network: Network) -> Guarantee:
    c0, c1 = network.separations()
    network.cycle()
    step = max(c0, 2 * c1)
    return network.guarantee(Fraction(step, min(c0, 2 * c1)), step, "Algorithm D")


def guarantee_odd_cycle(network: Network) -> Guarantee:
    c0, c1 = network.separations()
    n = len(network.cycle())
    if step_c(n, c0, c1) == c0:
        return guarantee_c(network, "Theorem 4.1")
    if c0 >= 2 * c1:
        return network.guarantee(mixed_ratio(n, c0, c1), 3 * c0, "Theorem 4.2")
    return network.guarantee(Fraction(n, n - 1), 3 * c0, "Theorem 4.3")


def plan_cycle(method: _OnCycle, network: Network) -> Band:
    """Run one of the `band_` functions on a network's cycle."""
    order = network.cycle()
    band = method([network.weights[v] for v in order], *network.separations())
    by_cell = dict(zip(order, band, strict=True))
    return [by_cell.get(v, []) for v in range(len(network.weights))]
