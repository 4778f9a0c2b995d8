"""Seeded families of small random instances. `size` is the most channels that one demands."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import combinations, pairwise, product
from random import Random

from capverify.model.fields import Intermodulation, Objective, Pair, Product
from capverify.model.hexagonal import DIRECTIONS, squared_length
from capverify.model.instance import Instance
from capverify.model.objectives import OBJECTIVES

SMALLEST_SIZE = 3


def draw(family: str, seed: int, number: int, size: int = 7) -> Instance:
    """The same arguments always give the same instance, whatever else has been drawn."""
    name = f"{family}-{seed}-{number}"
    return replace(FAMILIES[family](Random(name), size), name=name)


def _demands(rng: Random, cells: int, size: int) -> tuple[int, ...]:
    """Uneven demands, now and then with a cell that needs nothing."""
    demands = [int(rng.random() > 0.08) for _ in range(cells)]
    weights = [rng.random() ** 2 + 0.01 for _ in range(cells)]
    for v in rng.choices(range(cells), weights, k=rng.randint(0, size - sum(demands))):
        demands[v] += 1
    return tuple(demands)


def _network(rng: Random, size: int, cosite: list[int], separations: dict[Pair, int]) -> Instance:
    cells = tuple(str(v + 1) for v in range(len(cosite)))
    return Instance(cells, _demands(rng, len(cells), size), tuple(cosite), separations)


def _uniform(rng: Random, size: int, cells: int, edges: Iterable[Pair]) -> Instance:
    """One inter-site separation, and one co-site separation that is no smaller."""
    intersite = rng.randint(1, 3)
    cosite = rng.randint(intersite, 3 * intersite + 1)
    return _network(rng, size, [cosite] * cells, {(min(e), max(e)): intersite for e in edges})


def _general(rng: Random, size: int) -> Instance:
    """Any graph and any separations, also above the co-site ones or with a common factor."""
    cells, density, unit = rng.randint(1, size), rng.uniform(0.3, 1), rng.choice([1, 1, 1, 5])
    pairs = [pair for pair in combinations(range(cells), 2) if rng.random() < density]
    cosite = [unit * rng.randint(1, 5) for _ in range(cells)]
    return _network(rng, size, cosite, {pair: unit * rng.randint(1, 4) for pair in pairs})


def _cliques(rng: Random, size: int) -> Instance:
    cells = rng.randint(2, size - 1)
    clique = _uniform(rng, size, cells, combinations(range(cells), 2))
    if rng.random() < 0.5:
        return clique
    return replace(clique, separations={pair: rng.randint(1, 4) for pair in clique.separations})


def _nested_cliques(rng: Random, size: int) -> Instance:
    """Co-site separation k; u for the pairs that touch the inner clique, and a for the others."""
    cells = rng.randint(2, size - 1)
    inner, a = rng.randint(1, cells - 1), rng.randint(1, 2)
    u = a + rng.randint(0, 2)
    k = u + rng.randint(0, 4)
    pairs = {(v, w): u if v < inner else a for v, w in combinations(range(cells), 2)}
    return _network(rng, size, [k] * cells, pairs)


def _bipartite(rng: Random, size: int) -> Instance:
    cells = rng.randint(2, size - 1)
    left = rng.randint(1, cells - 1)
    edges = [edge for edge in product(range(left), range(left, cells)) if rng.random() < 0.7]
    return _uniform(rng, size, cells, edges or [(0, left)])


def _odd_cycles(rng: Random, size: int) -> Instance:
    cells = rng.randrange(3, size + 1, 2)
    return _uniform(rng, size, cells, pairwise([*range(cells), 0]))


def _hexagon(rng: Random, size: int) -> Instance:
    """A connected piece of the triangular lattice."""
    cells, sites = rng.randint(2, size - 1), [(0, 0)]
    while len(sites) < cells:
        (x, y), (dx, dy) = rng.choice(sites), rng.choice(DIRECTIONS)
        if (x + dx, y + dy) not in sites:
            sites.append((x + dx, y + dy))
    edges = [
        (u, v)
        for u, v in combinations(range(cells), 2)
        if squared_length(sites[u][0] - sites[v][0], sites[u][1] - sites[v][1]) == 1
    ]
    return replace(_uniform(rng, size, cells, edges), positions=tuple(sites), geometry="hexagonal")


def _constrained(rng: Random, size: int) -> Instance:
    """Allowed channels, presets, exact distances and either objective. Some have no plan."""
    network = _general(rng, max(SMALLEST_SIZE, size - 1))
    unit = 5 if min(network.cosite) >= 5 else 1
    start = rng.choice([0, 0, 3, 20])
    band = [unit * channel for channel in range(start, start + 2 * size)]
    listed, preset = rng.choice([0, 0.5, 1]), rng.choice([0, 0.3])
    demands = list(enumerate(network.demands))
    allowed = {
        v: tuple(sorted(rng.sample(band, rng.randint(2, size + 2))))
        for v, _ in demands
        if rng.random() < listed
    }
    return replace(
        network,
        allowed=allowed,
        presets={
            v: tuple(sorted(rng.sample(allowed.get(v, band), rng.randint(1, min(demand, 2)))))
            for v, demand in demands
            if demand and rng.random() < preset
        },
        distances={
            pair: network.separation(*pair) + unit * rng.randint(0, 3)
            for pair in combinations([v for v, demand in demands if demand == 1], 2)
            if rng.random() < 0.25
        },
        objective="highest" if rng.random() < 0.5 else "span",
    )


def _banded(rng: Random, size: int) -> Instance:
    """Crowded cells in a band with a hole, blocked channels or presets, which often cost span."""
    network = rng.choice([_cliques, _nested_cliques, _general])(rng, size)
    room = rng.randint(2, 4) * size
    hole, blocked = rng.randrange(room), rng.choice([0, 0.2, 0.4])
    band = [a for a in range(room) if not 0 <= a - hole < 3 and rng.random() >= blocked] or [0]
    allowed = {
        v: tuple(a for a in band if rng.random() > 0.1) or (0,) for v in range(len(network.cells))
    }
    fixed = [v for v, demand in enumerate(network.demands) if demand and rng.random() < 0.15]
    return replace(
        network,
        allowed={} if fixed and rng.random() < 0.4 else allowed,
        presets={v: (rng.choice(allowed[v]),) for v in fixed},
        objective="highest" if rng.random() < 0.4 else "span",
    )


def _dense(rng: Random, size: int) -> Instance:
    """Few cells can share a channel, mostly as they lack an odd cycle's edges. Some have a band."""
    cells = rng.randint(min(size, 5), size)
    cycle = rng.randrange(min(cells, 5), cells + 1, 2)
    sharing = {(min(e), max(e)) for e in pairwise([*range(cycle), 0])}
    pairs = [e for e in combinations(range(cells), 2) if e not in sharing and rng.random() < 0.9]
    gaps = rng.choice([[1], [1], [1, 1, 1, 2]])
    network = _network(rng, size, rng.choices(gaps, k=cells), {e: rng.choice(gaps) for e in pairs})
    band = tuple(sorted(rng.sample(range(2 * size), rng.randint(2, 2 * size - 2))))
    return replace(
        network,
        allowed=dict.fromkeys(range(cells), band) if rng.random() < 0.5 else {},
        objective="highest" if rng.random() < 0.3 else "span",
    )


def _question(objective: Objective, rng: Random, size: int) -> Instance:
    """A tight band on a raster that the separations need not fit, with a count to minimise."""
    network = _constrained(rng, size)
    step = 5 if min(network.cosite) >= 5 else 1
    start = min((own[0] for own in network.allowed.values()), default=0)
    room = size * (2 if objective == "dropped" else 4)
    band = tuple(start + step * k for k in range(room) if rng.random() < 0.6)
    cells = range(len(network.cells))
    allowed = network.allowed
    if not allowed or rng.random() < 0.7:
        allowed = {
            v: tuple(sorted({*allowed.get(v, band), *band[::2], *network.presets.get(v, ())}))
            for v in cells
        }
    near = range(max(0, start - step), start + 2 * size * step, step)
    old = {
        v: tuple(sorted(rng.sample(near, rng.randint(0, network.demands[v] + 1)))) for v in cells
    }
    return replace(
        network,
        allowed=allowed,
        separations={
            pair: max(1, c - rng.randrange(step)) for pair, c in network.separations.items()
        },
        distances=network.distances if rng.random() < 0.4 else {},
        objective=objective,
        priorities={v: rng.choice([0, 2, 3, 10]) for v in cells if rng.random() < 0.4},
        old_plan={v: own for v, own in old.items() if own} if objective == "changes" else None,
    )


def _intermodulation(rng: Random, size: int) -> Instance:
    """One or two groups in a band, under any objective."""
    network = _question(rng.choice(list(OBJECTIVES)), rng, size)
    step = 5 if min(network.cosite) >= 5 else 1
    kinds: list[tuple[Product, ...]] = [("2a-b",), ("a+b-c",), ("2a-b", "a+b-c")]
    groups = tuple(
        Intermodulation(
            tuple(v for v in sorted(network.allowed) if rng.random() < 0.9),
            rng.choice(kinds),
            rng.choice([1, step, step + 1]),
        )
        for _ in range(rng.choice([1, 1, 2]))
    )
    return replace(network, intermodulation=groups)


ON_REQUEST = ("banded", "dense", "dropped", "changes", "distinct", "intermodulation")
"""Users' own functions meet these only by name, since most are about the span alone."""

FAMILIES: dict[str, Callable[[Random, int], Instance]] = {
    "general": _general,
    "cliques": _cliques,
    "nested-cliques": _nested_cliques,
    "bipartite": _bipartite,
    "odd-cycles": _odd_cycles,
    "hexagon": _hexagon,
    "constrained": _constrained,
    "banded": _banded,
    "dense": _dense,
    "dropped": partial(_question, "dropped"),
    "changes": partial(_question, "changes"),
    "distinct": partial(_question, "distinct"),
    "intermodulation": _intermodulation,
}
