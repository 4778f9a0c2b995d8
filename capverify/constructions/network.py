"""An instance as Janssen and Narayanan (2001) see it: a graph, weights, c0 and c1."""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cached_property, wraps
from typing import Any, TypeVar, cast

from capverify.constructions import layout
from capverify.constructions.colouring import OddCycle, cycle_order, three_colouring, two_colouring
from capverify.constructions.construction import Guarantee, NotApplicable
from capverify.lower_bounds.bound import Bound, merit
from capverify.lower_bounds.odd_cycles import odd_cycle_formula
from capverify.lower_bounds.small_subgraphs import clique_formula, cosite_formula, gamst_formula
from capverify.model.instance import Instance

_T = TypeVar("_T")


def _recognised(method: Callable[["Network"], _T]) -> Callable[["Network"], _T]:
    """Work a structure out once, and remember a refusal too."""

    @wraps(method)
    def once(network: "Network") -> _T:
        if method not in network.findings:
            try:
                network.findings[method] = method(network)
            except NotApplicable as refusal:
                network.findings[method] = refusal
        finding = network.findings[method]
        if isinstance(finding, NotApplicable):
            raise finding
        return cast(_T, finding)

    return once


class Network:
    """The structure of an instance. A method raises NotApplicable if the instance lacks it.

    Cells without demand are left out of the graph. With `quick`, searches give up early.
    """

    def __init__(self, instance: Instance, quick: bool = False) -> None:
        self.instance = instance
        self.weights = instance.demands
        self.quick = quick
        self.findings: dict[object, Any] = {}

    @cached_property
    def graph(self) -> list[list[int]]:
        graph: list[list[int]] = [[] for _ in self.weights]
        for u, v in self.instance.separations:
            if self.weights[u] and self.weights[v]:
                graph[u].append(v)
                graph[v].append(u)
        return graph

    @_recognised
    def separations(self) -> tuple[int, int]:
        """The co-site separation c0 and the inter-site separation c1 ≤ c0."""
        instance, weights = self.instance, self.weights
        require_unconstrained(instance)
        between = {
            c: (u, v) for (u, v), c in instance.separations.items() if weights[u] and weights[v]
        }
        if len(between) > 1:
            low, high = min(between), max(between)
            raise NotApplicable(
                f"the separations between cells differ: {self._names(*between[low])} need {low}, "
                f"{self._names(*between[high])} need {high}"
            )
        within = {c: v for v, c in enumerate(instance.cosite) if weights[v] > 1}
        if len(within) > 1:
            low, high = min(within), max(within)
            raise NotApplicable(
                f"the co-site separations differ: {self._names(within[low])} has {low}, "
                f"{self._names(within[high])} has {high}"
            )
        # A separation that binds nowhere is taken as declared, as far as c1 ≤ c0 allows.
        c0 = min(within or instance.cosite, default=1)
        c1 = min(between, default=0) or min(c0, min(instance.separations.values(), default=1))
        if within and c0 < c1:
            raise NotApplicable(f"the co-site separation {c0} is below the inter-site one, {c1}")
        return max(c0, c1), c1

    @_recognised
    def sides(self) -> list[int]:
        """A bipartition."""
        try:
            return two_colouring(self.graph, self.weights)
        except OddCycle as cycle:
            raise NotApplicable(
                f"the network is not bipartite: {self._names(*cycle.args)} lie on an odd cycle"
            ) from None

    @_recognised
    def cycle(self) -> list[int]:
        """The cells of an odd cycle in order. Cells without demand may be on it or beside it."""
        active = [v for v, weight in enumerate(self.weights) if weight]
        order = cycle_order(self.graph, active)
        if order is None and len(self.instance.separations) == len(self.weights):
            whole = [list(around) for around in self.instance.neighbours]
            order = cycle_order(whole, range(len(whole)))
        if order is not None and len(order) % 2:
            return order
        stray = next((v for v in active if len(self.graph[v]) != 2), None)
        if order is not None:
            cause = f"its length is {len(order)}"
        elif stray is not None:
            cause = f"{self._names(stray)} has {len(self.graph[stray])} neighbour(s)"
        else:
            cause = "it is not connected" if active else "no cell has demand"
        raise NotApplicable(f"the network is not an odd cycle: {cause}")

    @_recognised
    def hexagon_colours(self) -> list[int]:
        """The lattice's 3-colouring of a hexagon graph."""
        crowded = next((v for v, around in enumerate(self.graph) if len(around) > 6), None)
        if crowded is not None:
            raise NotApplicable(
                f"the network is not a hexagon graph: {self._names(crowded)} has "
                f"{len(self.graph[crowded])} neighbours, and a hexagon has 6"
            )
        cause = "it has no positions, and no layout on the lattice was found"
        points = layout.layout_from_positions(self.graph, self.instance)
        if points is not None:
            fault = layout.misfit(self.graph, points)
            if fault is None:
                return layout.lattice_colours(points)
            cause = f"{self._names(*fault[:2])} {fault[2]}"
        points = layout.layout_by_search(self.graph, self.quick)
        if points is None:
            raise NotApplicable(f"the network is not recognised as a hexagon graph: {cause}")
        return layout.lattice_colours(points)

    @_recognised
    def colours(self) -> list[int]:
        """Any 3-colouring."""
        for known in (Network.sides, Network.hexagon_colours):
            try:
                return known(self)
            except NotApplicable:
                continue
        return three_colouring(self.graph, self.quick)

    @cached_property
    def company(self) -> list[int]:
        """For each cell, the most weight on the other cells of an edge or triangle through it."""
        weights, graph = self.weights, self.graph
        company = [0] * len(graph)
        for v, around in enumerate(graph):
            near = set(around)
            for u in around:
                # Scan the shorter list, so that a hub does not cost its degree squared.
                if (len(graph[u]), u) < (len(around), v):
                    third = max([weights[t] for t in graph[u] if t in near], default=0)
                    company[v] = max(company[v], weights[u] + third)
                    company[u] = max(company[u], weights[v] + third)
        return company

    @cached_property
    def clique_weight(self) -> int:
        """The weight of a heaviest cell, edge or triangle: the papers' D and ω."""
        return max(map(sum, zip(self.weights, self.company, strict=True)), default=0)

    def guarantee(
        self,
        ratio: Fraction | int,
        constant: Fraction | int,
        result: str,
        paper: str = "Janssen and Narayanan (2001)",
    ) -> Guarantee:
        source = f"{paper}, {result}"
        return Guarantee(Fraction(ratio), math.ceil(constant), self.lower_bound, source)

    @cached_property
    def lower_bound(self) -> Bound:
        """The best of the five bounds of Theorem 2.1."""
        c0, c1 = self.separations()
        weights, company = self.weights, self.company
        active = [v for v, weight in enumerate(weights) if weight]
        if not active:
            return Bound(0, ())
        v = max(active, key=weights.__getitem__)
        found = [Bound(cosite_formula(c0, weights[v]), (v,), note="co-site")]
        v = max(active, key=lambda v: weights[v] + company[v])
        found.append(Bound(clique_formula(c1, self.clique_weight), self._clique(v), note="clique"))
        if c0 <= 2 * c1:
            v = max(active, key=lambda v: gamst_formula(c0, c1, weights[v], company[v]))
            value = gamst_formula(c0, c1, weights[v], company[v])
            found.append(Bound(value, self._clique(v), note="Gamst"))
        try:
            cycle = self.cycle()
        except NotApplicable:
            return max(found, key=merit)
        value = math.ceil(odd_cycle_formula(c1, len(cycle), sum(weights)))
        return max(*found, Bound(value, tuple(cycle), note="odd-cycle"), key=merit)

    def _clique(self, v: int) -> tuple[int, ...]:
        """Cell v and the cells that make up its company."""
        near = set(self.graph[v])
        others = [(), *((u,) for u in near)]
        others += [(u, t) for u in near for t in near.intersection(self.graph[u])]
        return tuple(sorted((v, *max(others, key=lambda o: sum(self.weights[u] for u in o)))))

    def _names(self, *cells: int) -> str:
        return " and ".join(f'"{self.instance.cells[v]}"' for v in cells)


def require_unconstrained(instance: Instance) -> None:
    """Refuse the optional constraints, which only first fit honours."""
    for constraint, present in (
        ("allowed channels", instance.allowed),
        ("preset channels", instance.presets),
        ("exact distances", instance.distances),
        ("intermodulation", instance.intermodulation),
    ):
        if present:
            raise NotApplicable(
                f"the instance has {constraint}, which only first-fit greedy honours"
            )
