import math
import re
from itertools import combinations

import numpy as np
import pytest

from capverify import InputError, generate
from capverify.generator.placement import Extent, Transmitter, density
from capverify.generator.region import Region, Town
from capverify.generator.voronoi import place_receivers

BOX = Extent(0, 10_000, 0, 10_000)


def test_a_town_has_its_height_in_the_middle_and_its_cutoff_a_length_away():
    """The paper's Figure 6, with another y-length, and then two towns and a background."""
    town, xs, ys = Town(50, 50, 30, 10, 0.02, 0.001), np.array([20.0, 50, 80]), np.array([50.0, 60])
    alone = density(Region(100, 100, (town,), 0), xs, ys)
    assert alone[:, 0] == pytest.approx([0.001, 0.02, 0.001])
    assert alone[1, 1] == pytest.approx(0.001)
    assert density(Region(100, 100, (town, town), 0.5), xs, ys) == pytest.approx(2 * alone + 0.5)


def test_counts_and_spread_follow_the_density():
    town = (60, 140, 40, 20, 0.2, 0.001)
    result = generate(region=(150, 200), towns=[town], background=0, placements=20)
    points = np.array([t[:2] for network in result.networks for t in network.transmitters]) / 100
    decay = math.log(0.2 / 0.001)
    assert len(points) / 20 == pytest.approx(0.2 * math.pi * 40 * 20 / decay, rel=0.06)
    assert points.mean(axis=0) == pytest.approx([60, 140], abs=1)
    assert points.std(axis=0) == pytest.approx(np.array([40, 20]) / math.sqrt(2 * decay), rel=0.06)


@pytest.mark.parametrize("perturbation", [0, 0.4, 1])
def test_perturbation_keeps_a_transmitter_in_its_square(perturbation):
    network = generate(region=(9, 8), towns=[], background=1, perturbation=perturbation).networks[0]
    centres = [(100 * i + 50, 100 * j + 50) for i in range(9) for j in range(8)]
    moved = np.abs(np.array(network.transmitters)[:, :2] - centres).max()
    assert 45 * perturbation <= moved <= 50 * perturbation + 0.01


def test_each_placement_is_that_of_its_own_seed():
    first, second = generate(seed=7, placements=2).networks
    assert first.transmitters != second.transmitters
    assert second.transmitters == generate(seed=8).networks[0].transmitters


def circumcentres(points):
    """Every centre of an empty circle through three points, by trying all triples."""
    found = set()
    for a, b, c in combinations(points, 3):
        matrix = 2 * np.array([b - a, c - a])
        if abs(np.linalg.det(matrix)) > 1e-6:
            centre = np.linalg.solve(matrix, [b @ b - a @ a, c @ c - a @ a])
            empty = np.linalg.norm(points - centre, axis=1).min() > math.dist(a, centre) - 1e-6
            if empty and centre.min() >= 0 and centre.max() <= 10_000:
                found.add(tuple(centre.round(2)))
    return sorted(found)


@pytest.mark.parametrize("seed", range(5))
def test_receivers_are_the_voronoi_vertices(seed):
    network = generate(towns=[], background=0.0015, seed=seed).networks[0]
    points = np.array(network.transmitters)[:, :2]
    assert np.array(network.receivers)[:, :2] == pytest.approx(np.array(circumcentres(points)))
    for x, y, _, serving in network.receivers:
        distances = np.linalg.norm(points - (x, y), axis=1)
        assert distances[serving - 1] < distances.min() + 0.02


@pytest.mark.parametrize(
    ("points", "expected"),
    [
        ([], []),
        ([(1, 1), (9, 9)], []),
        ([(10, 10), (20, 20), (30, 30), (40, 40)], []),
        ([(5, 5)] * 4, []),
        ([(0, 0), (0, 20), (20, 0), (20, 20)], [(10, 10, 1, 1)]),
    ],
)
def test_degenerate_layouts(points, expected):
    transmitters = [Transmitter(x, y, i) for i, (x, y) in enumerate(points, 1)]
    assert list(place_receivers(transmitters, BOX)) == expected


def test_the_papers_transmitters_give_the_papers_receivers(public_data, tmp_path):
    paper = (public_data.parent / "papers" / "benchmarks.txt").read_text(encoding="utf-8")
    listings = paper[paper.index("% transmitter coordinates") : paper.index("### Part II")]
    points = np.array(re.findall(r"\d+\.\d\d", listings), dtype=float).reshape(-1, 2)
    points[[15, 49]] = points[[15, 49], ::-1]  # the extracted text has y before x in these rows
    rows = [f"{x} {y} {i}" for i, (x, y) in enumerate(points[:32], 1)]
    (tmp_path / "a.trn").write_text("\n".join(["% xmin xmax ymin ymax : 0 10000 0 10000", *rows]))
    printed = points[32:]
    network = generate(tmp_path / "a.trn").networks[0]
    assert len(printed) == 50
    assert np.array(network.receivers)[:, :2] == pytest.approx(printed, abs=0.2)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"region": (4000, 4000), "background": 1}, "more transmitters than the limit"),
        ({"region": (4001, 1)}, "width is 4001"),
        ({"region": 5}, "two whole numbers"),
        ({"towns": [(1, 2, 3)]}, "it needs x, y"),
        ({"towns": [(1, 2, 3, 0)]}, "town 1: a town's lengths"),
        ({"towns": [(1, 2, 3, 4, 0.1, 0.1)]}, "0 < cutoff < height"),
        ({"towns": [(math.nan, 2, 3, 4)]}, "must be a number"),
        ({"background": math.nan}, "from 0 to 1"),
        ({"seed": -1}, "the seed is -1"),
        ({"placements": 0}, "placements is 0"),
        ({"hexagonal": 7, "background": 0.1}, "takes no background"),
        ({"hexagonal": (1000, 1000)}, "more cells than the limit"),
        ({"demand": 3}, "needs reuse distances"),
        ({"reuse": {0: 1}}, "must be above 0"),
        ({"reuse": [(2, 1), ("sqrt(4)", 2)]}, "two separations"),
        ({"reuse": {5: 1}, "demand": (4, 3)}, "highest demand is 3"),
    ],
)
def test_bad_parameters(options, message):
    with pytest.raises(InputError, match=message):
        generate(**options)
