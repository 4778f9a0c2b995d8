from itertools import product

import pytest

from capverify.runtime.cadical import Solver, at_most


@pytest.mark.parametrize("bound", range(6))
def test_a_counter_admits_just_the_small_sets(bound):
    clauses, top = at_most([1, 2, 3, 4], bound, 9)
    assert top == max([9, *(abs(literal) for clause in clauses for literal in clause)])
    with Solver(clauses) as solver:
        for chosen in product(*((v, -v) for v in range(1, 5))):
            assert solver.solve_limited(chosen) == (sum(v > 0 for v in chosen) <= bound)
