"""Experiments on the lattice paper's results about finite sets of points and about demands."""

import random
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import product

from capverify.constructions import ALGORITHMS, constructions
from capverify.formats.reuse import Reuse, separations_from
from capverify.ledger.experiment import Case, experiment
from capverify.ledger.experiments.algorithms import NINE_CYCLE
from capverify.ledger.optimum import certified
from capverify.model.fields import Geometry
from capverify.model.instance import Instance
from capverify.model.objectives import span_of
from capverify.model.plan import is_valid
from capverify.prices.checked import checked_bound

Position = tuple[float, float]


def _network(
    positions: Sequence[Position],
    distances: Sequence[Fraction | int],
    demands: Sequence[int] = (),
    cosite: int = 1,
    geometry: Geometry = "plane",
) -> Instance:
    rules = [Reuse(distance**2, i + 1) for i, distance in enumerate(distances)]
    return Instance(
        cells=tuple(f"{x},{y}" for x, y in positions),
        demands=tuple(demands or [1] * len(positions)),
        cosite=(cosite,) * len(positions),
        separations=separations_from(positions, rules, geometry),
        positions=tuple(positions),
        geometry=geometry,
    )


def _hexagons(positions: Sequence[Position], demands: Sequence[int]) -> Instance:
    return _network(positions, [Fraction(3, 2)], demands, geometry="hexagonal")


def _channels(instance: Instance) -> int:
    return int(certified(instance).span) + 1


def _clique_weight(instance: Instance) -> int:
    """No clique of the triangular lattice has more than three cells."""
    demands, neighbours = instance.demands, instance.neighbours
    edges = (
        demands[u]
        + demands[v]
        + max((demands[x] for x in neighbours[u] if x in neighbours[v]), default=0)
        for u, v in instance.separations
    )
    return max([*demands, *edges])


@experiment("point-sets", numbers="with_all alone")
def point_sets(k: int, d: int, draw: int) -> Iterator[Case]:
    """Certified optima of 7 random points of a 5-by-5 grid, for d and for (d, ..., d)."""
    positions = random.Random(draw).sample(list(product(range(5), range(5))), 7)
    instance = _network(positions, [d] * k)
    values = {"with_all": _channels(instance), "alone": _channels(_network(positions, [d]))}
    yield Case(values, about={"points": positions})


@experiment("split-demands", numbers="with_demands narrower wider")
def split_demands(c: int, d: int, draw: int) -> Iterator[Case]:
    """Certified optima for x = (1, 1/2) with demands on 4 random points, and with the points split.

    Each point becomes one for each channel, within δ/2 of it for δ = 1/4. The narrower vector
    is x - δ, and the wider one is x + δ filled up with δ to length c.
    """
    rng, delta, x = random.Random(draw), Fraction(1, 4), (Fraction(1), Fraction(1, 2))
    positions = rng.sample(list(product(range(4), range(4))), 4)
    demands = [rng.randint(1, 3) for _ in positions]
    split = [
        (p + j / 16, q)
        for (p, q), w in zip(positions, demands, strict=True)
        for j in range(-1, w - 1)
    ]
    wider = [*(entry + delta for entry in x), *[delta] * (c - len(x))]
    yield Case(
        {
            "with_demands": _channels(_network(positions, [d * e for e in x], demands, c)),
            "narrower": _channels(_network(split, [d * (e - delta) for e in x])),
            "wider": _channels(_network(split, [d * e for e in wider])),
        },
        about={"points": positions, "demands": demands},
    )


@experiment("nine-cycles", numbers="chi omega edges")
def nine_cycles(k: int, extra: int) -> Iterator[Case]:
    """A ring of 9 hexagonal cells of demand k, with 1 more on `extra` cells that do not touch."""
    instance = _hexagons(NINE_CYCLE, [k + (v % 2 == 0 and v < 2 * extra) for v in range(9)])
    omega = _clique_weight(instance)
    # No channel serves more than four of the nine cells, which the checker confirms as prices.
    bound = checked_bound(instance, dict.fromkeys(range(9), Fraction(1, 4))) or 0
    chi = min(span_of(plan) for _, plan in constructions(instance)) + 1
    values = {"chi": chi if chi == max(omega, bound + 1) else _channels(instance), "omega": omega}
    yield Case(values | {"edges": len(instance.separations)}, instance=instance)


@experiment("weighted-colourings", numbers="colours omega", truths="valid")
def weighted_colourings(heaviest: int, draw: int) -> Iterator[Case]:
    """The algorithm on the 9-cycle and on random parts of a 6-by-6 rhombus, with random demands."""
    rng = random.Random(f"{heaviest} {draw}")
    cells = (
        rng.sample(list(product(range(6), range(6))), rng.randint(1, 36)) if draw else NINE_CYCLE
    )
    lightest = rng.choice([1, heaviest // 2 + 1, heaviest])
    instance = _hexagons(cells, [rng.randint(lightest, heaviest) for _ in cells])
    plan = ALGORITHMS["weighted-colouring"](instance).channels
    values = {"colours": span_of(plan) + 1, "omega": _clique_weight(instance)}
    yield Case(values | {"valid": is_valid(instance, plan)}, instance=instance, plan=plan)
