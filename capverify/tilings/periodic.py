"""Tilings that need not be strict: a label may occur several times within one period.

No bound limits the size of such a period, so this search can only ever lower the upper bound.
"""

import time
from collections.abc import Iterator
from itertools import product

from capverify.runtime.cadical import Solver
from capverify.tilings.constraints import Constraints
from capverify.tilings.limits import MAX_REPEATING_TILE, MAX_SAT_LITERALS
from capverify.tilings.quotient_sat import UndecidedError, decide
from capverify.tilings.sublattices import Sublattice
from capverify.tilings.tiling import Tiling, validated

_ROUND = 300_000
"""The work of one round, in clauses, with a conflict counted as _CONFLICT of them."""
_CONFLICT = 20
_CONFLICTS = 2_000
_MOST_REPEATS = 6
"""A period has at most so many times as many sites as the first tiling has channels."""


class PeriodicSearch:
    """Goes through the periods, the smallest first, and asks SAT for fewer channels than `best`."""

    def __init__(
        self, constraints: Constraints, start: Tiling, period: Sublattice | None = None
    ) -> None:
        self.constraints = constraints
        self.best = start
        self.periods = iter([period]) if period else self._periods()
        self.finished = False
        self.work = 0

    def _periods(self) -> Iterator[Sublattice]:
        most = min(MAX_REPEATING_TILE, _MOST_REPEATS * self.best.channels)
        largest = most // len(self.constraints.sites.offsets)
        for index in range(self.constraints.least_index, largest + 1):
            yield from self.constraints.periods(index)

    def round(self, floor: int, deadline: float) -> Tiling:
        """Search on for a while, unless the best tiling has come down to `floor` channels."""
        self.work = 0
        while self.best.channels > floor and self.work < _ROUND and time.monotonic() < deadline:
            if (period := next(self.periods, None)) is None:
                self.finished = True
                break
            while self.best.channels > floor and (found := self._labelled(period, deadline)):
                self.best = validated(found, self.constraints)
        return self.best

    def to_the_end(self, floor: int, deadline: float) -> Tiling:
        while not self.finished and self.best.channels > floor and time.monotonic() < deadline:
            self.round(floor, deadline)
        return self.best

    def _labelled(self, period: Sublattice, deadline: float) -> Tiling | None:
        """Variable c·channels + l says that class c may have the label l."""
        channels, size = self.best.channels - 1, period.index * len(self.constraints.sites.offsets)
        clauses = 2 * channels * period.index * sum(map(len, self.constraints.links))
        if size > MAX_REPEATING_TILE or 2 * clauses > MAX_SAT_LITERALS:
            return None
        self.work += clauses
        with Solver() as solver:
            for c in range(size):
                solver.add_clause(list(range(c * channels + 1, (c + 1) * channels + 1)))
            # A shift takes some site of the lowest label to the origin of its offset.
            solver.add_clause([c * channels + 1 for c in range(0, size, period.index)])
            for difference, c, other in self._forbidden(period):
                for label in range(1, channels - difference + 1):
                    low, high = c * channels + label, other * channels + label + difference
                    solver.add_clause([-low, -high])
            try:
                model = decide(solver, _CONFLICTS, deadline) and solver.get_model()
            except UndecidedError:
                model = None
            self.work += _CONFLICT * solver.accum_stats()["conflicts"]
        if not model:
            return None
        chosen = dict(divmod(literal - 1, channels) for literal in model if literal > 0)
        lowest = min(chosen.values())
        labels = tuple(chosen[c] - lowest + 1 for c in range(size))
        return Tiling(self.constraints.sites, period, labels)

    def _forbidden(self, period: Sublattice) -> list[tuple[int, int, int]]:
        """(i, c, d): the label of class d may not be that of class c plus i."""
        index = period.index
        return sorted(
            {
                (difference, i * index + c, j * index + period.moved(c, step))
                for difference, links in enumerate(self.constraints.links)
                for (i, j, step), c in product(links, range(index))
            }
        )
