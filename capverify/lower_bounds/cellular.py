"""The cellular program of Dunkin, Allen, Smith and Hurley (1998), (14) to (17)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import permutations

from capverify.lower_bounds.bound import Bound
from capverify.lower_bounds.circuit import DUMMY, Circuit
from capverify.model.fields import Pair
from capverify.model.instance import Instance


@dataclass(frozen=True)
class CellularSolution:
    """An integer point of the program, without its zeros. Pairs (r, s) have r ≤ s.

    edges:  S(r,s), how often channels of r and s follow each other.
    excess: E(r,s), by how much those gaps exceed the separation, in total.
    ends:   S(0,r), how many of the two ends of the band belong to r.
    """

    value: int
    edges: dict[Pair, int]
    excess: dict[Pair, int]
    ends: dict[int, int]


def cellular_lp(instance: Instance, cells: Iterable[int], deadline: float = math.inf) -> Bound:
    """The linear relaxation, on exactly these cells."""
    return _program(instance, cells).linear_bound(deadline)


def cellular(instance: Instance, cells: Iterable[int], deadline: float = math.inf) -> Bound:
    """The integer program, on exactly these cells."""
    return _program(instance, cells).integer_bound(deadline)


def cellular_solution(
    instance: Instance, cells: Iterable[int], seconds: float = 10
) -> CellularSolution | None:
    """The best integer point that SCIP finds, to build a plan from. Its value is not a bound."""
    from pyscipopt import Model, quicksum

    circuit = _program(instance, cells)
    if circuit.trivial:
        return None
    program = circuit.program
    model = Model()
    model.hideOutput()
    model.setParam("limits/time", seconds)
    variables = [
        model.addVar(vtype="I", ub=upper, obj=cost)
        for cost, upper in zip(program.costs, program.uppers, strict=True)
    ]
    for row in program.rows:
        total = quicksum(a * variables[j] for j, a in row.terms.items())
        model.addCons(total == row.rhs if row.equality else total >= row.rhs)
    model.optimize()
    if not model.getNSols():
        return None
    point = [round(model.getVal(variable)) for variable in variables]
    if not all(row.holds(point) for row in program.rows):
        return None
    used = {pair: point[j] for pair, j in circuit.edges.items() if point[j]}
    return CellularSolution(
        value=sum(cost * x for cost, x in zip(program.costs, point, strict=True)),
        edges={pair: count for pair, count in used.items() if DUMMY not in pair},
        excess={pair: point[j] for pair, j in circuit.excess.items() if point[j]},
        ends={s: count for (r, s), count in used.items() if r == DUMMY},
    )


def _program(instance: Instance, cells: Iterable[int]) -> Circuit:
    """The two-matching program with the rows (14), in a form for unequal co-site separations.

    At least S(r,s) - w(s) channels of s lie between two channels of r. These paths share no
    edge, and each needs an excess of c(r,r) - 2·c(r,s). The paper's one row, with the smaller of
    the two demands, is true only if r and s have the same co-site separation.
    """
    circuit = Circuit(instance, cells)
    for r, s in permutations(circuit.cells, 2):
        deficit = instance.cosite[r] - 2 * instance.separation(r, s)
        implied = instance.demands[s] > instance.demands[r] and (
            instance.cosite[s] >= instance.cosite[r]
        )
        if deficit > 0 and instance.demands[r] > 1 and not implied:
            pair = min(r, s), max(r, s)
            terms = {circuit.add_excess(*pair): 1, circuit.edges[pair]: -deficit}
            circuit.add_row(terms, -deficit, s)
    return circuit
