"""Turning prices that rule out a window into a proof that is wide, and cheap to check."""

from collections.abc import Generator

import numpy as np

from capverify.prices.bands.band import Band
from capverify.prices.bands.case import MAX_WIDTH, Case
from capverify.prices.bands.fillings import MAX_EARNED, Fillings, fillings_under
from capverify.prices.bands.program import Program
from capverify.runtime.compiled import Ints

_CHEAP = 400
"""A graph with no more moves than this is not worth trimming."""
_ROUND_PRICES = (1, 2, 3, 4, 6, 12, 60, 1_000)


class Refutation:
    """Prices that rule out the window that their program has just solved."""

    def __init__(self, program: Program) -> None:
        self.band: Band = program.band
        self.graph: Fillings = program.graph
        self.low, self.high = program.window
        width = self.high - self.low + 1
        self.prices: Ints = program.prices(width)
        self.spent = 0.0

    def widest(self, trim: bool) -> Generator[float, None, Case]:
        """Take the window as high as these prices allow, with the plainest proof found."""
        yield from self._extend()
        if trim and self.graph.moves > _CHEAP:
            yield from self._trim()
        for top in _ROUND_PRICES:
            if self._adopt(self.graph, np.rint(self.prices * top / self.prices.max()).astype(int)):
                break
        yield self._spent()
        seconds = self.graph.seconds_to_check(self.high - self.low + 1)
        bands = [self.band.instance.allowed.get(v) for v in self.graph.cells]
        past_the_end = all(own is not None and own[-1:] <= (self.high,) for own in bands)
        high = self.high + MAX_WIDTH * past_the_end
        return Case(self.low, high, self.graph.proof(self.prices.tolist()), seconds)

    def _extend(self) -> Generator[float, None, None]:
        """Separations look the same from above, so one pass downwards tries every `high`."""
        width = self.high - self.low + 1
        more = width // 4 + 30
        while more and not self.graph.fits(width + more):
            more //= 2
        prices = self.prices * (MAX_EARNED // (width + more)) // self.prices.sum()
        usable = self.band.usable(self.graph.cells, self.low, self.high + more)
        most = self.graph.most(prices[:, None], usable[:, ::-1])[::-1]
        reached = int(most.searchsorted(self._worth(self.graph, prices)))
        if reached > width:
            self.prices, self.high = prices, self.low + reached - 1
        yield self.graph.seconds(width + more)

    def _trim(self) -> Generator[float, None, None]:
        """Leave out the cells with next to no price, and lower the separations not needed."""
        for share in (0.05, 1e-4):
            kept = np.flatnonzero(self.prices > share * self.prices.max())
            if len(kept) == len(self.prices) or self._lower(kept, self.graph.matrix):
                break
        everyone = np.arange(len(self.prices))
        for cap in np.unique(self.graph.matrix.clip(1))[:-1][:3]:
            if self._lower(everyone, self.graph.matrix.clip(0, cap)):
                break
        load = [self.band.wanted[v] for v in self.graph.cells] * self.graph.matrix.diagonal()
        for i in np.argsort(load, kind="stable"):
            yield self._spent()
            cosite = self.graph.matrix[i, i]
            for lower in sorted({1, cosite // 2} - {0, cosite}):
                matrix = self.graph.matrix.copy()
                matrix[i, i] = lower
                if self.graph.moves <= _CHEAP or self._lower(everyone, matrix):
                    break

    def _lower(self, kept: Ints, matrix: np.ndarray) -> bool:
        cells = [self.graph.cells[i] for i in kept]
        graph = fillings_under(cells, matrix[np.ix_(kept, kept)], len(self.graph) + len(cells))
        self.spent += self.graph.seconds(10 * len(cells))
        if graph is None or graph.moves > self.graph.moves:
            return False
        return self._adopt(graph, self.prices[kept])

    def _adopt(self, graph: Fillings, prices: Ints) -> bool:
        """Go on with these, if they rule out the window too."""
        usable = self.band.usable(graph.cells, self.low, self.high)
        self.spent += graph.seconds(usable.shape[1]) + 1e-4
        if graph.most(prices[:, None], usable)[0] >= self._worth(graph, prices):
            return False
        self.graph, self.prices = graph, prices
        return True

    def _worth(self, graph: Fillings, prices: Ints) -> int:
        return int(prices @ [self.band.wanted[v] for v in graph.cells])

    def _spent(self) -> float:
        spent, self.spent = self.spent, 0.0
        return spent
