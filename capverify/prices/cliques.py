"""Heavy cliques, found quickly: where the searches for a bound start."""

from capverify.model.instance import Instance

_SEEDS = 150
_LEVELS = 12
_LARGEST = 400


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
