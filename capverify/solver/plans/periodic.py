"""Periodic plans: a short cyclic pattern found by SAT, and repeated along the band."""

import random
from collections.abc import Iterator
from itertools import combinations

from pysat.card import CardEnc, EncType

from capverify.engines.cadical import Cadical
from capverify.model.instance import Instance
from capverify.solver.board import TURN, Board, Found, Reports, Spent, Waiting
from capverify.solver.plans.descent import band_for, search_for
from capverify.solver.plans.local import Rules

_Shape = tuple[int, tuple[int, ...]]
"""A period, and how many channels each cell takes in it."""
_Pattern = list[set[int]]

_MAX_PATTERNS = 100
_MAX_PERIOD = 48
_MAX_CLAUSES = 400_000


def periodic(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Try each period, shortest first. Local search mends what a repeated pattern leaves short."""
    rules = Rules(instance)
    patterns: dict[_Shape, list[_Pattern]] = {}
    weight = sum(2 * gap - 1 for gap in instance.separations.values()) + sum(instance.cosite)
    periods = range(2, min(_MAX_PERIOD, _MAX_CLAUSES // weight) + 1)
    failures = 0
    while True:
        options = list(_options(instance, board, periods))
        untried = next((shape for shape, _ in options if shape not in patterns), None)
        ready = [(shape, target) for shape, target in options if patterns.get(shape)]
        if untried and (not ready or rng.random() < 0.1):
            patterns[untried], seconds = _find_patterns(instance, *untried)
            yield Spent(seconds)
            continue
        kind = None
        if ready:
            shape, target = rng.choice(ready[:2] if rng.random() < 0.8 else ready)
            low, high = band_for(instance, target, board.plan, rng, board.starts(target))
            kind = search_for(rules, high - low + 1, evict=True, slide=rng.random() < 0.9)
        if kind is None:
            yield Waiting()
            continue
        period, phase = shape[0], rng.randrange(shape[0])
        start = {
            v: [c for c in range(low, high + 1) if (c + phase) % period in own]
            for v, own in enumerate(rng.choice(patterns[shape]))
        }
        search = kind(rules, low, high, rng, start)
        seconds = search.run(2 * search.unpaid + TURN)
        if search.done:
            yield Found(search.plan())
        # A pattern this dense is rare, so it gets most of the time until it has often failed.
        failures = 0 if search.done else failures + 1
        yield Spent(seconds, toll=0.05 + (failures / 200) ** 2)


def _options(instance: Instance, board: Board, periods: range) -> Iterator[tuple[_Shape, int]]:
    """The shapes whose repeats would nearly meet the demands, each with its target."""
    for period in periods:
        for target in (board.floor, board.ceiling):
            if target is None or target < 3 * period:
                continue
            repeats = (target + 1) / period
            counts = tuple(max(1, round(demand / repeats + 0.35)) for demand in instance.demands)
            if all(k * c <= period for k, c in zip(counts, instance.cosite, strict=True) if k > 1):
                yield (period, counts), target


def _find_patterns(
    instance: Instance, period: int, counts: tuple[int, ...]
) -> tuple[list[_Pattern], float]:
    """Different patterns of one shape, and an estimate of the seconds that they took."""
    found: list[_Pattern] = []
    seconds = 0.0
    with Cadical(_pattern_clauses(instance, period, counts)) as solver:
        while len(found) < _MAX_PATTERNS and seconds < 10 * TURN and solver.run(3_000):
            taken = sorted(x for x in solver.true_variables() if x <= len(counts) * period)
            solver.add([[-x for x in taken]])
            found.append([set() for _ in counts])
            for v, c in (divmod(x - 1, period) for x in taken):
                found[-1][v].add(c)
            seconds += solver.spent()
        return found, seconds + solver.spent()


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
