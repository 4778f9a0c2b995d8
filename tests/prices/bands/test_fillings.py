"""The pass, the program and the search in one window, against brute force."""

import random
from dataclasses import replace

import numpy as np
import pytest

from capverify.checker.band import bound_in_band
from capverify.checker.windows import within
from capverify.formats.certificate import network_of
from capverify.prices.bands.band import Band
from capverify.prices.bands.fillings import fillings_of
from capverify.prices.bands.program import Program
from capverify.prices.bands.refutation import Refutation
from capverify.prices.bands.serving import Serving
from tests.prices.bands.networks import apart, can_serve, crowded, fillings, free_pairs


def finished(steps):
    while True:
        try:
            next(steps)
        except StopIteration as stop:
            return stop.value


def accepted(instance, case):
    window = within(network_of(instance), case.low, case.high)
    return bound_in_band(window.part(case.proof["cells"], 1, 0), case.proof) is None


@pytest.mark.parametrize("seed", range(25))
def test_a_pass_earns_what_the_best_filling_does(seed):
    instance, rng = crowded(seed), random.Random(seed)
    instance = replace(instance, demands=(2,) * len(instance.cells))
    cells, low = range(len(instance.cells)), rng.randint(0, 8)
    usable = Band(instance).usable(cells, low, low + 5)
    assert [(v, low + a) for v, a in np.argwhere(usable)] == free_pairs(instance, low, low + 5)
    earnings = np.array([[rng.randint(-3, 9) for _ in range(6)] for _ in cells])
    graph = fillings_of(instance, cells, 10_000)
    best = [
        max(sum(earnings[v, a - low] for v, a in own) for own in fillings(instance, first, low + 5))
        for first in (low, low + 3)
    ]
    earned = graph.earn(earnings, usable)
    assert earned.most == (earnings * earned.filling()).sum() == best[0]
    assert graph.most(earnings, usable)[[0, 3]].tolist() == best
    for taken in (earned.filling(), earned.filling(np.arange(len(cells)) * 3 - 4)):
        assert (taken <= usable).all()
        assert apart(instance, np.argwhere(taken).tolist())


def test_earnings_too_large_for_a_pass_are_refused():
    graph = fillings_of(crowded(1), [0], 100)
    with pytest.raises(OverflowError):
        graph.earn(np.array([[2**30]]), np.ones((1, 9), np.uint8))


def test_prices_and_searches_decide_each_window_as_brute_force_does():
    outcomes = set()
    for seed in range(60):
        instance, rng = crowded(seed), random.Random(seed)
        band, low = Band(instance), rng.randint(0, 4)
        cells = [v for v, wanted in enumerate(band.wanted) if wanted]
        program = Program(band, fillings_of(instance, cells, 10_000), {})
        for high in range(low + 2, low + 11, 2):
            possible = can_serve(instance, low, high)
            if finished(program.solve(low, high)):
                case = finished(Refutation(program).widest(trim=True))
                assert case.high >= high
                assert accepted(instance, case)
                assert not can_serve(instance, low, min(case.high, 30))
                outcomes.add("prices")
                continue
            serving = Serving(program, low, high)
            searched, beamed = serving.exhaust(100_000, rng), serving.beam(500, rng)
            assert (searched.plan is not None, beamed.plan is not None) == (possible, possible)
            assert beamed.case is None
            assert possible or accepted(instance, searched.case)
            for plan in (searched.plan, beamed.plan) if possible else ():
                assert all(len(plan[v]) == instance.demands[v] for v in cells)
                new = [
                    (v, a) for v in cells for a in plan[v] if a not in instance.presets.get(v, ())
                ]
                assert apart(instance, new)
                assert set(new) <= set(free_pairs(instance, low, high))
            outcomes.add("plan" if possible else "search")
    assert outcomes == {"prices", "plan", "search"}
