"""Terms from prices in the band, on cliques and on sets of cells that grow from the useful ones."""

import random
from collections.abc import Generator, Iterator, Sequence

import numpy as np
from pyscipopt import LP

from capverify.model.instance import Instance
from capverify.prices.bands.band import Band
from capverify.prices.bands.fillings import MAX_CELLS, MAX_EARNED, Fillings, fillings_of
from capverify.prices.cliques import heavy_cliques
from capverify.runtime.compiled import Floats
from capverify.solver.board import Board
from capverify.solver.counts.terms import Term, Terms, losses_in

_STAGES = (400, 3_000, 15_000, 50_000)
"""How many states a set of cells may have."""
_SCALE = 27_720
_MAX_WIDTH = 20_000
_MAX_ROUNDS = 300
_DEAREST = 40
"""Under `changes`, the highest price of a channel, in changes."""
_TOLERANCE = 2e-3
_CLIQUES = 80


class PricedCells:
    """Finds the prices on some cells whose term the given losses break most, by cutting planes.

    The variables are each cell's price and, under `changes`, what its old channels earn on top.
    """

    def __init__(self, band: Band, graph: Fillings, weights: Sequence[int]) -> None:
        instance, cells = band.instance, graph.cells
        self.graph, self.dropping = graph, instance.goal.partial
        low, high = ends(instance, cells)
        self.usable = band.usable(cells, low, high)
        self.old = np.zeros_like(self.usable)
        totals = [max(0, band.wanted[v]) for v in cells]
        self.lowest, self.highest = [0] * len(cells), [weights[v] for v in cells]
        if not self.dropping:
            for row, v in zip(self.old, cells, strict=True):
                old = {*(instance.old_plan or {}).get(v, ())} - {*instance.presets.get(v, ())}
                row[[a - low for a in old]] = 1
            totals += self.old.sum(axis=1).tolist()
            self.lowest = [-1] * len(cells) + self.lowest
            self.highest = [_DEAREST] * len(cells) + self.highest
        self.totals = np.array(totals, np.int64)
        most = 2 * max(1, *self.highest) * max(1, int(self.usable.sum()))
        self.scale = min(_SCALE, MAX_EARNED // most)
        self.tallies: dict[tuple[int, ...], None] = {}

    def _pass(self, prices: np.ndarray) -> tuple[int, tuple[int, ...]]:
        """The most that a filling earns, and what that filling counts for each variable."""
        n = len(self.old)
        earnings = prices[:n, None] + (0 if self.dropping else prices[n:, None] * self.old)
        earned = self.graph.earn(earnings, self.usable)
        taken = earned.filling()
        kept = [] if self.dropping else (taken & self.old).sum(axis=1).tolist()
        return earned.most, (*taken.sum(axis=1).tolist(), *kept)

    def separate(self, losses: Sequence[float]) -> Generator[float, None, list[Term]]:
        """Yield the seconds of each pass, and return the terms of the best prices."""
        cells, count = self.graph.cells, len(self.totals)
        targets: Floats = self.totals.astype(float)
        targets[-len(cells) :] -= [losses[v] for v in cells]
        program = LP(sense="maximize")
        for target, low, high in zip(targets.tolist(), self.lowest, self.highest, strict=True):
            program.addCol([], obj=target, lb=low, ub=high)
        program.addCol([], obj=-1)
        fresh, best, gain, stride = list(self.tallies), np.zeros(count, np.int64), 0.0, 1.0
        shown = 0
        for _ in range(_MAX_ROUNDS if self.scale else 0):
            for tally in fresh:
                row = [(i, x) for i, x in enumerate(tally) if x]
                program.addRow([*row, (count, -1)], -program.infinity(), 0)
            if program.solve() <= gain + _TOLERANCE:
                break
            # Cuts are deeper part of the way from the best prices so far.
            aim = np.array(program.getPrimal()[:count]) * self.scale
            prices = np.rint(stride * aim + (1 - stride) * best).astype(np.int64)
            most, tally = self._pass(prices)
            yield self.graph.seconds(self.usable.shape[1]) + 3e-4 + 2e-5 * len(fresh)
            if (found := (float(prices @ targets) - most) / self.scale) > gain:
                best, gain, shown = prices, found, int(prices @ self.totals) - most
            fresh = [] if tally in self.tallies else [tally]
            self.tallies[tally] = None
            if not fresh and stride == 1:
                break
            stride = 0.5 if fresh and gain else 1
        return self._terms(best.tolist(), shown) if gain > _TOLERANCE else []

    def _terms(self, prices: list[int], shortfall: int) -> list[Term]:
        """The exact term and, under `dropped`, those that rounding up makes of it."""
        cells, n = self.graph.cells, len(self.graph.cells)
        seconds = self.graph.seconds_to_check(self.usable.shape[1])
        proof, costs = self.graph.proof(prices[:n]), prices[-n:]
        scales = {self.scale, max(costs)} if self.dropping else set()
        if not self.dropping and all(y in (0, self.scale) for y in costs):
            scales = {self.scale}
        return [
            Term(
                {v: -(-y // scale) for v, y in zip(cells, costs, strict=True) if y},
                -(-shortfall // scale),
                proof | {"scale": scale},
                seconds,
            )
            for scale in (*sorted(scales - {1}, reverse=True), 1)
        ]


def ends(instance: Instance, cells: Sequence[int]) -> tuple[int, int]:
    bands = [instance.allowed[v] for v in cells if instance.allowed[v]] or [(0,)]
    return min(own[0] for own in bands), max(own[-1] for own in bands)


class BandTerms:
    """Offers terms to `terms` until none of its sets of cells gives one that the losses break."""

    def __init__(self, instance: Instance, board: Board, terms: Terms, rng: random.Random) -> None:
        self.instance, self.board, self.terms, self.rng = instance, board, terms, rng
        self.band = Band(instance)
        self.tried: dict[tuple[int, ...], int] = {}
        self.useful: dict[tuple[int, ...], PricedCells] = {}

    def steps(self) -> Iterator[float]:
        """Yield the seconds of each piece of work."""
        instance = self.instance
        banded = instance.allowed.keys()
        cliques = [[v for v in clique if v in banded] for clique in heavy_cliques(instance)]
        cliques += [[v] for v in banded if instance.demands[v] > 1]
        yield 2e-4 * len(cliques)
        left = [c for c in cliques if c]
        for limit in _STAGES:
            large = []
            for clique in left if limit == _STAGES[0] else left[:_CLIQUES]:
                graph = yield from self._graph(clique, limit)
                if graph is None:
                    large.append(clique)
                    graph = yield from self._grown(clique[:1], limit, clique)
                yield from self._offer(graph)
            left = large[: len(large) // 3 + 1]
            failures = 0
            while failures < 30 + len(self.terms.used):
                yield from self._settle()
                graph = yield from self._grown(self._seed(), limit, list(banded))
                failures = 0 if (yield from self._offer(graph)) else failures + 1

    def _settle(self) -> Iterator[float]:
        """Ask the sets that have given terms again, while the bound rises."""
        for _ in range(3):
            for priced in list(self.useful.values())[-_CLIQUES:]:
                yield from self._offer(priced.graph)

    def _seed(self) -> list[int]:
        """The priced cells of a term, or a cell at which the best plan loses more than is shown."""
        rng, terms, allowed = self.rng, self.terms, self.instance.allowed
        cores = [list(core) for core in self.board.cores[:3] if core.keys() <= allowed.keys()]
        if cores and rng.random() < 0.2:
            return rng.choice(cores)
        if terms.terms and rng.random() < 0.6:
            term = rng.choice(list(terms.used) if rng.random() < 0.7 else terms.terms)
            cells = [v for v in term.weights if v in allowed]
            if cells:
                return rng.sample(cells, max(1, len(cells) - rng.choice((0, 0, 1, 2))))
        lost = losses_in(self.instance, self.board.plan) if self.board.plan else terms.losses
        lossy = [v for v in allowed if lost[v] > terms.losses[v] + 0.1]
        return [rng.choice(lossy or list(allowed))]

    def _grown(
        self, cells: list[int], limit: int, among: list[int]
    ) -> Generator[float, None, Fillings | None]:
        """The cells, and as many of those most tied to them as the limit allows."""
        instance, order, outside = self.instance, list(cells), set(among).difference(cells)
        noise = self.rng.choice((0.1, 0.3, 0.6))
        pull: dict[int, float] = {}
        luck: dict[int, float] = {}
        for i in range(min(MAX_CELLS, len(cells) + 30)):
            for u, gap in instance.neighbours[order[i]].items():
                if u in outside:
                    pull[u] = pull.get(u, 0) + gap * instance.demands[order[i]] ** 0.5
                    if u not in luck:
                        luck[u] = instance.demands[u] ** 0.5 * self.rng.lognormvariate(0, noise)
            if i == len(order) - 1:
                if not pull:
                    break
                order.append(max(pull, key=lambda u: pull[u] * luck[u]))
                outside.remove(order[-1])
                del pull[order[-1]]
        graph, low, high = None, 1, len(order)
        while low <= high:
            middle = (low + high) // 2 if graph else min(max(low, len(cells)), high)
            if larger := (yield from self._graph(order[:middle], limit)):
                graph, low = larger, middle + 1
            else:
                high = middle - 1
        return graph

    def _graph(self, cells: list[int], limit: int) -> Generator[float, None, Fillings | None]:
        low, high = ends(self.instance, cells)
        graph = None
        if high - low < _MAX_WIDTH:
            graph = fillings_of(self.instance, sorted(cells), limit)
        yield 1e-4 + 1e-8 * len(cells) ** 2 * (len(graph) if graph else limit / 3)
        return graph if graph and graph.fits(high - low + 1) else None

    def _offer(self, graph: Fillings | None) -> Generator[float, None, bool]:
        """Return whether these cells gave a new term."""
        terms = self.terms
        if graph is None or self.tried.get(graph.cells) == len(terms.terms):
            return False
        self.tried[graph.cells] = len(terms.terms)
        priced = self.useful.get(graph.cells) or PricedCells(self.band, graph, terms.weights)
        before = terms.cost
        for term in (yield from priced.separate(terms.losses)):
            if terms.add(term):
                self.useful[graph.cells] = priced
        yield 3e-4
        return terms.cost > before + 0.01
