"""A plan as a circuit, counted cell by cell: Dunkin, Allen, Smith and Hurley (1998), section 15.

Read from low to high, a plan's channels form a path, which a dummy vertex closes to a circuit.
The paper's x(i,j) says whether the circuit has an edge, and e(i,j) by how much that gap exceeds
the separation. The channels of a cell are interchangeable, so the programs here hold only the
sums S(r,s) and E(r,s) over each pair of cells. Their optima are those of the programs in x and e,
and their size does not depend on the demands.
"""

import math
from collections.abc import Iterable
from fractions import Fraction
from itertools import combinations_with_replacement

from capverify.lower_bounds.bound import Bound
from capverify.lower_bounds.programs import (
    Program,
    Relaxation,
    Row,
    integer_minimum,
    linear_minimum,
)
from capverify.lower_bounds.survey import demanding
from capverify.model.fields import Pair
from capverify.model.instance import Instance

DUMMY = -1


class Circuit:
    """The perfect two-matching program, (15) to (17), to which the other bounds add rows.

    edges:  (r, s) with r ≤ s, to the variable S(r,s); r may be DUMMY.
    excess: (r, s) to the variable E(r,s), for the pairs that have one.
    """

    def __init__(self, instance: Instance, cells: Iterable[int]) -> None:
        self.instance = instance
        self.cells = demanding(instance, cells)
        self.program = Program()
        self.edges: dict[Pair, int] = {}
        self.excess: dict[Pair, int] = {}
        self._per_channel: list[tuple[int, int, int]] = []
        demands = instance.demands
        self.trivial = sum(demands[v] for v in self.cells) < 2
        ends: dict[int, dict[int, int]] = {v: {} for v in (DUMMY, *self.cells)}
        for r, s in combinations_with_replacement(ends, 2):
            if s != DUMMY and (count := self.pairs(r, s)):
                cost = 0 if r == DUMMY else instance.separation(r, s)
                j = self.edges[r, s] = self.program.variable(cost, self._upper(r, s, count))
                ends[r][j] = ends[s][j] = 2 if r == s else 1
        self.widest = max(self.program.costs, default=0)
        self.program.rows.append(Row(ends[DUMMY], 2, equality=True))
        for v in self.cells:
            self.add_row(ends[v], 2, v, equality=True)

    def pairs(self, r: int, s: int) -> int:
        """How many edges x(i,j) there are between two cells, for r ≤ s."""
        demands = self.instance.demands
        if r == DUMMY:
            return demands[s]
        return math.comb(demands[r], 2) if r == s else demands[r] * demands[s]

    def _upper(self, r: int, s: int, pairs: int) -> int:
        """The limit x ≤ 1 or, if the degrees imply it, one that never binds: that keeps it out
        of the dual solution, which then is a choice of prices."""
        demands = self.instance.demands
        most = 2 if r == DUMMY else demands[r] if r == s else 2 * min(demands[r], demands[s])
        return pairs if pairs < most else most + 1

    def add_row(self, terms: dict[int, int], factor: int, v: int, equality: bool = False) -> None:
        """Add a row whose right side is `factor` times the demand of cell v."""
        self._per_channel.append((len(self.program.rows), factor, v))
        self.program.rows.append(Row(terms, factor * self.instance.demands[v], equality))

    def add_excess(self, r: int, s: int) -> int:
        """The variable E(r,s). No gap of a shortest plan exceeds the widest separation."""
        if (r, s) not in self.excess:
            most_edges = 2 * min(self.instance.demands[r], self.instance.demands[s])
            self.excess[r, s] = self.program.variable(1, most_edges * self.widest)
        return self.excess[r, s]

    def linear_bound(self, deadline: float) -> Bound:
        if self.trivial:
            return Bound(0, self.cells, {})
        relaxation = linear_minimum(self.program, deadline)
        return Bound(math.ceil(relaxation.value), self.cells, self._prices(relaxation))

    def integer_bound(self, deadline: float) -> Bound:
        if self.trivial:
            return Bound(0, self.cells, {})
        result = integer_minimum(self.program, deadline)
        note = "" if result.point else "the integer optimum may be higher"
        return Bound(result.value, self.cells, self._prices(result.root), note)

    def _prices(self, relaxation: Relaxation) -> dict[int, Fraction]:
        """By how much the dual bound grows with each cell's demand."""
        prices = dict.fromkeys(self.cells, Fraction(0))
        for row, factor, v in self._per_channel:
            if y := relaxation.multipliers[row]:
                prices[v] += factor * y
        return {v: price for v, price in prices.items() if price > 0}
