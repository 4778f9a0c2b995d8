"""Plans from a fractional cover by stable sets."""

import random
from collections.abc import Sequence

import numpy as np

from capverify.model.instance import Instance
from capverify.prices.stable.cover import CoverSearch
from capverify.prices.stable.program import StableProgram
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
    """Round the fractional cover, in short searches among the sets that its prices favour."""
    instance, board, amounts = counting.instance, counting.board, program.amounts()
    basis, amounts = np.array(program.columns)[amounts > 1e-9], amounts[amounts > 1e-9]
    spare = program.near_best(10 * len(program.cells), loss=0.2)
    barren, stride, load = 0.0, 0, load_of(instance)
    while True:
        fewest = max(int(program.reach), counting.known() * (not instance.allowed))
        most = len(set().union(*board.plan)) - 1 if board.plan else fewest + len(amounts)
        if most < fewest or grid(instance, fewest) is None:
            return
        size = min(most, fewest + stride)
        pool = np.vstack([basis, spare[: int(len(program.cells) * rng.choice((1.5, 2, 3, 10)))]])
        weights = 1 + (program.prices * rng.choice((100, 1_000, 10_000))).astype(np.int64)
        loose = rng.choice((0, 0, 1, 2))
        search = CoverSearch(pool, amounts, program.demands, weights, size, loose, rng)
        for _ in range(1 + min(int(rng.random() * barren * 4), 20)):
            barren += (spent := search.run(TURN))
            if search.done and (channels := grid(instance, size)):
                served = dict(zip(program.cells, pool[search.sets()].T, strict=True))
                yield Found(
                    [
                        [channels[i] for i in np.flatnonzero(served[v])[:demand].tolist()]
                        for v, demand in enumerate(instance.demands)
                    ]
                )
                barren = 0
            yield Spent(spent, toll=1 + 10 * barren / load**2)
            if search.done:
                break
        stride = 0 if search.done or size == most else 2 * stride + 1
