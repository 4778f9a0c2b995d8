"""span ≤ ratio × lower bound + constant, with the papers' ratios written out again here."""

import random
from fractions import Fraction
from itertools import product

import pytest

from capverify.constructions import ALGORITHMS
from capverify.constructions.hexagon import band_with_borrowing
from capverify.constructions.three_colours import Spectrum
from tests.constructions.networks import (
    cycle,
    graph,
    heavy_hexagons,
    hexagons,
    span_if_valid,
    theorem_2_1,
)
from tests.oracle import optimum

SEPARATIONS = [(1, 1), (3, 3), (4, 3), (3, 2), (9, 5), (2, 1), (15, 7), (17, 8), (11, 5), (9, 4)]
SEPARATIONS += [(7, 3), (5, 2), (3, 1), (7, 2)]


def assert_within(name, instance, c0, c1, ratio, constant):
    made = ALGORITHMS[name](instance)
    bound = theorem_2_1(instance, c0, c1, is_cycle=name in ("c", "d", "odd-cycle"))
    span = span_if_valid(instance, made.channels)
    assert span is not None
    assert span <= ratio * bound + constant
    assert made.guarantee.ratio <= ratio
    assert made.guarantee.constant <= constant
    assert made.guarantee.lower_bound.value >= bound


def cycle_promises(n, c0, c1):
    step = max(c0, Fraction(2 * n * c1, n - 1))
    if step == c0:
        best = 1, c0
    else:
        best = 1 + Fraction(1, 4 * n - 3 if c0 >= 2 * c1 else n - 1), 3 * c0
    return {
        "c": (Fraction(step, c0), step + 1),
        "d": (max(Fraction(c0, 2 * c1), Fraction(2 * c1, c0)), max(c0, 2 * c1)),
        "odd-cycle": best,
    }


def hexagon_promise(c0, c1):
    if c0 <= 2 * c1:
        return Fraction(4, 3), 6 * c0 + 6 * c1
    if 4 * c0 < 9 * c1:
        return Fraction(4, 3) + Fraction(1, 100), 7 * c0
    return max(1, Fraction(3 * c1, c0)), 2 * c1


@pytest.mark.parametrize(("c0", "c1"), SEPARATIONS)
def test_bipartite_networks_are_within_a_constant(c0, c1):
    rng = random.Random(c0 * 100 + c1)
    for most in [3] * 20 + [30] * 10 + [3000]:
        weights = [rng.randint(0, most) for _ in range(7)] + [2]
        edges = [(u, v) for u in range(0, 8, 2) for v in range(1, 8, 2) if rng.random() < 0.3]
        instance = graph(weights, {(6, 7), *edges}, c0, c1)
        if c0 >= 2 * c1:
            assert_within("a", instance, c0, c1, 1, c1)
        if c0 <= 2 * c1:
            assert_within("b", instance, c0, c1, 1, c0 - c1)


@pytest.mark.parametrize(("c0", "c1"), SEPARATIONS)
def test_odd_cycles_keep_their_ratios(c0, c1):
    rng = random.Random(c0 * 100 + c1)
    cases = list(product(range(4), repeat=3))
    for n in (3, 5, 7, 9, 21):
        cases += [[rng.randint(low, 6) for _ in range(n)] for low in (0, 1, 3, 5) * 3]
    cases += [[rng.randint(low, 3000) for _ in range(5)] for low in (1000, 2500, 3000)]
    for weights in cases:
        for name, promise in cycle_promises(len(weights), c0, c1).items():
            assert_within(name, cycle(weights, c0, c1), c0, c1, *promise)


@pytest.mark.parametrize(("c0", "c1"), SEPARATIONS)
def test_hexagon_graphs_keep_their_ratios(c0, c1):
    for seed, total in enumerate([*range(2, 40), 100, 301, 3000, 5002]):
        weights = heavy_hexagons(seed + 100 * c0 + c1, total, side=5 if total < 1000 else 4)
        instance = hexagons(weights, c0, c1)
        assert_within("hexagon", instance, c0, c1, *hexagon_promise(c0, c1))
        if seed % 4 == 0:
            step = max(c1, Fraction(c0, 2))
            assert_within("e", instance, c0, c1, max(1, Fraction(3 * c1, c0)), 2 * c1)
            assert_within("f", instance, c0, c1, 3 * Fraction(step, c0), 5 * step + 2 * c0 + 1)


def test_a_heavy_corner_is_finished_by_squeezing():
    """The example in the proof of Theorem 5.4: T = 24, and 13 channels within the spectrum."""
    red, blue = band_with_borrowing([[1], [0]], [0, 1], [13, 1], Spectrum(4, 3, 2))
    assert blue == [19]
    assert red == [0, 4, 8, 12, 21, 24, 27, 30, 33, 40, 44, 48, 52]


def test_the_five_cycle_of_figure_2():
    instance = cycle([2] * 5, 9, 4)
    assert ALGORITHMS["c"](instance).channels == [[0, 10], [4, 14], [8, 18], [2, 12], [6, 16]]
    assert ALGORITHMS["d"](instance).channels == [[0, 9], [4, 18], [0, 13], [9, 18], [4, 13]]


def test_weighted_colouring_uses_at_most_four_thirds_of_the_clique():
    for seed, total in enumerate([*range(1, 30)] * 5 + [3000, 3001, 3002]):
        instance = hexagons(heavy_hexagons(seed, total), 1, 1)
        omega = theorem_2_1(instance, 1, 1) + 1
        colours = span_if_valid(instance, ALGORITHMS["weighted-colouring"](instance).channels) + 1
        assert 3 * colours <= 4 * omega + 1


@pytest.mark.parametrize(("c0", "c1"), [(1, 1), (3, 2), (2, 1), (9, 4), (4, 1)])
def test_the_lower_bound_is_below_the_optimum(c0, c1):
    for weights in [
        *product(range(3), repeat=3),
        (1, 1, 1, 1, 1),
        (1, 2, 1, 1, 1),
        (3, 0, 1, 1, 1),
    ]:
        instance = cycle(weights, c0, c1)
        assert ALGORITHMS["odd-cycle"](instance).guarantee.lower_bound.value <= optimum(instance)
