"""The programs that count by cell, against the paper's programs with one vertex per channel."""

import math
from collections import Counter
from itertools import combinations, pairwise, permutations

import networkx as nx
import numpy as np
import pytest
from scipy.optimize import LinearConstraint, milp

from capverify.lower_bounds import paths
from capverify.lower_bounds.cellular import cellular, cellular_solution
from tests.lower_bounds.networks import network, random_network

CASES = [random_network(seed, cells=3 + seed % 4, channels=6, widest=9) for seed in range(24)]
# Two tight triangles far apart, so subtours matter; and a cell that hides a wide separation.
CASES.append(
    network([1] * 6, {(u, v): 1 if u // 3 == v // 3 else 9 for u, v in combinations(range(6), 2)})
)
CASES.append(network([1, 1, 1], {(0, 1): 1, (1, 2): 1, (0, 2): 9}))
HALF_INTEGRAL = random_network(62, cells=9, channels=9, density=1, widest=40)


def everywhere(bound, instance):
    return bound(instance, range(len(instance.cells))).value


def weights(instance):
    owners = [v for v, demand in enumerate(instance.demands) for _ in range(demand)]
    return [[instance.separation(u, v) for v in owners] for u in owners]


def by_channel(instance, integer=False, subtours=False, fap=False):
    """Section 14 as printed, solved by HiGHS. Vertex n is the dummy."""
    c = weights(instance)
    n = len(c)
    edges = list(combinations(range(n + 1), 2))
    none = [0] * len(edges)
    rows = [LinearConstraint([v in e for e in edges] + none, 2, 2) for v in range(n + 1)]
    for size in range(2, n + 1) if subtours else ():
        for part in combinations(range(n), size):
            rows.append(LinearConstraint([(u in part) != (v in part) for u, v in edges] + none, 2))
    for path in [*permutations(range(n), 3), *permutations(range(n), 4)] if fap else ():
        deficit = c[path[0]][path[-1]] - sum(c[u][v] for u, v in pairwise(path))
        if deficit > 0:
            on = np.array([e in pairwise(path) or e[::-1] in pairwise(path) for e in edges], int)
            rows.append(LinearConstraint([*deficit * on, *-on], ub=deficit * (len(path) - 2)))
    costs = [0 if v == n else c[u][v] for u, v in edges] + [1] * len(edges)
    uppers = [1] * len(edges) + [np.inf] * len(edges)
    result = milp(costs, constraints=rows, integrality=int(integer), bounds=(0, uppers))
    return math.ceil(result.fun - 1e-6)


@pytest.mark.parametrize("instance", CASES)
def test_spanning_tree_and_hamiltonian_path(instance):
    c = weights(instance)
    graph = nx.Graph((u, v, {"weight": c[u][v]}) for u, v in combinations(range(len(c)), 2))
    shortest = min(sum(c[u][v] for u, v in pairwise(p)) for p in permutations(range(len(c))))
    assert everywhere(paths.spanning_tree, instance) == nx.minimum_spanning_tree(graph).size(
        "weight"
    )
    assert everywhere(paths.hamiltonian_path, instance) == shortest


@pytest.mark.parametrize(
    ("bound", "options"),
    [
        (paths.two_matching, {"integer": True}),
        (paths.hamiltonian_path_lp, {"subtours": True}),
        (paths.two_matching_fap, {"fap": True}),
    ],
)
def test_each_strengthening_of_the_two_matching_lp(bound, options):
    stronger = 0
    for instance in [*CASES, HALF_INTEGRAL] if "integer" in options else CASES:
        plain = everywhere(paths.two_matching_lp, instance)
        assert plain == by_channel(instance)
        assert everywhere(bound, instance) == by_channel(instance, **options)
        stronger += everywhere(bound, instance) > plain
    assert stronger


@pytest.mark.parametrize("seed", range(10))
def test_scip_and_the_exact_search_agree_on_the_cellular_program(seed):
    instance = random_network(seed, cells=5, channels=40, density=1, widest=5)
    solution = cellular_solution(instance, range(5), seconds=1e4)
    assert solution.value == everywhere(cellular, instance)
    degrees = Counter(solution.ends)
    for pair, count in solution.edges.items():
        for v in pair:
            degrees[v] += count
    assert [degrees[v] for v in range(5)] == [2 * demand for demand in instance.demands]
