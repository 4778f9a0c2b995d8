"""Tiny networks with every kind of rule, and all their plans. Shares no code with the product."""

import random
from dataclasses import replace
from itertools import combinations, permutations, product

from capverify import Instance

OBJECTIVES = ("span", "highest", "dropped", "changes", "distinct")


def random_question(seed, objective=None, banded=None):
    """Up to five channels to place, on a raster that the separations need not fit."""
    rng = random.Random(seed)
    objective = objective or rng.choice(OBJECTIVES)
    banded = rng.random() < 0.8 if banded is None else banded
    names = [f"c{i}" for i in range(rng.randint(1, 4))]
    demands = {name: rng.choice([0, 1, 1, 1, 1, 2, 2]) for name in names}
    while sum(demands.values()) > (5 if banded else 3):
        demands[max(demands, key=demands.get)] -= 1
    step, offset = rng.choice([(1, 0), (1, 2), (2, 1), (3, 0)]) if banded else (1, 0)
    raster = [offset + step * k for k in range(9 if banded else 5)]
    alike, gap = rng.random() < 0.3, rng.randint(1, 2 * step)
    shared = rng.sample(raster, rng.randint(2, len(raster) - 1))

    def some_gap():
        return gap if alike else rng.randint(1, (3 if banded else 2) * step)

    allowed = {
        name: shared if alike or rng.random() < 0.5 else rng.sample(raster, rng.randint(1, 5))
        for name in names
        if banded or rng.random() < 0.3 or (objective == "dropped" and name == "c0")
    }
    singles = [name for name in names if demands[name] == 1]
    groups = [
        {
            "cells": [name for name in names if rng.random() < 0.9 and (name in allowed)],
            "products": rng.choice([["2a-b"], ["a+b-c"], ["2a-b", "a+b-c"]]),
            "spacing": rng.choice([1, 1, 2, step + 1]),
        }
        for _ in range(rng.choice([0, 0, 1, 1, 2]))
    ]
    instance = Instance.build(
        demands,
        {pair: some_gap() for pair in combinations(names, 2) if alike or rng.random() < 0.75},
        cosite={name: some_gap() for name in names},
        name=f"question-{seed}",
        allowed=allowed,
        presets={
            name: [rng.choice(allowed.get(name, raster))]
            for name in names
            if demands[name] and rng.random() < 0.12
        },
        distances={
            pair: step * rng.randint(0, 2)
            for pair in combinations(singles, 2)
            if rng.random() < 0.1
        },
        priorities={name: rng.choice([0, 1, 1, 2, 5]) for name in names if rng.random() < 0.5},
        intermodulation=groups,
        objective=objective,
    )
    if objective != "changes":
        return instance
    old = {
        v: tuple(sorted(rng.sample([*raster, raster[-1] + 1], rng.choice([0, 1, 1, 2, 3]))))
        for v in range(len(names))
    }
    return replace(instance, old_plan={v: own for v, own in old.items() if own})


def keeps_rules(instance, plan):
    """Whether the plan's cells, which may be only the first few, break no rule."""
    sent = [(v, a) for v, own in enumerate(plan) for a in own]
    for v, own in enumerate(plan):
        if len(own) > instance.demands[v] or not set(instance.presets.get(v, ())) <= set(own):
            return False
        if len(own) < instance.demands[v] and instance.objective != "dropped":
            return False
        if not set(own) <= set(instance.allowed.get(v, own)):
            return False
    for (u, a), (v, b) in combinations(sent, 2):
        if abs(a - b) < (instance.cosite[u] if u == v else instance.separations.get((u, v), 0)):
            return False
        if instance.distances.get((u, v), abs(a - b)) != abs(a - b):
            return False
    for group in instance.intermodulation:
        at = [a for v, a in sent if v in group.cells]
        gaps = []
        if "2a-b" in group.products:
            gaps += [2 * a - b - victim for a, b, victim in permutations(at, 3)]
        if "a+b-c" in group.products:
            gaps += [a + b - c - victim for a, b, c, victim in permutations(at, 4)]
        if any(abs(gap) < group.spacing for gap in gaps):
            return False
    return True


def score(instance, plan):
    used = {a for own in plan for a in own}
    cells = range(len(plan))
    if instance.objective == "dropped":
        return sum(
            instance.priorities.get(v, 1) * (instance.demands[v] - len(plan[v])) for v in cells
        )
    if instance.objective == "changes":
        return sum(a not in plan[v] for v, own in (instance.old_plan or {}).items() for a in own)
    if instance.objective == "distinct":
        return len(used)
    return max(used, default=0) - (min(used, default=0) if instance.objective == "span" else 0)


def plans(instance):
    """Every plan. A cell with no band may go well past all listed channels."""
    lists = [
        *instance.allowed.values(),
        *instance.presets.values(),
        *(instance.old_plan or {}).values(),
    ]
    gaps = [*instance.cosite, *instance.separations.values(), *instance.distances.values()]
    top = max((a for own in lists for a in own), default=0) + sum(instance.demands) * max(gaps) + 1
    partial = [()]
    for v, demand in enumerate(instance.demands):
        sizes = range(demand + 1) if instance.objective == "dropped" else [demand]
        band = instance.allowed.get(v, range(top + 1))
        choices = [own for size in sizes for own in combinations(band, size)]
        longer = ((*plan, own) for plan, own in product(partial, choices))
        partial = [plan for plan in longer if keeps_rules(instance, plan)]
    return partial


def least(instance):
    """The optimum, or None if there is no plan."""
    return min((score(instance, plan) for plan in plans(instance)), default=None)
