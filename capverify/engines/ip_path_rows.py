"""Lazy separation of the path program's subtour rows (8) and path rows (9)."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import combinations, islice, pairwise
from typing import Any

from pyscipopt import SCIP_RESULT, Conshdlr

Edge = tuple[int, int]
Row = tuple[list[tuple[int, Any]], int]
"""Coefficients with their variables, and the most that their sum may be."""

_USED = 1e-6
_VIOLATED = 1e-2
_ROWS_PER_ROUND = 200


@dataclass(frozen=True)
class Circuit:
    """The separations of n transmitters, and the edge variables in both directions."""

    weight: list[list[int]]
    x: dict[Edge, Any]
    excess: dict[Edge, Any]


class LazyRows(Conshdlr):
    """Finds a violated row for every integer point that is not a plan, and for many others."""

    def __init__(self, circuit: Circuit) -> None:
        self.circuit = circuit

    def conscheck(self, _: object, solution: Any, *__: object) -> dict[str, Any]:
        broken = next(self._violated(solution), None) is not None
        return {"result": SCIP_RESULT.INFEASIBLE if broken else SCIP_RESULT.FEASIBLE}

    def consenfolp(self, *_: object) -> dict[str, Any]:
        return {"result": self._cut(force=True) or SCIP_RESULT.FEASIBLE}

    def consenfops(self, *_: object) -> dict[str, Any]:
        broken = next(self._violated(None), None) is not None
        return {"result": SCIP_RESULT.SOLVELP if broken else SCIP_RESULT.FEASIBLE}

    def conssepalp(self, *_: object) -> dict[str, Any]:
        return {"result": self._cut(force=False) or SCIP_RESULT.DIDNOTFIND}

    def conslock(self, _: object, kind: Any, positive: int, negative: int) -> None:
        locks = positive + negative
        for table in (self.circuit.x, self.circuit.excess):
            for (i, j), variable in table.items():
                if i < j:
                    self.model.addVarLocksType(variable, kind, locks, locks)

    def _cut(self, force: bool) -> Any:
        """Add the rows that the current LP solution violates; None if there are none."""
        model, result = self.model, None
        for terms, most in list(islice(self._violated(None), _ROWS_PER_ROUND)):
            row = model.createEmptyRowUnspec(lhs=None, rhs=most, local=False)
            for coefficient, variable in terms:
                model.addVarToRow(row, model.getTransformedVar(variable), coefficient)
            hopeless = model.addCut(row, forcecut=force)
            model.addPoolCut(row)
            model.releaseRow(row)
            if hopeless:
                return SCIP_RESULT.CUTOFF
            result = SCIP_RESULT.SEPARATED
        return result

    def _violated(self, solution: Any) -> Iterator[Row]:
        circuit, value = self.circuit, self.model.getSolVal
        n = len(circuit.weight)
        used: list[dict[int, float]] = [{} for _ in range(n + 1)]
        excess: dict[Edge, float] = {}
        for i, j in combinations(range(n + 1), 2):
            if (x := value(solution, circuit.x[i, j])) > _USED:
                used[i][j] = used[j][i] = x
                if j < n:
                    excess[i, j] = excess[j, i] = value(solution, circuit.excess[i, j])
        yield from self._subtours(used)
        for first in range(n):
            yield from self._short_paths([first], 0, 0, used, excess)

    def _subtours(self, used: list[dict[int, float]]) -> Iterator[Row]:
        """Given the degrees, (8) says that a set holds fewer edges than vertices."""
        left = set(range(len(used)))
        while left:
            component = [min(left)]
            left.remove(component[0])
            for i in component:
                component += (reached := sorted(left & used[i].keys()))
                left.difference_update(reached)
            if len(component) < len(used):
                edges = combinations(component, 2)
                yield [(1, self.circuit.x[edge]) for edge in edges], len(component) - 1

    def _short_paths(
        self,
        path: list[int],
        length: int,
        missing: float,
        used: list[dict[int, float]],
        excess: dict[Edge, float],
    ) -> Iterator[Row]:
        """Extend a path for as long as it is short and less than one whole edge is missing."""
        circuit = self.circuit
        weight = circuit.weight
        deficit = weight[path[0]][path[-1]] - length
        edges = list(pairwise(path))
        shortfall = deficit * (1 - missing) - sum(excess[edge] for edge in edges)
        if path[0] < path[-1] and shortfall > _VIOLATED:
            terms = [(deficit, circuit.x[edge]) for edge in edges]
            terms += [(-1, circuit.excess[edge]) for edge in edges]
            yield terms, deficit * (len(edges) - 1)
        for j, x in used[path[-1]].items():
            if j < len(weight) and j not in path and missing + 1 - x < 1 - _USED:
                longer = length + weight[path[-1]][j]
                if longer < max(weight[path[0]]):
                    yield from self._short_paths([*path, j], longer, missing + 1 - x, used, excess)
