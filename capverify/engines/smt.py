"""Minimising the objective with Z3."""

from collections.abc import Callable
from itertools import count, islice
from typing import Any

import z3

from capverify.engines import smt_model
from capverify.engines.outcome import Outcome
from capverify.model.instance import Instance
from capverify.model.objectives import Channels, value_of
from capverify.runtime.clock import Clock

_LONGEST_TIMEOUT_MS = 2**32 - 1
_STATEMENTS_PER_PARSE = 20_000


def solve_smt(
    instance: Instance,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    start: Channels | None = None,
    on_plan: Callable[[Channels], None] | None = None,
) -> Outcome:
    """Ask for better and better plans, from the valid plan `start` if there is one.

    The improvement asked for doubles with each success and halves with each refusal, so the
    number of questions is logarithmic in the span.
    """
    clock = Clock(time_limit)
    solver = z3.SimpleSolver()
    solver.set(random_seed=seed % 2**32, ctrl_c=False)
    statements = smt_model.statements(instance)
    while text := "\n".join(islice(statements, _STATEMENTS_PER_PARSE)):
        if not clock.left:
            return Outcome(start, settled=False)
        solver.from_string(text)
    questions = count()
    best, floor, step = start, 0, 1
    while best is None or value_of(instance, best) > floor:
        if not clock.left:
            return Outcome(best, settled=False)
        solver.set(timeout=int(min(clock.left * 1000 + 1, _LONGEST_TIMEOUT_MS)))
        target = None if best is None else max(floor, value_of(instance, best) - step)
        asked = []
        if target is not None:
            switch = f"ask_{next(questions)}"
            rule = f"(=> {switch} {smt_model.at_most(instance, target)})"
            solver.from_string(f"(declare-const {switch} Bool) (assert {rule})")
            asked.append(z3.Bool(switch))
        answer = solver.check(*asked)
        if answer == z3.sat:
            best, step = _plan(instance, solver.model()), step * 2
            if on_plan is not None:
                on_plan(best)
        elif answer != z3.unsat:
            return Outcome(best, settled=False)
        elif target is None:
            break
        else:
            floor, step = target + 1, max(1, step // 2)
    return Outcome(best, settled=True)


def _plan(instance: Instance, model: Any) -> Channels:
    def value(name: str) -> int:
        return int(model.eval(z3.Int(name), model_completion=True).as_long())

    def is_on(t: str) -> bool:
        switches = map(z3.Bool, smt_model.served(instance, t))
        return all(z3.is_true(model.eval(on, model_completion=True)) for on in switches)

    zero = value("zero")
    return [
        [value(t) - zero for t in smt_model.transmitters(instance, v) if is_on(t)]
        for v in range(len(instance.cells))
    ]
