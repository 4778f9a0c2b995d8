import math
import random
from fractions import Fraction

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from capverify import InputError, lattice
from capverify.errors import Notice
from capverify.tilings import colourings, paths
from capverify.tilings.constraints import Constraints
from capverify.tilings.quotient import Quotient, members
from capverify.tilings.quotient_sat import labelling
from capverify.tilings.sites import SQUARE, TRIANGULAR
from capverify.tilings.strict import densest_period, least_strict_tiling
from capverify.tilings.sublattices import Sublattice, of_index
from capverify.tilings.tiling import Tiling, first_clash, validated
from tests.tilings import brute

vectors = st.lists(st.integers(0, 5), min_size=1, max_size=4).map(tuple)
steps = st.lists(st.tuples(st.integers(-3, 3), st.integers(-3, 3)), min_size=1, max_size=3)


def test_the_verifier_agrees_with_a_scan_of_the_plane():
    rng, verdicts = random.Random(0), []
    for _ in range(120):
        sites = rng.choice(brute.EVERY)
        period = rng.choice(list(of_index(rng.randint(1, 9))))
        size = period.index * len(sites.offsets)
        labels = tuple(rng.randint(1, rng.choice([3, 4 * size])) for _ in range(size))
        squares = tuple(rng.choice([0, 1, 1.5, 2, 3, 5]) for _ in range(rng.randint(1, 3)))
        tiling = Tiling(sites, period, labels)
        verdicts.append(brute.feasible(tiling, squares))
        clash = first_clash(tiling, Constraints(sites, tuple(map(Fraction, squares))))
        assert (clash is None) == verdicts[-1]
        assert not clash or clash.square < squares[abs(clash.labels[0] - clash.labels[1])]
    assert 30 < sum(verdicts) < 90


def test_a_faulty_construction_never_comes_out():
    with pytest.raises(RuntimeError, match="need sqrt"):
        validated(colourings.triangular_colouring(7), Constraints(TRIANGULAR, (8,)))


@given(st.sampled_from(brute.EVERY), brute.periods(), vectors)
def test_the_quotient_allows_exactly_the_distant_classes(sites, period, squares):
    quotient = Quotient(Constraints(sites, squares), period)
    close = brute.close_classes(sites, period, squares)
    allowed = {
        (a, b, gap)
        for gap, masks in enumerate(quotient.allowed, 1)
        for a, mask in enumerate(masks)
        for b in members(quotient.everything & ~mask)
    }
    assert {t for t in allowed if t[0] != t[1]} == {t for t in close if t[0] != t[1] and t[2]}


@given(st.sampled_from(brute.EVERY), brute.periods(), vectors)
def test_sat_and_the_counting_bounds_agree_with_every_permutation(sites, period, squares):
    squares = (0, *squares)
    quotient = Quotient(Constraints(sites, squares), period)
    assume(quotient.size <= 5)
    fewest = brute.fewest_channels(sites, period, squares, 8) or 9
    for channels in range(quotient.size, 9):
        assert (labelling(quotient, channels, 10**6, math.inf) is None) == (channels < fewest)
    assert fewest == 9 or max(quotient.tree_bound(), quotient.window_bound(99)) <= fewest
    assert min(9, quotient.window_bound(10**6)) == fewest


@settings(max_examples=25)
@given(st.sampled_from(brute.EVERY), st.lists(st.integers(1, 3), min_size=2, max_size=3))
def test_no_sublattice_beats_the_least_strict_tiling(sites, squares):
    tiling, least = least_strict_tiling(Constraints(sites, tuple(squares)), math.inf)
    assert tiling.strict
    assert tiling.channels == least
    assert brute.feasible(tiling, squares)
    most = min(least - 1, 6)
    for index in range(1, most // len(sites.offsets) + 1):
        assert not any(brute.fewest_channels(sites, p, squares, most) for p in of_index(index))


@pytest.mark.parametrize(
    ("sites", "squares"),
    [
        (TRIANGULAR, (12, 4)),
        (TRIANGULAR, (7, 3, 7)),
        (SQUARE, (5, 4, 2)),
        (brute.PAIRED, (6, 2, 3)),
    ],
)
def test_the_search_matches_sat_alone_on_every_sublattice(sites, squares):
    constraints = Constraints(sites, squares)
    _, least = least_strict_tiling(constraints, math.inf)
    for index in range(1, (least - 1) // len(sites.offsets) + 1):
        for period in filter(constraints.admits, of_index(index)):
            assert labelling(Quotient(constraints, period), least - 1, 10**7, math.inf) is None


@pytest.mark.parametrize(
    ("name", "distances", "span"),
    [
        ("triangular", "3,2", 8),
        ("square", "3,2", 6),
        ("triangular", "4,3,2", 19),
        ("square", "4,3,2", 11),
    ],
)
def test_the_known_distance_labelling_numbers_of_the_grids(name, distances, span):
    """These are L(2, 1) and L(3, 2, 1)."""
    result = lattice(name).tile(distances, hops=True)
    assert (result.span, result.status) == (span, "least")


@pytest.mark.parametrize("sites", [TRIANGULAR, SQUARE])
def test_the_densest_period_in_hops_is_that_of_theorem_3_2(sites):
    for k in range(1, 9):
        period = densest_period(Constraints(sites, ((k + 1) ** 2,), hops=True))
        assert period.index == colourings.hop_colouring(sites, k).channels


@pytest.mark.parametrize(
    ("name", "distances", "method", "channels"),
    [
        ("triangular", "2.5", "theorem-3.1", 7),
        ("triangular", "sqrt(7),2,2", "theorem-4.1", 19),
        ("honeycomb", "2,2", "theorem-4.1", 11),
        ("square", "3*sqrt(2),2", "theorem-4.3", 18),
        ("triangular", "3*sqrt(3),2,2", "theorem-4.4", 27),
        ("triangular", "2*sqrt(7),1,1,1,1,1,1", "theorem-4.4", 28),
        ("triangular", "3*sqrt(3),2", "theorem-6.1", 27),
        ("triangular", "3*sqrt(3),2,1", "theorem-6.2", 27),
        ("honeycomb", "3,sqrt(3)", "theorem-6.9", 8),
    ],
)
def test_each_construction_is_feasible_by_a_scan(name, distances, method, channels):
    result = lattice(name).tile(distances, method=method)
    assert result.channels == channels
    assert brute.feasible(result._tiling, result._constraints.squares)


@given(brute.periods(9), steps)
def test_the_path_visits_each_class_of_the_subgroup_once(period, generators):
    subgroup = {0}
    for _ in range(period.index):
        subgroup |= {period.moved(c, step) for c in subgroup for step in generators}
    visited = [0]
    for step in paths.hamiltonian_path(period, generators):
        assert step in generators
        visited.append(period.moved(visited[-1], step))
    assert sorted(visited) == sorted(subgroup)


@pytest.mark.parametrize(
    ("generators", "square", "cause"),
    [
        ([(3, 3), (4, 3), (3, 4)], 9, None),
        ([(2, 1), (-2, 1)], 1, None),
        ([(2, 1), (-2, 1)], Fraction(101, 100), "convex hull"),
        ([(3, 3), (-3, 2), (1, -3)], Fraction(1, 100), "convex hull"),
        ([(3, 3)], 9, "do not generate"),
    ],
)
def test_the_hull_counts_with_its_sides_and_inside(generators, square, cause):
    obstacle = paths.path_obstacle(
        Constraints(SQUARE, (49, square)), Sublattice(7, 0, 7), generators
    )
    assert obstacle is None if cause is None else cause in obstacle


@given(st.sampled_from(brute.PLAIN), brute.fractions, brute.fractions)
def test_the_triangle_of_theorem_6_2_lies_within_gamma(sites, x, y):
    for p, q in paths.triangle_around(sites.form, (x, y)):
        assert brute.squared(sites, p - x, q - y) <= sites.form.squared_gamma()


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"method": "theorem-4.3"}, "for the square lattice"),
        ({"method": "theorem-3.1"}, "at most 1 distance"),
        ({"method": "theorem-3.2"}, "in hops"),
        ({"method": "magic"}, "unknown method"),
        ({"period": "1,0;0,9"}, "closer than d0"),
        ({"period": "1,1;2,2"}, "independent"),
        ({"steps": "1,0"}, "is for the method"),
        ({"method": "theorem-6.1", "steps": "1,0"}, "Give the period"),
        ({"method": "theorem-6.1", "period": "3,0;0,3"}, "no set of steps"),
        ({"method": "theorem-6.2", "period": "3,0;0,3", "centre": "1,1"}, "less than 2 \\+ 1"),
        ({"time_limit": math.nan}, "time limit"),
    ],
)
def test_a_method_that_does_not_apply_says_why(options, cause):
    with pytest.raises(InputError, match=cause):
        lattice().tile("3,2", **options)


def test_a_given_period_is_kept():
    result = lattice().tile("3,2", period="3,0;0,3")
    assert (result.channels, result.status) == (17, "least")
    assert result.label(0, 0) == result.label(3, -3)
    assert "with this period" in result.summary()


@pytest.mark.parametrize("name", ["triangular", "square", "honeycomb"])
def test_without_time_there_is_still_a_feasible_tiling_and_no_claim(name):
    result = lattice(name).tile("4,2,2", time_limit=0)
    assert result.status == "feasible"
    assert result.least_strict <= lattice(name).tile("4,2,2").channels <= result.channels
    assert brute.feasible(result._tiling, (16, 4, 4))


def test_a_construction_out_of_time_says_so():
    with pytest.warns(Notice, match="nothing in time"):
        assert lattice().tile("5,3", method="theorem-6.1", time_limit=0).method == "search"


def test_distances_past_the_limit_are_refused():
    with pytest.raises(InputError, match="limit"):
        lattice().tile("1000000000")
