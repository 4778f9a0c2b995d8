"""The best prices on given cells in a window of channels, by cutting planes."""

from collections import deque
from collections.abc import Generator, Mapping
from fractions import Fraction

import numpy as np
from pyscipopt import LP

from capverify.prices.bands.band import Band
from capverify.prices.bands.fillings import MAX_EARNED, Fillings
from capverify.runtime.compiled import Bytes2, Floats, Ints

Prices = Mapping[int, Fraction | float]
_Filling = tuple[int, Bytes2]
"""The channel at which it starts, and 1 for each (cell, channel) in it."""
_Cuts = dict[tuple[int, ...], _Filling]

_MAX_ROUNDS = 200
_REMEMBERED = 120
_STRIDE = 0.4
_LEANS = (0.0, 0.03, 0.15, 0.6)
_ACCURACY = 0.25
_SECONDS_PER_CUT = 2e-5


class Program:
    """Prices on one graph, and the fillings that have limited them, from window to window.

    `ratio` is what the demands are worth over the most that a filling earns, in the last window
    solved. Above 1, that window holds no plan.
    """

    def __init__(self, band: Band, graph: Fillings, start: Prices) -> None:
        self.band, self.graph = band, graph
        self.wanted = np.array([band.wanted[v] for v in graph.cells])
        rates = np.array([float(start.get(v, 0)) for v in graph.cells]) * (self.wanted > 0)
        self.rates: Floats = rates if rates.any() else np.ones(len(rates))
        self.ratio = 0.0
        self.window = (0, -1)
        self._mix: list[tuple[float, _Filling]] = []
        self._fillings: deque[_Filling] = deque(maxlen=_REMEMBERED)

    @property
    def priced(self) -> dict[int, float]:
        least = 1e-4 * self.rates.max()
        pairs = zip(self.graph.cells, self.rates.tolist(), strict=True)
        return {v: rate for v, rate in pairs if rate > least}

    @property
    def value(self) -> float:
        """Roughly how many channels the cells need, in windows like the last."""
        return self.ratio * (self.window[1] - self.window[0] + 1)

    def prices(self, width: int) -> Ints:
        """The rates as whole numbers, as fine as a pass over so many channels allows."""
        return _whole(self.rates, width)

    def mix(self, low: int, high: int) -> Floats:
        """How much of each (cell, channel) is in the blend of fillings that best meets the demands.

        This is the dual of the prices. It is all 0 unless the window is the last one solved.
        """
        mix = np.zeros((len(self.wanted), high - low + 1))
        for share, (first, taken) in self._mix if self.window == (low, high) else ():
            inside, skipped = _inside(first, taken, low, high), max(0, first - low)
            mix[:, skipped : skipped + inside.shape[1]] += share * inside
        return mix

    def solve(self, low: int, high: int, at_least: float = 0) -> Generator[float, None, bool]:
        """Find prices for a window, yielding seconds. Return whether they rule it out.

        Maximise Σ price × demand, such that no filling earns more than the window's width. Cuts
        are sought part of the way from the best prices so far to the program's. It stops once
        the ratio's distance from 1 is roughly known, or the ratio cannot reach `at_least`.
        """
        graph, width = self.graph, high - low + 1
        usable = self.band.usable(graph.cells, low, high)
        program = LP(sense="maximize")
        for demand in self.wanted.tolist():
            program.addCol([], obj=demand / width, ub=2 * width if demand else 0)
        fresh = {tuple(_inside(*f, low, high).sum(axis=1).tolist()): f for f in self._fillings}
        known: _Cuts = {}
        self.window, self.ratio = (low, high), 0.0
        rates = corner = self.rates
        for _ in range(_MAX_ROUNDS):
            fresh |= self._probe(rates, usable, low)
            fresh = {counts: fresh[counts] for counts in sorted(fresh.keys() - known.keys())}
            yield graph.seconds(width) + 1e-4 + _SECONDS_PER_CUT * len(fresh)
            if not fresh and known and rates is corner:
                break
            for counts in fresh:
                row = [(i, count) for i, count in enumerate(counts) if count]
                program.addRow(row, -program.infinity(), width)
            known |= fresh
            limit = program.solve()
            if limit < at_least or limit - self.ratio <= _ACCURACY * abs(self.ratio - 1) + 1e-7:
                break
            before, corner = corner, np.array(program.getPrimal()).clip(0)
            stalled = abs(before - corner).max() < 1e-7
            rates = corner if stalled else _STRIDE * corner + (1 - _STRIDE) * self.rates
            fresh = {}
        shares = zip(program.getDual(), known.values(), strict=True)
        self._mix = [(abs(share) * width, filling) for share, filling in shares if share]
        return self.ratio > 1

    def _probe(self, rates: Floats, usable: Bytes2, low: int) -> _Cuts:
        """Keep these rates if they are the best so far. Return some fillings by their counts.

        Each filling leans further towards the cells that those before it served least.
        """
        width = usable.shape[1]
        prices = _whole(rates, width)
        earned = self.graph.earn(prices[:, None], usable)
        most = max(earned.most, 0.5)
        if (ratio := int(prices @ self.wanted) / most) > self.ratio:
            self.ratio, self.rates = ratio, prices * (width / most)
        cuts, short = {}, np.zeros(len(prices))
        for lean in _LEANS:
            taken = earned.filling((short * (lean * prices.mean())).astype(np.int64))
            counts = taken.sum(axis=1, dtype=np.int64)
            short = (short / 2 + (self.wanted - counts) / (self.wanted + 1)).clip(-1, 1)
            self._fillings.append((low, taken))
            cuts[tuple(counts.tolist())] = low, taken
        return cuts


def _inside(first: int, taken: Bytes2, low: int, high: int) -> Bytes2:
    return taken[:, max(0, low - first) : max(0, high + 1 - first)]


def _whole(rates: Floats, width: int) -> Ints:
    """Rounding never takes the sum over `width` channels past what a pass can hold."""
    total = MAX_EARNED // width - len(rates)
    return np.array(np.rint(rates * (total / rates.sum())), np.int64)
