"""The figures that the papers give for the Philadelphia instances."""

import pytest

import capverify
from capverify.lower_bounds import paths
from capverify.lower_bounds.cellular import cellular, cellular_lp
from capverify.lower_bounds.cliques import clique_value, heaviest_clique
from capverify.lower_bounds.survey import Survey
from capverify.lower_bounds.table import BOUNDS
from capverify.lower_bounds.tiles.covers import fractional_cover
from capverify.lower_bounds.tiles.nested import as_nested_clique
from tests.lower_bounds.networks import P1_STAR, P8_CLIQUE, indices


@pytest.fixture(scope="module")
def p1():
    return capverify.read("philadelphia-p1")


@pytest.fixture(scope="module")
def p8():
    return capverify.read("philadelphia-p8")


@pytest.mark.parametrize(
    "bound", [paths.two_matching_lp, paths.two_matching, paths.hamiltonian_path]
)
def test_p1_needs_426_around_cell_9(p1, bound):
    assert bound(p1, indices(p1, P1_STAR)).value == 426


def test_the_cellular_program_gives_426_on_the_level_0_clique_of_p1(p1):
    assert cellular_lp(p1, indices(p1, P8_CLIQUE)).value == 426


def test_the_level_0_clique_of_p8(p8):
    cells = indices(p8, P8_CLIQUE)
    assert list(heaviest_clique(p8, 1)) == cells
    assert clique_value(p8, cells).value == 359
    assert paths.two_matching_lp(p8, cells).value == 459
    assert cellular_lp(p8, cells).value == cellular(p8, cells).value == 524


def test_example_4_1_of_tile_covers(p8):
    inner, outer = indices(p8, [9, 16]), indices(p8, [2, 8, 10, 15, 17, 20])
    clique = as_nested_clique(p8, inner, outer)
    assert clique.parameters == (5, 2, 1)
    cover = fractional_cover(
        clique.parameters, *([p8.demands[v] for v in c] for c in (inner, outer))
    )
    assert cover.inner_prices + cover.outer_prices == [3, 2, 1, 1, 1, 1, 1, 1]
    assert cover.cost - 5 == 522


def test_the_searches_find_the_subnetworks_by_themselves(p1, p8):
    assert list(BOUNDS["two-matching"](p1).cells) == indices(p1, P1_STAR)
    survey = Survey(p8)
    assert BOUNDS["tile-cover"].find(survey).value == 522
    assert BOUNDS["cellular"].find(survey).value == 524
