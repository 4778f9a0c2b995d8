"""The formula "these cells have a plan within this bound", built from the instance alone.

Every such plan, once put in a normal form, satisfies every clause (Lemmas 6 to 8 of
docs/certificates.md). A saved proof names clauses by their position, so the order of variables
and clauses here is part of the certificate format.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from capverify.checker.fields import at_most
from capverify.checker.network import Network

MAX_CLAUSES = 3_000_000
ORDERED_CELLS = 50
TRUE, FALSE, SPARE = 1, -1, 2

Clause = list[int]


@dataclass(frozen=True)
class Ladder:
    """A number from `values`. Variable `base + i` says that it is at least `values[i]`, i > 0."""

    values: Sequence[int]
    base: int

    def at_least(self, value: int) -> int:
        i = bisect_left(self.values, value)
        return FALSE if i == len(self.values) else self.base + i if i else TRUE


class Formula:
    """Is there a plan whose objective is at most `bound` or, with None, any plan at all?"""

    def __init__(self, part: Network, bound: int | None) -> None:
        self.part = part
        self.shiftable = not (part.band or part.presets)
        self.sliding = bound is not None and part.objective == "span" and not self.shiftable
        self.bound = self._horizon() if bound is None else bound
        self.values = self._values()
        self.lowest = Ladder([], 0)
        at_most(self.size(), MAX_CLAUSES, "clauses at most in the formula")
        self.variables = SPARE
        self.channels = [
            [self._ladder(values) for _ in range(demand)]
            for values, demand in zip(self.values, part.demands, strict=True)
        ]
        self.uses = [{a: self._variable() for a in values} for values in self.values]
        self.lowest = self._ladder(sorted(set().union(*self.values)) if self.sliding else [])
        at_most(self.size(), MAX_CLAUSES, "clauses at most in the formula")  # now with the window

    def _variable(self) -> int:
        self.variables += 1
        return self.variables

    def _ladder(self, values: Sequence[int]) -> Ladder:
        ladder = Ladder(values, self.variables)
        self.variables += max(len(values) - 1, 0)
        return ladder

    def _horizon(self) -> int:
        """If there is a plan, there is one with no channel above this."""
        part = self.part
        listed = [own[-1] for own in (*part.bands, *part.presets.values()) if own]
        gap = max(*part.cosite, *part.separations.values(), *part.distances.values(), 1)
        return max(listed, default=0) + gap * sum(part.demands)

    def _values(self) -> list[Sequence[int]]:
        """The channels that each cell could use."""
        part, low, high = self.part, 0, self.bound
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

    def size(self) -> int:
        """An upper bound on the number of clauses, near enough to stand for their cost."""
        demands, widths = self.part.demands, [len(values) + 1 for values in self.values]
        own = sum((7 * demand + 2) * width for demand, width in zip(demands, widths, strict=True))
        own += 2 * sum(map(len, self.part.presets.values()))
        own += (len(demands) + 1) * len(self.lowest.values)
        apart = sum(
            widths[u] * (demands[v] if gap > 1 else 1)
            for (u, v), gap in self.part.separations.items()
        )
        return own + apart + sum(widths[u] + widths[v] for u, v in self.part.distances)

    def clauses(self) -> Iterator[Clause]:
        """The whole formula.

        Variable 1 stays open until the last clause, so that a solver propagates nothing while it
        loads the formula and numbers the clauses as the checker does.
        """
        for _, rule in self.rules():
            yield from simplified(rule)
        if self.sliding:
            yield from simplified(self._window())
        if self.shiftable:
            yield from simplified(self._symmetry())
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

    def _cell(self, v: int) -> Iterator[Clause]:
        """The cell's channels rise by its co-site separation, and it uses exactly those."""
        ladders, uses = self.channels[v], self.uses[v]
        if not uses:
            yield []
        for ladder in ladders:
            yield from _steps(ladder)
            for a, used in uses.items():
                yield [-ladder.at_least(a), ladder.at_least(a + 1), used]
        for lower, upper in pairwise(ladders):
            yield from _above(upper, lower, self.part.cosite[v])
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
        for a, used in self.uses[u].items():
            partners = sorted({a - distance, a + distance})
            yield [-used, *(self.uses[v].get(b, FALSE) for b in partners)]

    def _window(self) -> Iterator[Clause]:
        """Every channel lies between `lowest` and `lowest` + bound."""
        yield from _steps(self.lowest)
        for ladders in self.channels:
            yield from _above(ladders[0], self.lowest, 0)
            yield from _above(self.lowest, ladders[-1], -self.bound)

    def _symmetry(self) -> Iterator[Clause]:
        part = self.part
        if not part.distances and {*part.demands, *part.separations.values()} == {1}:
            # Plain colouring: the channels come into use in order.
            for v, uses in enumerate(self.uses[:ORDERED_CELLS]):
                for a in range(1, self.bound + 1):
                    earlier = self.uses[:v] if a <= v else []
                    yield [-uses[a], *(other[a - 1] for other in earlier)]
        else:
            # The first cell leans to the low end: its first and last channel sum to at most bound.
            first, last = self.channels[0][0], self.channels[0][-1]
            for a in first.values:
                yield sorted({-first.at_least(a), -last.at_least(self.bound - a + 1)})


def simplified(clauses: Iterable[Clause]) -> Iterator[Clause]:
    """Drop what TRUE and FALSE settle, and pad with FALSE so that no clause is a unit."""
    for literals in clauses:
        if TRUE in literals:
            continue
        clause = [x for x in literals if x != FALSE] if FALSE in literals else literals
        if clause:
            yield clause if len(clause) > 1 else [*clause, FALSE]
        else:
            yield from ([SPARE, FALSE], [-SPARE, FALSE])


def _steps(ladder: Ladder) -> Iterator[Clause]:
    for a, b in pairwise(ladder.values):
        yield [-ladder.at_least(b), ladder.at_least(a)]


def _above(upper: Ladder, lower: Ladder, gap: int) -> Iterator[Clause]:
    """upper ≥ lower + gap."""
    for a in lower.values:
        yield [-lower.at_least(a), upper.at_least(a + gap)]
