"""Third-order intermodulation products that land too near a transmitter."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import combinations, permutations

from capverify.model.fields import Fields, Intermodulation
from capverify.model.objectives import Channels

Transmitter = tuple[int, int]
"""A channel and its cell."""


def hits(group: Intermodulation, channels: Channels) -> Iterator[tuple[Transmitter, ...]]:
    """Each (a, b, victim) where 2a - b is too near the victim, and likewise (a, b, c, victim)."""
    sent = sorted((channel, v) for v in group.cells for channel in channels[v])
    at = [channel for channel, _ in sent]

    def near(values: list[int], centre: int) -> range:
        return range(*(bisect_left(values, centre + d) for d in (1 - group.spacing, group.spacing)))

    if "2a-b" in group.products:
        for a, b in permutations(range(len(at)), 2):
            for victim in near(at, 2 * at[a] - at[b]):
                if victim not in (a, b):
                    yield sent[a], sent[b], sent[victim]
    if "a+b-c" in group.products:
        # a + b - c is as far from the victim as a + b is from c + victim.
        pairs = sorted(combinations(range(len(at)), 2), key=lambda pair: at[pair[0]] + at[pair[1]])
        sums = [at[a] + at[b] for a, b in pairs]
        for (a, b), total in zip(pairs, sums, strict=True):
            for other in near(sums, total):
                c, d = pairs[other]
                if a != c != b and a != d != b:
                    yield sent[a], sent[b], sent[c], sent[d]
                    yield sent[a], sent[b], sent[d], sent[c]


def free_transmitter(instance: Fields) -> bool:
    """Whether a group has a cell with no band, so that a clean plan may need any room at all."""
    return any(
        instance.demands[v] > len(instance.presets.get(v, ())) and v not in instance.allowed
        for group in instance.intermodulation
        for v in group.cells
    )
