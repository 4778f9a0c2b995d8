"""Certified optima of small networks, by the thousand.

`solve` starts processes, which costs more than such a network does. Here an exhaustive search
gives the plan, prices or a refutation give the proof, and the checker judges the certificate.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

from capverify.checker import Unreadable, verify
from capverify.checker.cnf import Formula
from capverify.checker.plan import Measures
from capverify.checker.verdict import conclude
from capverify.engines.brute import MAX_DEMAND, solve_brute
from capverify.engines.cadical import Cadical
from capverify.formats.certificate import network_of, pack_certificate, pack_proof
from capverify.ledger.outcome import Undecided
from capverify.model.fields import Pair
from capverify.model.instance import Instance
from capverify.model.objectives import Channels, highest_of, span_of
from capverify.model.plan import indexed
from capverify.prices.states import state_graph
from capverify.prices.walk_program import best_pricing
from capverify.solver.api import solve

_SECONDS = 60
_CONFLICTS = 20_000
_STATES = 2_000


@dataclass(frozen=True)
class Optimum:
    """`certificate` is a .capcert file that the checker accepted as optimal."""

    span: int
    plan: Channels
    certificate: bytes


def certified(instance: Instance) -> Optimum:
    """The least span of a network without optional constraints. Raises Undecided."""
    if instance.constrained:
        raise ValueError("the claims are about networks without optional constraints")
    separations = tuple(sorted(instance.separations.items()))
    return _certified(instance.name, instance.cells, instance.demands, instance.cosite, separations)


@lru_cache(maxsize=20_000)
def _certified(
    name: str,
    cells: tuple[str, ...],
    demands: tuple[int, ...],
    cosite: tuple[int, ...],
    separations: tuple[tuple[Pair, int], ...],
) -> Optimum:
    instance = Instance(cells, demands, cosite, dict(separations), name)
    small = sum(demands) <= (MAX_DEMAND if len(cells) <= 7 else 9)
    return (small and _in_process(instance)) or _by_solve(instance)


def _in_process(instance: Instance) -> Optimum | None:
    plan = solve_brute(instance).plan
    assert plan is not None
    span = span_of(plan)
    for content, packed_proof in _proofs(instance, span):
        proof = content and content | {"unit": 1, "offset": 0}
        claim = conclude(network_of(instance), Measures(span, highest_of(plan), span), span, None)
        certificate = pack_certificate(instance, plan, proof, packed_proof, claim)
        if verify(certificate).status == "optimal":
            return Optimum(span, plan, certificate)
    return None


def _proofs(instance: Instance, span: int) -> Iterator[tuple[dict[str, Any] | None, bytes]]:
    """Proofs that no plan is narrower, the cheapest first."""
    if span == 0:
        yield None, pack_proof()
    cells = [v for v, demand in enumerate(instance.demands) if demand]
    graph = state_graph(instance, cells, _STATES)
    pricing = graph and best_pricing(instance, graph, span - 1)[0]
    if pricing and pricing.bound == span:
        yield pricing.proof(), pack_proof()
    try:
        formula = Formula(network_of(instance).part(cells, 1, 0), span - 1)
    except Unreadable:
        return
    with Cadical(formula.clauses(), proof=True) as solver:
        if solver.run(_CONFLICTS) is False:
            proof = {"kind": "refutation", "cells": cells, "bound": span - 1}
            yield proof, pack_proof(solver.refutation())


def _by_solve(instance: Instance) -> Optimum:
    solution = solve(instance, time_limit=_SECONDS, jobs=1)
    if solution.status != "optimal" or solution.plan is None:
        raise Undecided(f"no optimum was certified for the demands {list(instance.demands)}")
    plan = indexed(instance, solution.plan)
    return Optimum(span_of(plan), plan, solution.certificate)
