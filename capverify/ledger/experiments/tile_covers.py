"""From plans to tile covers: Janssen, Wentzell and Fitzpatrick (2003), section 5."""

import random
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, pairwise

from capverify.constructions.tile_cover import tile_cover
from capverify.ledger.demands import partitions
from capverify.ledger.experiment import Case, experiment
from capverify.ledger.language.evaluation import Value
from capverify.ledger.networks import (
    clique_case,
    least_cover,
    nested_case,
    nested_demands,
    nested_instance,
)
from capverify.lower_bounds.tiles.covers import fractional_cover
from capverify.lower_bounds.tiles.nested import (
    NestedClique,
    Parameters,
    Shape,
    patch_cost,
    shapes,
    tile_cost,
)
from capverify.model.objectives import Channels, span_of
from capverify.model.plan import is_valid

Tile = Sequence[int]
_NUMBERS = "cost plan_span crossovers patch_inner patch_outer"
_TRUTHS = "valid covers starts_inner patch_is_big patch_is_last"

_EXAMPLE = NestedClique((0, 1, 2, 3, 4), (5, 6, 7, 8), Parameters(5, 2, 1))
_EXAMPLE_PLAN = {
    "q1": (0, 15, 22, 50, 56, 63),
    "q2": (17, 37),
    "q3": (26, 31, 54),
    "q4": (2, 34, 43, 48),
    "q5": (5, 41, 65),
    "r1": (12, 24, 39, 61, 72, 78),
    "r2": (58, 67, 73),
    "r3": (7, 13, 59, 69, 74),
    "r4": (8, 60, 70, 79),
}
_Y1 = ("r2 r3 r4", "r1 r2 r3")
_Y2 = ("q4", "q4 q1", "q3 q1 r2 r3 r4 r1", *_Y1)
_Y3 = ("q3 q4", "q2 r1 q5", *_Y2)
_Y4 = ("q1 r1 q3", *_Y3)
_Y5 = ("q1 q2 r1 r4", *_Y4)
_EXAMPLE_COVERS = {
    (63, 79): (_Y1, "q1 q5 r1 r4"),
    (43, 79): (_Y2, "q1 q5 r1 r4"),
    (31, 79): (_Y3, "q1 q5 r1 r4"),
    (22, 79): (_Y4, "q1 q5 r1 r4"),
    (12, 79): (_Y5, "q1 q5 r1 r3"),
    (0, 79): (("q1 q4", *_Y5), "r3 r4 q1 q5 r1 r3 q5"),
    (15, 26): (("q1 q2",), "q1 r1 q3"),
}
"""The tiles and the patch that the examples give for the channels from one number to another."""


@experiment("least-covers", numbers="tau tau_without_big span")
def least_covers(
    k: int, u: int, a: int, inner: int, outer: int, channels: int, copies: int
) -> Iterator[Case]:
    """Nested cliques with all demands of that total or, for several copies, those of a big tile."""
    for once in nested_demands(inner, outer, channels):
        if copies == 1 or all(side[0] == 2 and side[1:2] != (2,) for side in once):
            first, second = (tuple(copies * w for w in side) for side in once)
            case = nested_case(k, u, a, first, second)
            small = partial(least_cover, Parameters(k, u, a), first, second, big=False)
            yield replace(case, quantities={**case.quantities, "tau_without_big": small})


@experiment("repeated-tiles", numbers="cost fractional_cost span")
def repeated_tiles(k: int, u: int, a: int, inner: int, outer: int, copies: int) -> Iterator[Case]:
    """Each tile on so many inner and outer cells, as the demands, times the copies."""
    parameters = Parameters(k, u, a)
    for shape in (shape for shape in shapes(inner, outer) if shape[:2] == (inner, outer)):
        sides = [(2,) * two + (1,) * (one - two) for one, two in (shape[::2], shape[1::2])]
        first, second = (tuple(copies * w for w in side) for side in sides)
        costs = {
            "cost": tile_cost(parameters, shape),
            "fractional_cost": fractional_cover(parameters, *sides).cost,
        }
        yield replace(nested_case(k, u, a, first, second), quantities=costs)


@experiment("clique-covers", numbers="tau patched span")
def clique_covers(k: int, u: int, n: int, channels: int) -> Iterator[Case]:
    """Uniform cliques, with the least costs of a cover without and with one patch."""
    parameters = Parameters(k, u, u)
    for demands in partitions(channels, n):
        costs = []
        for size in range(n + 1):  # A patch does most good on the heaviest cells.
            rest = tuple(left for v, w in enumerate(demands) if (left := w - (v < size)))
            tiles = least_cover(parameters, rest, ()) if rest else 0
            costs.append(tiles + (patch_cost(parameters, Shape(size, 0)) if size else 0))
        quantities = {"tau": costs[0], "patched": min(costs[1:])}
        yield replace(clique_case(k, u, demands), quantities=quantities)


@experiment("covers-of-plans", numbers=_NUMBERS, truths=_TRUTHS)
def covers_of_plans(
    k: int, u: int, a: int, inner: int, outer: int, channels: int, plans: int
) -> Iterator[Case]:
    """The cover that the proof builds from seeded random plans, tight and loose."""
    cells = range(inner + outer)
    clique = NestedClique(tuple(cells[:inner]), tuple(cells[inner:]), Parameters(k, u, a))
    rng = random.Random(f"{k} {u} {a} {inner} {outer} {channels}")
    for _ in range(plans):
        plan = _random_plan(clique, channels, rng)
        cover = tile_cover(clique, plan)
        yield _case(clique, plan, cover.tiles, cover.patch)


@experiment("printed-covers", numbers=f"{_NUMBERS} built_cost", truths=_TRUTHS)
def printed_covers(first: int, last: int) -> Iterator[Case]:
    """The printed cover of the channels from first to last in Table 3."""

    def cells_of(tile: str) -> Tile:
        return [list(_EXAMPLE_PLAN).index(name) for name in tile.split()]

    tiles, patch = _EXAMPLE_COVERS[first, last]
    plan = [[c for c in own if first <= c <= last] for own in _EXAMPLE_PLAN.values()]
    built_cost = tile_cover(_EXAMPLE, plan).cost
    yield _case(_EXAMPLE, plan, [*map(cells_of, tiles)], cells_of(patch), built_cost=built_cost)


def _random_plan(clique: NestedClique, channels: int, rng: random.Random) -> Channels:
    """Runs of inner and of outer cells, each channel as low as it can be or a little above."""
    k, u, a = clique.parameters
    sides = [side for side in (clique.inner, clique.outer) if side]
    side, loose, switch = rng.choice(sides), rng.choice((0, 0.2, 0.6)), rng.choice((0.3, 1))
    plan: list[list[int]] = [[] for _ in clique.cells]
    for _ in range(channels):
        side = rng.choice(sides) if rng.random() < switch else side
        v = rng.choice(side)
        gaps = [k if x == v else a if min(x, v) in clique.outer else u for x in clique.cells]
        lowest = max((own[-1] + gap for own, gap in zip(plan, gaps, strict=True) if own), default=0)
        plan[v].append(lowest + (rng.randint(1, k) if rng.random() < loose else 0))
    return plan


def _case(
    clique: NestedClique, plan: Channels, tiles: Sequence[Tile], patch: Tile, **more: Value
) -> Case:
    demands = tuple(map(len, plan))
    split = len(clique.inner)
    instance = nested_instance(*clique.parameters, demands[:split], demands[split:])
    order = [v for _, v in sorted((c, v) for v, own in enumerate(plan) for c in own)]
    shape = clique.shape_of(patch)
    costs = [tile_cost(clique.parameters, clique.shape_of(tile)) for tile in tiles]
    quantities = {
        "valid": is_valid(instance, plan),
        "covers": Counter(chain(patch, *tiles)) >= Counter(order)
        and all(_is_tile(clique, tile) for tile in (*tiles, patch)),
        "cost": sum(costs) + patch_cost(clique.parameters, shape),
        "plan_span": span_of(plan),
        "crossovers": sum((v < split) != (x < split) for v, x in pairwise(order)),
        "starts_inner": order[0] < split,
        "patch_inner": shape.n,
        "patch_outer": shape.m,
        "patch_is_big": shape.n2 > 0,
        "patch_is_last": sorted(patch) == sorted(order[-len(patch) :]),
    }
    return Case(quantities | more, {}, instance, plan)


def _is_tile(clique: NestedClique, tile: Tile) -> bool:
    """No cell occurs three times, and cells occur twice on both sides or on neither."""
    shape = clique.shape_of(tile)
    return max(Counter(tile).values(), default=3) <= 2 and bool(shape.n2) == bool(shape.m2)
