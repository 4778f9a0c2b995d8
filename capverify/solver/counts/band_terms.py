"""Terms from prices in the band, on cliques and on sets of cells that grow from the useful ones."""

import random
from collections.abc import Generator, Iterator, Sequence

import numpy as np
from pyscipopt import LP

from capverify.model.instance import Instance
from capverify.prices.bands.band import Band
from capverify.prices.bands.fillings import MAX_CELLS, MAX_EARNED, Fillings, fillings_under
from capverify.prices.cliques import heavy_cliques
from capverify.prices.states import separations
from capverify.prices.walk_search import newcomers
from capverify.runtime.compiled import Floats
from capverify.solver.board import Board
from capverify.solver.counts.terms import Term, Terms, losses_in

_STAGES = ((400, 30), (3_000, 40), (15_000, 60), (60_000, 60), (15_000, 300))
"""How many states a set of cells may have, and how many sets may fail in a row."""
_SCALE = 27_720
_MAX_WIDTH = 20_000
_MAX_ROUNDS = 300
_DEAREST = 40
"""The highest price of a channel. Only the ratios within a term matter, so it need not be more."""
_TOLERANCE = 2e-3
_CLIQUES = 80
_Key = tuple[tuple[int, ...], int]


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
        self.lowest, self.highest = [0] * len(cells), [min(weights[v], _DEAREST) for v in cells]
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
    """Offers `terms` what ever larger sets of cells show, until they show nothing new."""

    def __init__(self, instance: Instance, board: Board, terms: Terms, rng: random.Random) -> None:
        self.instance, self.board, self.terms, self.rng = instance, board, terms, rng
        self.band = Band(instance)
        self.tried: dict[_Key, int] = {}
        self.useful: dict[_Key, PricedCells] = {}

    def steps(self) -> Iterator[float]:
        """Yield the seconds of each piece of work."""
        instance, rng = self.instance, self.rng
        banded = instance.allowed.keys()
        cliques = [[v for v in clique if v in banded] for clique in heavy_cliques(instance)]
        cliques += [[v] for v in banded if instance.demands[v] > 1]
        yield 2e-4 * len(cliques)
        left = [clique for clique in cliques if clique]
        for limit, tries in _STAGES:
            large = []
            for clique in left:
                clique.sort(key=lambda v: -instance.demands[v])
                graph = yield from self._widest(clique, len(clique), limit)
                if graph is None or len(graph.cells) < len(clique):
                    large.append(clique)
                yield from self._offer(graph)
            left = large[: min(_CLIQUES, len(large) // 3 + 1)]
            failures, settled = 0, 0.0
            while failures < tries + len(self.terms.used):
                while self.terms.cost > settled + 0.01:
                    settled = self.terms.cost
                    for priced in 2 * list(self.useful.values())[-_CLIQUES:]:
                        yield from self._offer(priced.graph)
                seed = self._seed()
                more = [v for v in newcomers(instance, dict.fromkeys(seed, 1), rng) if v in banded]
                # Lower co-site separations leave room for more cells.
                cosite = rng.choice((None, None, 1, 3))
                yield from self._offer(
                    (yield from self._widest(seed + more, len(seed), limit, cosite))
                )
                failures = 0 if self.terms.cost > settled + 0.01 else failures + 1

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

    def _widest(
        self, order: list[int], guess: int, limit: int, cosite: int | None = None
    ) -> Generator[float, None, Fillings | None]:
        """The graph on the longest start of `order` that stays within the limit, by bisection."""
        graph, low, high = None, 1, min(len(order), MAX_CELLS)
        while low <= high:
            cells = sorted(order[: min(guess, high)])
            first, last = ends(self.instance, cells)
            matrix = separations(self.instance, cells, None)
            if cosite:
                nearest = (matrix - np.diag(matrix.diagonal())).max(axis=1)
                np.fill_diagonal(matrix, matrix.diagonal().clip(1, nearest + cosite - 1).clip(1))
            wider = fillings_under(cells, matrix, limit) if last - first < _MAX_WIDTH else None
            yield 1e-4 + 1e-8 * len(cells) ** 2 * (len(wider) if wider else limit / 3)
            if wider and wider.fits(last - first + 1):
                graph, low = wider, len(cells) + 1
            else:
                high = len(cells) - 1
            guess = (low + high) // 2
        return graph

    def _offer(self, graph: Fillings | None) -> Iterator[float]:
        terms = self.terms
        if graph is None or self.tried.get(key := (graph.cells, len(graph))) == len(terms.terms):
            return
        self.tried[key] = len(terms.terms)
        priced = self.useful.get(key) or PricedCells(self.band, graph, terms.weights)
        for term in (yield from priced.separate(terms.losses)):
            if terms.add(term):
                self.useful[key] = priced
        yield 3e-4
