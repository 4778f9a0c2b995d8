"""Claims about any connected graph."""

from collections import Counter

import networkx
import pytest

from capverify import InputError, check
from capverify.ledger.graphs import connected_graphs
from capverify.ledger.networks import NETWORKS
from capverify.ledger.trials import Measured
from tests.oracle import optimum

GRAPH = 'network = "graph"\n'


def test_the_counts_are_those_of_the_literature():
    def counts(name):
        sizes = Counter(g.n for g in connected_graphs() if name is None or g.invariant(name))
        return [sizes[n] for n in range(1, 8)]

    assert counts(None) == [1, 1, 2, 6, 21, 112, 853]
    assert counts("tree") == [1, 1, 1, 2, 3, 6, 11]
    assert counts("bipartite") == [1, 1, 1, 3, 5, 17, 44]
    assert counts("planar") == [1, 1, 2, 6, 20, 99, 646]


def test_spans_match_brute_force():
    for case in NETWORKS["graph"].experiment.cases(3, 2, 1, 4, 5):
        assert Measured({}, case)["span"] == optimum(case.instance)


@pytest.mark.parametrize("given", ["range = { c1 = 2, c2 = 1 }", ""])
def test_the_path_of_5_refutes_a_formula_for_trees(decided, given):
    hypotheses = '"tree = 1"' + ', "c1 = 2", "c2 = 1"' * (not given)
    body = f'hypotheses = [{hypotheses}]\nstatement = "span = max_degree + 1"\n{given}'
    example = decided(GRAPH + body).counterexample
    graph = networkx.from_graph6_bytes(example.values["graph6"].encode())
    assert networkx.is_isomorphic(graph, networkx.path_graph(5))
    assert check(example.certificate, example.instance).lower_bound == example.values["span"] == 4


def test_what_a_claim_leaves_out_is_plain_colouring_with_demands_of_1(decided):
    body = 'statement = ["span = c1*(chromatic - 1)", "w_sum = n"]\nrange = { n = "1..4" }'
    assert decided(GRAPH + body).evidence.startswith("20 cases against certified optima")


def test_a_range_of_channels_gives_demands(decided):
    body = 'statement = "span < chromatic"\nrange = { c1 = 1, n = 2, channels = "2..3" }'
    assert decided(GRAPH + body).counterexample.values["demands"] == [1, 2]


def test_the_petersen_graph_from_a_file(decided, tmp_path):
    (tmp_path / "some.g6").write_bytes(b">>graph6<<IheA@GUAo\r\n\r\nA_\r\n")
    facts = "edges = 15 and max_degree = min_degree = chromatic = 3 and diameter = clique = 2"
    body = f"""graph6 = "some.g6"
    statement = ["n = 10 implies {facts} and tree + bipartite + planar = 0", "span < 9"]
    range = {{ c1 = 2, c2 = 1 }}"""
    example = decided(GRAPH + body).counterexample
    assert (example.values["n"], example.reason) == (10, "9 < 9 is false")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "holds no graph"),
        ("A_\nA?", "line 2: the graph is not connected"),
        (":Fa@x^", "line 1: is not graph6"),
        ("A_ A_", "is not graph6"),
        ("Dh", "its length"),
        ("?", "from 1 to 50"),
        ("~?@?", "from 1 to 50"),
    ],
)
def test_a_bad_graph6_file_is_refused(decided, tmp_path, text, message):
    (tmp_path / "bad.g6").write_text(text)
    with pytest.raises(InputError, match=message):
        decided(GRAPH + 'graph6 = "bad.g6"\nstatement = "span >= 0"')


def test_a_further_parameter_with_a_bearing_is_kept(decided):
    body = """network = "cycle"
    parameters = { k = "integer" }
    hypotheses = ["n = 2*k + 1"]
    statement = "span >= 2"
    range = { c0 = 1, c1 = 1, k = "1..2", channels = "3..5" }"""
    assert decided(body).verdict == "tested"
