import random
from collections import Counter
from itertools import combinations

import pytest

import capverify
from capverify import Instance
from capverify.constructions import NotApplicable
from capverify.constructions import two_matching as steps
from capverify.constructions.clique_plan import plan_clique
from capverify.lower_bounds.cellular import cellular_solution
from capverify.lower_bounds.circuit import DUMMY
from tests.constructions.networks import graph, span_if_valid
from tests.oracle import optimum


def clique(seed, most, separations=(1, 2), cosite=3):
    rng = random.Random(seed)
    demands = {name: rng.randint(1, most) for name in "abcdef"[: rng.randint(2, min(6, most + 1))]}
    pairs = {pair: rng.choice(separations) for pair in combinations(demands, 2)}
    return Instance.build(demands, pairs, cosite=cosite)


def edges_of(circuits):
    return Counter(tuple(sorted((c[i - 1], v))) for c in circuits for i, v in enumerate(c))


@pytest.mark.parametrize("seed", range(25))
def test_the_steps_keep_the_edges_of_the_program(seed):
    instance = clique(seed, 12, (1, 1, 2, 4), 5)
    solution = cellular_solution(instance, range(len(instance.cells)))
    edges = Counter({**solution.edges, **{(DUMMY, v): n for v, n in solution.ends.items()}})
    circuits = steps.two_matching(instance, solution)
    merged = steps.merged_at_common_cells(instance, circuits)
    assert edges_of(circuits) == edges_of(merged) == edges
    assert all(set(a).isdisjoint(b) for a, b in combinations(merged, 2))
    path = steps.opened(steps.merged_into_one(instance, merged))
    assert Counter(path) == dict(enumerate(instance.demands))


def test_separate_circuits_are_joined_at_the_cheapest_edges():
    far = dict.fromkeys(combinations("abcd", 2), 9)
    near = {("a", "b"): 1, ("c", "d"): 1, ("b", "c"): 2}
    instance = Instance.build(dict.fromkeys("abcd", 1), far | near)
    path = steps.opened(steps.merged_into_one(instance, [[DUMMY, 0, 1], [3, 2]]))
    assert path in ([0, 1, 2, 3], [3, 2, 1, 0])


@pytest.mark.parametrize("seed", range(20))
def test_one_circuit_after_step_2_gives_the_least_span(seed):
    """The paper's case c = 3 with separations up to 2, where the program sees every deficit."""
    instance = clique(seed, 2)
    made = plan_clique(instance, range(len(instance.cells)))
    assert span_if_valid(instance, list(made.channels.values())) == made.span
    assert made.program_value <= optimum(instance) <= made.span
    assert made.merged > 1 or made.span == made.program_value


def test_the_clique_of_section_15():
    instance = capverify.read("philadelphia-p8")
    cells = [v - 1 for v in (1, 2, 3, 7, 8, 9, 10, 15, 16, 17, 19, 20)]
    made = plan_clique(instance, cells)
    assert span_if_valid(instance.restricted(cells), list(made.channels.values())) == made.span
    assert made.program_value == 524 <= made.span


def test_only_a_clique_of_limited_size_is_planned():
    with pytest.raises(NotApplicable, match='"0" and "2" do not interfere'):
        plan_clique(graph([1, 1, 1], [(0, 1), (1, 2)], 1, 1), [0, 1, 2])
    with pytest.raises(NotApplicable, match="20,001 channels"):
        plan_clique(graph([20_001], [], 1, 1), [0])
