"""`bounds` as a function and as a command."""

from fractions import Fraction
from itertools import combinations

import pytest

import capverify
from capverify.lower_bounds.bound import Bound
from capverify.lower_bounds.table import BOUNDS, PRICES, Method
from tests.lower_bounds.networks import P8_CLIQUE, network, random_network

PATIENT = 1e5
TRIANGLE = network([3, 2, 2], {(0, 1): 2, (0, 2): 2, (1, 2): 2}, cosite=3)


def test_every_bound_is_listed_or_skipped_and_prices_are_checked():
    result = capverify.bounds(TRIANGLE, time_limit=PATIENT)
    assert sorted([*(row.name for row in result.rows), *result.skipped]) == sorted(BOUNDS)
    assert [row.name for row in result.rows if not row.checked] == ["spanning-tree"]
    assert (result.best.value, result.best.cells) == (12, ("0", "1", "2"))
    assert str(result).startswith("instance: span ≥ 12 by triangle, checked")


def test_the_papers_subnetwork_from_the_command_line(cli):
    cells, only = ",".join(map(str, P8_CLIQUE)), "level-0-clique,two-matching,tile-cover,cellular"
    run = cli(
        *("bounds", "philadelphia-p8", "--cells", cells, "--only", only, "--json"),
        *("--only", "grown-by-labels", "--time-limit", PATIENT),
    )
    assert run.code == 0
    rows = {row["name"]: row for row in run.json["bounds"]}
    assert [rows[name]["value"] for name in only.split(",")] == [359, 459, 522, 524]
    assert rows["cellular"]["cells"] == cells.split(",")
    assert rows["tile-cover"]["checked"] is True
    assert run.json["skipped"] == [
        {"name": "grown-by-labels", "reason": "the cells were given, so there is nothing to grow"}
    ]


@pytest.mark.parametrize(
    ("value", "price", "checked"), [(6, 3, True), (7, 3, False), (8, 4, False)]
)
def test_only_what_the_checker_derives_is_marked_checked(monkeypatch, value, price, checked):
    claim = Method(lambda _: Bound(value, (0,), {0: Fraction(price)}), "a guess")
    monkeypatch.setitem(BOUNDS, "guess", claim)
    assert capverify.bounds(TRIANGLE, only="guess", time_limit=PATIENT).best.checked is checked


def test_single_channels_are_checked_whatever_their_cosite_separation():
    instance = network([4, 4, 4], {(0, 1): 5, (0, 2): 5, (1, 2): 5}, cosite=1)
    best = capverify.bounds(instance, only="clique", unit_demand=True, time_limit=PATIENT).best
    assert (best.value, best.checked) == (10, True)


def test_a_clique_with_too_many_states_is_checked_at_its_own_level():
    instance = random_network(1, cells=30, channels=300, density=1)
    best = capverify.bounds(instance, only="level-0-clique", time_limit=PATIENT).best
    assert (best.value, best.checked) == (299, True)


def test_a_costly_bound_is_skipped_with_its_reason():
    large = network([1] * 101, dict.fromkeys(combinations(range(101), 2), 1))
    result = capverify.bounds(large, only="hamiltonian-path", time_limit=PATIENT)
    assert result.best is None
    assert "skipped: the subnetwork has 101 cells, and the limit is 100" in result.summary()


def test_with_no_time_the_first_bound_still_comes():
    result = capverify.bounds(TRIANGLE, time_limit=0)
    assert [(row.name, row.value) for row in result.rows] == [("cosite", 6)]
    assert set(result.skipped.values()) == {"the time limit was reached"}


@pytest.mark.parametrize("demands", [[], [0, 0], [1]])
def test_no_channels_or_one_need_no_span(demands):
    result = capverify.bounds(network(demands, {}), time_limit=PATIENT)
    assert {row.value for row in result.rows} == {0}


def test_prices_are_searched_in_a_child_process_on_larger_networks():
    path = network([2] * 9, {(v, v + 1): 2 for v in range(8)}, cosite=3)
    best = capverify.bounds(path, only=PRICES, time_limit=PATIENT).best
    assert (best.value, best.checked) == (6, True)


def test_html_escapes_names():
    instance = capverify.Instance.build({"<b>": 2}, name="<i>")
    html = capverify.bounds(instance, only="cosite")._repr_html_()
    assert "&lt;b&gt;" in html
    assert "<b>" not in html
    assert "<i>" not in html


def test_tile_vertices_from_the_command_line(cli):
    assert "  3 2 | 1 1 1 1 1 1\n" in cli("bounds", "--tile-vertices", 5, 2, 1, 2, 6).out
    listed = cli("bounds", "--tile-vertices", 3, 3, 3, 1, 0, "--json").json["vertices"]
    assert listed == [
        {"inner": ["3"], "outer": [], "extreme": True, "maximal": True},
        {"inner": ["0"], "outer": [], "extreme": True, "maximal": False},
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "give an instance"),
        (["philadelphia-p1", "--only", "best"], 'no bound "best"'),
        (["philadelphia-p1", "--cells", "1,99"], "no cell named '99'"),
        (["--tile-vertices", 2, 3, 1, 1, 1], "k ≥ u ≥ a"),
        (["--tile-vertices", 3, 2, 1, 0, 0], "give 1 to 24"),
        (["philadelphia-p1", "--tile-vertices", 3, 2, 1, 1, 1], "takes no instance"),
    ],
)
def test_bad_input(cli, arguments, message):
    run = cli("bounds", *arguments)
    assert run.code == 2
    assert message in run.err
