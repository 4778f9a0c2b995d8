"""The finite set of channels to which the integer programs may keep."""

import math
from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from capverify.engines.errors import TooLarge, require_at_most
from capverify.model.instance import Instance
from capverify.model.intermodulation import free_transmitter

MAX_FREE_CHANNELS = 1_000_000


@dataclass(frozen=True)
class Band:
    """Each cell's increasing candidate channels, all of them multiples of `unit`."""

    unit: int
    candidates: tuple[Sequence[int], ...]


def common_unit(instance: Instance) -> int:
    """The greatest common divisor of every number that constrains a plan.

    Once the order of the channels and their stretches of allowed band are chosen, what is left are
    differences bounded by multiples of it. So some best plan uses only its multiples. Products
    of channels that are not listed can call for any number.
    """
    if free_transmitter(instance):
        return 1
    lists = {id(own): own for table in _listed(instance) for own in table.values()}
    return math.gcd(*_gaps(instance), *(math.gcd(*own) for own in lists.values())) or 1


def band_of(instance: Instance, bound: int | None) -> Band:
    """Candidates that hold a best plan, if any plan has an objective of at most `bound`.

    Cut a plan wherever a gap is wider than every separation and distance. A piece without a listed
    channel can slide towards another at no loss. So a transmitter without a list lies within a few
    such gaps of a listed channel, or of 0 if there is none. Sliding can spoil an intermodulation
    product, so there the bound alone limits the reach.
    """
    if not instance.goal.extent:
        bound = None
    unit = common_unit(instance)
    active = [v for v, demand in enumerate(instance.demands) if demand]
    free = sum(instance.demands[v] for v in active if v not in instance.allowed)
    reach = free * max(_gaps(instance), default=0)
    if free_transmitter(instance):
        reach = free_reach(bound)
    if bound is not None:
        reach = min(reach, bound // unit * unit)
    capped = bound is not None and (instance.objective == "highest" or not instance.anchored)

    def cut(channels: Sequence[int]) -> Sequence[int]:
        return channels[: bisect_right(channels, bound or 0)] if capped else channels

    anywhere: Sequence[int] = ()
    if free:
        lists = [table.get(v, ()) for table in _listed(instance) for v in active]
        anchors = set[int]().union(*{id(own): own for own in lists}.values()) or {0}
        if capped and free_transmitter(instance):
            anchors = {0}
        anywhere = cut(_around(cut(sorted(anchors)), reach, unit))
    return Band(
        unit,
        tuple(
            () if not demand else cut(instance.allowed[v]) if v in instance.allowed else anywhere
            for v, demand in enumerate(instance.demands)
        ),
    )


def free_reach(bound: int | None) -> int:
    """How far from the listed channels a `free_transmitter` may have to lie."""
    if bound is None:
        raise TooLarge("this model of intermodulation needs allowed channels for its cells.")
    return bound


def _listed(instance: Instance) -> tuple[Mapping[int, tuple[int, ...]], ...]:
    return instance.allowed, instance.presets, instance.old_plan or {}


def _gaps(instance: Instance) -> list[int]:
    demands = instance.demands
    return [
        *(cosite for cosite, demand in zip(instance.cosite, demands, strict=True) if demand > 1),
        *(gap for (u, v), gap in instance.separations.items() if demands[u] and demands[v]),
        *instance.distances.values(),
    ]


def _around(anchors: Sequence[int], reach: int, unit: int) -> list[int]:
    stretches, start = [], 0
    for anchor in anchors:
        stretches.append(range(max(start, anchor - reach), anchor + reach + 1, unit))
        start = anchor + reach + unit
    count = sum(map(len, stretches))
    require_at_most(count, MAX_FREE_CHANNELS, "the integer program", "candidate channels")
    return [channel for stretch in stretches for channel in stretch]
