"""The checker's formula has a model exactly when brute force finds a plan."""

import random
from itertools import combinations

import pytest

from capverify import Instance
from capverify.checker.cnf import Formula
from capverify.engines.cadical import Cadical
from capverify.formats.certificate import network_of
from capverify.model.objectives import value_of
from capverify.model.plan import is_valid
from tests.oracle import optimum, random_instance


def random_colouring(seed):
    rng = random.Random(seed)
    names = "abcdef"
    pairs = {pair: 1 for pair in combinations(names, 2) if rng.random() < 0.6}
    return Instance.build(dict.fromkeys(names, 1), pairs)


@pytest.mark.parametrize(
    "instance",
    [random_instance(seed, constraints=seed % 3) for seed in range(240)]
    + [random_colouring(seed) for seed in range(15)],
    ids=lambda instance: instance.name,
)
def test_formula_against_brute_force(instance):
    cells = [v for v, demand in enumerate(instance.demands) if demand]
    if not cells:
        assert optimum(instance) == 0
        return
    random.Random(0).shuffle(cells)
    best, part = optimum(instance), instance.restricted(cells)
    for bound in [None, 30] if best is None else [None, max(best - 1, 0), best, best + 3]:
        formula = Formula(network_of(instance).part(cells, 1, 0), bound)
        clauses = list(formula.clauses())
        assert len(clauses) <= formula.size() + 3
        with Cadical(clauses) as solver:
            answer = solver.run(10**6)
            assert answer == (best is not None and (bound is None or bound >= best))
            if answer:
                assert is_valid(part, solver.plan(formula))
                assert bound is None or value_of(part, solver.plan(formula)) <= bound
