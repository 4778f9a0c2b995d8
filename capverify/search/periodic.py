"""Periodic plans: a short cyclic pattern found by SAT, and repeated along the band."""

import random
from collections.abc import Iterator
from itertools import combinations

from pysat.card import CardEnc, EncType

from capverify.exact.cadical import Cadical
from capverify.model.instance import Instance
from capverify.search.board import TURN, Board, Reports, Spent, Waiting
from capverify.search.descent import pursue, search_for
from capverify.search.local import Rules

_MAX_PERIOD = 48
_MAX_CLAUSES = 400_000


def periodic(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Try each period once per target, shortest first. Local search mends what does not fit."""
    rules = Rules(instance)
    tried: set[tuple[int, int]] = set()
    patterns: dict[tuple[int, tuple[int, ...]], list[list[int]] | None] = {}
    weight = sum(2 * gap - 1 for gap in instance.separations.values()) + sum(instance.cosite)
    while True:
        options = (
            (period, target)
            for period in range(2, min(_MAX_PERIOD, _MAX_CLAUSES // weight) + 1)
            for target in (board.floor, board.ceiling)
            if target is not None and 3 * period <= target and (period, target) not in tried
        )
        if (option := next(options, None)) is None or not (
            kind := search_for(rules, option[1] + 1, evict=True)
        ):
            yield Waiting()
            continue
        tried.add(option)
        period, target = option
        repeats = (target + 1) / period
        counts = tuple(max(1, round(demand / repeats + 0.35)) for demand in instance.demands)
        if any(k * c > period for k, c in zip(counts, instance.cosite, strict=True) if k > 1):
            continue
        if (period, counts) not in patterns:
            patterns[period, counts] = None
            with Cadical(_pattern_clauses(instance, period, counts)) as solver:
                if solver.run(3_000):
                    true = solver.true_variables()
                    patterns[period, counts] = [
                        [c for c in range(period) if v * period + c + 1 in true]
                        for v in range(len(counts))
                    ]
                yield Spent(solver.spent())
        if (pattern := patterns[period, counts]) is not None:
            start = {
                v: [c for c in range(target + 1) if c % period in own]
                for v, own in enumerate(pattern)
            }
            search = kind(rules, 0, target, rng, start)
            yield from pursue(search, board, target, 4 * TURN)


def _pattern_clauses(
    instance: Instance, period: int, counts: tuple[int, ...]
) -> Iterator[list[int]]:
    """Cell v takes counts[v] residues, with every separation kept around the cycle."""
    takes = [range(v * period + 1, (v + 1) * period + 1) for v in range(len(counts))]

    def clash(a: int, b: int, gap: int) -> bool:
        return min((a - b) % period, (b - a) % period) < gap

    top = len(counts) * period
    for v, own in enumerate(takes):
        enough = CardEnc.atleast(list(own), counts[v], top_id=top, encoding=EncType.seqcounter)
        top = max(top, enough.nv)
        yield from enough.clauses
        if instance.demands[v] > 1 and instance.cosite[v] > period:
            yield from ([-taken] for taken in own)
        for a, b in combinations(range(period), 2):
            if clash(a, b, instance.cosite[v]):
                yield [-own[a], -own[b]]
    for (u, v), gap in instance.separations.items():
        offsets = [offset for offset in range(period) if clash(0, offset, gap)]
        for a in range(period):
            for offset in offsets:
                yield [-takes[u][a], -takes[v][(a + offset) % period]]
    yield [takes[counts.index(max(counts))][0]]
