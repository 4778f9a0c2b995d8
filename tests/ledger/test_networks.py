"""Users' own dual points and span bounds."""

import random
from fractions import Fraction
from itertools import product

import pytest

from capverify import check
from capverify.ledger.demands import bracelets, compositions, partitions
from capverify.ledger.experiments.constraint_graphs import graphs
from capverify.ledger.language.formula import number, variable
from capverify.ledger.networks import nested_instance
from capverify.ledger.optimum import certified
from capverify.ledger.proving.tile_polytope import Polytope, corners_suffice
from capverify.lower_bounds.tiles.nested import Parameters, violated_tile
from capverify.model.objectives import span_of
from capverify.model.plan import indexed, is_valid
from tests.oracle import optimum, random_instance

NESTED = 'network = "nested-clique"\n'
SMALL = '\n[range]\nchannels = "1..4"'


def assert_certified(example):
    verdict = check(example.certificate, example.instance)
    assert (verdict.accepted, verdict.status) == (True, "optimal")
    assert verdict.span == example.values["span"]
    assert is_valid(example.instance, indexed(example.instance, example.plan))


@pytest.mark.parametrize("seed", range(40))
def test_certified_optima_match_brute_force(seed):
    instance = random_instance(seed)
    best = certified(instance)
    assert best.span == span_of(best.plan) == optimum(instance)
    assert check(best.certificate, instance).status == "optimal"


def test_a_larger_network_is_certified_by_solve():
    assert certified(nested_instance(2, 2, 1, (30,), (1,))).span == 60


def test_the_enumerations_are_complete():
    assert len(list(compositions(9, 4))) == 56
    assert sum(len(list(partitions(10, cells))) for cells in range(11)) == 42
    assert len(list(bracelets(8, 4))) == 8
    assert [len(graphs(n, 1)) for n in range(1, 6)] == [1, 2, 4, 11, 34]


def test_the_corner_lemmas_are_proved():
    assert corners_suffice()


@pytest.mark.parametrize("seed", range(25))
def test_membership_agrees_with_listing_the_tiles(seed):
    """Each price is raised as far as the listed tiles allow, and then a little further."""
    rng = random.Random(seed)
    parameters = Parameters(*sorted((rng.randint(1, 7) for _ in range(3)), reverse=True))
    inner, outer = (2 * (parameters.k // c) + 4 for c in parameters[1:])
    step = Fraction(1, 2)

    def feasible(l1, l2, l3, l4):
        if l2 > parameters.u or l4 > parameters.a:
            return False
        return not violated_tile(
            parameters, [l1] + [l2] * min(inner, 8), [l3] + [l4] * min(outer, 8)
        )

    point = [step * rng.randint(0, 1) for _ in range(4)]
    point = point if feasible(*point) else [0] * 4
    for i in rng.sample(range(4), 4):
        while feasible(*point[:i], point[i] + step, *point[i + 1 :]):
            point[i] += step
    nested = dict(zip("kua", map(number, parameters), strict=True))
    polytope = Polytope({}, [], nested | {"inner": variable("inner"), "outer": variable("outer")})
    assert polytope.breach(tuple(map(number, point))) is None
    point[rng.randrange(4)] += step
    assert polytope.breach(tuple(map(number, point))) is not None


@pytest.mark.parametrize(
    ("body", "verdict"),
    [
        (NESTED + 'point = ["u", "u", "a", "a"]', "proved"),
        (NESTED + 'point = ["u", "u", "a", -1]' + SMALL, "refuted"),
        (NESTED + 'hypotheses = ["outer = 0"]\npoint = ["u", "u", "9*k", "9*k"]', "proved"),
        (NESTED + 'hypotheses = ["inner = 1"]\npoint = ["k", "k", 0, 0]', "proved"),
        (NESTED + 'hypotheses = ["u > k"]\npoint = ["k", "k", "k", "k"]', "vacuous"),
        (NESTED + 'statement = "span >= u*inner_sum + a*outer_sum - k"', "proved"),
        (NESTED + 'statement = "tau >= k*inner_max"', "proved"),
        (NESTED + 'hypotheses = ["w_max > w_sum"]\nstatement = "span >= 0"' + SMALL, "vacuous"),
        (NESTED + 'statement = "span <= k*(channels - 1)"' + SMALL, "tested"),
        ('network = "clique"\npoint = ["c0", 0]', "proved"),
        ('network = "clique"\nstatement = "c1*w_sum - c0 <= span"', "proved"),
        ('network = "clique"\nstatement = "span >= c1*w_sum - c1"' + SMALL, "tested"),
        ('network = "cycle"\nhypotheses = ["n > 9"]\nstatement = "span < 0"', "vacuous"),
        ('network = "cycle"\nstatement = "n > 9 implies span < 0"' + SMALL, "vacuous"),
    ],
)
def test_verdicts_on_conjectures(decided, body, verdict):
    assert decided(body).verdict == verdict


def test_a_false_bound_gets_the_smallest_network(decided):
    example = decided('network = "cycle"\nstatement = "span >= c1*w_sum - c1"').counterexample
    assert (example.instance.demands, example.values["c1"], example.minimal) == ((1,) * 4, 1, True)
    assert example.values["span"] == optimum(example.instance) == 1
    assert_certified(example)


def test_a_wrong_hint_proves_nothing(decided):
    body = 'points = [["k", "k", "k", "k"]]\nstatement = "span >= k*w_sum - k"'
    assert decided(NESTED + body).verdict == "refuted"


def test_a_true_point_does_not_prove_a_stronger_bound(decided):
    body = 'points = [["k", 0, 0, 0]]\nstatement = "span >= k*inner_sum - k"'
    assert decided(NESTED + body).verdict == "refuted"


@pytest.mark.parametrize(
    "claimed",
    [
        'point = ["if c0 < 40 then c0 else c0 + 1", 0]',
        'statement = "span >= (if c0 < 40 then c0 else c0 + 1)*w_max - c0"',
        'statement = "span >= (c0 + 1/20)*w_max - c0 - 1"',
    ],
)
def test_an_error_beyond_the_range_is_shown_by_repeating_a_tile(decided, claimed):
    example = decided(f'network = "clique"\n{claimed}{SMALL}').counterexample
    assert not example.minimal
    assert_certified(example)


def test_theorem_4_1_case_8_claims_8_where_6_channels_suffice(decided):
    body = """hypotheses = ["inner_sum = 3"]
    statement = "span >= (2*u - 1)*inner_max + outer_sum - k"
    range = { k = 2, u = 2, a = 1, inner = 1, outer = 1 }"""
    assert decided(NESTED + body).counterexample.reason == "6 >= 8 is false"


def test_a_range_is_covered_whole(decided):
    body = 'network = "clique"\nstatement = "span <= 99"\n'
    found = decided(body + 'range = { c0 = "1..2", c1 = "1..2", n = 2, channels = "1..5" }')
    demands = [w for w in product(range(1, 5), repeat=2) if w[0] >= w[1] and sum(w) <= 5]
    assert found.evidence.startswith(f"{3 * len(demands)} cases against certified optima")
