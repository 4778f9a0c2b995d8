"""The best plan and the best proof so far, and the certificate that they make."""

import zipfile
from functools import cached_property
from typing import TYPE_CHECKING, Any

from capverify.checker import Unreadable, verify
from capverify.checker.network import Network
from capverify.checker.plan import measures
from capverify.checker.proofs import proved_bound
from capverify.checker.verdict import Verdict, conclude
from capverify.errors import InputError
from capverify.formats.certificate import network_of, pack_certificate, pack_proof
from capverify.model.instance import Instance
from capverify.model.objectives import Channels, value_of
from capverify.model.plan import is_valid
from capverify.solver.board import Board, Proof, SolverWord
from capverify.solver.race.reduction import Reduction
from capverify.solver.race.runner import CheckedCase, CheckedProof, checked

if TYPE_CHECKING:
    from capverify.solver.race.cases import Cases

_QUICK_CHECK = 0.5
_NO_PRICES = {
    "kind": "prices",
    "cells": [0],
    "cap": 1,
    "cosite": [1],
    "scale": 1,
    "prices": [0],
    "potentials": [0, 0],
    "search": None,
}


class Standing:
    """`plan` and `proof` are about the instance as given, and `board` about the reduced one."""

    def __init__(self, instance: Instance, max_span: int | None, start: Channels | None) -> None:
        self.instance, self.max_span = instance, max_span
        self.reduction = Reduction(instance)
        self.network = network_of(instance)
        self.board = Board(max_span=None if max_span is None else max_span // self.reduction.unit)
        self.plan: Channels | None = None
        self.value: int | None = None
        self.proof = CheckedProof(None, pack_proof(), self.reduction.lost)
        self.solver_word: SolverWord | None = None
        if instance.objective == "highest" and self.reduction.offset:
            # The methods take 0 for granted, and their 0 is the lowest allowed channel.
            self.offer_proof(checked(Proof(_NO_PRICES), self.reduction, self.network))
        if start is not None:
            self.plan, self.value = start, value_of(instance, start)
            self.offer_plan(self.reduction.reduced_plan(start))
        if not self.reduction.cells:
            self.offer_plan([])

    @property
    def settled(self) -> bool:
        bound, value = self.proof.bound, self.value
        if bound is None or bound == value:
            return True
        if self.max_span is None:
            return False
        return bound > self.max_span or (value is not None and value <= self.max_span)

    def offer_plan(self, reduced_plan: Channels) -> bool:
        """Keep a method's plan if it is better. Return False if it is invalid."""
        reduction, board = self.reduction, self.board
        reduced_plan = reduction.normalised(reduced_plan)
        upper = value_of(reduction.reduced, reduced_plan)
        if board.upper is not None and upper >= board.upper:
            return True
        plan = reduction.original_plan(reduced_plan)
        if not is_valid(self.instance, plan):
            return False
        board.plan, board.upper = reduced_plan, upper
        if self.value is None or value_of(self.instance, plan) < self.value:
            self.plan, self.value = plan, value_of(self.instance, plan)
        return True

    def offer_proof(self, proof: CheckedProof) -> None:
        if self.proof.bound is not None and (proof.bound is None or proof.bound > self.proof.bound):
            self.proof = proof
            if proof.bound is not None:
                self.board.lower = self.reduction.reduced_value(proof.bound)

    def offer_case(self, case: CheckedCase) -> None:
        self._cases.add(case)
        self.board.excluded = [*self.board.excluded, case.case]
        if proof := self._cases.proof(above=self.board.lower):
            self.offer_proof(proof)

    @cached_property
    def _cases(self) -> "Cases":
        from capverify.solver.race.cases import Cases  # NumPy stays off the start-up path

        return Cases(self.reduction, self.network)

    def certificate(self) -> tuple[bytes, Verdict]:
        """The certificate and the checker's verdict, which recalls the answer on a long proof."""
        plan, proof = self.plan, self.proof
        measured = None if plan is None else measures(self.network, list(map(list, plan)))
        claim = conclude(self.network, measured, proof.bound, self.max_span)
        packed = pack_certificate(self.instance, plan, proof.content, proof.packed, claim)

        def recall(network: Network, content: Any, archive: zipfile.ZipFile) -> int | None:
            if proof.seconds > _QUICK_CHECK and (network, content) == (self.network, proof.content):
                return proof.bound
            return proved_bound(network, content, archive)

        try:
            verdict = verify(packed, recall)
        except Unreadable as error:
            raise InputError(f"{self.instance.name}: its certificate would be {error}.") from error
        if not verdict.accepted:
            raise RuntimeError(f"the checker rejects the certificate: {verdict.reason}")
        return packed, verdict
