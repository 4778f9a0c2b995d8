"""The strict tiling with the fewest channels, by search over co-channel lattices and SAT."""

import random
import time
from collections.abc import Iterable
from fractions import Fraction

from capverify.tilings.colourings import colouring, spread
from capverify.tilings.constraints import Constraints
from capverify.tilings.estimates import theorem_bounds
from capverify.tilings.limits import MAX_SEARCHED_TILE
from capverify.tilings.quotient import Order, Quotient
from capverify.tilings.quotient_sat import UndecidedError, fits_solver, labelling
from capverify.tilings.roots import ceil_root
from capverify.tilings.sublattices import Sublattice, of_index
from capverify.tilings.tiling import Tiling, require_small, validated

_WALKS = 30
_FIRST_NODES = 1_000
_MOST_NODES = 200_000
_FIRST_CONFLICTS = 1_000


def densest_period(constraints: Constraints, deadline: float = float("inf")) -> Sublattice:
    """A co-channel lattice of least index; past the deadline, any co-channel lattice."""
    index = constraints.least_index
    while True:
        require_small(constraints.sites, index)
        for period in of_index(index):
            if constraints.admits(period):
                return period
            if time.monotonic() > deadline:
                return _scaled_lattice(constraints)
        index += 1


def _scaled_lattice(constraints: Constraints) -> Sublattice:
    # A minimal basis meets at 60° to 90°, so multiples of length 2d₀/√3 keep rows d₀ apart.
    form, square = constraints.sites.form, Fraction(4, 3) * constraints.squares[0]
    s, t = (
        (times * p, times * q)
        for p, q in form.minimal_basis()
        for times in [max(1, ceil_root(square / form.norm((p, q))))]
    )
    return Sublattice.spanned_by(s, t)


def least_strict_tiling(
    constraints: Constraints,
    deadline: float,
    *,
    known: Iterable[Tiling] = (),
    period: Sublattice | None = None,
    seed: int = 0,
) -> tuple[Tiling, int]:
    """The best strict tiling found, and the channels below which there is none.

    The two agree unless the time ran out or a quotient was past the limits. With `period`,
    which must be admitted, both are about that co-channel lattice alone.
    """
    starts = list(known)
    if not starts:
        plain = colouring(constraints.sites, period or densest_period(constraints, deadline))
        binding = [i for i, links in enumerate(constraints.links) if links]
        starts.append(spread(plain, max(binding, default=0) + 1))
    search = _Search(constraints, min(starts, key=lambda tiling: tiling.channels), deadline, seed)
    unexamined = search.survey_one(period) if period else search.survey()
    search.settle()
    bound = max(search.floor, min([unexamined, *search.open.values()]))
    return validated(search.best, constraints), min(bound, search.best.channels)


class _Search:
    """open: each co-channel lattice that may still beat `best`, to its own lower bound."""

    def __init__(self, constraints: Constraints, start: Tiling, deadline: float, seed: int) -> None:
        self.constraints = constraints
        self.best = start
        self.deadline = deadline
        self.rng = random.Random(seed)
        self.floor = max(theorem_bounds(constraints).values())
        self.open: dict[Sublattice, int] = {}

    def _may_improve(self, channels: int) -> bool:
        return max(channels, self.floor) < self.best.channels

    def _must_skip(self, size: int) -> bool:
        return size > MAX_SEARCHED_TILE or time.monotonic() > self.deadline

    def survey(self) -> int:
        """Go through the indices, and return the fewest sites of a period that was not seen."""
        index = self.constraints.least_index
        while self._may_improve(size := index * len(self.constraints.sites.offsets)):
            if self._must_skip(size):
                return size
            for period in self.constraints.periods(index):
                if self.survey_one(period) < self.best.channels:
                    return size
            index += 1
        return self.best.channels

    def survey_one(self, period: Sublattice) -> int:
        size = period.index * len(self.constraints.sites.offsets)
        if self._may_improve(size):
            if self._must_skip(size):
                return size
            quotient = Quotient(self.constraints, period)
            bound = quotient.tree_bound()
            self._walk(quotient, bound, _WALKS)
            if self._may_improve(bound):
                self.open[period] = max(bound, quotient.window_bound(_FIRST_NODES))
        return self.best.channels

    def settle(self) -> None:
        """Share the time in rounds of growing effort, so that no hard quotient blocks the rest."""
        conflicts, soluble = _FIRST_CONFLICTS, True
        while soluble:
            soluble = False
            for period in sorted(self.open, key=self.open.__getitem__):
                if time.monotonic() > self.deadline:
                    return
                if not self._may_improve(self.open[period]):
                    continue
                quotient = Quotient(self.constraints, period)
                self._walk(quotient, self.open[period], conflicts // 10)
                if (nodes := 20 * conflicts) <= _MOST_NODES:
                    self.open[period] = max(self.open[period], quotient.window_bound(nodes))
                if fits_solver(quotient, self.best.channels - 1):
                    soluble = True
                    self._solve(quotient, conflicts)
            conflicts *= 4

    def _walk(self, quotient: Quotient, bound: int, tries: int) -> None:
        for _ in range(tries):
            if not self._may_improve(bound) or time.monotonic() > self.deadline:
                return
            if order := quotient.walk(self.rng, self.best.channels - 1):
                self._keep(quotient, order)

    def _solve(self, quotient: Quotient, conflicts: int) -> None:
        while self._may_improve(self.open[quotient.period]):
            try:
                order = labelling(quotient, self.best.channels - 1, conflicts, self.deadline)
            except UndecidedError:
                return
            if order is None:
                self.open[quotient.period] = self.best.channels
            else:
                self._keep(quotient, order)

    def _keep(self, quotient: Quotient, order: Order) -> None:
        label = {c: place for place, c in enumerate(order, 1)}
        labels = tuple(label[c] for c in range(quotient.size))
        self.best = Tiling(self.constraints.sites, quotient.period, labels)
