"""Exhaustive search on tiny instances, with no solver and no code in common with the models."""

import math
from functools import cache

from capverify.constructions.first_plan import first_plan
from capverify.engines.band import free_reach
from capverify.engines.errors import require_at_most
from capverify.engines.outcome import Outcome
from capverify.model.instance import Instance
from capverify.model.intermodulation import free_transmitter, hits
from capverify.model.objectives import Channels, value_of
from capverify.runtime.clock import Clock

MAX_DEMAND = 12
MAX_BAND = 100_000


def solve_brute(instance: Instance, *, time_limit: float | None = None) -> Outcome:
    """Try every plan that could be the best."""
    require_at_most(sum(instance.demands), MAX_DEMAND, "brute force", "channels")
    search = _best_numbers if instance.constrained and any(instance.demands) else _best_order
    if instance.intermodulation or not instance.goal.extent:
        search = _best_of_all
    try:
        return Outcome(search(instance, Clock(time_limit)), settled=True)
    except TimeoutError:
        return Outcome(None, settled=False)


def _best_order(instance: Instance, clock: Clock) -> Channels:
    """Try every order of the channels, each as low as the earlier ones allow."""
    cells = [v for v, demand in enumerate(instance.demands) if demand]

    @cache
    def finish(needs: tuple[int, ...], waits: tuple[int, ...]) -> tuple[int, tuple[int, ...]]:
        """The least further width, and the order that attains it."""
        clock.check()
        options = []
        for i, v in enumerate(cells):
            if needs[i]:
                rest = (*needs[:i], needs[i] - 1, *needs[i + 1 :])
                later = tuple(
                    max(wait - waits[i], instance.separation(v, u)) if need else 0
                    for u, need, wait in zip(cells, rest, waits, strict=True)
                )
                width, order = finish(rest, later)
                options.append((waits[i] + width, (v, *order)))
        return min(options, default=(0, ()))

    _, order = finish(tuple(instance.demands[v] for v in cells), (0,) * len(cells))
    plan: list[list[int]] = [[] for _ in instance.cells]
    for v in order:
        floors = (a + instance.separation(u, v) for u in cells for a in plan[u])
        plan[v].append(max(floors, default=0))
    return plan


def _best_numbers(instance: Instance, clock: Clock) -> Channels | None:
    """Try every channel number for every transmitter. Sets of channels are bit masks."""
    owners, domains = _domains(instance)
    by_span = instance.anchored and instance.objective == "span"
    best: dict[int, int] | None = None
    best_value = math.inf

    def extend(chosen: dict[int, int], open_: dict[int, int]) -> None:
        nonlocal best, best_value
        clock.check()
        if not open_:
            best, best_value = chosen, score(chosen)
            return
        t = min(open_, key=lambda s: open_[s].bit_count())
        choices = open_[t]
        while choices:
            channel = (choices & -choices).bit_length() - 1
            choices &= choices - 1
            longer = {**chosen, t: channel}
            if score(longer) < best_value:
                useful = -1 if best is None else improving(longer)
                rest = {
                    s: domain & useful & _compatible(instance, owners[t], channel, owners[s])
                    for s, domain in open_.items()
                    if s != t
                }
                extend(longer, rest)

    def score(chosen: dict[int, int]) -> int:
        return max(chosen.values()) - (min(chosen.values()) if by_span else 0)

    def improving(chosen: dict[int, int]) -> int:
        width = int(best_value) - 1
        if by_span:
            return _between(max(chosen.values()) - width, min(chosen.values()) + width)
        return _between(0, width)

    extend({}, dict(enumerate(domains)))
    if best is None:
        return None
    return [
        sorted(channel for t, channel in best.items() if owners[t] == v)
        for v in range(len(instance.cells))
    ]


def _best_of_all(instance: Instance, clock: Clock) -> Channels | None:
    """Extend a plan one transmitter at a time, for as long as it could still become the best."""
    best = first_plan(instance) if free_transmitter(instance) else None
    room = None
    if free_transmitter(instance):
        room = free_reach(value_of(instance, best) if best and instance.goal.extent else None)
    owners, domains = _domains(instance, room)
    required = [
        k < len(instance.presets.get(v, ()))
        for v in dict.fromkeys(owners)
        for k in range(instance.demands[v])
    ]
    plan: list[list[int]] = [[] for _ in instance.cells]
    best_value = math.inf if best is None else value_of(instance, best)
    old = instance.old_plan or {}

    def so_far(t: int) -> int:
        """The objective if the transmitters from t on cost nothing."""
        if instance.objective == "dropped":
            return value_of(instance, plan) - sum(instance.priorities.get(v, 1) for v in owners[t:])
        if instance.objective == "changes":
            missing = ((v, len(set(own).difference(plan[v]))) for v, own in old.items())
            return sum(max(0, count - owners[t:].count(v)) for v, count in missing)
        return value_of(instance, plan)

    def extend(t: int, open_: list[int]) -> None:
        nonlocal best, best_value
        clock.check()
        if so_far(t) >= best_value:
            return
        if t == len(owners):
            best, best_value = [sorted(own) for own in plan], so_far(t)
            return
        v, choices = owners[t], open_[t]
        while choices:
            channel = (choices & -choices).bit_length() - 1
            choices &= choices - 1
            plan[v].append(channel)
            if not any(next(hits(group, plan), None) for group in instance.intermodulation):
                rest = [
                    d & _compatible(instance, v, channel, u)
                    for u, d in zip(owners, open_, strict=True)
                ]
                for later in range(t + 1, len(owners)):
                    if owners[later] == v and not required[t]:
                        rest[later] &= -1 << channel
                extend(t + 1, rest)
            plan[v].pop()
        if instance.goal.partial and not required[t]:
            extend(t + 1, open_)

    extend(0, domains)
    return best


def _domains(instance: Instance, room: int | None = None) -> tuple[list[int], list[int]]:
    """Each transmitter's cell and possible channels.

    Above the listed channels, a gap wider than every separation and distance can be narrowed,
    unless that changes a product. Then `room` is a span that is enough.
    """
    lists = [
        *instance.allowed.values(),
        *instance.presets.values(),
        *(instance.old_plan or {}).values(),
    ]
    gaps = [*instance.cosite, *instance.separations.values(), *instance.distances.values()]
    top = max((own[-1] for own in lists if own), default=0)
    if any(demand and v not in instance.allowed for v, demand in enumerate(instance.demands)):
        top += sum(instance.demands) * max(gaps) if room is None else room
    require_at_most(top + 1, MAX_BAND, "brute force", "channel numbers")
    owners, domains = [], []
    for v, demand in enumerate(instance.demands):
        band = _between(0, top)
        if v in instance.allowed:
            band = sum(1 << channel for channel in instance.allowed[v])
        presets = instance.presets.get(v, ())
        owners += [v] * demand
        domains += [band & 1 << channel for channel in presets] + [band] * (demand - len(presets))
    return owners, domains


def _compatible(instance: Instance, v: int, channel: int, u: int) -> int:
    """The channels left to cell u once cell v has this one."""
    separation = instance.separation(u, v)
    mask = ~_between(channel - separation + 1, channel + separation - 1)
    distance = instance.distances.get((min(u, v), max(u, v)))
    if distance is not None:
        mask &= 1 << channel + distance | _between(channel - distance, channel - distance)
    return mask


def _between(low: int, high: int) -> int:
    low = max(low, 0)
    return (1 << high + 1) - (1 << low) if low <= high else 0
