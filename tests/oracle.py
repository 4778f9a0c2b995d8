"""Brute force and random instances for tests. The brute force shares no code with the product."""

import random
from itertools import combinations

from capverify import Instance


def random_instance(seed, constraints=False):
    """A tiny network, with zero demands, missing pairs and separations above the co-site one."""
    rng = random.Random(seed)
    names = [f"c{i}" for i in range(rng.randint(1, 5))]
    demands = {name: rng.choice([0, 1, 1, 1, 2, 2, 3]) for name in names}
    while sum(demands.values()) > (5 if constraints else 7):
        demands[max(demands, key=demands.get)] -= 1
    unit, density = rng.choice([1, 1, 1, 2]), rng.choice([0.4, 0.7, 1])
    pairs = {p: unit * rng.randint(1, 4) for p in combinations(names, 2) if rng.random() < density}
    extra = {}
    if constraints:
        band = range(0, 12 * unit, rng.choice([1, unit]))
        singles = [name for name in names if demands[name] == 1]
        share = rng.choice([0, 0.5, 1])
        extra = {
            "allowed": {
                n: rng.sample(band, rng.randint(2, 9)) for n in names if rng.random() < share
            },
            "presets": {n: [rng.choice(band)] for n in names if demands[n] and rng.random() < 0.15},
            "distances": {
                p: unit * rng.randint(0, 5) for p in combinations(singles, 2) if rng.random() < 0.3
            },
            "objective": rng.choice(["span", "highest"]),
        }
    cosite = {name: unit * rng.randint(1, 3) for name in names}
    return Instance.build(demands, pairs, cosite=cosite, name=f"random-{seed}", **extra)


def optimum(instance):
    """The best value of the objective over all plans, or None if there is no plan."""
    owners = [v for v, demand in enumerate(instance.demands) for _ in range(demand)]
    if not owners:
        return 0
    if not instance.constrained:
        return _best_order(instance, owners)
    lists = [*instance.allowed.values(), *instance.presets.values()]
    gaps = [*instance.cosite, *instance.separations.values(), *instance.distances.values()]
    top = max((c for own in lists for c in own), default=0) + len(owners) * max(gaps)
    owners.sort(key=lambda v: (v not in instance.presets, v not in instance.allowed, v))
    best = None

    def extend(chosen):
        nonlocal best
        if chosen:
            value = max(chosen) - (min(chosen) if instance.objective == "span" else 0)
            if best is not None and value >= best:
                return
            if len(chosen) == len(owners):
                best = value
                return
        v = owners[len(chosen)]
        for a in instance.allowed.get(v, range(top + 1)):
            if _fits(instance, v, a, list(zip(owners, chosen, strict=False))):
                extend([*chosen, a])

    extend([])
    return best


def _fits(instance, v, a, placed):
    own = [b for u, b in placed if u == v] + [a]
    missing = set(instance.presets.get(v, ())) - set(own)
    return (
        a == max(own)
        and len(missing) <= instance.demands[v] - len(own)
        and all(
            abs(a - b) >= instance.separation(u, v)
            and instance.distances.get((min(u, v), max(u, v)), abs(a - b)) == abs(a - b)
            for u, b in placed
        )
    )


def _best_order(instance, left, placed=()):
    """Try every order of the channels, each as low as its predecessors allow."""
    if not left:
        return placed[-1][1]
    spans = []
    for v in set(left):
        rest = list(left)
        rest.remove(v)
        channel = max((a + instance.separation(u, v) for u, a in placed), default=0)
        spans.append(_best_order(instance, rest, (*placed, (v, channel))))
    return min(spans)
