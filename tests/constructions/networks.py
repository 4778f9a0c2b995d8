"""Networks for the tests, and judges that share no code with the algorithms."""

import random
from fractions import Fraction
from itertools import combinations, pairwise

from capverify import Instance


def graph(weights, edges, c0, c1, **options):
    names = [str(v) for v in range(len(weights))]
    separations = {(names[u], names[v]): c1 for u, v in edges}
    return Instance.build(dict(zip(names, weights, strict=True)), separations, cosite=c0, **options)


def cycle(weights, c0, c1):
    n = len(weights)
    return graph(weights, [(v, (v + 1) % n) for v in range(n)], c0, c1)


def lattice_edges(points):
    index = {point: v for v, point in enumerate(points)}
    steps = ((1, 0), (0, 1), (1, -1))
    pairs = ((v, index.get((x + a, y + b))) for (x, y), v in index.items() for a, b in steps)
    return [pair for pair in pairs if pair[1] is not None]


def hexagons(weights, c0, c1, without=()):
    """The hexagon graph on the axial points that `weights` maps to demands."""
    points = list(weights)
    edges = [(u, v) for u, v in lattice_edges(points) if {points[u], points[v]} not in without]
    positions = {str(v): point for v, point in enumerate(points)}
    return graph(list(weights.values()), edges, c0, c1, positions=positions, geometry="hexagonal")


def patch(seed, side, kept):
    rng = random.Random(seed)
    points = [(x, y) for x in range(side) for y in range(side) if rng.random() < kept]
    rng.shuffle(points)
    return points


def heavy_hexagons(seed, total, side=6):
    """Demands that fill most cliques up to `total`, with many cells above a third of it."""
    rng = random.Random(seed)
    points = patch(seed, side, rng.choice([0.6, 0.8, 1]))
    near = [set() for _ in points]
    for u, v in lattice_edges(points):
        near[u].add(v)
        near[v].add(u)
    weights = [0] * len(points)
    top = rng.choice([0.36, 0.45, 0.5, 0.66, 1])
    for ceiling in (top, top):
        for v, around in enumerate(near):
            cliques = [(u,) for u in around] + [(u, t) for u in around for t in near[u] & around]
            room = total - max((sum(weights[u] for u in c) for c in cliques), default=0)
            weights[v] = max(weights[v], min(room, round(total * rng.uniform(0.3, ceiling))))
    return dict(zip(points, weights, strict=True))


def span_if_valid(instance, channels):
    """The span, or None if the plan is not one of whole channels that meets every separation."""
    if [len(own) for own in channels] != list(instance.demands):
        return None
    used = [c for own in channels for c in own]
    pairs = {**instance.separations, **{(v, v): c for v, c in enumerate(instance.cosite)}}
    for (u, v), needed in pairs.items():
        merged = sorted((c, x) for x in {u, v} for c in channels[x])
        if any(b - a < needed for (a, x), (b, y) in pairwise(merged) if x != y or u == v):
            return None
    if any(c != int(c) for c in used):
        return None
    return max(used, default=0) - min(used, default=0)


def theorem_2_1(instance, c0, c1, is_cycle=False):
    """The best of the five lower bounds, straight from their statement."""
    w, near = instance.demands, instance.neighbours
    cliques = [(v,) for v in range(len(w))] + list(instance.separations)
    cliques += [
        (v, *p) for v in range(len(w)) for p in combinations(near[v], 2) if p[0] in near[p[1]]
    ]
    values = [0, c0 * max(w) - c0]
    for clique in cliques:
        total, most = sum(w[v] for v in clique), max(w[v] for v in clique)
        values.append(c1 * total - c1)
        if c0 <= 2 * c1:
            values.append(c0 * most + (2 * c1 - c0) * (total - most) - c0)
    if is_cycle:
        values.append(-(-Fraction(2 * c1 * sum(w), len(w) - 1) // 1) - c1)
    return max(values)
