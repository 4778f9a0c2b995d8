import json
import subprocess
import sys
from dataclasses import replace

import pytest

import capverify
from capverify import Instance, assign
from capverify.constructions import ALGORITHMS, InvalidConstruction, NotApplicable, constructions
from capverify.constructions.network import Network
from capverify.formats import write_instance
from capverify.model.plan import indexed, is_valid
from tests.constructions.networks import cycle, graph, heavy_hexagons, hexagons, span_if_valid
from tests.oracle import optimum, random_instance


@pytest.mark.parametrize("seed", range(60))
def test_every_algorithm_plans_or_refuses(seed):
    instance = random_instance(seed)
    best = optimum(instance)
    for name, algorithm in ALGORITHMS.items():
        try:
            made = algorithm(instance)
        except NotApplicable:
            assert not name.startswith(("greedy", "two-matching"))
            continue
        assert span_if_valid(instance, made.channels) >= best
    assert assign(instance).lower_bound <= best


def test_greedy_honours_every_constraint_and_mostly_finds_a_plan():
    feasible = found = 0
    for seed in range(150):
        instance = random_instance(seed, constraints=True)
        result = assign(instance)
        if result.plan is not None:
            assert is_valid(instance, indexed(instance, result.plan))
        if sum(instance.demands) <= 3 and (best := optimum(instance)) is not None:
            feasible += 1
            found += result.plan is not None
            assert result.lower_bound <= best
    assert found >= 0.95 * feasible > 0


def test_a_tiling_plans_a_network_with_several_separations():
    instance = capverify.read("philadelphia-p6")
    assert span_if_valid(instance, ALGORITHMS["tiling"](instance).channels) >= 179


def test_the_orderings_differ_on_a_crown():
    """In the order given, first fit needs a colour for each pair of this bipartite graph."""
    edges = [(2 * i, 2 * j + 1) for i in range(5) for j in range(5) if i != j]
    crown = graph([1] * 10, edges, 1, 1)
    spans = {
        name: assign(crown, algorithm=name).span for name in ("greedy-given", "greedy-saturation")
    }
    assert spans == {"greedy-given": 4, "greedy-saturation": 1}
    assert assign(crown, algorithm="greedy").span == 1


def test_huge_separations_cost_no_time():
    instance = Instance.build(
        {"a": 1, "b": 1, "c": 3},
        {("a", "c"): 10**9, ("b", "c"): 10**9},
        cosite=10**9,
        distances={("a", "b"): 5},
    )
    assert assign(instance).span == 3 * 10**9 + 5


@pytest.mark.parametrize("demands", [{}, {"a": 0}, {"a": 1, "b": 0}])
@pytest.mark.parametrize("name", [None, "b", "e", "f", "hexagon", "greedy", "two-matching"])
def test_hardly_any_demand(demands, name):
    result = assign(Instance.build(demands), algorithm=name)
    assert (result.span, result.lower_bound) == (0, 0)
    assert result.plan == {cell: [0] * demand for cell, demand in demands.items()}


@pytest.mark.parametrize(
    ("channels", "fault"), [([[0], [0]], "0 apart"), ([[0], [9]], "Algorithm B promises 1")]
)
def test_a_faulty_construction_is_never_returned(channels, fault):
    faulty = replace(ALGORITHMS["b"], build=lambda network: channels)
    with pytest.raises(InvalidConstruction, match=fault):
        faulty.run(Network(graph([1, 1], [(0, 1)], 1, 1)))


def test_constructions_start_with_the_best_guarantee():
    instance = cycle([4] * 5, 3, 2)
    plans = dict(constructions(instance))
    assert next(iter(plans)) == "odd-cycle"
    assert {"c", "d", "e", "f", "greedy-sweep"} <= plans.keys()
    assert all(span_if_valid(instance, channels) for channels in plans.values())
    assert [name for name, _ in constructions(cycle([4000] * 5, 3, 2))] == ["odd-cycle"]


def test_constructions_import_nothing_heavy():
    script = (
        "import sys, capverify, capverify.constructions as a\n"
        "assert list(a.constructions(capverify.read('philadelphia-p1')))\n"
        "print(*{'networkx', 'scipy', 'numpy', 'pyscipopt', 'sympy'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert not run.stdout.strip()


@pytest.mark.filterwarnings("ignore::capverify.errors.Notice")
@pytest.mark.parametrize("suffix", [".toml", ".col", ".csv"])
def test_the_command_recognises_a_hexagon_graph_in_any_format(cli, tmp_path, suffix):
    instance = hexagons({(x, y): 5 + x for x in range(4) for y in range(4)}, 3, 2)
    path = tmp_path / f"net{suffix}"
    write_instance(path, instance if suffix == ".toml" else replace(instance, positions=None))
    run = cli("assign", path, "--json", "--plan", tmp_path / "plan.json")
    assert (run.code, run.json["algorithm"]) == (0, "hexagon")
    assert run.json["guarantee"] == {"ratio": "4/3", "constant": 30}
    assert run.json["plan"] == json.loads((tmp_path / "plan.json").read_text())
    read = capverify.read(path)
    assert span_if_valid(read, indexed(read, run.json["plan"])) == run.json["span"]


def test_the_summary_gives_span_guarantee_and_bound_and_no_verdict():
    result = assign(graph([3, 2], [(0, 1)], 4, 1, name="<pair>"))
    assert result.summary().splitlines()[:5] == [
        "<pair>: span 8 by algorithm a (5 channels in 2 cells)",
        "  plan         valid",
        "  structure    bipartite",
        "  guarantee    span ≤ lower bound + 1, which is 9 here",
        "  lower bound  8, from cell 0",
    ]
    assert "optimal" not in result.summary() + json.dumps(result.to_dict())
    assert "&lt;pair&gt;" in result._repr_html_()


def test_the_choice_keeps_its_promise_on_a_larger_network():
    result = assign(hexagons(heavy_hexagons(1, 90, side=20), 15, 7))
    assert result.lower_bound <= result.span <= result.ratio * result.lower_bound + result.constant


def test_the_command_says_why_there_is_no_guarantee(cli):
    run = cli("assign", "philadelphia-p1")
    assert run.code == 0
    assert "no guarantee, because the separations between cells differ" in run.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--algorithm", "hexagon"], "hexagon does not apply: the separations between cells"),
        (["--algorithm", "z"], 'no algorithm "z". Choose from a, b,'),
        (["--plan", "plan.exe"], "plan.exe"),
    ],
)
def test_bad_usage_exits_with_2(cli, arguments, message):
    run = cli("assign", "philadelphia-p1", *arguments)
    assert run.code == 2
    assert message in run.err


def test_no_plan_is_undecided(cli, tmp_path):
    run = cli("assign", "crowded-band", "--json", "--plan", tmp_path / "plan.json")
    assert (run.code, run.json["plan"], run.json["span"]) == (3, None, None)
    assert not (tmp_path / "plan.json").exists()


def test_the_help_names_every_algorithm(cli):
    text = "".join(cli("assign", "--help").out.split())
    assert all(name in text for name in ALGORITHMS)
