"""The Hamiltonian-path program (6) to (11) of Dunkin, Allen, Smith and Hurley (1998).

A plan read from low to high is a path through the transmitters, closed to a circuit by a dummy
vertex. An edge costs its separation plus an excess. Three things differ from the printed program:

- The subtour rows (8) are for non-empty proper subsets: for the empty set they say 0 ≥ 2.
- A single transmitter uses its edge to the dummy twice, which (10) forbids.
- A path knows no channel numbers, so the optional constraints need variables for those.
"""

from itertools import combinations, pairwise, permutations
from typing import Any

from pyscipopt import SCIP_PARAMSETTING, quicksum

from capverify.engines.band import Band, band_of, common_unit
from capverify.engines.errors import TooLarge, require_at_most
from capverify.engines.ip_path_rows import Circuit, LazyRows
from capverify.engines.scip import MAX_REACH, new_model
from capverify.model.instance import Instance
from capverify.model.objectives import Channels
from capverify.runtime.clock import Clock

MAX_TRANSMITTERS = 200
MAX_PICKS = 300_000
_NAME = "the path program"


class PathProgram:
    """Vertices 0 to n - 1 are the transmitters and n is the dummy. Lengths count `self.unit`s."""

    reach: int

    def __init__(self, instance: Instance, bound: int | None, clock: Clock) -> None:
        require_at_most(sum(instance.demands), MAX_TRANSMITTERS, _NAME, "transmitters")
        if instance.intermodulation or not instance.goal.extent:
            raise TooLarge(f"{_NAME} has no intermodulation, and minimises no count.")
        self.instance = instance
        self.unit = common_unit(instance)
        self.owners = [v for v, demand in enumerate(instance.demands) for _ in range(demand)]
        self.model = model = new_model()
        self.numbers: list[Any] = []
        self.reach = 0
        band = band_of(instance, bound) if instance.constrained else None
        self.circuit = circuit = self._add_circuit(band)
        objective = quicksum(
            circuit.weight[i][j] * circuit.x[i, j] + circuit.excess[i, j]
            for i, j in combinations(range(len(self.owners)), 2)
        )
        if band is not None:
            objective += self._add_numbers(band, objective, clock)
        model.setObjective(objective)
        if band is None:  # Otherwise the band, which is a coefficient, holds the objective.
            longest = (len(self.owners) - 1) * self.reach if bound is None else bound // self.unit
            self.reach = max(self.reach, longest)
        if bound is not None:
            model.addCons(objective <= bound // self.unit)
        # SCIP sees only some of the rows, so what it would conclude from their absence is wrong.
        model.setParam("misc/usesymmetry", 0)
        model.setParam("misc/allowstrongdualreds", False)
        model.setParam("misc/allowweakdualreds", False)
        model.setPresolve(SCIP_PARAMSETTING.OFF)
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setHeuristics(SCIP_PARAMSETTING.OFF)
        model.setParam("branching/inference/priority", 100_000)  # Strong branching costs more.
        model.includeConshdlr(
            LazyRows(circuit),
            "circuit",
            "subtour and path rows",
            enfopriority=-1,
            chckpriority=-9_000_000,
            sepafreq=1,
            needscons=False,
        )

    def plan(self, solution: Any) -> Channels:
        def value(variable: Any) -> int:
            return round(float(self.model.getSolVal(solution, variable)))

        circuit, n = self.circuit, len(self.owners)
        numbers = dict(enumerate(map(value, self.numbers)))
        if not numbers:
            here = next(i for i in range(n) if value(circuit.x[i, n]))
            numbers[here] = 0
            while len(numbers) < n:
                step = next(j for j in range(n) if j not in numbers and value(circuit.x[here, j]))
                gap = circuit.weight[here][step] + value(circuit.excess[here, step])
                numbers[step], here = numbers[here] + gap, step
        plan: list[list[int]] = [[] for _ in self.instance.cells]
        for i in sorted(numbers, key=numbers.__getitem__):
            plan[self.owners[i]].append(numbers[i] * self.unit)
        return plan

    def _top(self, band: Band) -> int:
        return max((own[-1] for own in band.candidates if own), default=0) // self.unit

    def _add_circuit(self, band: Band | None) -> Circuit:
        model, n = self.model, len(self.owners)
        weight = [[0] * n for _ in range(n)]
        for i, j in permutations(range(n), 2):
            weight[i][j] = self.instance.separation(self.owners[i], self.owners[j]) // self.unit
        most = max(*map(max, weight), 0 if band is None else self._top(band))
        require_at_most(most, MAX_REACH, _NAME, "as a coefficient")
        self.reach = most
        circuit = Circuit(weight, {}, {})
        for i, j in combinations(range(n + 1), 2):
            used = model.addVar(f"x_{i}_{j}", vtype="I", ub=2 if n == 1 else 1)
            circuit.x[i, j] = circuit.x[j, i] = used
            if j < n:
                excess = model.addVar(f"e_{i}_{j}", vtype="I", ub=most)
                circuit.excess[i, j] = circuit.excess[j, i] = excess
                model.addCons(excess <= most * used)
        for i in range(n + 1):
            model.addCons(quicksum(circuit.x[i, j] for j in range(n + 1) if j != i) == 2)
        return circuit

    def _add_numbers(self, band: Band, length: Any, clock: Clock) -> Any:
        """Give each transmitter a channel that follows the path. Return the objective's offset."""
        instance, model, circuit, unit = self.instance, self.model, self.circuit, self.unit
        n, top = len(self.owners), self._top(band)
        picks = sum(len(band.candidates[v]) for v in self.owners if v in instance.allowed)
        require_at_most(picks, MAX_PICKS, _NAME, "variables for allowed channels")
        self.numbers = numbers = [model.addVar(f"f_{i}", vtype="I", ub=top) for i in range(n)]
        low = model.addVar("low", vtype="I", ub=top if instance.anchored else 0)
        rises = {arc: model.addVar(vtype="B") for arc in permutations(range(n + 1), 2)}
        for i in range(n + 1):
            model.addCons(quicksum(rises[i, j] for j in range(n + 1) if j != i) == 1)
        for (i, j), rise in rises.items():
            clock.check()
            if i < j:
                model.addCons(rise + rises[j, i] == circuit.x[i, j])
            if n not in (i, j):
                weight = circuit.weight[i][j]
                error = numbers[j] - numbers[i] - weight - circuit.excess[i, j]
                model.addCons(error <= top * (1 - rise))
                model.addCons(error >= -(2 * top + weight) * (1 - rise))
        for number in numbers:
            model.addCons(number >= low)
            model.addCons(number <= low + length)
        for v, demand in enumerate(instance.demands):
            if demand:
                clock.check()
                self._restrict(v, band, [numbers[i] for i in range(n) if self.owners[i] == v])
        for (u, v), distance in instance.distances.items():
            difference = numbers[self.owners.index(u)] - numbers[self.owners.index(v)]
            model.addCons(difference == distance // unit * (2 * model.addVar(vtype="B") - 1))
        return low if instance.objective == "highest" else 0

    def _restrict(self, v: int, band: Band, own: list[Any]) -> None:
        """Hold the channels of cell v to its presets and its list."""
        instance, model, unit = self.instance, self.model, self.unit
        presets = instance.presets.get(v, ())
        for number, channel in zip(own, presets, strict=False):
            model.addCons(number == channel // unit)
        for lower, upper in pairwise(own[len(presets) :]):
            model.addCons(upper - lower >= instance.cosite[v] // unit)
        if v in instance.allowed:
            for number in own:
                picks = {c // unit: model.addVar(vtype="B") for c in band.candidates[v]}
                model.addCons(quicksum(picks.values()) == 1)
                model.addCons(number == quicksum(c * pick for c, pick in picks.items()))
