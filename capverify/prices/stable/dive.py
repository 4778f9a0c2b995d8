"""A whole cover by diving: fix a set that the program favours, and solve what is left again."""

import math
import random
from collections.abc import Generator

import numpy as np

from capverify.prices.stable.program import StableProgram
from capverify.runtime.compiled import Bytes2, Floats, Ints

_TRIES = 4
_TOLERANCE = 1e-6


def dive(
    program: StableProgram, demands: Ints, size: int, rng: random.Random
) -> Generator[float, None, Bytes2 | None]:
    """Yield seconds, and return at most `size` sets that cover the demands, unless it gets stuck.

    A set is only fixed if the rest still fits in fractions.
    """
    taken: list[int] = []
    amounts = yield from _solved(program, demands)
    while demands.any():
        whole = np.repeat(np.arange(len(amounts)), np.floor(amounts + _TOLERANCE).astype(np.int64))
        luck = 1 + np.frombuffer(rng.randbytes(len(amounts)), np.uint8) / 1_000
        favoured = np.argsort(-amounts * luck, kind="stable")[:_TRIES, None]
        for choice in [whole] if len(whole) else list(favoured):
            rest = demands.copy()
            for s, count in zip(*np.unique(choice, return_counts=True), strict=True):
                rest -= count * program.columns[s]
            amounts = yield from _solved(program, rest.clip(0))
            if len(taken) + len(choice) + amounts.sum() <= size + _TOLERANCE:
                taken, demands = taken + choice.tolist(), rest.clip(0)
                break
        else:
            return None
    return np.array(program.columns)[taken]


def _solved(program: StableProgram, demands: Ints) -> Generator[float, None, Floats]:
    program.demand(demands)
    while not program.solved:
        yield program.step(math.inf)
    return program.amounts()
