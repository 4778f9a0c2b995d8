"""Inputs on which an algorithm fails as printed. The repaired form plans each of them."""

from fractions import Fraction

import pytest

from capverify.constructions import ALGORITHMS, NotApplicable
from capverify.constructions.printed import BreaksDown, as_printed
from tests.constructions.networks import cycle, graph, hexagons, span_if_valid

TRIANGLE = ((0, 0), (1, 0), (0, 1))


def assert_repaired(name, instance):
    made = ALGORITHMS[name](instance)
    assert span_if_valid(instance, made.channels) <= made.guarantee.limit


@pytest.mark.parametrize("name", ["d", "odd-cycle"])
def test_algorithm_d_breaks_the_cosite_separation(name):
    instance = cycle([1, 2, 1, 1, 1], 2, 1)
    assert as_printed(name, instance)[1] == [1, 2]
    assert_repaired(name, instance)


@pytest.mark.parametrize(
    ("name", "instance"),
    [
        ("c", cycle([1] * 5, 1, 1)),
        ("odd-cycle", cycle([1] * 5, 1, 1)),
        ("odd-cycle", cycle([1] * 5, 2, 1)),
        ("f", graph([1, 2], [(0, 1)], 3, 1)),
        ("hexagon", hexagons({(0, 0): 3, (1, 0): 1}, 9, 4)),
    ],
)
def test_fractional_steps_give_fractional_channels(name, instance):
    assert any(c.denominator > 1 for own in as_printed(name, instance) for c in own)
    assert_repaired(name, instance)


@pytest.mark.parametrize(
    ("name", "instance", "cause"),
    [
        ("d", cycle([1] * 5, 2, 1), "5/2 channels"),
        ("hexagon", hexagons(dict.fromkeys(TRIANGLE[:2], 1), 9, 4), "not a multiple of 6"),
        ("hexagon", hexagons(dict.fromkeys(TRIANGLE[:2], 1), 1, 1), "there is none"),
    ],
)
def test_the_printed_text_defines_no_result(name, instance, cause):
    with pytest.raises(BreaksDown, match=cause):
        as_printed(name, instance)
    assert_repaired(name, instance)


def test_the_span_of_algorithm_b_is_not_a_maximum_over_edges():
    instance = graph([1, 1, 4], [(0, 1)], 1, 1)
    assert span_if_valid(instance, as_printed("b", instance)) == 3 > 1 * 1 + (2 - 1) * 1
    assert_repaired("b", instance)


def test_a_subgraph_that_is_not_induced_leaves_an_odd_cycle():
    ring = [(x, y) for x in range(4) for y in range(4 - x) if (x, y) != (1, 1)]
    chords = [{(1, 0), (0, 1)}, {(2, 0), (2, 1)}, {(0, 2), (1, 2)}]
    instance = hexagons(dict.fromkeys(ring, 3), 9, 4, without=chords)
    with pytest.raises(BreaksDown, match="not bipartite"):
        as_printed("hexagon", instance)
    # A 9-cycle has another layout, which is induced.
    assert_repaired("hexagon", instance)


def test_a_trapezoid_without_its_chords_has_no_layout():
    ring = [(0, 0), (1, 0), (2, 0), (1, 1), (0, 1)]
    chords = [{(1, 0), (0, 1)}, {(1, 0), (1, 1)}]
    with pytest.raises(NotApplicable, match="adjacent hexagons but do not interfere"):
        ALGORITHMS["hexagon"](hexagons(dict.fromkeys(ring, 2), 1, 1, without=chords))


def test_rounding_the_step_up_would_lose_the_ratio():
    made = ALGORITHMS["odd-cycle"](cycle([2000] * 5, 1, 1))
    assert max(map(max, made.channels)) == Fraction(5, 2) * 2000 - 1


@pytest.mark.parametrize(
    ("name", "instance"),
    [
        ("c", cycle([2] * 5, 9, 4)),
        ("d", cycle([2] * 5, 9, 4)),
        ("f", graph([3, 4, 2], [(0, 1), (1, 2), (0, 2)], 4, 1)),
        ("hexagon", hexagons(dict(zip(TRIANGLE, (9, 4, 1), strict=True)), 3, 2)),
    ],
)
def test_where_nothing_needs_repair_the_two_forms_agree(name, instance):
    assert as_printed(name, instance) == ALGORITHMS[name](instance).channels
