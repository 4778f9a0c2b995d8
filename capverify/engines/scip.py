"""Running SCIP on either formulation."""

from collections.abc import Callable
from typing import Any, Protocol

from pyscipopt import SCIP_EVENTTYPE, Eventhdlr, Model

from capverify.constructions.first_plan import first_plan
from capverify.engines.errors import require_at_most
from capverify.engines.outcome import Outcome
from capverify.model.instance import Instance
from capverify.model.objectives import Channels, value_of
from capverify.runtime.clock import Clock

_TOLERANCE = 1e-6
MAX_REACH = round(0.1 / _TOLERANCE)
"""SCIP lets a binary, and a row relative to its size, be off by the tolerance. Within this reach
such an error is a tenth of a unit at most, and so cannot pass for a better plan."""


class Formulation(Protocol):
    """A SCIP model of the plans whose objective is at most `bound`, if that is given."""

    model: Any
    reach: int
    """The most that the objective, or any coefficient, can be in the model's units."""

    def __init__(self, instance: Instance, bound: int | None, clock: Clock) -> None: ...

    def plan(self, solution: Any) -> Channels: ...


def new_model() -> Any:
    model = Model("capverify")
    model.hideOutput()
    model.setParam("misc/catchctrlc", False)
    model.setParam("numerics/feastol", _TOLERANCE)
    return model


def minimise(
    formulate: type[Formulation],
    instance: Instance,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    start: Channels | None = None,
    on_plan: Callable[[Channels], None] | None = None,
) -> Outcome:
    """Look for the best plan among those that beat the valid plan `start`, if there is one."""
    if not any(instance.demands):
        return Outcome([[] for _ in instance.cells], settled=True)
    clock = Clock(time_limit)
    if start is not None:
        bound: int | None = value_of(instance, start) - 1
        if bound == -1:
            return Outcome(start, settled=True)
    else:  # A quick plan narrows the band, but SCIP still has to find one of its own.
        quick = first_plan(instance)
        bound = None if quick is None else value_of(instance, quick)
    try:
        formulation = formulate(instance, bound, clock)
    except TimeoutError:
        return Outcome(start, settled=False)
    require_at_most(formulation.reach, MAX_REACH, "SCIP", "units of band told apart")
    model = formulation.model
    model.setParam("randomization/randomseedshift", seed % 2**30)
    model.setParam("limits/time", min(clock.left, 1e20))
    if on_plan is not None:
        model.includeEventhdlr(_Reporter(formulation, on_plan), "plans", "reports better plans")
    try:
        model.optimize()
        best = formulation.plan(model.getBestSol()) if model.getNSols() else start
        return Outcome(best, settled=model.getStatus() in ("optimal", "infeasible"))
    finally:
        model.freeProb()


class _Reporter(Eventhdlr):
    def __init__(self, formulation: Formulation, on_plan: Callable[[Channels], None]) -> None:
        self.formulation = formulation
        self.on_plan = on_plan

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.BESTSOLFOUND, self)

    def eventexec(self, _: object) -> None:
        self.on_plan(self.formulation.plan(self.model.getBestSol()))
