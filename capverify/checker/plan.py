"""The upper bound: a plan that keeps every rule."""

from bisect import bisect_right
from itertools import pairwise
from typing import Any

from capverify.checker.fields import MAX_CHANNEL, Rejected, Unreadable, at_most, integers
from capverify.checker.network import Network

MAX_COMPARISONS = 100_000_000


def check_plan(network: Network, content: Any) -> tuple[int, int]:
    """Return the span and the highest channel of a valid plan."""
    if type(content) is not dict:
        raise Unreadable("plan: expected an object")
    names = network.names
    if content.keys() != set(names):
        raise Rejected("the plan's cells are not the instance's")
    plan = [sorted(integers(content[n], f"plan[{n!r}]", -MAX_CHANNEL, MAX_CHANNEL)) for n in names]
    bands = [set(band) for band in network.bands]
    anchored = network.anchored
    for v, own in enumerate(plan):
        cell = f"in the plan, cell {names[v]!r}"
        if len(own) != network.demands[v]:
            raise Rejected(f"{cell} has {len(own)} channels and demands {network.demands[v]}")
        if any(b - a < network.cosite[v] for a, b in pairwise(own)):
            raise Rejected(f"{cell} breaks its co-site separation")
        if anchored and own and own[0] < 0:
            raise Rejected(f"{cell} has a negative channel")
        if v in network.band and not bands[network.band[v]].issuperset(own):
            raise Rejected(f"{cell} has a channel that is not allowed")
        if not set(own).issuperset(network.presets.get(v, ())):
            raise Rejected(f"{cell} lacks a preset channel")
    work = sum(min(len(plan[u]), len(plan[v])) for u, v in network.separations)
    at_most(work, MAX_COMPARISONS, "comparisons to check the plan")
    for (u, v), needed in network.separations.items():
        few, many = sorted((plan[u], plan[v]), key=len)
        for a in few:
            i = bisect_right(many, a - needed)
            if i < len(many) and many[i] < a + needed:
                raise Rejected(
                    f"in the plan, cells {names[u]!r} and {names[v]!r} use channels {a} and "
                    f"{many[i]}, which must be {needed} apart"
                )
    for (u, v), needed in network.distances.items():
        if abs(plan[u][0] - plan[v][0]) != needed:
            raise Rejected(f"in the plan, {names[u]!r} and {names[v]!r} are not {needed} apart")
    highest = max((own[-1] for own in plan if own), default=0)
    return highest - min((own[0] for own in plan if own), default=0), highest
