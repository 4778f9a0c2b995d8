"""The formula "these cells have a plan within this bound", built from the instance alone.

Every such plan, once put in a normal form, satisfies every clause (Lemmas 6 to 8 of
docs/certificates.md). A saved proof names clauses by their position, so the order of variables
and clauses here is part of the certificate format.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import pairwise

from capverify.checker.counter import Counter
from capverify.checker.fields import at_most
from capverify.checker.ladders import (
    FALSE,
    MAX_CLAUSES,
    TRUE,
    Clause,
    Variables,
    above,
    simplified,
    steps,
)
from capverify.checker.network import EXTENTS, Network
from capverify.checker.products import Products
from capverify.checker.symmetry import symmetry


class Formula(Variables):
    """Is there a plan whose objective is at most `bound` or, with None, any plan at all?

    Unless the formula slides, its channels lie from 0 to `top`.
    """

    def __init__(self, part: Network, bound: int | None, twins: list[int] | None = None) -> None:
        super().__init__()
        self.part, self.twins = part, twins
        self.dropping = part.objective == "dropped"
        self.sliding = bound is not None and part.objective == "span" and part.anchored
        self.gap = max(*part.cosite, *part.separations.values(), *part.distances.values(), 1)
        if bound is not None and part.objective in EXTENTS:
            self.top, groups, limit = bound, part.groups, None
        else:
            self.top, groups, limit = self._horizon(), part.banded_groups(), bound
        self.bound = self.top if bound is None else bound
        self.values = self._values()
        self.expect(self._cells_size())
        self.channels = [
            [self.ladder(self._rungs(v, k)) for k in range(demand)]
            for v, demand in enumerate(part.demands)
        ]
        self.uses = [self.each(values) for values in self.values]
        self.lowest = self.ladder(sorted(set().union(*self.values)) if self.sliding else [])
        self.expect((len(self.uses) + 1) * len(self.lowest.values))
        self.products = []
        for group in groups:
            sent = [(ladder, self.values[v]) for v in group.cells for ladder in self.channels[v]]
            if len(sent) > 2:
                self.products.append(Products(self, group, sent))
        self.counter = None
        if limit is not None:
            self.counter = Counter(self, part, self.channels, self.uses, limit)

    def _horizon(self) -> int:
        """If there is a plan, there is one as good with no channel above this."""
        part = self.part
        lists = (
            *(part.bands[b] for b in part.band.values()),
            *part.presets.values(),
            *part.old.values(),
        )
        return max((own[-1] for own in lists if own), default=0) + self.gap * sum(part.demands)

    def _rungs(self, v: int, k: int) -> Sequence[int]:
        """A dropped channel takes a last value, out of reach of all others."""
        if not self.dropping:
            return self.values[v]
        return [*self.values[v], self.top + self.gap + k * self.part.cosite[v]]

    def _values(self) -> list[Sequence[int]]:
        """The channels that each cell could use."""
        part, low, high = self.part, 0, self.top
        if self.sliding:
            # Each of these lists holds a channel of the plan.
            held = [*part.presets.values(), *(part.bands[b] for b in part.band.values())]
            low = max([0, *(own[0] - self.bound for own in held if own)])
            high = min((own[-1] + self.bound for own in held if own), default=low + self.bound)
        if len(part.band) < len(part.demands):
            at_most(high - low, MAX_CLAUSES, "channels in the formula")
        bands = [own[bisect_left(own, low) : bisect_right(own, high)] for own in part.bands]
        return [
            bands[part.band[v]] if v in part.band else range(low, high + 1)
            for v in range(len(part.demands))
        ]

    def _cells_size(self) -> int:
        demands, widths = self.part.demands, [len(own) + 1 + self.dropping for own in self.values]
        own = sum((7 * demand + 2) * width for demand, width in zip(demands, widths, strict=True))
        own += 2 * sum(map(len, self.part.presets.values()))
        apart = sum(
            widths[u] * (demands[v] if gap > 1 else 1)
            for (u, v), gap in self.part.separations.items()
        )
        exact = sum(widths[u] + widths[v] for u, v in self.part.distances)
        ordered = 0 if self.twins is None else 1 + sum(widths[v] for v in self.twins)
        return own + apart + exact + ordered

    def clauses(self) -> Iterator[Clause]:
        """The whole formula.

        Variable 1 stays open until the last clause, so that a solver propagates nothing while it
        loads the formula and numbers the clauses as the checker does.
        """
        for _, rule in self.rules():
            yield from simplified(rule)
        if self.sliding:
            yield from simplified(self._window())
        if self.counter:
            yield from simplified(self.counter.clauses())
        yield from simplified(symmetry(self.part, self.channels, self.uses, self.top, self.twins))
        yield [TRUE]

    def rules(self) -> Iterator[tuple[tuple[int, ...], Iterator[Clause]]]:
        """The instance's own rules, each with the cells that it binds."""
        for v in range(len(self.uses)):
            yield (v,), self._cell(v)
        for (u, v), gap in self.part.separations.items():
            yield (u, v), self._separation(u, v, gap)
        for (u, v), distance in self.part.distances.items():
            yield (u, v), self._distance(u, v, distance)
            yield (u, v), self._distance(v, u, distance)
        for products in self.products:
            yield tuple(products.group.cells), products.clauses()

    def _cell(self, v: int) -> Iterator[Clause]:
        """The cell's channels rise by its co-site separation, and it uses exactly those."""
        ladders, uses = self.channels[v], self.uses[v]
        if not uses and not self.dropping:
            yield []
        for ladder in ladders:
            yield from steps(ladder)
            for a, used in uses.items():
                yield [-ladder.at_least(a), ladder.at_least(a + 1), used]
        for lower, upper in pairwise(ladders):
            yield from above(upper, lower, self.part.cosite[v])
            for a, used in uses.items():
                yield [-used, -upper.at_least(a + 1), lower.at_least(a)]
        for a, used in uses.items():
            yield [-used, ladders[-1].at_least(a)]
            yield [-used, -ladders[0].at_least(a + 1)]
        for a in self.part.presets.get(v, ()):
            yield [uses.get(a, FALSE)]

    def _separation(self, u: int, v: int, gap: int) -> Iterator[Clause]:
        for a, used in self.uses[u].items():
            if gap == 1:
                yield [-used, -self.uses[v].get(a, FALSE)]
            else:
                for other in self.channels[v]:
                    yield [-used, -other.at_least(a - gap + 1), other.at_least(a + gap)]

    def _distance(self, u: int, v: int, distance: int) -> Iterator[Clause]:
        dropped = [self.channels[v][0].at_least(self.top + 1)] if self.dropping else []
        for a, used in self.uses[u].items():
            partners = sorted({a - distance, a + distance})
            yield [-used, *(self.uses[v].get(b, FALSE) for b in partners), *dropped]

    def _window(self) -> Iterator[Clause]:
        """Every channel lies between `lowest` and `lowest` + bound."""
        yield from steps(self.lowest)
        for ladders in self.channels:
            yield from above(ladders[0], self.lowest, 0)
            yield from above(self.lowest, ladders[-1], -self.bound)
