"""The best prices on a given set of cells, by linear programming with cutting planes."""

import math
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from pyscipopt import LP

from capverify.model.instance import Instance
from capverify.prices.states import StateGraph, cheapest_walks, state_graph
from capverify.runtime.compiled import Ints

Cut = tuple[int, ...]
"""Whether a pattern is cyclic, how many channels it gives each cell, and how far it advances."""

_MAX_ROUNDS = 400
_REMEMBERED = 1_000
_STRIDE = 0.5
_FINE_SCALE = 720_720
"""Every number up to 16 divides it, so simple fractions survive rounding."""


@dataclass(frozen=True)
class Pricing:
    """Prices over `scale` that leave no negative cycle, and the span that they bound."""

    graph: StateGraph
    prices: tuple[int, ...]
    scale: int
    to_go: Ints
    value: Fraction

    @property
    def bound(self) -> int:
        return math.ceil(self.value)

    @property
    def priced(self) -> dict[int, Fraction]:
        """The cells with a positive price, to their price per channel."""
        pairs = zip(self.graph.cells, self.prices, strict=True)
        return {v: Fraction(price, self.scale) for v, price in pairs if price}

    def proof(self) -> dict[str, Any]:
        return {
            "kind": "prices",
            "cells": list(self.graph.cells),
            "cap": self.graph.cap or int(self.graph.waits.max()),
            "cosite": list(self.graph.cosite),
            "scale": self.scale,
            "prices": list(self.prices),
            "potentials": (self.to_go[0] - self.to_go).tolist(),
            "search": None,
        }


def evaluate(instance: Instance, graph: StateGraph, prices: Sequence[Fraction]) -> Pricing | None:
    """What the given prices prove, or None if they leave a negative cycle or overflow."""
    scale = math.lcm(*(price.denominator for price in prices))
    whole = tuple(int(price * scale) for price in prices)
    if max(scale * int(graph.waits.max()), *whole) * len(graph) >= 2**60:
        return None
    walks = cheapest_walks(graph, whole, scale)
    if walks.cyclic:
        return None
    total = sum(price * instance.demands[v] for v, price in zip(graph.cells, whole, strict=True))
    return Pricing(graph, whole, scale, walks.to_go, Fraction(total + int(walks.to_go[0]), scale))


def without_free_cells(instance: Instance, pricing: Pricing) -> Pricing:
    """The same prices without the cells priced 0, which only add states."""
    priced = pricing.priced
    if len(priced) in (0, len(pricing.prices)):
        return pricing
    graph = state_graph(instance, list(priced), len(pricing.graph), pricing.graph.cap)
    return (graph and evaluate(instance, graph, list(priced.values()))) or pricing


class Patterns:
    """Cycles and walks that have limited earlier prices, to start later programs from.

    Each is a feasible pattern of channels. It stays one when cells are left out or the cap is
    lowered, so it limits the prices on any other set of cells too.
    """

    def __init__(self) -> None:
        self.recent: deque[tuple[int | None, bool, dict[int, int], int]] = deque(maxlen=_REMEMBERED)

    def add(self, graph: StateGraph, cut: Cut) -> None:
        cyclic, *counts, advance = cut
        tally = {v: count for v, count in zip(graph.cells, counts, strict=True) if count}
        self.recent.append((graph.cap, bool(cyclic), tally, advance))

    def cuts(self, graph: StateGraph) -> set[Cut]:
        return {
            (cyclic, *(tally.get(v, 0) for v in graph.cells), advance)
            for cap, cyclic, tally, advance in self.recent
            if cap is None or (graph.cap is not None and graph.cap <= cap)
        }


def best_pricing(
    instance: Instance, graph: StateGraph, at_least: float = 0, patterns: Patterns | None = None
) -> tuple[Pricing | None, int]:
    """The best prices unless they fall short of `at_least`, and the steps examined to find them.

    Maximise Σ price × demand - rebate, such that no cycle earns more than it advances, and no
    walk from the start earns more than its advance plus the rebate. Cuts are sought part of the
    way from prices known to be safe to the program's, where they are deeper.
    """
    cells, n = graph.cells, len(graph.cells)
    scale = _FINE_SCALE if graph.waits.max() < 10**6 else 1
    program = LP(sense="maximize")
    for v, cosite in zip(cells, graph.cosite, strict=True):
        program.addCol([], obj=instance.demands[v], ub=cosite)
    program.addCol([], obj=-1)
    known: set[Cut] = set()
    fresh = patterns.cuts(graph) if patterns else set()
    work, shrink, safe, stride = 2_000 * len(fresh), 1.0, [0.0] * n, 1.0
    for _ in range(_MAX_ROUNDS):
        for cyclic, *counts, advance in sorted(fresh):
            row = [(i, count) for i, count in enumerate(counts) if count]
            program.addRow(row if cyclic else [*row, (n, -1)], -program.infinity(), advance)
        known |= fresh
        work += 40_000
        if program.solve() < at_least:
            break
        *rates, rebate = program.getPrimal()
        rates = [stride * rate + (1 - stride) * low for rate, low in zip(rates, safe, strict=True)]
        prices = [max(0, math.floor(rate * shrink * scale + 1e-3)) for rate in rates]
        walks = cheapest_walks(graph, prices, scale)
        work += walks.steps_examined
        fresh = {(walks.cyclic, *tally) for tally in walks.tallies.tolist()} - known
        if not walks.cyclic:
            if stride == 1 and (not fresh or -walks.to_go[0] <= (rebate + 1e-6) * scale):
                exact = [Fraction(price, scale) for price in prices]
                return _simplest(instance, graph, exact), work + 2 * walks.steps_examined
            safe = rates
        elif stride == 1 and not fresh:  # the solver's tolerance hides a cycle
            shrink *= 1 - 1e-6
        stride = _STRIDE if walks.cyclic and fresh else 1
        if patterns:
            for cut in sorted(fresh):
                patterns.add(graph, cut)
    return None, work


def _simplest(instance: Instance, graph: StateGraph, prices: list[Fraction]) -> Pricing | None:
    """Prefer the small fractions that rounded prices stand for, where those do as well."""
    rounded = evaluate(instance, graph, prices)
    simple = [price.limit_denominator(200) for price in prices]
    if rounded is None or simple == prices:
        return rounded
    if math.lcm(*(price.denominator for price in simple)) > _FINE_SCALE:
        return rounded
    tidy = evaluate(instance, graph, simple)
    return tidy if tidy is not None and tidy.value >= rounded.value else rounded
