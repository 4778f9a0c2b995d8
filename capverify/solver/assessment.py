"""Judging someone's own plan."""

import os
import warnings
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from capverify.errors import InputError, Interrupted
from capverify.figures.notebook import plan_html
from capverify.formats.source import GivenPlan, Source, load, load_plan
from capverify.model.description import understood
from capverify.model.fields import Objective
from capverify.model.instance import Instance
from capverify.model.objectives import highest_of, require_question, span_of, value_of
from capverify.model.plan import Plan, Violation, violations
from capverify.model.scale import Number
from capverify.runtime.files import PathLike
from capverify.solver.race.run import Progress, Race, Watcher
from capverify.solver.race.standing import Standing
from capverify.solver.solution import Solution, amount, reason_row, solution_of
from capverify.solver.wording import row

_SECONDS_ONCE_BEATEN = 10
_MAX_VIOLATIONS = 1_000_000


@dataclass(frozen=True, repr=False)
class Assessment:
    """What became of a plan: `optimal`, `suboptimal`, `invalid` or `undecided`.

    `value`, `span` and `highest` are the given plan's. Unless it is invalid, `solution` holds the
    best plan known, which is the given one until it is beaten, and its certificate.
    """

    instance: Instance
    status: str
    span: Number
    highest: Number
    violations: tuple[Violation, ...]
    solution: Solution | None
    value: Number

    @property
    def lower_bound(self) -> Number | None:
        return self.solution.lower_bound if self.solution else None

    @property
    def better_plan(self) -> Plan | None:
        return self.solution.plan if self.solution and self.status == "suboptimal" else None

    def save(self, path: PathLike) -> None:
        """Write the certificate."""
        if self.solution is None:
            raise InputError(f"{path}: not written, because an invalid plan has no certificate.")
        self.solution.save(path)

    def summary(self) -> str:
        name, best = self.instance.name, self.solution
        network = row("network", understood(self.instance))
        if best is None:
            lines = [
                f"{name}: the plan is invalid, with {len(self.violations)} violation(s)",
                network,
            ]
            return "\n".join(
                lines + [f"  {v.describe(self.instance.scale)}" for v in self.violations]
            )
        measure = self.instance.goal.measure
        own, least = (amount(self.instance, value) for value in (self.value, best.value))
        verdict = "valid, optimality undecided" if self.status == "undecided" else self.status
        lines = [f"{name}: the plan is {verdict}, {measure} {own}", network, row(*reason_row(best))]
        if self.status == "undecided":
            gap = amount(self.instance, self.instance.shown(best._gap or 0))
            lines.append(row("gap", f"{gap}; no better plan was found, and more time may close it"))
        if self.better_plan is not None:
            note = ", optimal" if best.status == "optimal" else ""
            lines.append(row("better plan", f"{measure} {least}{note}"))
            lines += [
                f"    {cell}: {' '.join(map(str, channels))}"
                for cell, channels in self.better_plan.items()
            ]
        return "\n".join(lines)

    def to_dict(self) -> dict[str, Any]:
        return {
            "instance": self.instance.name,
            "objective": self.instance.objective,
            "status": self.status,
            "value": self.value,
            "unit": self.instance.unit,
            "span": self.span,
            "highest": self.highest,
            "lower_bound": self.lower_bound,
            "violations": [violation.to_dict() for violation in self.violations],
            "better_plan": self.better_plan,
        }

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return plan_html(self.summary(), None)


def certify(
    instance: Source,
    plan: GivenPlan,
    *,
    time_limit: float = 60,
    jobs: int | None = None,
    seed: int = 0,
    unit_demand: bool = False,
    objective: Objective | None = None,
    from_plan: GivenPlan | None = None,
    progress: Watcher | None = None,
) -> Assessment:
    """List a plan's violations, or prove it optimal, or beat it, or state the gap.

    Once the plan is beaten, the search for a still better one goes on for at most 10 s. The
    options and Ctrl-C work as in `solve`.
    """

    def watch(now: Progress) -> None:
        if now.best is not None and now.best < own:
            race.end_within(_SECONDS_ONCE_BEATEN)
        if progress:
            progress(now)

    race = Race(time_limit, jobs, seed, watch)
    try:
        network = load(instance, unit_demand, objective, from_plan)
    except InputError as error:
        if _is_instance_file(plan):
            raise InputError(f"{error} Give the instance first, and then the plan.") from None
        raise
    require_question(network)
    network, channels = load_plan(plan, network)
    span, highest = map(network.scale.number, (span_of(channels), highest_of(channels)))
    own = network.shown(value_of(network, channels))
    broken = []
    for violation in violations(network, channels):
        broken.append(violation)
        if len(broken) > _MAX_VIOLATIONS:
            raise InputError(
                f"the plan has over {_MAX_VIOLATIONS:,} violations, too many to list. "
                f"The first: {broken[0]}."
            )
    if broken:
        return Assessment(network, "invalid", span, highest, tuple(broken), None, own)
    standing = Standing(network, None, channels)
    race.run(standing)
    solution = solution_of(standing)
    if solution.value != own:
        status = "suboptimal"
    else:
        status = "optimal" if solution.status == "optimal" else "undecided"
    assessment = Assessment(network, status, span, highest, (), solution, own)
    if race.interrupted:
        raise Interrupted(assessment)
    return assessment


def _is_instance_file(source: object) -> bool:
    if not isinstance(source, str | os.PathLike) or not os.path.isfile(source):
        return False
    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        return bool(load(source).cells)
    return False
