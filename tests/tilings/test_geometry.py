import math
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from capverify import InputError, lattice
from capverify.tilings import chi, parsing
from capverify.tilings.estimates import estimates, packing_bound
from capverify.tilings.rhombic import next_rhombic
from capverify.tilings.roots import reaches_sum
from capverify.tilings.sites import HONEYCOMB, SQUARE, TRIANGULAR
from capverify.tilings.sublattices import Sublattice, is_first_of_its_shape, of_index
from tests.tilings.brute import EVERY, OBLIQUE, PLAIN, box, fractions, periods, squared


def test_next_rhombic_agrees_with_the_definition():
    rhombic = sorted({p * p + p * q + q * q for p in range(25) for q in range(25)} - {0})
    for square in (Fraction(n, 2) for n in range(1000)):
        assert next_rhombic(square) == next(r for r in rhombic if r >= square)
    assert next_rhombic(10**8) == 10**8


@given(st.sampled_from(PLAIN), periods(12))
def test_a_minimal_basis_has_the_two_shortest_independent_vectors(sites, period):
    m, n = sites.form.minimal_basis(period.basis)
    others = [v for v in box(14) if v != (0, 0) and period.class_of(v) == 0]
    assert Sublattice.spanned_by(m, n) == period
    assert squared(sites, *m) == min(squared(sites, *v) for v in others)
    assert squared(sites, *n) <= min(
        squared(sites, x, y) for x, y in others if x * m[1] != y * m[0]
    )
    assert sites.form.dot(m, n) >= 0


@given(st.sampled_from(PLAIN), periods(), fractions, fractions, st.fractions(0, 9))
def test_nearest_points_and_balls_match_a_scan(sites, period, x, y, square):
    gaps = {
        (p, q): squared(sites, p - x, q - y) for p, q in box(14) if period.class_of((p, q)) == 0
    }
    assert sites.form.squared_distance((x, y), period.basis) == min(gaps.values())
    for limit in (square, min(gaps.values())):
        found = sorted(sites.form.within(limit, (x, y), period.basis))
        assert found == sorted(point for point, gap in gaps.items() if gap < limit)
    hole = sites.form.deep_hole(period.basis)
    assert min(gaps.values()) <= sites.form.squared_distance(hole, period.basis)


@pytest.mark.parametrize("index", [1, 4, 7, 12, 36])
def test_there_are_as_many_sublattices_as_the_divisors_add_up_to(index):
    assert len(set(of_index(index))) == sum(d for d in range(1, index + 1) if index % d == 0)


def test_inequivalent_triangular_sublattices_are_those_of_bernstein_sloane_and_wright():
    symmetries = TRIANGULAR.form.symmetries()
    counts = [sum(is_first_of_its_shape(s, symmetries) for s in of_index(n)) for n in range(1, 10)]
    assert counts == [1, 1, 2, 3, 2, 3, 3, 5, 4]
    assert [len(s.form.symmetries()) for s in (TRIANGULAR, SQUARE, OBLIQUE)] == [12, 8, 2]


@pytest.mark.parametrize("sites", EVERY)
def test_estimates_enclose_the_true_degree(sites):
    for square in (Fraction(1, 100), Fraction(1, 4), 1, 2, 7, 30):
        low, high = estimates(sites, square).degree
        for offset in sites.offsets:
            assert low <= len(list(sites.around(offset, square))) - 1 <= high


def test_roots_are_compared_exactly():
    assert reaches_sum(18, 2, 8)
    assert not reaches_sum(18 - Fraction(1, 10**40), 2, 8)
    assert not reaches_sum(0, 9, 1)
    assert [packing_bound(TRIANGULAR, n) for n in (7, 10**20 + 1)] == [7, 10**20 + 1]


def test_chi_matches_the_printed_formulas_and_the_sharpened_one():
    for x in (n / 200 for n in range(201)):
        lower = max(3**0.5 / 2, min(2 * x * x, 1), 3**0.5 * x * x)
        if x <= 3**-0.5:
            upper = 3**0.5 / 2
        elif x <= 0.5**0.5:
            upper = math.sin(2 * math.acos(1 / (2 * x)))  # a unit rhombus with holes of depth x
            assert upper < min(27**0.5 / 2 * x * x, 2 * x * math.sqrt(1 - x * x))
        else:
            upper = 2 * math.sqrt(x * x - 1 / 4)
        assert chi.squared_bounds(Fraction(x) ** 2) == pytest.approx((lower**2, upper**2))


@pytest.mark.parametrize(
    ("written", "square"),
    [
        ("3", 9),
        (" 2.5 ", Fraction(25, 4)),
        ("5/2", Fraction(25, 4)),
        ("sqrt(7)", 7),
        ("√7", 7),
        ("2 * sqrt(3)", 12),
        ("2√3", 12),
        ("sqrt(3)/2", Fraction(3, 4)),
        ("1/sqrt(2)", Fraction(1, 2)),
        ("3/2*sqrt(1/3)", Fraction(3, 4)),
        (math.sqrt(7), 7),
        (2 * math.sqrt(3), 12),
        (0.1, Fraction(1, 100)),
        (1.7321, Fraction(17321, 10000) ** 2),
    ],
)
def test_distances_are_read_exactly(written, square):
    assert parsing.squared_distance(written, "d") == square


@pytest.mark.parametrize(
    "written",
    ["", "x", "1/0", "1/sqrt(0)", "*sqrt(2)", "/2", "-1", "1 2", "9" * 30, math.nan, True, None],
)
def test_other_distances_are_refused(written):
    with pytest.raises(InputError, match=r"^d "):
        parsing.squared_distance(written, "d")


def test_a_lattice_is_the_same_however_it_is_written():
    assert parsing.sites(basis="1,0;1/2,sqrt(3)/2") == parsing.sites(gram="1,1/2,1") == TRIANGULAR
    assert parsing.sites(basis="sqrt(2)/2,1/sqrt(2);-sqrt(1/2),sqrt(1/2)") == SQUARE
    assert parsing.sites(gram=[3, 1.5, 3], offsets=["1/3,1/3"]) == HONEYCOMB


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"name": "cubic"}, "Choose from"),
        ({"name": "square", "gram": "1,0,1"}, "only one"),
        ({"basis": "1,2;2,4"}, "independent"),
        ({"basis": "1,0;sqrt(2),1"}, "must be rational"),
        ({"gram": "-1,0,-1"}, "independent"),
        ({"gram": "1,0"}, "Gram matrix"),
        ({"offsets": "1/2,0;3/2,1"}, "repeats sites"),
    ],
)
def test_bad_lattices_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        lattice(**options)
