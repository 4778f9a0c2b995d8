"""A core in a window of channels: its prices, and the searches for its plan that they guide.

Where the window denies the core nothing, walk prices do this with far fewer states.
"""

import math
import random
from collections.abc import Generator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeVar

from capverify.prices.bands.band import Band
from capverify.prices.bands.fillings import Fillings, fillings_of
from capverify.prices.bands.program import Prices, Program
from capverify.prices.bands.refutation import Refutation
from capverify.prices.bands.serving import Serving
from capverify.prices.states import StateGraph, state_graph
from capverify.prices.walk_program import Pricing, best_pricing, evaluate, without_free_cells
from capverify.solver.band_pricing import exclude
from capverify.solver.board import TURN, Board, Proof, Report, Spent
from capverify.solver.plans.beam import plan_core
from capverify.solver.plans.exhaustive import exhaust

Partial = dict[int, list[int]]
_T = TypeVar("_T")

_SECONDS_PER_STEP = 4e-9
_MORE_STATES_IN_A_BAND = 4
_MAX_COUNTS = 10**9
"""With more combinations of open demands than this, an exhaustive search hardly ever ends."""


@dataclass(frozen=True)
class Window:
    band: Band
    low: int
    high: int

    def graph(self, cells: Sequence[int], limit: int) -> StateGraph | Fillings | None:
        """The kind of graph that these cells need here, unless it has too many states."""
        if self.band.clear(cells, self.low, self.high):
            return state_graph(self.band.instance, cells, limit)
        graph = fillings_of(self.band.instance, cells, _MORE_STATES_IN_A_BAND * limit)
        return graph if graph and graph.fits(self.high - self.low + 1) else None

    def priced(self, graph: StateGraph | Fillings, prices: Prices) -> "Core | None":
        """The core under given prices. For a walk they must leave no negative cycle."""
        if isinstance(graph, Fillings):
            return BandCore(self, Program(self.band, graph, prices))
        rates = [Fraction(prices.get(v, 0)) for v in graph.cells]
        pricing = evaluate(self.band.instance, graph, rates)
        return WalkCore(self, pricing) if pricing else None

    def repriced(
        self, graph: StateGraph | Fillings, start: Prices, board: Board
    ) -> Generator[Report, None, "Core | None"]:
        """The core under its best prices. Report what those prove; None if it is the window."""
        instance = self.band.instance
        if isinstance(graph, StateGraph):
            pricing, steps = best_pricing(instance, graph)
            yield Spent(steps * _SECONDS_PER_STEP)
            if pricing is not None and pricing.bound > board.lower:
                yield Proof(without_free_cells(instance, pricing).proof())
                yield Spent(0)
            return WalkCore(self, pricing) if pricing else None
        program = Program(self.band, graph, start)
        if not (yield from _in_turns(program.solve(self.low, self.high))):
            return BandCore(self, program)
        case = yield from _in_turns(Refutation(program).widest(trim=True))
        yield from exclude(instance, case)
        return None


@dataclass(frozen=True)
class WalkCore:
    window: Window
    pricing: Pricing

    @property
    def prices(self) -> Prices:
        return self.pricing.priced

    def beam(self, width: int, rng: random.Random) -> tuple[Partial | None, float]:
        """A plan for the core if a beam this wide finds one, and the seconds that it took."""
        window = self.window
        span = window.high - window.low
        plan, seconds = plan_core(window.band.instance, self.pricing, span, width, rng)
        return plan and self._shifted(plan), seconds

    def exhaust(
        self, limit: int, board: Board, rng: random.Random
    ) -> Generator[Report, None, Partial | bool]:
        """A plan; or False, once it has reported that there is none; or True if there may be."""
        instance, span = self.window.band.instance, self.window.high - self.window.low
        if math.prod(instance.demands[v] + 1 for v in self.pricing.graph.cells) >= _MAX_COUNTS:
            return True
        found = exhaust(instance, self.pricing, span, limit)
        if found.complete and found.plan is None and span >= board.lower:
            yield Proof(self.pricing.proof() | {"search": span})
        yield Spent(found.seconds)
        return self._shifted(found.plan) if found.plan else not found.complete

    def _shifted(self, plan: Partial) -> Partial:
        return {v: [self.window.low + c for c in own] for v, own in plan.items()}


class BandCore:
    def __init__(self, window: Window, program: Program) -> None:
        self.window, self.prices = window, program.priced
        self.serving = Serving(program, window.low, window.high)

    def beam(self, width: int, rng: random.Random) -> tuple[Partial | None, float]:
        served = self.serving.beam(width, rng)
        return served.plan, served.seconds

    def exhaust(
        self, limit: int, board: Board, rng: random.Random
    ) -> Generator[Report, None, Partial | bool]:
        served = self.serving.exhaust(4 * limit, rng)
        if served.case:
            yield from exclude(self.window.band.instance, served.case)
        yield Spent(served.seconds)
        return served.plan or not served.case


Core = WalkCore | BandCore


def some_prices(window: Window, board: Board, rng: random.Random, best: float) -> Prices:
    """Prices from the board that suit the window, with a chance of `best` for the best."""
    cores: Sequence[Prices] = board.cores
    hindered = [c for c in board.band_cores if not window.band.clear([*c], window.low, window.high)]
    if hindered and rng.random() < 0.8:
        cores = hindered
    return cores[0] if rng.random() < best else rng.choice(cores)


def _in_turns(work: Generator[float, None, _T]) -> Generator[Report, None, _T]:
    spent = 0.0
    while True:
        try:
            spent += next(work)
        except StopIteration as stop:
            yield Spent(spent)
            result: _T = stop.value
            return result
        if spent >= TURN:
            yield Spent(spent)
            spent = 0
