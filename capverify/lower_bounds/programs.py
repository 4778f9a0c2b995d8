"""Linear and integer programs whose lower bounds are exact.

SoPlex, through PySCIPOpt, proposes row multipliers in floating point. They are rounded to
rationals, and the bound that they give is then worked out in integers. Every variable has finite
limits, so any multipliers give a true bound: a rounding error can only weaken it.
"""

import heapq
import math
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import lru_cache

TOLERANCE = 1e-6
MAX_NODES = 400
MAX_CUT_ROUNDS = 60

_Limits = Mapping[int, tuple[int, int]]
"""Variables, to the lowest and highest value that branching has left them."""


@dataclass(frozen=True)
class Row:
    """The constraint Σ terms[j]·x[j] ≥ rhs, or = rhs."""

    terms: Mapping[int, int]
    rhs: int
    equality: bool = False

    def holds(self, point: Sequence[int]) -> bool:
        total = sum(a * point[j] for j, a in self.terms.items())
        return total == self.rhs if self.equality else total >= self.rhs


@dataclass
class Program:
    """Minimise costs·x subject to the rows and to 0 ≤ x ≤ uppers. No cost is negative.

    `cuts` returns further rows of the program that a given point violates.
    """

    costs: list[int] = field(default_factory=list)
    uppers: list[int] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    cuts: Callable[[Sequence[float]], list[Row]] | None = None

    def variable(self, cost: int, upper: int) -> int:
        self.costs.append(cost)
        self.uppers.append(upper)
        return len(self.costs) - 1


@dataclass(frozen=True)
class Relaxation:
    """A proved lower bound, the multipliers that prove it, and the solver's point if it has one."""

    value: Fraction
    multipliers: list[Fraction]
    point: list[float] | None


@dataclass(frozen=True)
class IntegerResult:
    """A proved lower bound, and a point that attains it if the search found one."""

    value: int
    point: list[int] | None
    root: Relaxation


def dual_bound(
    program: Program, multipliers: Sequence[Fraction], limits: _Limits, costs: Sequence[int]
) -> Fraction:
    """The least value of costs·x that weak duality allows, in exact arithmetic."""
    scale = math.lcm(*(y.denominator for y in multipliers))
    reduced = [cost * scale for cost in costs]
    total = 0
    for row, y in zip(program.rows, multipliers, strict=True):
        scaled = y.numerator * (scale // y.denominator)
        if scaled > 0 or (scaled and row.equality):
            total += scaled * row.rhs
            for j, a in row.terms.items():
                reduced[j] -= scaled * a
    total += sum(r * upper for r, upper in zip(reduced, program.uppers, strict=True) if r < 0)
    for j, (low, high) in limits.items():
        total += reduced[j] * (low if reduced[j] > 0 else high - program.uppers[j])
    return Fraction(total, scale)


def linear_minimum(program: Program, deadline: float = math.inf) -> Relaxation:
    """Solve the linear program, adding its cuts to its rows until none is violated."""
    return _Solver(program, deadline).relax({})


def integer_minimum(program: Program, deadline: float = math.inf) -> IntegerResult:
    """Branch and bound, lowest bound first, with every node's bound proved exactly.

    The open nodes always cover all integer points, so the least of their bounds holds wherever
    the search stops. It stops at an integer point, at MAX_NODES nodes or at the deadline.
    """
    solver = _Solver(program, deadline)
    root = solver.relax({})
    # Among equal bounds the newest node comes first, which dives towards an integer point.
    heap: list[tuple[int, int, _Limits, list[float] | None]]
    heap = [(math.ceil(root.value), 0, {}, root.point)]
    nodes = 0
    while True:
        value, _, limits, point = heapq.heappop(heap)
        if point is None:
            return IntegerResult(value, None, root)
        j = next((j for j, x in enumerate(point) if abs(x - round(x)) > TOLERANCE), None)
        if j is None:
            whole = [round(x) for x in point]
            return IntegerResult(value, whole if _attains(program, whole, value) else None, root)
        low, high = limits.get(j, (0, program.uppers[j]))
        if nodes >= MAX_NODES or time.monotonic() > deadline or not low < point[j] < high:
            return IntegerResult(value, None, root)
        for part in ((low, math.floor(point[j])), (math.ceil(point[j]), high)):
            nodes += 1
            narrowed = {**limits, j: part}
            child = solver.relax(narrowed)
            bound = max(value, math.ceil(child.value))
            heapq.heappush(heap, (bound, -nodes, narrowed, child.point))


def _attains(program: Program, point: list[int], value: int) -> bool:
    return (
        sum(cost * x for cost, x in zip(program.costs, point, strict=True)) == value
        and all(0 <= x <= upper for x, upper in zip(point, program.uppers, strict=True))
        and all(row.holds(point) for row in program.rows)
        and not (program.cuts and program.cuts(point))
    )


@lru_cache(maxsize=4096)
def _rational(number: float) -> Fraction:
    return Fraction(number).limit_denominator(10**6) if math.isfinite(number) else Fraction(0)


class _Solver:
    """One floating-point LP, re-solved from its last basis as limits change and cuts come."""

    def __init__(self, program: Program, deadline: float) -> None:
        from pyscipopt import LP

        self.program = program
        self.deadline = deadline
        self.limits: _Limits = {}
        self.lp = LP()
        count = len(program.costs)
        self.lp.addCols([[]] * count, program.costs, [0] * count, program.uppers)
        self._load(program.rows)

    def relax(self, limits: _Limits) -> Relaxation:
        program = self.program
        for j in self.limits.keys() | limits.keys():
            self.lp.chgBound(j, *limits.get(j, (0, program.uppers[j])))
        self.limits = limits
        for rounds in range(MAX_CUT_ROUNDS + 1):
            try:
                self.lp.solve()
            except Exception:  # PySCIPOpt reports numerical trouble as a bare Exception.
                return self._trivial()
            if not self.lp.isPrimalFeasible():
                return self._infeasible()
            point = self.lp.getPrimal()
            if rounds == MAX_CUT_ROUNDS or time.monotonic() > self.deadline:
                break
            cuts = program.cuts(point) if program.cuts else []
            if not cuts:
                break
            program.rows += cuts
            self._load(cuts)
        multipliers = [_rational(y) for y in self.lp.getDual()]
        value = dual_bound(program, multipliers, limits, program.costs)
        return Relaxation(max(value, Fraction(0)), multipliers, point)

    def _load(self, rows: list[Row]) -> None:
        self.lp.addRows(
            [list(row.terms.items()) for row in rows],
            [row.rhs for row in rows],
            [row.rhs if row.equality else self.lp.infinity() for row in rows],
        )

    def _trivial(self, value: int = 0) -> Relaxation:
        return Relaxation(Fraction(value), [Fraction(0)] * len(self.program.rows), None)

    def _infeasible(self) -> Relaxation:
        """A bound above every point's cost if Farkas's lemma confirms that there is no point."""
        program = self.program
        ray = self.lp.getDualRay()
        if not ray or not any(ray):
            return self._trivial()
        largest = max(map(abs, ray))
        multipliers = [_rational(y / largest) for y in ray]
        if dual_bound(program, multipliers, self.limits, [0] * len(program.costs)) <= 0:
            return self._trivial()
        dearest = sum(c * upper for c, upper in zip(program.costs, program.uppers, strict=True))
        return self._trivial(dearest + 1)
