"""Plans from a fractional cover by stable sets."""

import random
from collections.abc import Generator, Sequence

import numpy as np

from capverify.model.instance import Instance
from capverify.prices.stable.cover import CoverSearch
from capverify.prices.stable.dive import dive
from capverify.prices.stable.program import StableProgram
from capverify.runtime.compiled import Bytes2
from capverify.solver.board import TURN, Found, Reports, Spent
from capverify.solver.plans.local import load_of
from capverify.solver.stable.counting import Counting


def grid(instance: Instance, count: int) -> Sequence[int] | None:
    """The best so many channels that any stable sets may take, if nothing else ties a plan."""
    own = (c for c, demand in zip(instance.cosite, instance.demands, strict=True) if demand > 1)
    gap = max([1, *own, *instance.separations.values()])
    bands = set({id(band): band for band in instance.allowed.values()}.values())
    if instance.presets or instance.distances or instance.intermodulation or len(bands) > 1:
        return None
    if instance.objective != "distinct" and (gap > 1 or not instance.goal.extent):
        return None
    if not bands:
        return range(0, count * gap, gap)
    spaced: list[int] = []
    for channel in bands.pop():
        if not spaced or channel >= spaced[-1] + gap:
            spaced.append(channel)
    starts = range(len(spaced) - count + 1)[: None if instance.objective == "span" else 1]
    start = min(starts, key=lambda i: spaced[i + count - 1] - spaced[i], default=None)
    return None if start is None else spaced[start : start + count]


def round_cover(counting: Counting, program: StableProgram, rng: random.Random) -> Reports:
    """Aim at the bound and then higher, by short searches and, once those have failed, by dives."""
    instance, board, rounding = counting.instance, counting.board, _Rounding(program, rng)
    barren, stride, load = 0.0, 0, load_of(instance)
    while True:
        fewest = max(rounding.least, counting.known() * (not instance.allowed))
        most = len(set().union(*board.plan)) - 1 if board.plan else fewest + len(instance.cells)
        if most < fewest or grid(instance, fewest) is None:
            return
        size, spent = min(most, fewest + stride), 0.0
        attempt = rounding.attempt(size, barren)
        try:
            while True:
                spent += next(attempt)
                if spent >= TURN:
                    barren += spent
                    yield Spent(spent, toll=1 + 10 * barren / load**2)
                    spent = 0
        except StopIteration as end:
            sets = end.value
        if sets is not None and (channels := grid(instance, len(sets))):
            served = dict(zip(program.cells, sets.T, strict=True))
            yield Found(
                [
                    [channels[i] for i in np.flatnonzero(served[v])[:demand].tolist()]
                    for v, demand in enumerate(instance.demands)
                ]
            )
            barren = 0
        barren += spent
        yield Spent(spent, toll=1 + 10 * barren / load**2)
        stride = 0 if sets is not None or size == most else 2 * stride + 1


class _Rounding:
    """What a solved program offers: its own sets, and others that its prices favour."""

    def __init__(self, program: StableProgram, rng: random.Random) -> None:
        self.program, self.rng = program, rng
        self.least, self.prices, self.demands = int(program.reach), program.prices, program.demands
        amounts = program.amounts()
        self.basis = np.array(program.columns)[amounts > 1e-9]
        self.amounts = amounts[amounts > 1e-9]
        self.spare = program.near_best(10 * len(program.cells), loss=0.2)

    def attempt(self, size: int, barren: float) -> Generator[float, None, Bytes2 | None]:
        """One try at a cover by so many sets. Tries get longer as `barren` seconds pass."""
        rng = self.rng
        if barren > 2 * TURN and rng.random() < 0.7:
            return (yield from dive(self.program, self.demands, size, rng))
        spare = self.spare[: int(len(self.demands) * rng.choice((1.5, 2, 3, 10)))]
        pool = np.vstack([self.basis, spare])
        weights = 1 + (self.prices * rng.choice((100, 1_000, 10_000))).astype(np.int64)
        loose = rng.choice((0, 0, 1, 2))
        search = CoverSearch(pool, self.amounts, self.demands, weights, size, loose, rng)
        for _ in range(1 + min(int(rng.random() * barren * 4), 10)):
            spent = search.run(TURN)
            if search.done:
                return pool[search.sets()]
            yield spent
        return None
