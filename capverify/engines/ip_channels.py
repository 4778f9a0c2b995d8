"""The channel-indexed integer program: one binary per cell and candidate channel."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any

from pyscipopt import quicksum

from capverify.engines.band import band_of
from capverify.engines.errors import require_at_most
from capverify.engines.products import product_count, product_forms
from capverify.engines.scip import new_model
from capverify.model.fields import Intermodulation
from capverify.model.instance import Instance
from capverify.model.objectives import Channels
from capverify.runtime.clock import Clock

MAX_VARIABLES = 300_000
MAX_TERMS = 5_000_000
MAX_OBJECTIVE = 10**7
"""In units of the band, for a model that is exported. SCIP itself takes less."""
_NAME = "the channel-indexed program"


class ChannelProgram:
    """x[v][c] says that cell v has channel c, and reached[c] that some channel is c or higher.

    The objective counts `self.worth`s: units of the band, or else 1.
    """

    def __init__(self, instance: Instance, bound: int | None, clock: Clock) -> None:
        self.instance = instance
        self.band = band_of(instance, bound)
        require_at_most(sum(map(len, self.band.candidates)), MAX_VARIABLES, _NAME, "variables")
        self.model = new_model()
        self._clock = clock
        self._terms = 0
        self._sent: dict[int, list[tuple[Any, Any]]] = {}
        self.x = [self._binaries(f"x_{v}", own) for v, own in enumerate(self.band.candidates)]
        self.channels = sorted(set().union(*self.x))
        self.reached = self._binaries("reached", self.channels)
        self.short = {
            v: self.model.addVar(f"dropped_{v}", vtype="I", ub=demand)
            for v, demand in enumerate(instance.demands)
            if demand and instance.goal.partial
        }
        self.worth = self.band.unit if instance.goal.extent else 1
        paid, constant = (self._extent(), 0) if instance.goal.extent else self._count()
        self.reach = sum(abs(cost) for cost, _ in paid)
        require_at_most(self.reach, MAX_OBJECTIVE, _NAME, "steps of its objective")
        top = None if bound is None else bound // self.worth
        self.objective = self.model.addVar("objective", vtype="I", ub=top, obj=1)
        self._add(self.objective == constant + quicksum(cost * term for cost, term in paid))
        self._add_demands()
        self._add_separations()
        self._add_distances()
        for group in instance.intermodulation:
            self._add_products(group)

    def plan(self, solution: Any) -> Channels:
        value = self.model.getSolVal
        return [[c for c, x in own.items() if value(solution, x) > 0.5] for own in self.x]

    def _binaries(self, prefix: str, channels: Sequence[int]) -> dict[int, Any]:
        self._clock.check()
        return {c: self.model.addVar(f"{prefix}_{c}", vtype="B") for c in channels}

    def _add(self, row: Any) -> None:
        self._clock.check()
        self._terms += len(row.expr.terms)
        require_at_most(self._terms, MAX_TERMS, _NAME, "or more coefficients")
        self.model.addCons(row)

    def _window(self, v: int, low: int, width: int) -> list[Any]:
        """The variables of cell v for `width` channels from `low` on."""
        own = self.band.candidates[v]
        return [self.x[v][c] for c in own[bisect_left(own, low) : bisect_left(own, low + width)]]

    def _extent(self) -> list[tuple[int, Any]]:
        """Pay for each step between candidates that lies within the plan."""
        instance, unit, reached = self.instance, self.band.unit, self.reached
        steps = list(pairwise(self.channels))
        for a, b in steps:
            self._add(reached[b] <= reached[a])
        if instance.anchored and instance.objective == "span":
            begun = self._binaries("begun", self.channels)  # some channel is this one or lower
            for own in self.x:
                for c, x in own.items():
                    self._add(x <= begun[c])
            for a, b in steps:
                self._add(begun[a] <= begun[b])
                self._add(begun[a] + reached[b] >= 1)
            return [((b - a) // unit, begun[a] + reached[b] - 1) for a, b in steps]
        # A plan that may be shifted starts at 0, where its span is its highest channel.
        return [((b - a) // unit, reached[b]) for a, b in pairwise([0, *self.channels])]

    def _count(self) -> tuple[list[tuple[int, Any]], int]:
        """Costs and their variables, and a constant."""
        instance = self.instance
        if instance.objective == "distinct":
            in_use = self._binaries("used", self.channels)
            for own in self.x:
                for c, x in own.items():
                    self._add(x <= in_use[c])
            return [(1, x) for x in in_use.values()], 0
        if instance.objective == "changes":
            old = [(v, c) for v, own in (instance.old_plan or {}).items() for c in own]
            return [(-1, self.x[v][c]) for v, c in old if c in self.x[v]], len(old)
        return [(instance.priorities.get(v, 1), short) for v, short in self.short.items()], 0

    def _add_demands(self) -> None:
        for v, own in enumerate(self.x):
            if self.instance.demands[v]:
                self._add(quicksum(own.values()) + self.short.get(v, 0) == self.instance.demands[v])
            for channel in self.instance.presets.get(v, ()):
                self._add(quicksum(self._window(v, channel, 1)) == 1)

    def _add_separations(self) -> None:
        instance = self.instance
        for cells, width in _cliques(instance):
            for c in sorted(set().union(*(self.x[v] for v in cells))):
                row = [x for v in cells for x in self._window(v, c, width)]
                self._add(quicksum(row) <= self.reached[c])
        for (u, v), gap in instance.separations.items():
            if min(_room(instance, u), _room(instance, v)) < gap:
                # One of the two may have several channels within `gap`, so no clique row holds.
                most = min(instance.demands[v], (2 * gap - 2) // instance.cosite[v] + 1)
                for c, x in self.x[u].items():
                    if near := self._window(v, c - gap + 1, 2 * gap - 1):
                        self._add(most * x + quicksum(near) <= most)

    def _add_distances(self) -> None:
        for pair, distance in self.instance.distances.items():
            for u, v in (pair, pair[::-1]):
                for c, x in self.x[u].items():
                    partners = sorted({c - distance, c + distance} & self.x[v].keys())
                    self._add(x <= quicksum(self.x[v][p] for p in partners) + self.short.get(v, 0))

    def _add_products(self, group: Intermodulation) -> None:
        """Each product is above or below its victim, unless one of their transmitters is off."""
        sent = [t for v in group.cells for t in self._transmitters(v)]
        if len(sent) < 3:
            return
        spacing = -(-group.spacing // self.band.unit)
        big = (
            2 * (self.channels[-1] - self.channels[0]) // self.band.unit + spacing
            if self.channels
            else 0
        )
        self.reach = max(self.reach, 10 * big)  # as many tolerances can add up in one row
        require_at_most(product_count(group, len(sent)), MAX_VARIABLES, _NAME, "products")
        for plus, minus in product_forms(group, len(sent)):
            gap = quicksum(sent[t][0] for t in plus) - quicksum(sent[t][0] for t in minus)
            off = quicksum(1 - sent[t][1] for t in {*plus, *minus})
            above = self.model.addVar(vtype="B")
            self._add(gap + big * (1 - above + off) >= spacing)
            self._add(-gap + big * (above + off) >= spacing)

    def _transmitters(self, v: int) -> list[tuple[Any, Any]]:
        """For each channel that cell v demands: its place in the band, and 1 if it is served."""
        if v not in self._sent:
            own, demand = self.x[v], self.instance.demands[v]
            picks = [self._binaries(f"pick_{v}_{k}", list(own)) for k in range(demand)]
            for c, x in own.items():
                self._add(x == quicksum(pick[c] for pick in picks))
            self._sent[v] = []
            for pick in picks:
                place, served = self.model.addVar(), self.model.addVar(vtype="B")
                steps = ((c - self.channels[0]) // self.band.unit * x for c, x in pick.items())
                self._add(place == quicksum(steps))
                self._add(served == quicksum(pick.values()))
                self._sent[v].append((place, served))
            for (lower, _), (upper, _) in pairwise(self._sent[v]):
                self._add(lower <= upper)
        return self._sent[v]


def _room(instance: Instance, v: int) -> float:
    """The widest window in which cell v has at most one channel."""
    return instance.cosite[v] if instance.demands[v] > 1 else float("inf")


def _cliques(instance: Instance) -> Iterator[tuple[list[int], int]]:
    """Sets of cells that share at most one channel in any window of the given width.

    Every cell with demand is in one at its co-site separation, and every pair at its separation,
    or at the smaller co-site separation of the two if that is less.
    """
    demands = instance.demands

    def width(u: int, v: int) -> int:
        return int(min(instance.separation(u, v), _room(instance, u), _room(instance, v)))

    pairs = [(u, v) for u, v in instance.separations if demands[u] and demands[v]]
    covered: dict[tuple[int, int], int] = {}
    for u, v in sorted(pairs, key=lambda p: (-width(*p), -demands[p[0]] - demands[p[1]])):
        level = width(u, v)
        if covered.get((u, v), 0) < level:
            clique = [u, v]
            shared = instance.neighbours[u].keys() & instance.neighbours[v].keys()
            for w in sorted(shared, key=lambda w: (-demands[w], w)):
                if demands[w] and all(width(w, member) >= level for member in clique):
                    clique.append(w)
            covered.update(((a, b), level) for a in clique for b in clique if a < b)
            yield clique, level
    for v, demand in enumerate(demands):
        if demand:
            yield [v], instance.cosite[v] if demand > 1 else 1
