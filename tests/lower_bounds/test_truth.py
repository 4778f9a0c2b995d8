"""Every bound, against brute force."""

import pytest

from capverify.lower_bounds.bound import Bound
from capverify.lower_bounds.table import BOUNDS, PRICES, evaluate
from tests.lower_bounds.networks import nested, network, random_nested, random_network
from tests.oracle import optimum, random_instance

NAMES = [name for name in BOUNDS if name != PRICES]
WEAKER_AND_STRONGER = [
    ("cosite", "clique"),
    ("level-0-clique", "clique"),
    ("spanning-tree", "hamiltonian-path"),
    ("grown-by-labels", "two-matching-lp"),
    ("grown-by-conflicts", "two-matching-lp"),
    ("grown-by-availability", "two-matching-lp"),
    ("two-matching-lp", "two-matching"),
    ("two-matching-lp", "hamiltonian-path-lp"),
    ("two-matching-lp", "two-matching-fap"),
    ("two-matching-lp", "cellular-lp"),
    ("hamiltonian-path-lp", "hamiltonian-path"),
    ("cellular-lp", "cellular"),
    ("tile-theorem-4.1", "tile-cover-lp"),
    ("tile-theorem-4.2", "tile-cover-lp"),
    ("tile-cover-lp", "tile-cover"),
]


def found(instance, names=NAMES):
    return {name: b for name, b in evaluate(instance, names, 1e5) if isinstance(b, Bound)}


@pytest.mark.parametrize(
    "make",
    [
        random_instance,
        lambda seed: random_network(seed, cells=4, channels=6),
        lambda seed: nested(*random_nested(seed, cells=3 + seed % 2)),
    ],
    ids=["general", "wide", "nested"],
)
def test_no_bound_exceeds_the_optimum_of_its_own_cells(make):
    tight = set()
    for seed in range(60):
        instance = make(seed)
        bounds = found(instance)
        optima = {cells: optimum(instance.restricted(cells)) for cells in _subnetworks(bounds)}
        for name, bound in bounds.items():
            assert 0 <= bound.value <= optima[tuple(sorted(bound.cells))], (seed, name)
            if bound.value == optima[tuple(sorted(bound.cells))] > 0:
                tight.add(name)
        for weaker, stronger in WEAKER_AND_STRONGER:
            if weaker in bounds:
                assert bounds[weaker].value <= bounds[stronger].value, (seed, weaker, stronger)
    assert tight >= set(NAMES) - {"level-0-clique"}


def _subnetworks(bounds):
    return {tuple(sorted(bound.cells)) for bound in bounds.values()}


def test_bounds_hold_under_the_optional_constraints():
    feasible = 0
    for seed in range(20):
        instance = random_instance(seed, constraints=True)
        if (best := optimum(instance)) is not None:
            feasible += 1
            assert max(bound.value for bound in found(instance, BOUNDS).values()) <= best
    assert feasible > 5


def test_a_separation_above_the_cosite_one_is_lowered():
    # As printed, (2) gives 1·3 + 9·3 - 1 = 29 here.
    instance = network([3, 3], {(0, 1): 5}, cosite=1)
    assert optimum(instance) == 9
    assert BOUNDS["gamst-edge"](instance).value == 5
    assert BOUNDS["hamiltonian-path"](instance).value == 9


def test_inequality_14_takes_the_cosite_separation_of_the_outer_cell():
    # Two channels of cell 0 enclose one of cell 1, whose own co-site separation is irrelevant.
    instance = network([2, 1], {(0, 1): 1}, cosite=[3, 9])
    assert BOUNDS["cellular"](instance).value == optimum(instance) == 3


def test_the_largest_numbers_are_bounded_exactly():
    half, wide = 2_500_000, 10**9
    instance = network([half, half], {(0, 1): wide - 1}, cosite=wide)
    best = (2 * half - 1) * (wide - 1)
    bounds = found(instance)
    assert max(bound.value for bound in bounds.values()) == best
    assert bounds["cellular"].value == bounds["hamiltonian-path"].value == best
