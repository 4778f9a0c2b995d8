"""A first plan, without compiled code and in time that does not depend on the band's width."""

import heapq
from bisect import bisect_left

from capverify.constructions.product_fit import product_fit
from capverify.model.instance import Instance
from capverify.model.objectives import Channels
from capverify.model.plan import is_valid


def first_plan(instance: Instance) -> Channels | None:
    """Sweep up the band, serving the most pressed of the cells that are free to transmit.

    With optional constraints the sweep can fail, which proves nothing.
    """
    if instance.intermodulation:
        return product_fit(instance)
    demands, neighbours = instance.demands, instance.neighbours
    plan = [list(instance.presets.get(v, ())) for v in range(len(demands))]
    ready = [0] * len(demands)
    crowd = [sum(demands[u] * c for u, c in others.items()) for others in neighbours]

    def urgency(v: int) -> float:
        return -(demands[v] - len(plan[v])) * (instance.cosite[v] + crowd[v] / demands[v] / 2)

    queue = [(0, urgency(v), v) for v, own in enumerate(plan) if len(own) < demands[v]]
    heapq.heapify(queue)
    while queue:
        channel, rank, v = queue[0]
        usable = _usable(instance, v, ready[v]) if instance.constrained else ready[v]
        if usable is None:
            return None
        if usable > channel:
            ready[v] = usable
            heapq.heapreplace(queue, (usable, rank, v))
            continue
        plan[v].append(channel)
        ready[v] = channel + instance.cosite[v]
        for u, separation in neighbours[v].items():
            if ready[u] < channel + separation:
                ready[u] = channel + separation
        if len(plan[v]) < demands[v]:
            heapq.heapreplace(queue, (ready[v], urgency(v), v))
        else:
            heapq.heappop(queue)
    return plan if not instance.constrained or is_valid(instance, plan) else None


def _usable(instance: Instance, v: int, channel: int) -> int | None:
    """The first channel from this one up that is allowed and clear of every preset."""
    band = instance.allowed.get(v)
    while True:
        if band is not None:
            i = bisect_left(band, channel)
            if i == len(band):
                return None
            channel = band[i]
        clear = channel
        for u in (v, *instance.neighbours[v]) if instance.presets else ():
            gap = instance.separation(u, v)
            for preset in instance.presets.get(u, ()):
                if abs(preset - clear) < gap:
                    clear = preset + gap
        if clear == channel:
            return channel
        channel = clear
