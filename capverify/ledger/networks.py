"""The families of networks that a claim can name: cliques, nested cliques, cycles and graphs."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import combinations

from capverify.ledger.demands import Demands, bracelets, compositions, partitions
from capverify.ledger.experiment import Case, Experiment, Undecided
from capverify.ledger.graphs import INVARIANTS, MAX_LISTED, Graph, connected_graphs
from capverify.ledger.optimum import certified
from capverify.lower_bounds.tiles.covers import integer_cover
from capverify.lower_bounds.tiles.nested import Parameters
from capverify.model.instance import Instance

MAX_CELLS = 50
SIZES = ("n", "inner", "outer")
"""The parameters that count cells."""


@dataclass(frozen=True)
class Network:
    """`domain` holds for every member, and `ranges` are those tested unless a claim has its own.

    A family of nested cliques has `as_nested`, which writes the parameters and quantities of the
    nested clique as formulas in its own. That opens it to proofs from tile covers.

    A parameter with both a default in the experiment and a range here takes the range only if the
    claim mentions it.

    most_cells: the limit on each count of cells, and advice for a claim that is past it.
    """

    experiment: Experiment
    domain: tuple[str, ...]
    ranges: Mapping[str, str]
    definitions: Mapping[str, str]
    as_nested: Mapping[str, str] | None = None
    most_cells: tuple[int, str] = (MAX_CELLS, "")


def uniform_instance(
    name: str, demands: Demands, edges: Iterable[tuple[int, int]], c0: int, c1: int
) -> Instance:
    """A graph with one co-site and one inter-site separation, and cells named from 1."""
    cells = tuple(str(v + 1) for v in range(len(demands)))
    separations = {(min(edge), max(edge)): c1 for edge in edges}
    return Instance(cells, demands, (c0,) * len(cells), separations, name)


def cycle_instance(demands: Demands, c0: int, c1: int) -> Instance:
    edges = [(v, (v + 1) % len(demands)) for v in range(len(demands))]
    return uniform_instance("cycle", demands, edges, c0, c1)


def nested_instance(k: int, u: int, a: int, inner: Demands, outer: Demands) -> Instance:
    """The inner cells q1, q2, ... come first, and then the outer cells r1, r2, ..."""
    cells = [f"q{i + 1}" for i in range(len(inner))] + [f"r{i + 1}" for i in range(len(outer))]
    separations = {p: u if p[0] < len(inner) else a for p in combinations(range(len(cells)), 2)}
    return Instance(tuple(cells), inner + outer, (k,) * len(cells), separations, "nested-clique")


def nested_demands(inner: int, outer: int, channels: int) -> Iterator[tuple[Demands, Demands]]:
    for inside in range(channels - outer, inner - 1, -1):
        for first in partitions(inside, inner):
            for second in partitions(channels - inside, outer):
                yield first, second


def least_cover(parameters: Parameters, inner: Demands, outer: Demands, big: bool = True) -> int:
    """τ, with or without the big tiles."""
    cover = integer_cover(parameters, inner, outer, big=big)
    if cover.tiles is None:
        raise Undecided("the tile-cover program was not solved")
    return cover.cost


def nested_case(k: int, u: int, a: int, inner: Demands, outer: Demands) -> Case:
    quantities = {
        "inner_max": max(inner, default=0),
        "inner_sum": sum(inner),
        "outer_max": max(outer, default=0),
        "outer_sum": sum(outer),
        "tau": partial(least_cover, Parameters(k, u, a), inner, outer),
    }
    about = {"inner demands": list(inner), "outer demands": list(outer)}
    return Case(quantities, about, nested_instance(k, u, a, inner, outer))


def clique_case(c0: int, c1: int, demands: Demands) -> Case:
    instance = uniform_instance("clique", demands, combinations(range(len(demands)), 2), c0, c1)
    quantities = {"w_max": max(demands), "w_min": min(demands)}
    return Case(quantities, {"demands": list(demands)}, instance)


def _nested_cliques(
    k: int, u: int, a: int, inner: int, outer: int, channels: int
) -> Iterator[Case]:
    return (nested_case(k, u, a, *demands) for demands in nested_demands(inner, outer, channels))


def _cliques(c0: int, c1: int, n: int, channels: int) -> Iterator[Case]:
    return (clique_case(c0, c1, demands) for demands in partitions(channels, n))


def _cycles(c0: int, c1: int, n: int, channels: int) -> Iterator[Case]:
    for w in bracelets(channels, n):
        edge_max = max(w[v - 1] + w[v] for v in range(n))
        quantities = {"w_max": max(w), "w_min": min(w), "edge_max": edge_max}
        yield Case(quantities, {"demands": list(w)}, cycle_instance(w, c0, c1))


def _graphs(
    listed: Sequence[Graph] | None, c0: int, c1: int, c2: int, n: int, channels: int
) -> Iterator[Case]:
    for graph in (graph for graph in listed or connected_graphs() if graph.n == n):
        invariants = {name: partial(graph.invariant, name) for name in INVARIANTS}
        invariants["chromatic"] = partial(_chromatic, graph)
        edges = " ".join(f"{u + 1}-{v + 1}" for u, v in graph.edges)
        about = {"graph6": graph.graph6, "edge list": edges}
        for w in compositions(channels, n):
            yield Case(
                {**invariants, "w_max": max(w), "w_min": min(w)},
                about | ({"demands": list(w)} if channels > n else {}),
                graph.instance(w, c0, c1, c2),
            )


def _chromatic(graph: Graph) -> int:
    return certified(graph.instance((1,) * graph.n, 1, 1, 0)).span + 1


def listed_graphs(graphs: Sequence[Graph], name: str) -> Network:
    """The network "graph" with these graphs in place of all."""
    network, sizes = NETWORKS["graph"], [graph.n for graph in graphs]
    cases = partial(_graphs, graphs)
    return replace(
        network,
        experiment=replace(network.experiment, cases=cases, subject=f"The graphs in {name}"),
        ranges={**network.ranges, "n": f"{min(sizes)}..{max(sizes)}"},
        most_cells=(MAX_CELLS, ""),
    )


_UNIFORM = ("c0", "c1", "n", "channels")
_NESTED = ("k", "u", "a", "inner", "outer", "channels")
_WEIGHTS = ("inner_max", "inner_sum", "outer_max", "outer_sum")
NETWORKS = {
    "clique": Network(
        Experiment(_cliques, _UNIFORM, ("w_max", "w_min", "span"), (), "Cliques"),
        ("c0 >= c1 >= 1", "n >= 1", "channels >= n"),
        {"c0": "1..6", "c1": "1..3", "n": "1..4", "channels": "1..8"},
        {"w_sum": "channels"},
        {"k": "c0", "u": "c1", "a": "c1", "inner": "n", "outer": "0"}
        | dict(zip(_WEIGHTS, ("w_max", "channels", "0", "0"), strict=True)),
    ),
    "nested-clique": Network(
        Experiment(_nested_cliques, _NESTED, (*_WEIGHTS, "tau", "span"), (), "Nested cliques"),
        ("k >= u >= a >= 1", "inner >= 0", "outer >= 0", "channels >= inner + outer >= 1"),
        {"k": "1..5", "u": "1..5", "a": "1..3"}
        | {"inner": "1..2", "outer": "1..3", "channels": "2..6"},
        {"w_max": "max(inner_max, outer_max)", "w_sum": "inner_sum + outer_sum"},
        {name: name for name in (*_NESTED[:5], *_WEIGHTS)},
    ),
    "cycle": Network(
        Experiment(_cycles, _UNIFORM, ("w_max", "w_min", "edge_max", "span"), (), "Cycles"),
        ("c0 >= c1 >= 1", "n >= 3", "channels >= n"),
        {"c0": "1..5", "c1": "1..2", "n": "3..7", "channels": "3..9"},
        {"w_sum": "channels"},
    ),
    "graph": Network(
        Experiment(
            partial(_graphs, None),
            ("c0", "c1", "c2", "n", "channels"),
            (*INVARIANTS, "chromatic", "w_max", "w_min", "span"),
            (),
            "Connected graphs",
            {"c0": "max(c1, 1)", "c2": "0", "channels": "n"},
        ),
        ("c0 >= 1", "c1 >= 0", "c2 >= 0", "n >= 1", "channels >= n"),
        {"c0": "1..3", "c1": "1..2", "c2": "0..1", "n": f"2..{MAX_LISTED}"},
        {"w_sum": "channels"},
        most_cells=(MAX_LISTED, " Give larger graphs in a `graph6` file."),
    ),
}
