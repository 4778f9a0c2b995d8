"""The upper bound: a plan that keeps every rule."""

from bisect import bisect_right
from itertools import combinations, pairwise
from typing import Any, NamedTuple

from capverify.checker.fields import MAX_CHANNEL, Rejected, Unreadable, at_most, integers
from capverify.checker.network import Group, Network

MAX_COMPARISONS = 100_000_000


class Measures(NamedTuple):
    span: int
    highest: int
    value: int


def check_plan(network: Network, content: Any) -> Measures:
    """Return the measures of a valid plan."""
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
        missing = network.demands[v] - len(own)
        if missing < 0 or (missing and network.objective != "dropped"):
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
        if plan[u] and plan[v] and abs(plan[u][0] - plan[v][0]) != needed:
            raise Rejected(f"in the plan, {names[u]!r} and {names[v]!r} are not {needed} apart")
    work = 0
    for group in network.groups:
        work = _check_products(group, sorted(a for v in group.cells for a in plan[v]), work)
    return measures(network, plan)


def measures(network: Network, plan: list[list[int]]) -> Measures:
    used = set().union(*plan)
    highest = max(used, default=0)
    span = highest - min(used, default=0)
    cells = list(zip(network.weights, network.demands, plan, strict=True))
    values = {
        "span": span,
        "highest": highest,
        "dropped": sum(weight * (demand - len(own)) for weight, demand, own in cells),
        "changes": sum(
            network.weights[v] * len({*old} - {*plan[v]}) for v, old in network.old.items()
        ),
        "distinct": len(used),
    }
    return Measures(span, highest, values[network.objective])


def _check_products(group: Group, at: list[int], work: int) -> int:
    """Compare sums of two transmitters: a + b - c is near d just if a + b is near c + d.

    Return `work` plus the comparisons made.
    """
    singles = [(2 * channel, a, a) for a, channel in enumerate(at)]
    doubles = sorted((at[a] + at[b], a, b) for a, b in combinations(range(len(at)), 2))
    sums = [total for total, _, _ in doubles]
    for product in group.products:
        for total, a, b in singles if product == "2a-b" else doubles:
            first = bisect_right(sums, total - group.spacing)
            near = doubles[first : bisect_right(sums, total + group.spacing - 1)]
            work += len(near)
            at_most(work, MAX_COMPARISONS, "comparisons to check intermodulation")
            for _, c, d in near:
                if a != c != b and a != d != b:
                    raise Rejected(
                        f"in the plan, the product {at[a]} + {at[b]} - {at[c]} is less than "
                        f"{group.spacing} from channel {at[d]}"
                    )
    return work
