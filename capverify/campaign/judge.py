"""Comparing the answers on one instance.

Only a valid plan refutes a claim, so a disagreement always names the method that is wrong. Two
engines with different optima are a case of this: the plan of one beats the optimum of the other.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from capverify.campaign.answer import CERTIFIED, Answer, Method
from capverify.campaign.result import FaultKind
from capverify.model.instance import Instance
from capverify.model.objectives import value_of
from capverify.model.plan import violations

Grade = Literal["passed", "failed", "skipped", "timed_out", "unconfirmed"]


@dataclass(frozen=True)
class Fault:
    """What is wrong with an answer. `witness` is the method whose plan shows it, if one must."""

    kind: FaultKind
    message: str
    witness: int | None = None


@dataclass(frozen=True)
class Judgement:
    """`optimum` is None if it is not settled, and infinite if there is no plan.

    `values` holds what each method that passed reached or bounded. Methods go by position.
    """

    optimum: float | None
    grades: tuple[Grade, ...]
    values: dict[int, float]
    faults: dict[int, Fault]


def judge(instance: Instance, methods: Sequence[Method], found: Mapping[int, Answer]) -> Judgement:
    faults: dict[int, Fault] = {}
    reached: dict[int, int] = {}
    for i, answer in found.items():
        if fault := _own_fault(instance, answer):
            faults[i] = fault
        elif answer.plan is not None:
            reached[i] = value_of(instance, answer.plan)
    best: float = math.inf
    if reached:
        witness = min(reached, key=reached.__getitem__)
        best = reached[witness]
        proof = f"{methods[witness].name} has a valid plan with {instance.goal.measure} {best}"
        for i, answer in found.items():
            if i not in faults and answer.floor > best:
                faults[i] = _refuted(methods[i], answer, proof, witness)

    answered = {i for i, answer in found.items() if answer.state == "answered"} - faults.keys()
    engines = [i for i, method in enumerate(methods) if method.kind == "engine"]
    agreed = [methods[i].name for i in engines if i in answered]
    settled = CERTIFIED in agreed or len(agreed) >= min(2, len(engines))
    values = {
        i: best if i in engines else reached[i] if i in reached else math.ceil(found[i].floor)
        for i in answered
        if settled and (i in engines or best < math.inf)
    }

    def grade(i: int) -> Grade:
        if i in faults:
            return "failed"
        if i in answered:
            return "passed" if i in values else "unconfirmed"
        return "skipped" if i in found and found[i].state == "skipped" else "timed_out"

    grades = tuple(map(grade, range(len(methods))))
    return Judgement(best if settled else None, grades, values, faults)


def _own_fault(instance: Instance, answer: Answer) -> Fault | None:
    if answer.state == "error":
        return Fault("error", answer.note)
    if answer.plan is None:
        return None
    if len(answer.plan) != len(instance.cells):
        return Fault("invalid-plan", f"its plan has {len(answer.plan)} cell(s)")
    broken = next(violations(instance, answer.plan), None)
    return None if broken is None else Fault("invalid-plan", f"in its plan, {broken}")


def _refuted(method: Method, answer: Answer, proof: str, witness: int) -> Fault:
    if method.kind == "bound":
        return Fault("bound-too-high", f"its bound is {answer.floor}, but {proof}", witness)
    claim = "no plan" if answer.floor == math.inf else f"no plan below {answer.floor}"
    return Fault("wrong-optimum", f"it says that there is {claim}, but {proof}", witness)
