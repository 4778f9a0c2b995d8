"""Plans from the searches for the least span, which pack a tight band better than any other."""

import math
import random
from collections.abc import Generator, Sequence
from dataclasses import replace

from capverify.constructions.first_plan import first_plan
from capverify.model.instance import Instance
from capverify.model.objectives import Channels, highest_of, span_of, value_of
from capverify.solver.board import TURN, Board, Cores, Found, Proof, Report, Reports, Spent, Waiting
from capverify.solver.counts.planning import lower_budget, slots_of
from capverify.solver.counts.slots import SlotSearch
from capverify.solver.counts.terms import losses_in, weights_of
from capverify.solver.counts.turns import in_turn
from capverify.solver.plans.core_first import core_first
from capverify.solver.plans.core_growth import grow_cores
from capverify.solver.plans.descent import descend
from capverify.solver.plans.local import load_of
from capverify.solver.plans.periodic import periodic
from capverify.solver.pricing import raise_prices

_MAX_TOP = 100_000


def aim(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Choose what to drop, between the bound's losses and the best plan's, and pack the rest."""
    if (slots := slots_of(instance, board)) is None:
        return
    patience = 0.4
    while True:
        if board.plan is None or board.ceiling is None or not board.losses:
            yield Waiting()
            continue
        target = rng.choice((board.lower, board.ceiling, rng.randint(board.lower, board.ceiling)))
        drops = _drops(instance, board, target, rng)
        demands = [demand - x for demand, x in zip(instance.demands, drops, strict=True)]
        plan = yield from _packed(instance, demands, rng, patience)
        if plan is not None:
            search = SlotSearch(slots, slots.table(plan) & slots.usable, rng)
            value = value_of(instance, search.plan())
            yield from lower_budget(search, value + 1, board, TURN + patience / 10)
        yield Spent(1e-2)
        patience = min(1.1 * patience, 6)


def pack(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Seek any plan, until there is one."""
    patience = 1.0
    while board.plan is None and instance.allowed:
        plan = yield from _packed(instance, instance.demands, rng, patience)
        bands = instance.allowed.items()
        if plan is not None and all(set(plan[v]).issubset(band) for v, band in bands):
            yield Found(plan)
        yield Spent(1e-2, toll=10 * patience)
        patience *= 1.5


def _drops(instance: Instance, board: Board, target: int, rng: random.Random) -> list[int]:
    """Whole losses that cost at most `target`, on the way from the board's to the best plan's."""
    weights, known = weights_of(instance), losses_in(instance, board.plan or ())
    least, most = (sum(map(float.__mul__, map(float, x), weights)) for x in (board.losses, known))
    share = min(1, max(0, target - least) / max(most - least, 1))
    aims = [x + share * (y - x) for x, y in zip(board.losses, known, strict=True)]
    spare = [w - len(instance.presets.get(v, ())) for v, w in enumerate(instance.demands)]
    drops = [min(math.floor(x + 1e-6), room) for x, room in zip(aims, spare, strict=True)]
    left = target - sum(map(int.__mul__, drops, weights))
    wishes = [(x - d) * rng.lognormvariate(0, 0.5) for x, d in zip(aims, drops, strict=True)]
    for v in sorted(range(len(aims)), key=lambda v: -wishes[v]):
        if weights[v] <= left and drops[v] < spare[v] and (wishes[v] > 0 or not weights[v]):
            drops[v], left = drops[v] + 1, left - weights[v]
    return drops


def _packed(
    instance: Instance, demands: Sequence[int], rng: random.Random, patience: float
) -> Generator[Report, None, Channels | None]:
    """A plan for these demands that goes as little above the band as was found in the time."""
    cells = [v for v, demand in enumerate(demands) if demand]
    top = max((band[-1] for band in instance.allowed.values() if band), default=0)
    if not cells or top > _MAX_TOP:
        return None
    part = _opened(
        replace(instance.restricted(cells), demands=tuple(demands[v] for v in cells)), top
    )
    board, load = Board(lower=top), load_of(part)
    shares = {raise_prices: 0.5, descend: 4 if load < 15 else 1}
    if not part.distances:
        shares |= {core_first: 1, grow_cores: 2} | ({periodic: 0.3} if load > 3 else {})

    def keep(plan: Channels) -> None:
        lowest = 0 if part.anchored else highest_of(plan) - span_of(plan)
        plan = [[a - lowest for a in own] for own in plan]
        if board.upper is None or highest_of(plan) < board.upper:
            board.plan, board.upper = plan, highest_of(plan)

    if (first := first_plan(part)) is not None:
        keep(first)
    searches = in_turn({body(part, board, rng): share for body, share in shares.items()})
    while patience > 0 and (board.upper is None or board.upper > top):
        match next(searches, Waiting()):
            case Found(plan):
                keep(plan)
            case Cores(cores):
                board.cores = cores
                yield Cores([{cells[i]: p for i, p in core.items()} for core in cores])
            case Proof():  # The demands do not fit, so only a near miss is to be had.
                patience = min(patience, 4 * TURN)
            case Spent(seconds):
                patience -= seconds + 1e-3
                yield Spent(seconds)
            case Waiting():
                break
    if board.plan is None:
        return None
    own = dict(zip(cells, board.plan, strict=True))
    return [own.get(v, ()) for v in range(len(demands))]


def _opened(instance: Instance, top: int) -> Instance:
    """The network with every channel above `top` allowed, and the aim of staying low."""
    bands = {id(band): band for band in instance.allowed.values()}
    whole = all(len(band) == top + 1 for band in bands.values())
    plain = replace(instance, objective="span", old_plan=None)
    if whole and not instance.presets:
        return replace(plain, allowed={})
    longer = {key: (*band, *range(top + 1, 2 * top + 2)) for key, band in bands.items()}
    allowed = {v: longer[id(band)] for v, band in instance.allowed.items()}
    return replace(plain, objective="highest", allowed=allowed)
