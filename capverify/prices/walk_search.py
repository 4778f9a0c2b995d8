"""Choosing the cells to price: start from cliques, drop cells priced 0, add neighbours."""

import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import combinations
from typing import TypeVar

from capverify.model.instance import Instance
from capverify.prices.cliques import heavy_cliques
from capverify.prices.states import StateGraph, state_graph
from capverify.prices.walk_program import Patterns, Pricing, best_pricing, without_free_cells

_G = TypeVar("_G")

_STARTS = 60
_STAGES = ((_STARTS + 1, 1_500), (6, 25_000), (4, 100_000), (0, 250_000))
"""How many cliques a stage starts from, and how many states it allows."""
_POOL = 6
_MOST_ADDED = 20
_SECONDS_PER_STEP = 4e-9


class PriceSearch:
    """Keeps the few best pricings found, on ever larger state graphs."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self.instance = instance
        self.random = random.Random(seed)
        self.pool: list[Pricing] = []
        self.tried: set[tuple[tuple[int, ...], int | None]] = set()
        self.patterns = Patterns()
        self.work = 0

    @property
    def best(self) -> Pricing | None:
        return self.pool[0] if self.pool else None

    def steps(self) -> Iterator[float]:
        """Improve `pool`, yielding after each set of cells an estimate of the seconds it took."""
        cliques = heavy_cliques(self.instance)
        cliques = cliques[:_STARTS] + [c for c in cliques[_STARTS:] if len(c) == 1]
        for starts, limit in _STAGES:
            for clique in [c for c in cliques if (c, None) not in self.tried][:starts]:
                graph = self._graph(clique, limit)
                if graph is None and (limit > 10_000 or not self.pool):
                    yield self._try(self._capped_graph(clique, limit))
                    busiest = sorted(clique, key=lambda v: -self.instance.demands[v])
                    graph = self._largest_graph([], busiest[:40], limit)
                yield self._try(graph)
            if limit > 10_000 and self.best:
                yield from self._scout(self.best, limit)
            failures = 0
            while self.pool and failures < 4 * _POOL:
                before = self.pool[0].value
                rank = self.random.randrange(len(self.pool)) if failures % 2 else 0
                parent = self.pool[rank]
                yield self._try(self._vary(parent, limit, parent.graph.cap))
                failures = 0 if self.pool[0].value > before else failures + 1

    def _scout(self, pricing: Pricing, limit: int) -> Iterator[float]:
        """Cap large co-site separations, so that many more cells fit, and see which get a price."""
        cells, instance = pricing.graph.cells, self.instance
        cap = 1 + max((instance.separation(u, v) for u, v in combinations(cells, 2)), default=0)
        graph = self._vary(pricing, limit, cap) if cap < max(pricing.graph.cosite) else None
        if graph is None:
            return
        wide, work = best_pricing(instance, graph, 0.98 * float(pricing.value), self.patterns)
        self.work += work
        if wide is not None:
            if wide.bound > pricing.bound:
                self._keep(without_free_cells(instance, wide))
            yield self._spent()
            priced = sorted(wide.priced, key=lambda v: -wide.priced[v])
            whole = self._graph(priced, max(limit, 75_000)) if wide.bound >= pricing.bound else None
            yield self._try(whole or self._largest_graph([], priced, limit))

    def _vary(self, pricing: Pricing, limit: int, cap: int | None) -> StateGraph | None:
        """The priced cells, and as many of those most tied to them as the limit allows."""
        priced = pricing.priced
        more = newcomers(self.instance, priced, self.random)
        return self._largest_graph(list(priced), more, limit, cap)

    def _graph(self, cells: Sequence[int], limit: int, cap: int | None = None) -> StateGraph | None:
        graph = state_graph(self.instance, sorted(cells), limit, cap)
        self.work += 2 * len(cells) ** 2 * (len(graph) if graph else limit // 3) + 30_000
        return graph

    def _capped_graph(self, cells: Sequence[int], limit: int) -> StateGraph | None:
        """The graph with the highest cap on separations that stays within the limit."""
        levels = sorted({self.instance.separation(u, v) for u in cells for v in cells if u != v})
        graph = None
        for cap in sorted({*levels[:4], *(level + 1 for level in levels[:4])}):
            if (finer := self._graph(cells, limit, cap)) is None:
                break
            graph = finer
        return graph

    def _largest_graph(
        self, base: list[int], more: Sequence[int], limit: int, cap: int | None = None
    ) -> StateGraph | None:
        return largest(lambda cells: self._graph(cells, limit, cap), base, more)

    def _try(self, graph: StateGraph | None) -> float:
        if graph is not None and (graph.cells, graph.cap) not in self.tried:
            self.tried.add((graph.cells, graph.cap))
            floor = self.pool[-1].value if len(self.pool) == _POOL else 0
            patterns = self.patterns if len(graph) > 1_500 else None
            pricing, work = best_pricing(self.instance, graph, float(floor) - 1e-6, patterns)
            self.work += work
            if pricing is not None and pricing.priced:
                self._keep(without_free_cells(self.instance, pricing))
        return self._spent()

    def _spent(self) -> float:
        """An estimate of the seconds used since the last call."""
        spent, self.work = self.work, 0
        return spent * _SECONDS_PER_STEP

    def _keep(self, pricing: Pricing) -> None:
        if all((p.graph.cells, p.value) != (pricing.graph.cells, pricing.value) for p in self.pool):
            self.pool.append(pricing)
            self.pool.sort(key=lambda kept: (-kept.value, len(kept.graph)))
            del self.pool[_POOL:]


def largest(
    graph_of: Callable[[list[int]], _G | None], base: Sequence[int], more: Sequence[int]
) -> _G | None:
    """The graph on `base` and the longest start of `more` that has one."""
    graph = None
    for count in range(1, len(more) + 1):
        if (larger := graph_of([*base, *more[:count]])) is None:
            break
        graph = larger
    return graph


def newcomers(
    instance: Instance, priced: Mapping[int, Fraction | float], rng: random.Random
) -> list[int]:
    """The cells most tied to the priced ones, in the order in which to add them."""
    noise = rng.choice((0.1, 0.3, 0.6))
    # Cells that are tied to each other as well add fewer states.
    newcomer = rng.choice((0.05, 0.5, 1.0)) * float(sum(priced.values())) / len(priced)
    chosen = {v: float(price) for v, price in priced.items()}
    pull: dict[int, float] = {}
    luck: dict[int, float] = {}
    fresh = list(chosen)
    for _ in range(_MOST_ADDED):
        for v in fresh:
            for u, separation in instance.neighbours[v].items():
                if u not in chosen and instance.demands[u]:
                    pull[u] = pull.get(u, 0) + chosen[v] * instance.demands[v] * separation
                    if u not in luck:
                        luck[u] = instance.demands[u] ** 0.3 * rng.lognormvariate(0, noise)
        if not pull:
            break
        fresh = [max(pull, key=lambda u: pull[u] * luck[u])]
        chosen[fresh[0]] = newcomer
        del pull[fresh[0]]
    return list(chosen)[len(priced) :]
