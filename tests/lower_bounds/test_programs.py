"""A bound must hold whatever the floating-point solver says."""

import random
from fractions import Fraction
from importlib import import_module
from itertools import product

from capverify.lower_bounds.programs import (
    Program,
    Row,
    dual_bound,
    integer_minimum,
    linear_minimum,
)

programs = import_module("capverify.lower_bounds.programs")


def random_program(seed):
    """A program that has an integer point, and its optimum."""
    rng = random.Random(seed)
    program = Program([rng.randint(0, 9) for _ in range(4)], [3] * 4)
    inside = [rng.randint(0, 3) for _ in range(4)]
    for equality in (True, False, False):
        terms = {j: a for j in range(4) if (a := rng.randint(-4, 7))}
        rhs = sum(a * inside[j] for j, a in terms.items()) - (0 if equality else rng.randint(0, 3))
        program.rows.append(Row(terms, rhs, equality))
    points = (p for p in product(range(4), repeat=4) if all(r.holds(p) for r in program.rows))
    return program, min(sum(c * x for c, x in zip(program.costs, p, strict=True)) for p in points)


def test_branch_and_bound_finds_the_integer_optimum():
    gaps = 0
    for seed in range(100):
        program, best = random_program(seed)
        result = integer_minimum(program)
        assert result.value == best
        assert all(row.holds(result.point) for row in program.rows)
        gaps += result.root.value <= best - 1
    assert gaps > 20


def test_any_multipliers_give_a_true_bound():
    rng = random.Random(0)
    for seed in range(50):
        program, best = random_program(seed)
        for _ in range(20):
            multipliers = [Fraction(rng.randint(-9, 9), rng.randint(1, 5)) for _ in program.rows]
            assert dual_bound(program, multipliers, {}, program.costs) <= best


def test_wrong_duals_only_weaken_the_bound(monkeypatch):
    rng = random.Random(0)
    monkeypatch.setattr(programs, "_rational", lambda y: Fraction(y + rng.uniform(-0.3, 0.3)))
    results = [(integer_minimum(p).value, best) for p, best in map(random_program, range(50))]
    assert all(value <= best for value, best in results)
    assert any(value < best for value, best in results)


def test_a_search_that_stops_early_claims_no_optimum(monkeypatch):
    monkeypatch.setattr(programs, "MAX_NODES", 0)
    program = Program([1, 1], [9, 9], [Row({0: 2, 1: 5}, 6, equality=True)])
    result = integer_minimum(program)
    assert (result.value, result.point) == (2, None)


def test_a_linear_optimum_is_an_exact_fraction():
    program = Program([1, 1], [9, 9], [Row({0: 3, 1: 1}, 1), Row({0: 1, 1: 5}, 1)])
    assert linear_minimum(program).value == Fraction(3, 7)
