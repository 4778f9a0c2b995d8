"""Tilings that are not strict."""

import math
from itertools import combinations, product

import pytest

from capverify import lattice
from capverify.tilings.colourings import colouring, spread
from capverify.tilings.constraints import Constraints
from capverify.tilings.periodic import PeriodicSearch
from capverify.tilings.sites import HONEYCOMB, SQUARE, TRIANGULAR
from capverify.tilings.sublattices import Sublattice
from capverify.tilings.tiling import Tiling, first_clash


def assert_feasible(label, sites, squares):
    """By floating-point distances between all sites of a box."""
    box = list(product(range(len(sites.offsets)), product(range(7), repeat=2)))
    places = {site: sites.in_plane(sites.vector(site)) for site in box}
    for u, v in combinations(box, 2):
        if (difference := abs(label(u) - label(v))) < len(squares):
            assert math.dist(places[u], places[v]) ** 2 > squares[difference] - 1e-9


def test_the_honeycomb_needs_6_channels_for_l_2_1(cli, tmp_path):
    run = cli("lattice", "bound", 2, "sqrt(3)", "--lattice", "honeycomb", "--json", "--jobs", 1)
    assert (run.code, run.json["lower_bound"], run.json["upper_bound"]) == (0, 6, 6)
    grid = lattice("honeycomb")
    assert grid.tile([2, "sqrt(3)"]).channels == 7
    for period in (None, "3,0;2,2"):
        tiling = grid.tile([2, "sqrt(3)"], method="periodic", period=period, time_limit=600)
        assert (tiling.channels, tiling.to_dict()["strict"]) == (6, False)
        assert_feasible(tiling._tiling.label, HONEYCOMB, (4, 3))
    tiling.save(tmp_path / "six.json")
    assert grid.verify(tmp_path / "six.json").status == "feasible"


@pytest.mark.parametrize(
    ("sites", "squares", "period"),
    [
        (SQUARE, (2, 2), Sublattice(4, 1, 1)),
        (SQUARE, (2, 0, 2), Sublattice(2, 0, 2)),
        (TRIANGULAR, (3, 3), Sublattice(2, 0, 2)),
        (HONEYCOMB, (3, 3), Sublattice(2, 0, 1)),
    ],
)
def test_the_fewest_channels_of_a_period_match_brute_force(sites, squares, period):
    constraints = Constraints(sites, squares)
    start = spread(colouring(sites, period), len(squares))
    best = PeriodicSearch(constraints, start, period).to_the_end(1, math.inf)
    assert_feasible(best.label, sites, squares)
    for labels in product(range(best.channels - 1), repeat=len(best.labels)):
        assert first_clash(Tiling(sites, period, labels), constraints)
