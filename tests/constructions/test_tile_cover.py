import random
from collections import Counter

import pytest

from capverify.constructions.tile_cover import tile_cover
from capverify.lower_bounds.tiles.nested import NestedClique, Parameters

NAMES = ["q1", "q2", "q3", "q4", "q5", "r1", "r2", "r3", "r4"]
EXAMPLE = NestedClique((0, 1, 2, 3, 4), (5, 6, 7, 8), Parameters(5, 2, 1))
TABLE_3 = [
    [0, 15, 22, 50, 56, 63],
    [17, 37],
    [26, 31, 54],
    [2, 34, 43, 48],
    [5, 41, 65],
    [12, 24, 39, 61, 72, 78],
    [58, 67, 73],
    [7, 13, 59, 69, 74],
    [8, 60, 70, 79],
]


def spelled(tile):
    return " ".join(NAMES[v] for v in tile)


def test_example_5_1():
    cover = tile_cover(EXAMPLE, TABLE_3)
    assert Counter(map(spelled, cover.tiles)) == Counter(
        [
            "q1 q4",
            "q1 q3 r1",
            "q3 q4",
            "q2 q5 r1",
            "q4",
            "q1 q4",
            "q1 q3 r1 r2 r3 r4",
            "r2 r3 r4",
            "r1 r2 r3",
            "q1 q2 r1 r4",
        ]
    )
    assert spelled(cover.patch) == "q1 q5 q5 r1 r3 r3 r4"
    assert cover.cost == 69


@pytest.mark.parametrize(
    ("low", "high", "cost"),
    [(63, 79, 15), (43, 79, 34), (31, 79, 45), (22, 79, 51), (15, 26, 9), (12, 79, 58)],
)
def test_examples_5_2_to_5_8(low, high, cost):
    channels = [[c for c in own if low <= c <= high] for own in TABLE_3]
    assert tile_cover(EXAMPLE, channels).cost == cost


def random_plan(rng, length):
    a = rng.randint(1, 2)
    u = a + rng.randint(0, 3)
    k = u + rng.randint(0, 10)
    inner, count = rng.randint(0, 3), rng.randint(3, 6)
    channels, side = [[] for _ in range(count)], range(count)
    for _ in range(length):
        if rng.random() < 0.4:
            side = rng.choice([range(inner), range(inner, count)]) or range(count)
        v = rng.choice(side)
        needs = [k if x == v else u if min(x, v) < inner else a for x in range(count)]
        lowest = max(
            (own[-1] + c for own, c in zip(channels, needs, strict=True) if own), default=0
        )
        channels[v].append(lowest + (rng.random() < 0.1))
    cells = tuple(range(count))
    return NestedClique(cells[:inner], cells[inner:], Parameters(k, u, a)), channels


def test_any_plan_has_a_cover_no_dearer_than_its_span():
    rng, kinds = random.Random(5), set()
    for length in [*range(1, 21)] * 150 + [20_000]:
        clique, channels = random_plan(rng, length)
        cover = tile_cover(clique, channels)
        pieces = (*cover.tiles, cover.patch)
        assert Counter(v for t in pieces for v in t) == Counter(dict(enumerate(map(len, channels))))
        for piece in pieces:
            shape = clique.shape_of(piece)
            assert 0 < sum(shape) == len(piece)
            assert bool(shape.n2) == bool(shape.m2)
        low, first = min((own[0], v) for v, own in enumerate(channels) if own)
        assert cover.cost <= max(own[-1] for own in channels if own) - low
        patch = clique.shape_of(cover.patch)
        assert patch.n if first in clique.inner else patch.m and not patch.m2
        kinds.add(tuple(map(bool, patch)))
    assert len(kinds) == 4


def test_lemma_5_2_ends_with_the_last_channels():
    cover = tile_cover(NestedClique((0, 1, 2), (), Parameters(5, 2, 2)), [[0, 6], [2, 8], [4]])
    assert (cover.tiles, cover.patch, cover.cost) == (((0, 1, 2),), (0, 1), 8)


def test_an_empty_plan_costs_nothing():
    assert tile_cover(EXAMPLE, [[]] * 9).cost == 0


@pytest.mark.parametrize("channels", [[[0], [1]], [[0, 4], [9]]])
def test_an_invalid_plan_is_refused(channels):
    with pytest.raises(ValueError, match="breaks the separations"):
        tile_cover(NestedClique((0,), (1,), Parameters(5, 2, 1)), channels)
