"""Tile covers, against programs that list every tile, and against the checker."""

from fractions import Fraction
from importlib import import_module
from itertools import combinations, combinations_with_replacement, permutations, product

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

from capverify import InputError
from capverify.lower_bounds.tiles.covers import fractional_cover, integer_cover, shape_count
from capverify.lower_bounds.tiles.families import family_value, theorem_4_1, theorem_4_2
from capverify.lower_bounds.tiles.nested import Parameters, Shape, shapes, tile_cost, violated_tile
from capverify.lower_bounds.tiles.polytope import tile_vertices
from capverify.prices.checked import checked_bound
from tests.lower_bounds.networks import nested, random_nested
from tests.oracle import optimum


def every_tile(parameters, inner, outer):
    """Each tile as a vector, with its cost by Table 1."""
    k, u, a = parameters
    for tile in product(range(3), repeat=inner + outer):
        n, m = inner - tile[:inner].count(0), outer - tile[inner:].count(0)
        n2, m2 = tile[:inner].count(2), tile[inner:].count(2)
        if n2 and m2:
            yield tile, max(k, n * u) + max(k, m * a) + n2 * u + m2 * a + u - a
        elif n2 or m2:
            continue
        elif n and m:
            yield tile, max(k, n * u + m * a + u - a)
        elif n or m:
            yield tile, max(k, n * u, m * a)


def test_counting_tiles_by_shape_changes_neither_optimum():
    for seed in range(60):
        parameters, inner, outer = random_nested(seed, cells=5, heaviest=9)
        tiles, costs = zip(*every_tile(parameters, len(inner), len(outer)), strict=True)
        rows = LinearConstraint(np.array(tiles).T, inner + outer)
        linear = fractional_cover(Parameters(*parameters), inner, outer)
        assert float(linear.cost) == pytest.approx(milp(costs, constraints=rows).fun)
        prices = linear.inner_prices + linear.outer_prices
        assert np.dot(prices, inner + outer) == linear.cost
        assert all(np.dot(prices, tile) <= cost for tile, cost in zip(tiles, costs, strict=True))
        whole = integer_cover(Parameters(*parameters), inner, outer)
        assert whole.cost == round(milp(costs, constraints=rows, integrality=1).fun)
        assert whole.cost == sum(tile_cost(parameters, s) * n for s, n in whole.tiles.items())


def test_shapes_are_counted_without_listing_them():
    assert all(shape_count(n, m) == len(list(shapes(n, m))) for n in range(5) for m in range(5))


def test_every_closed_form_lies_in_the_polytope():
    for a, u, k in combinations_with_replacement(range(1, 9), 3):
        points = [*theorem_4_2(k, u, a).values(), *(theorem_4_1(k, u).values() if a == 1 else ())]
        for l1, l2, l3, l4 in points:
            assert min(l1 - l2, l2, l3 - l4, l4) >= 0
            inner, outer = [l1] + [l2] * (k // u), [l3] + [l4] * (k // a)
            assert violated_tile((k, u, a), inner, outer) is None, (k, u, a)


def test_case_8_is_false_as_printed_and_true_as_computed():
    assert optimum(nested((2, 2, 1), [3], [1])) == 6
    assert family_value((3, 1, 1, 1), 2, [3], [1]) == 8
    assert violated_tile((2, 2, 1), [3], [1]) == Shape(1, 0)
    assert family_value(theorem_4_1(2, 2)[8], 2, [3], [1]) == 5


def test_the_second_bound_of_theorem_4_2_counts_the_heaviest_outer_cell_once():
    k, u, a, inner, outer = 5, 3, 2, [1], [3]
    beta, _, first, other = point = theorem_4_2(k, u, a)[2]
    printed = beta * sum(inner) + first * max(outer) + other * sum(outer) - k
    assert printed == 12 > optimum(nested((k, u, a), inner, outer)) == 11
    assert family_value(point, k, inner, outer) == 9


@pytest.mark.parametrize("parameters", [(5, 2, 1), (7, 3, 2), (3, 3, 1), (8, 2, 1), (9, 4, 1)])
def test_the_checker_accepts_every_maximal_vertex(parameters):
    """With the checker's potentials, this is the linear Theorem 5.1 for all demands."""
    demands = [50] * 5
    instance = nested(parameters, demands[:2], demands[2:])
    for vertex in tile_vertices(*parameters, 2, 3).vertices:
        prices = vertex.inner + vertex.outer
        if vertex.maximal:
            assert (
                checked_bound(instance, dict(enumerate(prices))) >= 50 * sum(prices) - parameters[0]
            )


@pytest.mark.parametrize(
    "size", [(5, 2, 1, 1, 2), (4, 3, 2, 2, 1), (2, 1, 1, 0, 3), (7, 3, 1, 1, 2)]
)
def test_the_extreme_vertices_are_those_of_the_whole_polytope(size):
    *parameters, inner, outer = size
    rows = [*every_tile(parameters, inner, outer), *((tuple(-e), 0) for e in np.eye(3))]
    matrix, sides = np.array([row for row, _ in rows]), np.array([side for _, side in rows])
    expected = set()
    for chosen in map(list, combinations(range(len(rows)), 3)):
        if abs(np.linalg.det(matrix[chosen])) > 0.5:
            point = np.linalg.solve(matrix[chosen], sides[chosen])
            if all(matrix @ point <= sides + 1e-9):
                expected.add(tuple(Fraction(x).limit_denominator(100) for x in point))
    assert expected == {
        q + r
        for vertex in tile_vertices(*size).vertices
        if vertex.extreme
        for q, r in product(permutations(vertex.inner), permutations(vertex.outer))
    }


def test_the_best_vertex_of_example_4_1():
    demands = (77, 57, 52, 36, 28, 28, 25, 13)
    points = [v.inner + v.outer for v in tile_vertices(5, 2, 1, 2, 6).vertices if v.maximal]
    best = max(points, key=lambda point: np.dot(point, demands))
    assert (best, np.dot(best, demands) - 5) == ((3, 2, 1, 1, 1, 1, 1, 1), 522)


@pytest.mark.parametrize("point", [(6, 0), (1, 1), (2, 0)], ids=["outside", "inside", "on an edge"])
def test_a_point_that_is_no_vertex_is_not_taken_from_lrs(monkeypatch, point):
    module = import_module("capverify.lower_bounds.tiles.polytope")
    monkeypatch.setattr(module, "_enumerate", lambda *_: {tuple(map(Fraction, point))})
    with pytest.raises(RuntimeError, match="not a vertex"):
        tile_vertices(5, 2, 1, 1, 1)


def test_a_missing_lrs_is_explained(monkeypatch):
    monkeypatch.setattr("shutil.which", lambda _: None)
    with pytest.raises(InputError, match="pip install passagemath-lrslib"):
        tile_vertices(5, 2, 1, 1, 1)
