"""Improving the best plan, by local search in a band a little narrower than its own."""

import random
from collections.abc import Generator, Sequence

from capverify.model.instance import Instance
from capverify.model.objectives import Channels, highest_of, span_of
from capverify.solver.board import TURN, Board, Found, Report, Reports, Spent, Waiting
from capverify.solver.plans.eviction import EvictionSearch
from capverify.solver.plans.linked import LinkedSearch
from capverify.solver.plans.local import LocalSearch, Rules
from capverify.solver.plans.sliding import SlidingSearch

Search = LocalSearch | EvictionSearch | SlidingSearch | LinkedSearch


def search_for(rules: Rules, width: int, evict: bool, slide: bool = False) -> type[Search] | None:
    """The preferred kind of search if it suits, else another that does."""
    kinds: list[type[Search]] = [EvictionSearch, LocalSearch]
    kinds = [LinkedSearch, *[SlidingSearch] * slide, *kinds[:: 1 if evict else -1]]
    return next((kind for kind in kinds if kind.suits(rules, width)), None)


def descend(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Take long strides while they succeed, then single steps with growing patience."""
    rules = Rules(instance)
    stride, patience = 1 / 8, 4 * TURN
    while True:
        ceiling = _ceiling(instance, board)
        target = max(board.floor, ceiling - int(stride * (ceiling - board.floor)))
        # The windows that suit prices best may hold no plan at all.
        starts = board.starts(target) if board.plan else ()
        low, high = band_for(instance, target, board.plan, rng, starts)
        evict = rng.random() < min(0.8, rules.load / 30)
        kind = search_for(rules, high - low + 1, evict, slide=rng.random() > rules.load / 60)
        if kind is None:
            yield Waiting()
            continue
        afresh = rng.random() < (0.6 if kind is SlidingSearch else 0.2)
        start = {} if afresh else _squeezed(rules, board.plan, low, high, rng)
        search = kind(rules, low, high, rng, start)
        effort = patience + 20 * search.unpaid
        if (yield from pursue(search, board, target, effort)):
            stride = min(1 / 4, stride * 1.5)
        elif board.wants(target):
            stride /= 3
            if target == ceiling:
                patience = min(patience * 1.3, 5)


def pursue(
    search: Search, board: Board, target: int | None, seconds: float
) -> Generator[Report, None, bool]:
    """Run a search for some turns, and report its plan if it finds one."""
    while seconds > 0 and board.wants(target):
        spent = search.run(min(TURN, seconds))
        seconds -= spent
        if search.done:
            yield Found(search.plan())
        yield Spent(spent)
        if search.done or not search.possible:
            break
    return search.done


def _ceiling(instance: Instance, board: Board) -> int:
    """The board's ceiling or, before any plan, a value with room for every listed channel."""
    if board.ceiling is not None:
        return board.ceiling
    listed = [own[-1] for own in (*instance.allowed.values(), *instance.presets.values()) if own]
    reach = max([0, *instance.distances.values()])
    room = 0 if len(instance.allowed) == len(instance.cells) else 2 * (board.lower + reach + 1)
    return max(board.lower, max(listed, default=0) + room)


def band_for(
    instance: Instance,
    target: int,
    near: Channels | None,
    rng: random.Random,
    starts: Sequence[int] = (),
) -> tuple[int, int]:
    """The lowest and highest channel of a band in which any plan scores at most `target`.

    It mostly lies at one of the first `starts`, and else anywhere or about the plan `near`.
    """
    held = [own for own in instance.allowed.values() if own]
    held += [(preset,) for own in instance.presets.values() for preset in own]
    least, most = 0, None
    if held and len(instance.allowed) == len(instance.cells):
        least, most = min(own[0] for own in held), max(own[-1] for own in held)
    low = least
    if instance.objective == "highest":
        target -= least
    elif held:
        first = max(least, max(own[0] for own in held) - target)
        last = max(first, min(own[-1] for own in held))
        if most is not None:
            last = max(first, min(last, most - target))
        choices = [rng.randint(first, last), rng.choice(rng.choice(held))]
        if near is not None:
            choices += [highest_of(near) - target, highest_of(near) - span_of(near)]
        if starts and rng.random() < 0.85:
            choices = [starts[int(rng.expovariate(0.4)) % len(starts)] - rng.choice((0, 0, 0, 1))]
        low = min(max(rng.choice(choices), first), last)
    return low, low + target if most is None else min(low + target, most)


def _squeezed(
    rules: Rules, plan: Channels | None, low: int, high: int, rng: random.Random
) -> dict[int, list[int]]:
    """A start made from the best plan: a slice cut out of it, or all of it shrunk to fit."""
    if plan is None:
        return {}
    clear = rules.band.clear(range(len(plan)), low, high)
    if rules.instance.distances or (not clear and rng.random() < 0.7):
        return {v: list(own) for v, own in enumerate(plan)}
    lowest, span, room = highest_of(plan) - span_of(plan), max(span_of(plan), 1), high - low
    places = [[c - lowest for c in own] for own in plan]
    if rng.random() < 0.3:
        return {v: [low + c * room // span for c in own] for v, own in enumerate(places)}
    cut, excess = rng.choice((0, room + 1, rng.randint(0, room))), span - room
    return {
        v: [low + (c if c < cut else c - excess) for c in own if not cut <= c < cut + excess]
        for v, own in enumerate(places)
    }
