"""NetworkX graphs, graph6 and sparse6."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from capverify import InputError, Instance, certify, read, solve
from tests.formats.helpers import refusal, saved, with_notices

graphs = st.builds(
    nx.gnp_random_graph,
    st.sampled_from((2, 3, 4, 7, 8, 16, 17, 63, 70)),
    st.sampled_from((0, 0.05, 0.4)),
    st.integers(0, 99),
)


@given(graph=graphs, header=st.booleans(), name=st.sampled_from(("a.g6", "a")))
def test_what_networkx_writes_is_the_graph(tmp_path_factory, graph, header, name):
    for write in (nx.to_graph6_bytes, nx.to_sparse6_bytes):
        instance = read(saved(tmp_path_factory.getbasetemp(), name, write(graph, header=header)))
        assert instance == Instance.build(dict.fromkeys(graph, 1), dict.fromkeys(graph.edges, 1))
        assert instance == read(graph)


@given(graph=graphs, p=st.integers(0, 3), q=st.integers(0, 3))
def test_separations_go_by_graph_distance(graph, p, q):
    lengths = nx.all_pairs_shortest_path_length(graph, 2)
    expected = {(u, v): (0, p, q)[d] for u, own in lengths for v, d in own.items() if u < v}
    instance = read(graph, separation=p, distance_two=q)
    assert instance.separations == {pair: c for pair, c in expected.items() if c}


def test_the_l_2_1_number_of_a_five_cycle(tmp_path, cli):
    """It is 4 for every cycle (Griggs and Yeh, 1992)."""
    cycle = nx.cycle_graph(5)
    assert solve(cycle, separation=2, distance_two=1, jobs=1).span == 4
    labels = {0: 0, 1: 2, 2: 4, 3: 1, 4: 3}
    assert certify(cycle, labels, valid_only=True, separation=2, distance_two=1).valid
    text = "p edge 5 5\n" + "".join(f"e {u + 1} {v + 1}\n" for u, v in cycle.edges)
    options = "--separation", 2, "--distance-two", 1
    assert cli("convert", saved(tmp_path, "c.col", text), tmp_path / "c.toml", *options).code == 0
    expected = read(cycle, separation=2, distance_two=1).separations
    assert read(tmp_path / "c.toml").separations == expected


def test_attributes():
    graph = nx.MultiDiGraph(name="links", cosite=4, allowed=range(1, 20, 2))
    graph.add_node(np.int64(7), demand=np.int64(2), presets={1}, colour="red")
    graph.add_edges_from([(7, (0, 1), {"separation": 3}), ((0, 1), 7, {"separation": 2})])
    graph.add_edges_from([(7, "x", {"weight": 0.5}), ("x", "x", {"separation": 6})])
    instance, [notice] = with_notices(read, graph)
    assert "weights are not read" in notice
    assert instance == Instance.build(
        {7: 2, "(0, 1)": 1, "x": 1},
        {(7, "(0, 1)"): 3, (7, "x"): 1},
        cosite={7: 4, "(0, 1)": 4, "x": 6},
        allowed=range(1, 20, 2),
        presets={7: [1]},
    )


@pytest.mark.parametrize(
    ("edge", "cause"),
    [
        ((1, 2, {"separation": 1.5}), 'edge "1" to "2": the separation is 1.5'),
        ((1, 2, {"seperation": 2}), 'Did you mean "separation"'),
        ((1, "1", {}), '"1" is repeated'),
    ],
)
def test_graphs_that_are_refused(edge, cause):
    with pytest.raises(InputError, match=cause):
        read(nx.Graph([edge]))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Bw\nBg\n", "line 2: expected exactly one graph"),
        ("IheA@G", "cut short"),
        ("Ihe A@GUAo", "has no place"),
        (":~~~~~~~~", "limit of 200,000"),
    ],
)
def test_files_that_are_refused(tmp_path, text, cause):
    assert cause in refusal(saved(tmp_path, "a.g6", text))
