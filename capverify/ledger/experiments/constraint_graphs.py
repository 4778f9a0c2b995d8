"""The bounds and programs of Dunkin, Allen, Smith and Hurley (1998), on small graphs.

Separations stand where the paper has labels, which are one less.
"""

from collections.abc import Iterator
from functools import cache
from itertools import combinations, pairwise, permutations, product

from capverify.constructions.clique_plan import plan_clique
from capverify.engines.ip_path import PathProgram
from capverify.engines.scip import minimise
from capverify.ledger.demands import compositions
from capverify.ledger.experiment import Case, Undecided, experiment
from capverify.ledger.optimum import certified
from capverify.lower_bounds import cliques, paths
from capverify.lower_bounds.cellular import cellular, cellular_lp
from capverify.model.instance import Instance
from capverify.model.objectives import span_of
from capverify.model.plan import is_valid

Weights = tuple[int, ...]
"""The separation of each pair of cells, in the order of `combinations`."""


@cache
def _renamings(n: int) -> list[list[int]]:
    """Where each permutation of the cells sends each pair."""
    position = {pair: i for i, pair in enumerate(combinations(range(n), 2))}
    return [
        [position[min(p[u], p[v]), max(p[u], p[v])] for u, v in position]
        for p in permutations(range(n))
    ]


def _copies(n: int, weights: Weights) -> set[Weights]:
    return {tuple(weights[i] for i in renaming) for renaming in _renamings(n)}


@cache
def graphs(n: int, largest: int) -> list[Weights]:
    """All graphs on n cells with separations up to `largest`, up to isomorphism, lightest first."""
    seen: set[Weights] = set()
    found = []
    for weights in product(range(largest + 1), repeat=n * (n - 1) // 2):
        if weights not in seen:
            found.append(weights)
            seen |= _copies(n, weights)
    return sorted(found, key=sum)


def _instance(weights: Weights, demands: tuple[int, ...], cosite: int = 1) -> Instance:
    n = len(demands)
    separations = {p: c for p, c in zip(combinations(range(n), 2), weights, strict=True) if c}
    cells = tuple(str(v + 1) for v in range(n))
    return Instance(cells, demands, (cosite,) * n, separations, "constraint-graph")


@experiment(
    "constraint-graphs",
    numbers="least most clique tree path computed_path matching_lp matching_fap program "
    "subgraph_span span",
)
def constraint_graphs(n: int, largest: int) -> Iterator[Case]:
    """All constraint graphs on n vertices with separations up to the largest."""
    return (_graph_case(n, weights) for weights in graphs(n, largest))


def _graph_case(n: int, weights: Weights) -> Case:
    instance, cells = _instance(weights, (1,) * n), range(n)

    def subgraph_span() -> int:
        """The widest subgraph that lacks one edge. Losing a vertex is losing its edges."""
        smaller = [(*weights[:i], 0, *weights[i + 1 :]) for i, c in enumerate(weights) if c]
        spans = (certified(_instance(min(_copies(n, w)), (1,) * n)).span for w in smaller)
        return max(spans, default=0)

    def program() -> int:
        """(6) to (11) always, though `solve_ip` would often choose another program."""
        outcome = minimise(PathProgram, instance)
        if not outcome.settled or outcome.plan is None:
            raise Undecided("SCIP did not solve the program")
        return span_of(outcome.plan)

    quantities = {
        "least": min(weights, default=0),
        "most": max(weights, default=0),
        "clique": lambda: cliques.clique_value(instance, cells).value,
        "tree": lambda: paths.spanning_tree(instance, cells).value,
        "path": lambda: min(
            sum(instance.separation(*edge) for edge in pairwise(order))
            for order in permutations(cells)
        ),
        "computed_path": lambda: paths.hamiltonian_path(instance, cells).value,
        "matching_lp": lambda: paths.two_matching_lp(instance, cells).value,
        "matching_fap": lambda: paths.two_matching_fap(instance, cells).value,
        "program": program,
        "subgraph_span": subgraph_span,
    }
    return Case(quantities, {"separations": list(weights)}, instance)


@experiment(
    "cellular-cliques",
    numbers="least most cellular_lp cellular circuits plan_span span",
    truths="valid",
)
def cellular_cliques(cosite: int, n: int, largest: int, channels: int) -> Iterator[Case]:
    """All cliques of n cells with one co-site separation and others up to the largest."""
    for weights in graphs(n, largest):
        if all(weights):
            for demands in compositions(channels, n):
                yield _cellular_case(_instance(weights, demands, cosite))


def _cellular_case(instance: Instance) -> Case:
    cells = range(len(instance.cells))

    planned = cache(lambda: plan_clique(instance, cells))

    def plan() -> list[list[int]]:
        return [planned().channels[v] for v in cells]

    quantities = {
        "least": min(instance.separations.values(), default=0),
        "most": max(instance.separations.values(), default=0),
        "circuits": lambda: planned().merged,
        "cellular_lp": lambda: cellular_lp(instance, cells).value,
        "cellular": lambda: cellular(instance, cells).value,
        "valid": lambda: is_valid(instance, plan()),
        "plan_span": lambda: span_of(plan()),
    }
    about = {"demands": list(instance.demands), "separations": [*instance.separations.values()]}
    return Case(quantities, about, instance)


@experiment("neighbouring-channels", numbers="edges excess fewer")
def neighbouring_channels(c: int, c_rs: int, channels: int) -> Iterator[Case]:
    """Every order of the channels of three cells, each as low as it can be."""
    for order in product(range(3), repeat=channels):
        instance = _instance((c_rs, 1, 1), tuple(map(order.count, range(3))), c)
        placed: list[tuple[int, int]] = []
        for v in order:
            placed.append((max((x + instance.separation(r, v) for x, r in placed), default=0), v))
        gaps = [y - x for (x, r), (y, s) in pairwise(placed) if r + s == 1]
        quantities = {
            "edges": len(gaps),
            "excess": sum(gaps) - c_rs * len(gaps),
            "fewer": min(instance.demands[:2]),
        }
        plan = [[x for x, r in placed if r == v] for v in range(3)]
        yield Case(quantities, {}, instance, plan)
