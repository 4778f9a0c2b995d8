"""The formulas in the claim files are the ones that `bounds` and `assign` compute with."""

from fractions import Fraction
from itertools import product

import pytest

from capverify.constructions.cycles import mixed_ratio
from capverify.constructions.hexagon import borrowing_ratio
from capverify.ledger.catalogue import bundled_claims, select
from capverify.ledger.experiments.constraint_graphs import constraint_graphs
from capverify.ledger.language.evaluation import all_hold, evaluate
from capverify.ledger.language.formula import variable
from capverify.ledger.language.parser import parse
from capverify.ledger.proving.tile_polytope import KINDS, SIZES
from capverify.lower_bounds.odd_cycles import odd_cycle_formula
from capverify.lower_bounds.small_subgraphs import clique_formula, cosite_formula, gamst_formula
from capverify.lower_bounds.tiles.families import family_value, theorem_4_1, theorem_4_2
from capverify.lower_bounds.tiles.nested import Parameters, patch_cost, shapes, tile_cost

TRIPLES = [(k, u, a) for k in range(2, 25) for u in range(1, k + 1) for a in range(1, u + 1)]
INNER, OUTER = (7, 3, 2), (5, 11, 1)
WEIGHTS = {"inner_max": 7, "inner_sum": 12, "outer_max": 11, "outer_sum": 17}


def true_form(name):
    paths = bundled_claims()
    return select([paths.get(f"{name}-corrected", paths[name])])[0]


def bound_of(claim, **values):
    return evaluate(claim.statements[0].formula.operands[1], values)


@pytest.mark.parametrize("case", range(1, 9))
def test_the_cases_of_theorem_4_1(case):
    claim = true_form(f"tiles/theorem-4.1-case-{case}")
    for k, u, a in (triple for triple in TRIPLES if triple[2] == 1):
        point, values = theorem_4_1(k, u)[case], {"k": k, "u": u, "a": a}
        assert tuple(evaluate(price, values) for price in claim.point) == point
        assert bound_of(claim, **values, **WEIGHTS) == family_value(point, k, INNER, OUTER)


@pytest.mark.parametrize("number", [1, 2])
def test_the_points_and_bounds_of_theorem_4_2(number):
    claim = true_form(f"tiles/theorem-4.2-point-{number}")
    bound = true_form(f"tiles/theorem-4.2-bound-{number}")
    for k, u, a in TRIPLES:
        values = {"k": k, "u": u, "a": a, "inner": 3, "outer": 3, "channels": 29}
        point = theorem_4_2(k, u, a).get(number)
        assert all_hold(claim.hypotheses, values) == (point is not None)
        if point:
            assert tuple(evaluate(price, values) for price in claim.point) == point
            assert bound_of(bound, **values, **WEIGHTS) == family_value(point, k, INNER, OUTER)


def test_tables_1_and_2():
    scope = {name: variable(name) for name in ("k", "u", "a", "p1", "p2", "p3", "p4", *SIZES)}
    kinds = [(parse(kind.sizes, scope), parse(kind.inequality, scope)) for kind in KINDS]
    last_step = true_form("tiles/theorem-5.1-last-step").statements
    prices = {"p1": 1000, "p2": 100, "p3": 10, "p4": 1}
    for triple, shape in product(TRIPLES[:80:3], shapes(3, 4)):
        parameters = Parameters(*triple)
        values = parameters._asdict() | shape._asdict() | prices
        (kind,) = [i for i, (sizes, _) in enumerate(kinds) if evaluate(sizes, values)]
        price, cost = (evaluate(side, values) for side in kinds[kind][1].operands)
        layers = zip(shape, (1000, 10, 1000, 10), strict=True)
        assert price == sum(top + (count - 1) * top // 10 for count, top in layers if count)
        assert cost == tile_cost(parameters, shape)
        sides = [evaluate(side, values) for side in last_step[kind].formula.operands]
        assert sides == [cost, patch_cost(parameters, shape) + parameters.k]


def test_the_bounds_of_theorem_2_1():
    claims = [true_form(f"approximation/theorem-2.1-bound-{i}") for i in range(1, 6)]
    for c0, c1, top, others, n in product((3, 5), (2, 3), (4, 9), (1, 4), (5, 7)):
        values = {"c0": c0, "c1": c1, "w_max": top, "channels": top + others, "n": n}
        assert [bound_of(claim, **values) for claim in claims] == [
            cosite_formula(c0, top),
            gamst_formula(c0, c1, top, others),
            gamst_formula(c0, c1, top, others),
            clique_formula(c1, top + others),
            odd_cycle_formula(c1, n, top + others),
        ]


def test_the_clique_bound_of_theorem_1():
    claim = true_form("benchmarks/theorem-1")
    for n in range(1, 5):
        for case in constraint_graphs(n, 3):
            least, computed = case.quantities["least"], case.quantities["clique"]()
            assert computed == bound_of(claim, least=least, n=n)


def test_the_ratios_that_assign_promises():
    cycles, hexagons = (true_form(f"approximation/theorem-{n}").scope["ratio"] for n in (4.2, 5.3))
    for c0, c1, n in product(range(20, 25), (10, 11), (5, 9)):
        values = {"c0": Fraction(c0), "c1": Fraction(c1), "n": n}
        assert evaluate(cycles, values) == mixed_ratio(n, c0, c1)
        assert evaluate(hexagons, values) == borrowing_ratio(c0, c1)
