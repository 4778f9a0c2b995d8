"""Choosing the cells to price: start from cliques, drop cells priced 0, add neighbours."""

import random
from collections import Counter
from collections.abc import Iterator, Sequence

from capverify.bounds.cliques_greedy import heavy_cliques
from capverify.bounds.price_lp import Pricing, best_pricing, evaluate
from capverify.bounds.states import StateGraph, state_graph
from capverify.model.instance import Instance

_STARTS = 60
_STAGES = ((_STARTS + 1, 1_500), (6, 25_000), (4, 100_000), (0, 250_000))
"""How many cliques a stage starts from, and how many states it allows."""
_POOL = 6
_SECONDS_PER_STEP = 4e-9


class PriceSearch:
    """Keeps the few best pricings found, on ever larger state graphs."""

    def __init__(self, instance: Instance, seed: int) -> None:
        self.instance = instance
        self.random = random.Random(seed)
        self.pool: list[Pricing] = []
        self.tried: set[tuple[int, ...]] = set()
        self.work = 0

    @property
    def best(self) -> Pricing | None:
        return self.pool[0] if self.pool else None

    def steps(self) -> Iterator[float]:
        """Improve `pool`, yielding after each set of cells an estimate of the seconds it took."""
        cliques = heavy_cliques(self.instance)
        cliques = cliques[:_STARTS] + [c for c in cliques[_STARTS:] if len(c) == 1]
        for starts, limit in _STAGES:
            for clique in [c for c in cliques if c not in self.tried][:starts]:
                graph = self._graph(clique, limit)
                if graph is None and (limit > 10_000 or not self.pool):
                    busiest = sorted(clique, key=lambda v: -self.instance.demands[v])
                    graph = self._largest_graph([], busiest[:40], limit)
                yield self._try(graph)
            failures = 0
            while self.pool and failures < 4 * _POOL:
                before = self.pool[0].value
                rank = self.random.randrange(len(self.pool)) if failures % 2 else 0
                yield self._try(self._vary(self.pool[rank], limit))
                failures = 0 if self.pool[0].value > before else failures + 1

    def _vary(self, pricing: Pricing, limit: int) -> StateGraph | None:
        """The priced cells, and as many of those most tied to them as the limit allows."""
        priced = pricing.priced
        demands = self.instance.demands
        pull: Counter[int] = Counter()
        for v, price in priced.items():
            for u, separation in self.instance.neighbours[v].items():
                if u not in priced and demands[u]:
                    pull[u] += round(100 * price * demands[v] * separation)
        noise = self.random.choice((0.1, 0.3, 0.8))
        score = {
            u: pull[u] * demands[u] ** 0.5 * self.random.lognormvariate(0, noise) for u in pull
        }
        extra = sorted(score, key=lambda u: -score[u])[:20]
        return self._largest_graph(list(priced), extra, limit)

    def _graph(self, cells: Sequence[int], limit: int) -> StateGraph | None:
        graph = state_graph(self.instance, sorted(cells), limit)
        self.work += 2 * len(cells) ** 2 * (len(graph) if graph else limit // 3) + 30_000
        return graph

    def _largest_graph(self, base: list[int], more: Sequence[int], limit: int) -> StateGraph | None:
        """The graph on `base` and the longest start of `more` that stays within the limit."""
        graph = None
        for count in range(1, len(more) + 1):
            if (larger := self._graph([*base, *more[:count]], limit)) is None:
                break
            graph = larger
        return graph

    def _try(self, graph: StateGraph | None) -> float:
        if graph is not None and graph.cells not in self.tried:
            self.tried.add(graph.cells)
            floor = self.pool[-1].value if len(self.pool) == _POOL else 0
            pricing, work = best_pricing(self.instance, graph, float(floor) - 1e-6)
            self.work += work
            if pricing is not None and pricing.priced:
                self._keep(self._trimmed(pricing))
        spent, self.work = self.work, 0
        return spent * _SECONDS_PER_STEP

    def _trimmed(self, pricing: Pricing) -> Pricing:
        """The same prices without the cells priced 0, which only add states."""
        priced = pricing.priced
        if len(priced) == len(pricing.prices):
            return pricing
        graph = state_graph(self.instance, list(priced), len(pricing.graph))
        return (graph and evaluate(self.instance, graph, list(priced.values()))) or pricing

    def _keep(self, pricing: Pricing) -> None:
        if all(other.graph.cells != pricing.graph.cells for other in self.pool):
            self.pool.append(pricing)
            self.pool.sort(key=lambda kept: (-kept.value, len(kept.graph)))
            del self.pool[_POOL:]
