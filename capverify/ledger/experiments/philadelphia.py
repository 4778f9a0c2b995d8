"""The worked examples on the Philadelphia network."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from operator import mul

from capverify.formats import read
from capverify.ledger.experiment import Case, Undecided, experiment
from capverify.ledger.language.formula import variable
from capverify.ledger.language.parser import parse
from capverify.ledger.proving.prover import Prover
from capverify.lower_bounds import cellular, cliques, paths
from capverify.lower_bounds.tiles.nested import Shape, as_nested_clique, shapes, tile_cost
from capverify.lower_bounds.tiles.polytope import tile_vertices

_WHEEL = "2 3 8 9 10 16 17"
_CLIQUE = "1 2 3 7 8 9 10 15 16 17 19 20"
_INNER, _OUTER = "9 16", "2 8 10 15 17 20"
_PRINTED_ROWS = {(2, 0): 5, (0, 5): 5, (1, 2): 5, (1, 3): 6, (1, 4): 7}
_PRINTED_ROWS |= {(2, 1): 6, (2, 2): 7, (2, 3): 8, (2, 4): 9}
"""Example 4.1's system: the n largest inner and m largest outer prices add up to at most this."""


@experiment(
    "philadelphia",
    numbers="vertices heaviest_vertices clique path matching_lp cellular_lp cellular span",
)
def philadelphia(variant: int, cosite: int, cells: int) -> Iterator[Case]:
    """The bounds on the 7 cells around cell 9, or the clique of 12 cells, of P1 or P8."""
    instance = read(f"philadelphia-p{variant}")
    instance = replace(instance, cosite=(cosite,) * len(instance.cells))
    part = [instance.index[name] for name in {7: _WHEEL, 12: _CLIQUE}[cells].split()]
    quantities = {
        "vertices": sum(instance.demands[v] for v in part),
        "heaviest_vertices": lambda: sum(
            instance.demands[v] for v in cliques.heaviest_clique(instance, 1)
        ),
        "clique": lambda: cliques.clique_value(instance, part).value,
        "path": lambda: paths.hamiltonian_path(instance, part).value,
        "matching_lp": lambda: paths.two_matching_lp(instance, part).value,
        "cellular_lp": lambda: cellular.cellular_lp(instance, part).value,
        "cellular": lambda: cellular.cellular(instance, part).value,
    }
    yield Case(quantities, {}, instance)


@experiment(
    "philadelphia-tiles",
    numbers="k u a bound best_bound vertices generators span",
    truths="is_vertex system_is_complete",
)
def philadelphia_tiles() -> Iterator[Case]:
    """The nested clique of P8 with the inner cells 9 and 16, and its polytope."""
    instance = read("philadelphia-p8")
    inner, outer = ([instance.index[name] for name in side.split()] for side in (_INNER, _OUTER))
    if (clique := as_nested_clique(instance, inner, outer)) is None:
        raise Undecided("the cells are not a clique")
    k, u, a = clique.parameters
    demands = [
        w for side in (inner, outer) for w in sorted([instance.demands[v] for v in side])[::-1]
    ]
    points = [v.inner + v.outer for v in tile_vertices(k, u, a, len(inner), len(outer)).vertices]
    printed = tuple(map(Fraction, (3, 2, 1, 1, 1, 1, 1, 1)))

    def system_is_complete() -> bool:
        """Whether the printed rows are tile inequalities, and imply all the others."""
        xs, ys = [f"x{i}" for i in range(len(inner))], [f"y{i}" for i in range(len(outer))]
        scope = {name: variable(name) for name in xs + ys}

        def row(shape: Shape, cost: int) -> str:
            terms = xs[: shape.n] + xs[: shape.n2] + ys[: shape.m] + ys[: shape.m2]
            return f"{' + '.join(terms)} <= {cost}"

        rows = {Shape(*size): cost for size, cost in _PRINTED_ROWS.items()}
        texts = [" >= ".join([*xs, "0"]), " >= ".join([*ys, "0"]), *map(row, rows, rows.values())]
        system = [parse(text, scope) for text in texts]
        costs = {s: tile_cost(clique.parameters, s) for s in shapes(len(inner), len(outer))}
        prover = Prover(dict.fromkeys(scope, False))
        return rows.items() <= costs.items() and all(
            prover.failure(system, parse(row(*tile), scope)) is None for tile in costs.items()
        )

    def by_dropping(point: tuple[Fraction, ...]) -> bool:
        return any(
            other != point and all(x in (0, y) for x, y in zip(point, other, strict=True))
            for other in points
        )

    quantities = {
        "k": k,
        "u": u,
        "a": a,
        "bound": sum(map(mul, printed, demands)) - k,
        "best_bound": max(sum(map(mul, point, demands)) for point in points) - k,
        "vertices": len(points),
        "generators": sum(not by_dropping(point) for point in points),
        "is_vertex": printed in points,
        "system_is_complete": system_is_complete,
    }
    yield Case(quantities, {}, instance)
