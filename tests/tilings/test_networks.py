import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from capverify import InputError, Instance, lattice, read
from capverify.formats.reuse import Reuse, separations_from
from capverify.model.objectives import span_of
from capverify.model.plan import indexed, is_valid
from capverify.tilings.networks import least_stride, tiling_obstacle, tiling_plan
from tests.tilings.brute import box


def network(positions, rules, demands=None, cosite=1, geometry="hexagonal", **extra):
    return Instance(
        cells=tuple(f"c{v}" for v in range(len(positions))),
        demands=tuple(demands or [1] * len(positions)),
        cosite=(cosite,) * len(positions),
        separations=separations_from(positions, [Reuse(*rule) for rule in rules], geometry),
        positions=tuple(positions),
        geometry=geometry,
        **extra,
    )


needs = st.tuples(st.integers(-20, 20), st.integers(0, 4), st.integers(0, 4), st.integers(1, 5))


@given(st.lists(needs, max_size=5), st.integers(1, 6))
def test_the_stride_is_the_least_that_works(pairs, cosite):
    def works(stride):
        return all(
            abs(difference + (s - t) * stride) >= separation
            for difference, first, second, separation in pairs
            for s in range(first)
            for t in range(second)
            if s != t
        )

    assert least_stride(pairs, cosite) == next(filter(works, range(cosite, 99)))


@pytest.mark.parametrize("seed", range(40))
def test_the_tiling_plan_is_valid_for_any_demands_and_separations(seed):
    rng = random.Random(seed)
    positions = rng.sample(list(box(3)), rng.randint(1, 40))
    scale = rng.choice([1, 1, 10**7])
    rules = [(rng.randint(1, 22), scale * rng.randint(1, 4)) for _ in range(rng.randint(0, 3))]
    demands = [rng.randint(0, 6) for _ in positions]
    instance = network(positions, rules, demands, scale * rng.randint(1, 9))
    assert tiling_obstacle(instance) is None
    assert is_valid(instance, tiling_plan(instance))


def test_equal_demands_get_one_cluster_of_channels_for_each():
    instance = network(list(box(4)), [(12, 1), (3, 2)], [10] * 81, cosite=5)
    assert span_of(tiling_plan(instance)) == 12 * 10 - 1


def test_the_tiling_plan_names_what_stands_in_its_way():
    assert "hexagonal" in tiling_obstacle(read("five-towns"))
    assert "share" in tiling_obstacle(network([(0, 0), (0, 0)], [(1, 1)]))
    assert "clusters" in tiling_obstacle(network([(0, 0), (8, 0)], [(99, 1)]))


def test_a_tiling_gives_philadelphia_a_valid_plan():
    instance = read("philadelphia-p1")
    result = lattice().apply(lattice().tile("sqrt(12),sqrt(3)"), instance)
    assert is_valid(instance, indexed(instance, result.plan))


def test_plane_positions_are_matched_to_sites_from_any_offset():
    corners = [(0.866025, 0.5), (0, 0), (0.866025, 1.5), (0, 2), (-0.866025, 1.5), (-0.866025, 0.5)]
    positions = [(500 * x + 70, 500 * y - 9) for x, y in corners]
    instance = network(positions, [(600**2, 1)], geometry="plane")
    tiling = lattice("honeycomb").tile(1.2)
    assert lattice().apply(tiling, instance, spacing=500).span == 1
    with pytest.raises(InputError, match='"c1" is not on a site'):
        lattice().apply(tiling, instance, spacing=400)


def test_a_turned_basis_is_kept_in_the_file(tmp_path):
    instance = network([(0, 0), (3, 4), (-4, 3)], [(26, 1)], geometry="plane")
    lattice(basis="3,4;-4,3").tile(6).save(tmp_path / "t.json")
    assert lattice().apply(tmp_path / "t.json", instance).span == 1


@pytest.mark.parametrize(
    ("rules", "extra", "kind"),
    [([(7, 1)], {}, "separation"), ([(3, 1)], {"allowed": {0: (50,)}}, "allowed")],
)
def test_a_tiling_that_breaks_a_rule_gives_no_plan(rules, extra, kind):
    result = lattice().apply(lattice().tile("sqrt(3)"), network(list(box(2)), rules, **extra))
    assert (result.status, result.plan, result.violations[0].kind) == ("invalid", None, kind)
