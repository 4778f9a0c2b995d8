"""Small networks for the tests of the bounds."""

import random
from itertools import combinations

from capverify import Instance

P8_CLIQUE = [1, 2, 3, 7, 8, 9, 10, 15, 16, 17, 19, 20]
P1_STAR = [2, 3, 8, 9, 10, 16, 17]


def indices(instance, names):
    return [instance.index[str(name)] for name in names]


def network(demands, separations, cosite=1):
    """Cells are named by their indices; `cosite` is one number or one for each cell."""
    if not isinstance(cosite, int):
        cosite = {str(v): c for v, c in enumerate(cosite)}
    return Instance.build(
        {str(v): demand for v, demand in enumerate(demands)},
        {(str(u), str(v)): c for (u, v), c in separations.items()},
        cosite=cosite,
    )


def nested(parameters, inner, outer):
    k, u, a = parameters
    pairs = combinations(range(len(inner) + len(outer)), 2)
    return network([*inner, *outer], {p: u if p[0] < len(inner) else a for p in pairs}, k)


def random_network(seed, cells, channels, density=0.8, widest=6):
    """No triangle inequality, and co-site separations on both sides of the others."""
    rng = random.Random(seed)
    demands = [0] * cells
    for _ in range(channels):
        demands[rng.randrange(cells)] += 1
    pairs = [p for p in combinations(range(cells), 2) if rng.random() < density]
    separations = {pair: rng.randint(1, widest) for pair in pairs}
    return network(demands, separations, [rng.randint(1, 2 * widest) for _ in demands])


def random_nested(seed, cells=4, heaviest=2):
    rng = random.Random(seed)
    a = rng.randint(1, 3)
    u = a + rng.randint(0, 3)
    demands = [rng.randint(1, heaviest) for _ in range(rng.randint(1, cells))]
    inner = rng.randint(0, len(demands))
    return (u + rng.randint(0, 7), u, a), demands[:inner], demands[inner:]
