"""Proved inequalities on what the cells lose, and the best bound that adding them up gives."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from pyscipopt import LP

from capverify.checker.proofs import MAX_PIECES
from capverify.model.instance import Instance
from capverify.model.objectives import Channels
from capverify.solver.board import Proof

_SCALES = (1, 12, 10**6, 10**12)


def weights_of(instance: Instance) -> list[int]:
    """What one lost channel of each cell costs."""
    priorities = instance.priorities if instance.goal.partial else {}
    return [priorities.get(v, 1) for v in range(len(instance.cells))]


def losses_in(instance: Instance, plan: Channels) -> list[int]:
    """How many channels each cell drops or changes."""
    if instance.old_plan is None:
        return [demand - len(own) for demand, own in zip(instance.demands, plan, strict=True)]
    return [len({*instance.old_plan.get(v, ())} - {*own}) for v, own in enumerate(plan)]


@dataclass(frozen=True, eq=False)
class Term:
    """`proof` shows that Σ weights[v] × the losses of v is at least `bound`."""

    weights: Mapping[int, int]
    bound: int
    proof: dict[str, Any]
    seconds_to_check: float
    lrat: bytes | None = None


class Terms:
    """The least cost of fractional `losses` that keep every term. Its dual is a `sum` proof."""

    def __init__(self, instance: Instance) -> None:
        self.weights = weights_of(instance)
        self.terms: list[Term] = []
        self.losses = [0.0] * len(self.weights)
        self.cost, self.bound = 0.0, 0
        self.used: dict[Term, int] = {}
        self._scale = 1
        self._program = LP()
        for weight in self.weights:
            self._program.addCol([], obj=weight)

    def add(self, term: Term) -> bool:
        """Keep a term if `losses` break it."""
        largest = max(term.weights.values(), default=0)
        kept = sum(y * self.losses[v] for v, y in term.weights.items())
        if not largest or term.bound - kept < 1e-3 * largest:
            return False
        self.terms.append(term)
        row = [(v, y / largest) for v, y in term.weights.items() if y]
        self._program.addRow(row, term.bound / largest, self._program.infinity())
        self.cost = self._program.solve()
        self.losses = self._program.getPrimal()
        duals = zip(self.terms, self._program.getDual(), strict=True)
        shares = {own: dual / max(own.weights.values()) for own, dual in duals if dual > 1e-9}
        for scale in _SCALES:
            self._adopt({own: round(share * scale) for own, share in shares.items()})
        return True

    def _adopt(self, times: dict[Term, int]) -> None:
        """Keep this sum if it shows more, under the least scale at which no cell pays too much."""
        times = dict([(term, t) for term, t in times.items() if t][:MAX_PIECES])
        charged: dict[int, int] = {}
        for term, t in times.items():
            for v, y in term.weights.items():
                charged[v] = charged.get(v, 0) + t * y
        scale = max(
            (-(-total // self.weights[v]) for v, total in charged.items() if total), default=1
        )
        bound = -(-sum(t * term.bound for term, t in times.items()) // scale)
        if bound > self.bound:
            self.bound, self.used, self._scale = bound, times, scale

    @property
    def seconds_to_check(self) -> float:
        return sum(term.seconds_to_check + 2e-5 * len(self.weights) for term in self.used)

    def proof(self) -> Proof:
        entries = [
            {"times": t, "weights": sorted(map(list, term.weights.items())), "proof": term.proof}
            for term, t in self.used.items()
        ]
        cells = list(range(len(self.weights)))
        texts = {i: [term.lrat] for i, term in enumerate(self.used) if term.lrat is not None}
        return Proof({"kind": "sum", "cells": cells, "scale": self._scale, "terms": entries}, texts)
