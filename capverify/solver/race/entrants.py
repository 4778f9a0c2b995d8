"""Which methods race for the least span or highest channel, by the kind of network."""

from capverify.model.instance import Instance
from capverify.solver.band_pricing import raise_band_prices
from capverify.solver.board import Entrants, Method
from capverify.solver.plans.core_first import core_first
from capverify.solver.plans.core_growth import grow_cores
from capverify.solver.plans.descent import descend
from capverify.solver.plans.local import load_of
from capverify.solver.plans.periodic import periodic
from capverify.solver.plans.window_descent import descend_by_windows
from capverify.solver.presets import refute_presets
from capverify.solver.pricing import raise_prices
from capverify.solver.sat.methods import hardest_part, raise_bound, tight_cliques, whole_network
from capverify.solver.stable.method import stable_sets

WHOLE = Method("SAT", whole_network)
_TINY = 15
_SMALL = 200


def entrants(instance: Instance) -> Entrants:
    if max(instance.demands) == 1:
        if instance.distances and len(instance.allowed) == len(instance.cells):
            return _links(instance)
        if _is_plain(instance):
            return _colouring(instance)
    return _cellular(instance)


def prices(instance: Instance, share: float = 1, delay: float = 0) -> list[Method]:
    methods = [Method("prices", raise_prices, share, delay)]
    if instance.allowed or instance.presets:
        share *= 0.3 if instance.distances else 2
        methods.append(Method("band prices", raise_band_prices, share, 3 * delay + 0.03))
    elif load_of(instance) < 3 and not _is_plain(instance):
        # Where demands are small, what the ends of a window cost can be all of the gap.
        methods.append(Method("band prices", raise_band_prices, share / 2, 3 * delay + 0.15))
    if instance.presets:
        methods.append(Method("SAT on presets", refute_presets, delay=delay + 0.05))
    return methods


def _is_plain(instance: Instance) -> bool:
    """Whether channels only have to differ."""
    own = (c for c, demand in zip(instance.cosite, instance.demands, strict=True) if demand > 1)
    return not instance.distances and {*own, *instance.separations.values()} == {1}


def _links(instance: Instance) -> Entrants:
    """Links on lists of channels are quick to plan and to refute in parts, but slow to load."""
    tiny = sum(instance.demands) <= _TINY
    refuters = [
        Method("SAT", whole_network, 4 if tiny else 1, delay=0 if tiny else 0.3),
        Method("SAT on cliques", tight_cliques, 4, delay=0.01),
        Method("SAT on a part", hardest_part, 4, delay=0.02),
        Method("SAT below the ceiling", raise_bound, 1 / 3, delay=1.5),
    ]
    planner = Method("local search", descend_by_windows, 4, delay=-0.05)
    return Entrants([planner], refuters, prices(instance, 0.5, delay=0.03))


def _colouring(instance: Instance) -> Entrants:
    """With a clique's colours fixed and the spare cells left out, SAT does best on the whole."""
    refuters = [
        Method("SAT", whole_network, 8),
        Method("SAT below the ceiling", raise_bound, 1, delay=0.05),
        Method("SAT on a part", hardest_part, 1.5, delay=0.2),
    ]
    stable = Method("stable-set prices", stable_sets, 3, delay=-0.01)
    planner = Method("local search", descend, 3, delay=-0.01)
    return Entrants([planner], refuters, [stable, *prices(instance, 0.3, delay=0.3)])


def _cellular(instance: Instance) -> Entrants:
    # SAT cannot count, so its share falls as the demands grow.
    load, total, plain = load_of(instance), sum(instance.demands), _is_plain(instance)
    sat = 4 / load**1.5 if load < 30 else 0.02
    # Nor can it be interrupted while it loads a formula, which takes long if they are large.
    late = load * total / 2_500 * (load > 2 and not instance.distances)
    whole = Method("SAT", whole_network, 4 if instance.distances else sat / 3, late + 0.1)
    # With about one channel to a cell, the best plan comes early and the proof takes the time.
    light = load < 2 and total <= _SMALL
    if light:
        whole = Method("SAT", whole_network, 3, delay=0.1)
    refuters = [
        Method("SAT", whole_network, 4) if total <= _TINY else whole,
        Method("SAT on a part", hardest_part, sat, delay=late + 0.3),
        Method("SAT below the ceiling", raise_bound, min(sat, 1) / 3, delay=late + 1.5),
    ]
    if instance.constrained:
        refuters.append(Method("SAT on cliques", tight_cliques, sat, delay=late + 0.1))
    planners = [Method("local search", descend, share=4 if load < 15 else 1)]
    if light:
        planners = [Method("local search", descend, share=2, delay=-0.05)]
    if not instance.distances:
        planners.append(Method("core-first search", core_first))
        planners.append(
            Method("core growth", grow_cores, 0.5 if plain else 2, delay=0.02 if light else 0.1)
        )
    if load > 3 and not instance.distances:
        planners.append(Method("periodic search", periodic, share=0.3, delay=0.2))
    if load < 5 and instance.objective == "span" and len(instance.allowed) == len(instance.cells):
        planners.append(Method("search by windows", descend_by_windows, share=3, delay=0.03))
    others = prices(instance)
    if plain:
        others.append(Method("stable-set prices", stable_sets, 8, delay=-0.01))
    elif 1 in instance.separations.values():
        others.append(Method("stable-set prices", stable_sets, 0.5, delay=0.4))
    return Entrants(planners, refuters, others)
