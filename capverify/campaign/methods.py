"""The engines, bounds and heuristics that come with capverify, behind one interface."""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial

from capverify.campaign.alone import band_prices, stable_prices
from capverify.campaign.answer import CERTIFIED, Answer, Method
from capverify.constructions import ALGORITHMS, NotApplicable
from capverify.engines.brute import solve_brute
from capverify.engines.ip_channels import ChannelProgram
from capverify.engines.ip_path import PathProgram
from capverify.engines.outcome import Outcome
from capverify.engines.sat import solve_sat
from capverify.engines.scip import minimise
from capverify.engines.smt import solve_smt
from capverify.errors import InputError
from capverify.lower_bounds.bound import Skipped
from capverify.lower_bounds.table import BOUNDS, evaluate
from capverify.model.instance import Instance
from capverify.model.objectives import span_of, value_of
from capverify.model.plan import indexed
from capverify.solver.api import solve
from capverify.verification.api import check


def _certified(instance: Instance, seed: int, seconds: float) -> Answer:
    """What `solve` reports, provided that its certificate says the same."""
    solution = solve(instance, time_limit=seconds, jobs=1, seed=seed)
    plan = None if solution.plan is None else indexed(instance, solution.plan)
    floor = instance.limited(solution.lower_bound or 0, "the bound")[1]
    if solution.status == "unknown":
        return Answer("timed_out", floor=floor)
    verdict = check(solution.certificate, instance)
    if not verdict.accepted:
        return Answer("error", note=f"its certificate is rejected: {verdict.reason}")
    said = (solution.status, solution.value, solution.span, solution.lower_bound)
    shown = (verdict.status, verdict.value, verdict.span, verdict.lower_bound)
    if said != shown:
        return Answer("error", note=f"it reports {said}, and its certificate shows {shown}")
    if plan is None:
        return Answer(floor=math.inf)
    if solution.status == "optimal":
        return Answer(plan=plan, floor=max(value_of(instance, plan), floor))
    return Answer("timed_out", plan, floor)


def _brute(instance: Instance, *, seed: int, time_limit: float) -> Outcome:
    return solve_brute(instance, time_limit=time_limit)


def _solver(
    minimiser: Callable[..., Outcome], instance: Instance, seed: int, seconds: float
) -> Answer:
    try:
        outcome = minimiser(instance, seed=seed, time_limit=seconds)
    except InputError:  # The model is too large.
        return Answer("skipped")
    if not outcome.settled:
        return Answer("timed_out", outcome.plan)
    if outcome.plan is None:
        return Answer(floor=math.inf)
    return Answer(plan=outcome.plan, floor=value_of(instance, outcome.plan))


ENGINES: dict[str, Callable[[Instance, int, float], Answer]] = {
    CERTIFIED: _certified,
    "brute-force": partial(_solver, _brute),
    "sat": partial(_solver, solve_sat),
    "z3": partial(_solver, solve_smt),
    "scip-channels": partial(_solver, partial(minimise, ChannelProgram)),
    "scip-path": partial(_solver, partial(minimise, PathProgram)),
}


PROOFS = {"band-prices": band_prices, "stable-prices": stable_prices}
"""Methods of `solve` that are also run alone, as bounds."""


def _algorithm(name: str, instance: Instance, seed: int, seconds: float) -> Answer:
    """A construction's plan, which must also keep the promise that comes with it."""
    try:
        built = ALGORITHMS[name](instance)
    except NotApplicable:
        return Answer("skipped")
    span = span_of(built.channels)
    if built.guarantee is not None and span > built.guarantee.limit:
        return Answer("error", note=f"its span is {span}; it guarantees {built.guarantee.limit}")
    return Answer(plan=built.channels)


def builtin_names() -> list[str]:
    return [*ENGINES, *BOUNDS, *PROOFS, *ALGORITHMS]


def lineup(engines: Sequence[str], own: Sequence[Method]) -> list[Method]:
    """The methods in the order in which they run: those that may use up their time come last."""
    for name in engines:
        if name not in ENGINES:
            raise InputError(f'unknown engine "{name}". Choose from {", ".join(ENGINES)}.')
    chosen = [
        Method("engine", name, run) for name, run in ENGINES.items() if name in (engines or ENGINES)
    ]
    return [
        *chosen[:1],
        *own,
        *(Method("bound", name) for name in BOUNDS),
        *(Method("bound", name, run) for name, run in PROOFS.items()),
        *(Method("heuristic", name, partial(_algorithm, name)) for name in ALGORITHMS),
        *chosen[1:],
    ]


def answers(
    methods: Sequence[Method], instance: Instance, seed: int, seconds: float
) -> Iterator[Answer]:
    """Run one method, or several of `BOUNDS`, which then share their work and the time."""
    if not instance.goal.extent and methods[0].kind != "engine" and not methods[0].users_own:
        yield from (Answer("skipped") for _ in methods)  # they are about the span
        return
    if methods[0].run is not None:
        yield methods[0].run(instance, seed, seconds)
        return
    for _, bound in evaluate(instance, [method.name for method in methods], seconds):
        if isinstance(bound, Skipped):
            yield Answer("timed_out" if "time limit" in str(bound) else "skipped")
        else:
            yield Answer(floor=bound.value)
