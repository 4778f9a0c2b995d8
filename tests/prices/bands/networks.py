"""Tiny crowded networks in bands with gaps, and their fillings by brute force."""

import random
from itertools import combinations

from capverify import Instance


def crowded(seed, objective=None):
    """Every cell has a demand, and every fifth network has presets but no band."""
    rng = random.Random(seed)
    names = [f"c{i}" for i in range(rng.randint(2, 4))]
    demands = dict.fromkeys(names, 1)
    for name in rng.choices(names, k=5 - len(names)):
        demands[name] += 1
    shared = [a for a in range(rng.choice([0, 0, 2]), 16) if rng.random() < 0.65]
    allowed = {name: [a for a in shared if rng.random() < 0.85] or shared for name in names}
    fixed = rng.sample(names, 1 if seed % 5 == 0 else rng.choice([0, 0, 1, 2]))
    return Instance.build(
        demands,
        {pair: rng.randint(1, 3) for pair in combinations(names, 2) if rng.random() < 0.85},
        cosite={name: rng.randint(1, 4) for name in names},
        allowed=allowed if seed % 5 else None,
        presets={name: [rng.choice(allowed[name])] for name in fixed},
        objective=objective or rng.choice(["span", "highest"]),
    )


def apart(instance, pairs):
    return all(abs(a - b) >= instance.separation(u, v) for (u, a), (v, b) in combinations(pairs, 2))


def free_pairs(instance, low, high):
    """The (cell, channel) pairs that are allowed and clear of every preset."""
    fixed = [(u, b) for u, own in instance.presets.items() for b in own]
    return [
        (v, a)
        for v in range(len(instance.cells))
        for a in range(low, high + 1)
        if a in instance.allowed.get(v, [a]) and all(apart(instance, [(v, a), p]) for p in fixed)
    ]


def fillings(instance, low, high):
    found = [[]]
    for pair in free_pairs(instance, low, high):
        found += [[*own, pair] for own in found if all(apart(instance, [p, pair]) for p in own)]
    return found


def can_serve(instance, low, high):
    """Whether some filling of the window gives each cell what its presets leave it wanting."""
    free, found = free_pairs(instance, low, high), [[]]
    for v, demand in enumerate(instance.demands):
        mine = [pair for pair in free if pair[0] == v]
        choices = list(combinations(mine, demand - len(instance.presets.get(v, ()))))
        found = [[*old, *new] for old in found for new in choices if apart(instance, [*old, *new])]
    return bool(found)
