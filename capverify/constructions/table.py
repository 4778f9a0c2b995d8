"""Every algorithm by name, and the choice among them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain, islice

from capverify.constructions import bipartite, cycles, greedy, hexagon, three_colours
from capverify.constructions import weighted_colouring as colouring
from capverify.constructions.construction import (
    Band,
    Construction,
    Guarantee,
    InvalidConstruction,
    NotApplicable,
)
from capverify.constructions.network import Network, require_unconstrained
from capverify.model.instance import Instance
from capverify.model.objectives import Channels, span_of
from capverify.model.plan import violations

MAX_WORK_FOR_ALL = 50_000
"""Up to this many pairs of a channel and a neighbouring cell, `constructions` tries everything."""
MAX_WORK_FOR_GREEDY = 2_000_000
MAX_WORK = 10_000_000


@dataclass(frozen=True)
class Algorithm:
    """A construction. `promise` raises NotApplicable unless the network has the `structure`."""

    build: Callable[[Network], Band | Construction]
    promise: Callable[[Network], Guarantee] | None = None
    structure: str | None = None

    def __call__(self, instance: Instance) -> Construction:
        return self.run(Network(instance))

    def run(self, network: Network) -> Construction:
        """A plan that has been validated and keeps its guarantee."""
        instance = network.instance
        guarantee = self.promise(network) if self.promise else None
        built = self.build(network)
        made = built if isinstance(built, Construction) else Construction(built)
        channels = made.channels
        lowest = min((own[0] for own in channels if own), default=0)
        if lowest and not (instance.allowed or instance.presets):
            channels = [[c - lowest for c in own] for own in channels]
        for violation in violations(instance, channels):
            raise InvalidConstruction(f"{instance.name}: {violation}")
        if guarantee and (span := span_of(channels)) > guarantee.limit:
            raise InvalidConstruction(
                f"{instance.name}: span {span}, but {guarantee.source} promises {guarantee.limit}"
            )
        return replace(made, channels=channels, guarantee=guarantee)


def _heuristic(method: Callable[[Instance], Band | Construction]) -> Algorithm:
    return Algorithm(lambda network: method(network.instance))


def _two_matching(instance: Instance) -> Construction:
    from capverify.constructions.clique_plan import plan_from_clique

    return plan_from_clique(instance)


def _tiling(instance: Instance) -> Construction:
    from capverify.tilings.networks import tiling_obstacle, tiling_plan

    require_unconstrained(instance)
    if obstacle := tiling_obstacle(instance):
        raise NotApplicable(obstacle)
    return Construction(tiling_plan(instance))


ALGORITHMS: dict[str, Algorithm] = {
    "a": Algorithm(bipartite.plan_a, bipartite.guarantee_a, "bipartite"),
    "b": Algorithm(bipartite.plan_b, bipartite.guarantee_b, "bipartite"),
    "odd-cycle": Algorithm(
        partial(cycles.plan_cycle, cycles.band_odd_cycle), cycles.guarantee_odd_cycle, "odd cycle"
    ),
    "weighted-colouring": Algorithm(
        colouring.plan_weighted_colouring, colouring.guarantee_weighted_colouring, "hexagon graph"
    ),
    "hexagon": Algorithm(hexagon.plan_hexagon, hexagon.guarantee_hexagon, "hexagon graph"),
    "c": Algorithm(partial(cycles.plan_cycle, cycles.band_c), cycles.guarantee_c, "odd cycle"),
    "d": Algorithm(partial(cycles.plan_cycle, cycles.band_d), cycles.guarantee_d, "odd cycle"),
    "e": Algorithm(three_colours.plan_e, three_colours.guarantee_e, "3-colourable"),
    "f": Algorithm(three_colours.plan_f, three_colours.guarantee_f, "3-colourable"),
    "greedy": _heuristic(greedy.best_ordering),
    **{f"greedy-{name}": _heuristic(method) for name, method in greedy.ORDERINGS.items()},
    "two-matching": _heuristic(_two_matching),
    "tiling": _heuristic(_tiling),
}
"""Of two algorithms with the same ratio, the earlier is preferred."""


def by_guarantee(network: Network) -> Iterator[str]:
    """The algorithms with a guarantee that apply, the best ratio first.

    Nothing beats the ratio 1, so it is yielded before any further structure is looked for.
    """
    ratios = {}
    for name, algorithm in ALGORITHMS.items():
        try:
            guarantee = algorithm.promise and algorithm.promise(network)
        except NotApplicable:
            continue
        if guarantee and guarantee.ratio == 1:
            yield name
        elif guarantee:
            ratios[name] = guarantee.ratio
    yield from sorted(ratios, key=ratios.__getitem__)


def constructions(instance: Instance) -> Iterator[tuple[str, Channels]]:
    """Valid plans to start a search from. A large instance gets one at most, a huge one none."""
    demands = instance.demands
    work = sum(demands) + sum(demands[u] + demands[v] for u, v in instance.separations)
    network = Network(instance, quick=True)
    if work > MAX_WORK:
        return
    heuristics = [f"greedy-{ordering}" for ordering in greedy.ORDERINGS] + ["tiling"]
    names = chain(by_guarantee(network), heuristics if work <= MAX_WORK_FOR_GREEDY else ())
    for name in islice(names, None if work <= MAX_WORK_FOR_ALL else 1):
        try:
            channels = ALGORITHMS[name].run(network).channels
        except NotApplicable:
            continue
        yield name, channels
