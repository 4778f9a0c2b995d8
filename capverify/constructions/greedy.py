"""Sequential greedy assignment, the baseline. It promises nothing about the span."""

import heapq
from collections.abc import Callable, Iterable

from capverify.constructions.construction import Band, Construction, NoPlanFound, NotApplicable
from capverify.constructions.first_fit import FirstFit
from capverify.constructions.network import require_unconstrained
from capverify.constructions.product_fit import product_fit
from capverify.model.instance import Instance
from capverify.model.objectives import value_of
from capverify.model.plan import violations


def loads(instance: Instance) -> list[int]:
    """Each cell's generalised degree: the separations from one of its channels to all others."""
    demands = instance.demands
    return [
        (demands[v] - 1) * instance.cosite[v] + sum(demands[u] * c for u, c in around.items())
        for v, around in enumerate(instance.neighbours)
    ]


def given_order(instance: Instance) -> Band:
    return _in_order(instance, range(len(instance.cells)))


def largest_first(instance: Instance) -> Band:
    load = loads(instance)
    return _in_order(instance, sorted(range(len(load)), key=lambda v: -load[v]))


def smallest_last(instance: Instance) -> Band:
    """Remove the cell of least load again and again, and serve the cells in reverse."""
    load = loads(instance)
    heap = sorted((own, v) for v, own in enumerate(load))
    removed: dict[int, None] = {}
    while heap:
        v = heapq.heappop(heap)[1]
        if v not in removed:
            removed[v] = None
            for u, separation in instance.neighbours[v].items():
                if u not in removed:
                    load[u] -= instance.demands[v] * separation
                    heapq.heappush(heap, (load[u], u))
    return _in_order(instance, reversed(removed))


def saturation(instance: Instance) -> Band:
    """DSATUR: serve next the cell that has the most distinct channels beside it."""
    load, plan = loads(instance), FirstFit(instance)
    beside = {v: set[int]() for v in range(len(load))}
    heap = sorted((0, -own, v) for v, own in enumerate(load))
    while heap:
        chosen = heapq.heappop(heap)[2]
        for v in plan.serve(chosen) if chosen in beside else ():
            del beside[v]
            for u in instance.neighbours[v]:
                if u in beside and not beside[u].issuperset(plan.channels[v]):
                    beside[u].update(plan.channels[v])
                    heapq.heappush(heap, (-len(beside[u]), -load[u], u))
    return _finished(plan)


def sweep(instance: Instance) -> Band:
    """Go up the band, and give each channel to the cells with the most band still to cover."""
    require_unconstrained(instance)
    left, cosite = list(instance.demands), instance.cosite
    band: Band = [[] for _ in left]
    earliest, load = [0] * len(left), loads(instance)

    def entry(v: int) -> tuple[int, int, int, int]:
        return earliest[v], -left[v] * cosite[v], -load[v], v

    heap = sorted(entry(v) for v, demand in enumerate(left) if demand)
    while heap:
        channel, *_, v = heap[0]
        if channel == earliest[v]:
            band[v].append(channel)
            left[v] -= 1
            earliest[v] = channel + cosite[v]
            for u, separation in instance.neighbours[v].items():
                load[u] -= separation
                earliest[u] = max(earliest[u], channel + separation)
        if left[v]:
            heapq.heapreplace(heap, entry(v))
        else:
            heapq.heappop(heap)
    return band


ORDERINGS: dict[str, Callable[[Instance], Band]] = {
    "largest-first": largest_first,
    "smallest-last": smallest_last,
    "saturation": saturation,
    "given": given_order,
    "sweep": sweep,
}


def best_ordering(instance: Instance) -> Construction:
    """The best plan of all the orderings."""
    if instance.intermodulation:
        if (plan := product_fit(instance)) is None:
            raise NoPlanFound("first fit found no channels that are clear of intermodulation")
        return Construction(plan, note="first fit around the intermodulation products")
    plans, refusals = {}, []
    for name, ordering in ORDERINGS.items():
        try:
            plans[name] = ordering(instance)
        except NotApplicable as refusal:
            refusals.append(refusal)
    if not plans:
        raise refusals[0]
    best = min(plans, key=lambda name: value_of(instance, plans[name]))
    return Construction(plans[best], note=f"best ordering: {best}")


def _in_order(instance: Instance, order: Iterable[int]) -> Band:
    plan = FirstFit(instance)
    for v in order:
        plan.serve(v)
    return _finished(plan)


def _finished(plan: FirstFit) -> Band:
    """The plan, unless the preset channels break a rule by themselves."""
    instance = plan.instance
    if instance.intermodulation:
        raise NotApplicable("the orderings do not honour intermodulation")
    if instance.presets:
        presets = [instance.presets.get(v, ()) for v in range(len(instance.cells))]
        for violation in violations(instance, presets):
            if violation.kind != "count":
                raise NoPlanFound(f"the preset channels break a rule: {violation}")
    return plan.channels
