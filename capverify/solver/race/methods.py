"""Which methods take part in a race, and with what share of the time."""

import random
from importlib import import_module
from typing import Literal

from capverify.checker.network import LOSSES
from capverify.constructions import constructions
from capverify.constructions.first_plan import first_plan
from capverify.model.instance import Instance
from capverify.prices.cliques import clique_proof, largest_clique
from capverify.solver.board import Board, Found, Method, Proof, Reports, SolverWord
from capverify.solver.counts.first import FIRST_PLANS

MethodName = Literal["auto", "sat", "smt", "ip"]


def _starts(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """The greedy plan, a clique's bound, and the papers' constructions where they apply."""
    yield from _greedy(instance, board, rng)
    if instance.cells and instance.objective not in LOSSES:
        yield Proof(clique_proof(largest_clique(instance)))
    for _, plan in constructions(instance):
        yield Found(plan)


def _greedy(instance: Instance, board: Board, rng: random.Random) -> Reports:
    own = None if instance.intermodulation else FIRST_PLANS.get(instance.objective)
    for first in filter(None, (own, first_plan)):
        if (plan := first(instance)) is not None:
            yield Found(plan)


def opening(method: MethodName) -> Method:
    """What runs first. It needs no compiled code."""
    return Method("first plan", _starts if method == "auto" else _greedy)


def _engine(method: MethodName, seconds: float) -> Method:
    def body(instance: Instance, board: Board, rng: random.Random) -> Reports:
        solve = getattr(import_module(f"capverify.engines.{method}"), f"solve_{method}")
        outcome = solve(
            instance,
            seed=rng.getrandbits(30),
            time_limit=seconds,
            start=board.plan,
            on_plan=lambda plan: board.post(Found(plan)),
        )
        if outcome.plan is not None:
            yield Found(outcome.plan)
        if outcome.settled:
            yield SolverWord(outcome.plan)

    return Method("Z3" if method == "smt" else "SCIP", body, awaited=True)


def lineup(instance: Instance, method: MethodName, jobs: int, seconds: float) -> list[Method]:
    """The methods of the main race. Importing them here lets every worker share the modules.

    Those that only some instances need are imported only for them, which keeps easy ones quick.
    """
    from capverify.solver.dense import stable_sets
    from capverify.solver.plans.core_first import core_first
    from capverify.solver.plans.core_growth import grow_cores
    from capverify.solver.plans.descent import descend
    from capverify.solver.plans.local import load_of
    from capverify.solver.plans.periodic import periodic
    from capverify.solver.pricing import raise_prices
    from capverify.solver.sat.methods import hardest_part, raise_bound, tight_cliques, whole_network

    prices = [Method("prices", raise_prices)]
    if instance.allowed or instance.presets:
        from capverify.solver.band_pricing import raise_band_prices

        share = 0.3 if instance.distances else 2
        prices.append(Method("band prices", raise_band_prices, share, delay=0.03))
    if not instance.goal.extent or instance.intermodulation:
        from capverify.solver.counts.entrants import entrants
        from capverify.solver.intermodulation.search import avoid_products

        planners, refuters, others = (
            ([], [Method("SAT", whole_network)], prices)
            if instance.goal.extent
            else entrants(instance)
        )
        if instance.intermodulation:
            planners = [Method("local search", avoid_products)]
            refuters[0] = Method("SAT", whole_network)
        if method == "auto":
            return [*planners * max(1, jobs - 2), *others, *refuters]
        if method == "sat":
            return refuters
        return [_engine(method, seconds * (0.95 if jobs > 1 else 0.7)), *others, *refuters]
    # SAT cannot count, so its share falls as the demands grow.
    load = load_of(instance)
    sat = 4 / load**1.5 if load < 30 else 0.02
    # Nor can it be interrupted while it loads a formula, which takes long if they are large.
    late = 0 if method == "sat" else load * sum(instance.demands) / 2_500 * (load > 2)
    refuters = [
        Method("SAT on a part", hardest_part, share=sat, delay=late + 0.3),
        Method("SAT below the ceiling", raise_bound, share=min(sat, 1) / 3, delay=late + 1.5),
    ]
    if instance.constrained:
        refuters.append(Method("SAT on cliques", tight_cliques, share=sat, delay=late + 0.1))
    whole = Method("SAT", whole_network, 4 if instance.distances else sat / 3, late + 0.1)
    if sum(instance.demands) <= 15:
        whole = Method("SAT", whole_network, share=4)
    if method == "sat":
        return [Method("SAT", whole_network), *refuters]
    if method != "auto":
        # On one core the engine must leave time for the proof.
        engine = _engine(method, seconds * (0.95 if jobs > 1 else 0.7))
        return [*prices, engine, whole, *refuters]
    planners = [Method("local search", descend, share=4 if load < 15 else 1)]
    if not instance.distances:
        planners.append(Method("core-first search", core_first))
        planners.append(Method("core growth", grow_cores, share=2, delay=0.1))
    methods = [*prices, whole, *planners, *refuters]
    if 1 in instance.separations.values():
        plain = max(instance.separations.values()) == 1 and max(instance.cosite) == 1
        share, delay = (4, -0.01) if plain else (0.5, 0.4)
        methods.append(Method("stable-set prices", stable_sets, share, delay))
    if load > 3 and not instance.distances:
        methods.append(Method("periodic search", periodic, share=0.3, delay=0.2))
    return methods + [planners[i % len(planners)] for i in range(jobs - 4)]
