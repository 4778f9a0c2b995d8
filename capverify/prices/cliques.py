"""Heavy cliques, found quickly: where the searches for a bound start."""

from collections.abc import Collection, Iterable, Sequence
from itertools import repeat
from typing import Any

from capverify.model.instance import Instance

_SEEDS = 150
_LEVELS = 12
_LARGEST = 400
_CROWDED = 2_000
_GREEDY_WORK = 100_000


def heavy_cliques(instance: Instance) -> list[tuple[int, ...]]:
    """Greedy cliques of each separation level around the busiest cells, most promising first."""
    demands, neighbours = instance.demands, instance.neighbours
    active = [v for v, demand in enumerate(demands) if demand]
    levels = sorted(set(instance.separations.values()))
    levels = levels[:: len(levels) // _LEVELS + 1]
    pressure = {
        v: demands[v] * instance.cosite[v] + sum(demands[u] * c for u, c in neighbours[v].items())
        for v in active
    }
    cliques: set[tuple[int, ...]] = set()
    if active:
        cliques.add((max(active, key=lambda v: (demands[v] - 1) * instance.cosite[v]),))
    for seed in sorted(active, key=lambda v: -pressure[v])[:_SEEDS]:
        for level in levels:
            cliques.add(tuple(sorted(_grow(instance, seed, level))))
    return sorted(cliques, key=lambda clique: (-_promise(instance, clique), clique))


def _grow(instance: Instance, seed: int, level: int) -> list[int]:
    """Add the candidate that keeps the most demand available, until none is left."""
    demands, neighbours = instance.demands, instance.neighbours
    clique = [seed]
    candidates = [v for v, c in neighbours[seed].items() if c >= level and demands[v]]
    candidates = sorted(candidates, key=lambda v: -demands[v])[:_LARGEST]
    while candidates:
        sample = candidates[:40]
        best = max(
            sample,
            key=lambda v: (
                2 * demands[v] + sum(demands[u] for u in sample if neighbours[v].get(u, 0) >= level)
            ),
        )
        clique.append(best)
        candidates = [v for v in candidates if neighbours[best].get(v, 0) >= level]
    return clique


def _promise(instance: Instance, clique: tuple[int, ...]) -> float:
    """Roughly the clique's span: each channel takes the mean of its two nearest separations."""
    chain = max((instance.demands[v] - 1) * instance.cosite[v] for v in clique)
    room = 0.0
    for v in clique:
        nearest = sorted(instance.separation(u, v) for u in clique if u != v)[:2] or [0]
        room += instance.demands[v] * sum(nearest) / len(nearest)
    return max(chain, room)


def rivals(instance: Instance) -> Sequence[Collection[int]]:
    """For each cell, those that it cannot share a channel with."""
    if not instance.distances:
        return instance.neighbours
    others = [set(own) for own in instance.neighbours]
    for (u, v), distance in instance.distances.items():
        if distance:
            others[u].add(v)
            others[v].add(u)
    return others


def crowded_cells(instance: Instance, cells: Iterable[int] | None = None) -> list[int]:
    """The cells most likely to lie in a heavy clique, the likeliest first."""
    demands, neighbours = instance.demands, instance.neighbours
    given = range(len(demands)) if cells is None else cells
    return sorted(given, key=lambda v: -demands[v] * (len(neighbours[v]) + 1))[:_CROWDED]


def tied_order(
    instance: Instance, cells: Sequence[int], first: Sequence[int], count: int
) -> list[int]:
    """`first`, then up to place `count` the cell most tied to those before it, then the rest."""
    demands, neighbours = instance.demands, instance.neighbours
    ties = dict.fromkeys(cells, 0.0)
    for v in cells:
        load = sum(c * demands[u] for u, c in neighbours[v].items() if u in ties)
        ties[v] = load / (load + 1)
    order: list[int] = []
    while ties and len(order) < max(count, len(first)):
        v = first[len(order)] if len(order) < len(first) else max(ties, key=ties.__getitem__)
        del ties[v]
        order.append(v)
        for u, separation in neighbours[v].items():
            if u in ties:
                ties[u] += separation * demands[v]
    return [*order, *ties]


def largest_clique(instance: Instance, cells: Iterable[int] | None = None) -> list[int]:
    """Cells of much demand in all, no two of which can share a channel. Needs no compiled code.

    From each of the most crowded cells it adds the most crowded candidate and, more carefully, the
    one that leaves the most others.
    """
    demands, others = instance.demands, rivals(instance)
    crowded = crowded_cells(instance, cells)
    bits = {v: 1 << i for i, v in enumerate(crowded)}
    masks = [sum(map(bits.get, others[v], repeat(0))) for v in crowded]
    weights = [demands[v] for v in crowded]
    typical = sum(weights) / max(1, len(weights)) / 2
    cliques, work = [], min(_GREEDY_WORK, 50 * len(crowded))
    for seed in range(len(crowded)):
        for careful in (False, True)[: 1 + (work > 0)]:
            clique, common = [seed], masks[seed]
            rest = [i for i in range(len(crowded) * careful) if common >> i & 1]
            work -= careful * len(crowded) // 8
            while common:
                work -= len(rest)
                scores = [weights[i] + typical * (masks[i] & common).bit_count() for i in rest]
                lowest = (common & -common).bit_length() - 1
                clique.append(rest[scores.index(max(scores))] if careful else lowest)
                common &= masks[clique[-1]]
                rest = [i for i in rest if common >> i & 1]
            cliques.append(clique)
        if work <= 0 and seed > _SEEDS:
            break
    best = max(cliques, key=lambda clique: sum(weights[i] for i in clique), default=[])
    return [crowded[i] for i in best]


def clique_proof(clique: Sequence[int]) -> dict[str, Any]:
    """The stable-set prices which say that each of a clique's channels is a different one."""
    return {"kind": "stable", "cells": sorted(clique), "prices": [1] * len(clique), "most": 1}
