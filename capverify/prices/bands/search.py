"""Choosing the cells to price in a window: cliques, the cells of walk prices, and neighbours."""

import random
from collections.abc import Callable, Generator, Iterator, Sequence
from functools import partial
from weakref import WeakSet

from capverify.prices.bands.band import Band
from capverify.prices.bands.case import Case
from capverify.prices.bands.fillings import Fillings, fillings_of
from capverify.prices.bands.program import Prices, Program
from capverify.prices.bands.refutation import Refutation
from capverify.prices.bands.serving import Serving
from capverify.prices.cliques import heavy_cliques
from capverify.prices.walk_search import largest, newcomers

Attempt = Generator[float, None, Case | None]
"""Yields estimates of the seconds spent, and returns the case if it rules out the window."""

_STAGES = ((60, 3_000), (12, 15_000), (6, 50_000), (0, 150_000))
"""How many cliques a stage starts from, and how many states it allows."""
_POOL = 6
_PROVEN = 5
_MOST_SLACK = 3
"""With more channels to spare than this, a search nearly always finds a plan."""


class BandSearch:
    """`proven` holds programs that have ruled out a window, and `pool` those that came nearest.

    `hints` gives the prices that others have found.
    """

    def __init__(
        self, band: Band, rng: random.Random, hints: Callable[[], Sequence[Prices]]
    ) -> None:
        self.band, self.random, self.hints = band, rng, hints
        self.proven: list[Program] = []
        self.pool: list[Program] = []
        self.exhausted = False
        self._limit = _STAGES[0][1]
        self._tried: set[tuple[tuple[int, ...], bytes]] = set()
        self._hinted: set[tuple[int, ...]] = set()
        self._trimmed: WeakSet[Program] = WeakSet()
        self._failures = 0
        self._spent = 0.0
        self._candidates = self._stages()

    def retry(self, low: int, high: int, pool: bool = True) -> Attempt:
        """Try the programs at hand, those that are cheapest to check first."""
        programs = sorted(self.proven, key=lambda program: program.graph.moves)
        for program in programs + [p for p in self.pool if pool and p not in programs]:
            if case := (yield from self._solve(program, low, high, 0.98 if pool else 1)):
                return case
        return None

    def explore(self, low: int, high: int) -> Attempt:
        """Try one new set of cells."""
        program = self._next()
        yield self._spent
        self._spent = 0
        if program is None:
            return None
        best = self.pool[0].value if self.pool else 0
        floor = self.pool[-1].value / (high - low + 1) if len(self.pool) == _POOL else 0
        case = yield from self._solve(program, low, high, min(floor, 1))
        self._failures = 0 if case or program.value > best + 0.01 else self._failures + 1
        return case

    def exhaust(self, low: int, high: int, limit: int) -> Attempt:
        """Follow every filling of a set whose prices nearly rule out the window."""
        for program in self.pool[:1] + self.random.sample(self.pool[1:], len(self.pool) > 1):
            if program.window == (low, high) and program.value > high - low - _MOST_SLACK:
                served = Serving(program, low, high).exhaust(limit, self.random)
                yield served.seconds
                if served.case:
                    return served.case
        return None

    def _solve(self, program: Program, low: int, high: int, at_least: float) -> Attempt:
        if not program.graph.fits(high - low + 1):
            return None
        refuted = yield from program.solve(low, high, at_least)
        pool = [kept for kept in self.pool if kept is not program] + [program]
        pool.sort(key=lambda kept: (-round(kept.value, 2), len(kept.graph)))
        self.pool = pool[:_POOL]
        if not refuted:
            return None
        refutation = Refutation(program)
        case = yield from refutation.widest(trim=program not in self._trimmed)
        if refutation.graph is not program.graph:
            program = Program(self.band, refutation.graph, program.priced)
        self._trimmed.add(program)
        self.proven = [program, *(kept for kept in self.proven if kept is not program)][:_PROVEN]
        return case

    def _next(self) -> Program | None:
        for hint in self.hints():
            cells = tuple(sorted(hint))
            if cells not in self._hinted and (graph := self._graph(cells, 5 * self._limit)):
                self._hinted.add(cells)
                return self._program(graph, hint)
            self._hinted.add(cells)
        candidate = next(self._candidates, None)
        self.exhausted = candidate is None
        return candidate and self._program(*candidate)

    def _stages(self) -> Iterator[tuple[Fillings | None, Prices]]:
        instance = self.band.instance
        cliques = heavy_cliques(instance)
        cliques[:0] = self._most_hemmed_in()
        for starts, limit in _STAGES:
            self._limit, self._hinted = limit, set()
            for clique in cliques[:starts]:
                graph = self._graph(clique, limit)
                for cap in (3, 2, 1):
                    graph = graph or self._graph(clique, limit, cap)
                yield graph, {}
            self._failures = 0
            while self.pool and self._failures < 3 * _POOL:
                self._failures += 1
                parent = self.random.choice(self.pool[: self.random.choice((1, _POOL))]).priced
                more = newcomers(instance, parent, self.random)
                yield largest(partial(self._graph, limit=limit), list(parent), more), parent

    def _most_hemmed_in(self) -> list[tuple[int, ...]]:
        """The cells with the fewest allowed channels for their needs, and cliques of such."""
        instance = self.band.instance
        room = {
            v: len(own) / (1 + (instance.demands[v] - 1) * instance.cosite[v])
            for v, own in instance.allowed.items()
        }
        widest = max(map(len, instance.allowed.values()), default=0)
        widest *= 1 if len(room) == len(instance.cells) else 2
        narrow = sorted(
            (v for v in room if 2 * len(instance.allowed[v]) <= widest), key=room.__getitem__
        )
        cliques = [[v] for v in sorted(room, key=room.__getitem__)[:2]]
        for v in narrow[:_POOL]:
            cliques.append(clique := [v])
            for u in narrow:
                if len(clique) < 12 and all(u in instance.neighbours[x] for x in clique):
                    clique.append(u)
        return list(map(tuple, cliques))

    def _graph(self, cells: Sequence[int], limit: int, cap: int | None = None) -> Fillings | None:
        cells = sorted(v for v in cells if self.band.wanted[v])
        graph = fillings_of(self.band.instance, cells, limit, cap) if cells else None
        self._spent += 2e-4 + 4e-8 * len(cells) * (len(graph) if graph else limit)
        return graph

    def _program(self, graph: Fillings | None, start: Prices) -> Program | None:
        if graph is None or (key := (graph.cells, graph.matrix.tobytes())) in self._tried:
            return None
        self._tried.add(key)
        return Program(self.band, graph, start)
