import math
import random
from fractions import Fraction
from itertools import combinations

import pytest

from capverify import InputError
from capverify.formats.reuse import Reuse, separations_from


def by_all_pairs(positions, rules, squared_distance):
    needed = {
        (u, v): max(
            (r.separation for r in rules if squared_distance(a, b) < r.squared_distance), default=0
        )
        for (u, a), (v, b) in combinations(enumerate(positions), 2)
    }
    return {pair: separation for pair, separation in needed.items() if separation}


@pytest.mark.parametrize("seed", range(10))
def test_hexagonal(seed):
    rng = random.Random(seed)
    positions = [(10**9 - rng.randint(0, 14), rng.randint(-7, 7)) for _ in range(50)]
    rules = [Reuse(rng.choice([1, 3, 4, 7, 12, 13]), rng.randint(0, 3)) for _ in range(3)]

    def squared(a, b):
        dx, dy = a[0] - b[0], a[1] - b[1]
        return Fraction((2 * dx + dy) ** 2 + 3 * dy**2, 4)

    assert separations_from(positions, rules, "hexagonal") == by_all_pairs(
        positions, rules, squared
    )


@pytest.mark.parametrize("seed", range(10))
def test_plane_is_exact_in_decimals(seed):
    rng = random.Random(seed)
    tenths = [(rng.randint(1000, 1015), rng.randint(-7, 7)) for _ in range(50)]
    rules = [Reuse.closer_than(0.2, 2), Reuse.closer_than(0.5, 1)]
    expected = by_all_pairs(
        tenths, rules, lambda a, b: Fraction((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2, 100)
    )
    assert separations_from([(x / 10, y / 10) for x, y in tenths], rules) == expected


@pytest.mark.parametrize(("latitude", "kilometres"), [(0, 90), (60, 70), (89, 40), (10, 30_000)])
def test_geographic_across_the_date_line(latitude, kilometres):
    rng = random.Random(latitude)
    positions = [
        ((rng.uniform(179, 181) + 180) % 360 - 180, latitude + rng.uniform(-1, 1))
        for _ in range(50)
    ]
    rules = [Reuse.closer_than(kilometres, 1)]

    def haversine_squared(a, b):
        lon, lat, other_lon, other_lat = map(math.radians, (*a, *b))
        h = math.sin((lat - other_lat) / 2) ** 2
        h += math.cos(lat) * math.cos(other_lat) * math.sin((lon - other_lon) / 2) ** 2
        return (2 * 6371.0088 * math.asin(math.sqrt(h))) ** 2

    expected = by_all_pairs(positions, rules, haversine_squared)
    assert expected
    assert separations_from(positions, rules, "geographic") == expected


def test_a_large_grid_has_three_pairs_a_cell_less_its_border():
    side = 150
    positions = [(x, y) for x in range(side) for y in range(side)]
    assert (
        len(separations_from(positions, [Reuse(3, 1)], "hexagonal")) == 3 * side**2 - 4 * side + 1
    )


def test_too_many_pairs_are_refused():
    with pytest.raises(InputError, match="limit of 2,000,000"):
        separations_from([(0, 0)] * 20_000, [Reuse(1, 1)])
