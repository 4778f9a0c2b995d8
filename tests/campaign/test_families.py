import networkx as nx
import pytest

from capverify.campaign.families import FAMILIES, draw
from capverify.campaign.shrink import shrink
from capverify.engines.brute import solve_brute


def graph(instance):
    network = nx.Graph(list(instance.separations))
    network.add_nodes_from(range(len(instance.cells)))
    return network


def is_complete(network):
    return nx.density(network) == 1


SHAPES = {
    "cliques": is_complete,
    "nested-cliques": is_complete,
    "bipartite": nx.is_bipartite,
    "odd-cycles": lambda g: len(g) % 2 and nx.is_isomorphic(g, nx.cycle_graph(len(g))),
    "hexagon": lambda g: nx.is_connected(g) and nx.is_planar(g),
}


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("size", [3, 7, 30])
def test_families_keep_their_size_shape_and_seed(family, size):
    drawn = [draw(family, 1, number, size) for number in range(20)]
    assert drawn == [draw(family, 1, number, size) for number in range(20)]
    assert drawn != [draw(family, 2, number, size) for number in range(20)]
    assert all(sum(instance.demands) <= size for instance in drawn)
    if family in SHAPES:
        assert all(SHAPES[family](graph(instance)) for instance in drawn)


def test_constrained_family_has_every_constraint_and_both_outcomes():
    drawn = [draw("constrained", 0, number) for number in range(30)]
    for field in ("allowed", "presets", "distances"):
        assert any(getattr(instance, field) for instance in drawn)
    assert {instance.objective for instance in drawn} == {"span", "highest"}
    assert {solve_brute(instance).plan is None for instance in drawn} == {False, True}


def test_shrinking_an_infeasible_network_leaves_only_the_conflict():
    def infeasible(instance):
        return solve_brute(instance).plan is None

    drawn = list(filter(infeasible, (draw("constrained", 0, n, 5) for n in range(25))))
    assert drawn
    for instance in drawn:
        small = shrink(instance, infeasible)
        cells = range(len(small.cells))
        assert infeasible(small)
        assert not any(infeasible(small.restricted([u for u in cells if u != v])) for v in cells)


def test_the_help_names_every_family(cli):
    text = "".join(cli("crosscheck", "--help").out.split())
    assert all(family in text for family in FAMILIES)
