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
    from capverify.solver.race import entrants as extents

    if instance.goal.extent and not instance.intermodulation:
        planners, refuters, others = extents.entrants(instance)
        extra = [planners[i % len(planners)] for i in range(jobs - 4)]
    else:
        from capverify.solver.counts.entrants import entrants
        from capverify.solver.intermodulation.crowds import refute_crowds
        from capverify.solver.intermodulation.search import avoid_products

        planners, refuters, others = (
            ([], [], extents.prices(instance)) if instance.goal.extent else entrants(instance)
        )
        if instance.intermodulation:
            planners = [Method("local search", avoid_products)]
            refuters[:1] = [extents.WHOLE, Method("SAT on a crowd", refute_crowds, 0.5, delay=0.2)]
        extra = planners * (jobs - 3)
    if method == "auto":
        return [*others, *planners, *refuters, *extra]
    if method == "sat":
        return [extents.WHOLE, *refuters[1:]]
    # On one core the engine must leave time for the proof.
    engine = _engine(method, seconds * (0.95 if jobs > 1 else 0.7))
    return [engine, *others, *refuters]
