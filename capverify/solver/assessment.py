"""Judging someone's own plan."""

import os
import warnings
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice, starmap
from typing import Any, Unpack

from capverify.errors import InputError, Interrupted
from capverify.figures.notebook import plan_html
from capverify.figures.words import channel_list
from capverify.formats.source import GivenPlan, Reading, Source, load, load_plan
from capverify.model import differences
from capverify.model.description import counted, understood
from capverify.model.fields import Objective
from capverify.model.instance import Instance
from capverify.model.objectives import Channels, highest_of, require_question, span_of, value_of
from capverify.model.plan import Plan, Violation, indexed, named, violations
from capverify.model.scale import Number
from capverify.runtime.files import PathLike
from capverify.solver.race.run import Progress, Race, Watcher
from capverify.solver.race.standing import Standing
from capverify.solver.solution import Solution, amount, reason_row, solution_of
from capverify.solver.wording import cost_rows, row

_SECONDS_ONCE_BEATEN = 10
_MAX_VIOLATIONS = 1_000_000
_VERDICTS = {
    "valid": "valid",
    "optimal": "valid and optimal",
    "suboptimal": "valid but suboptimal",
    "undecided": "valid, optimality undecided",
}


@dataclass(frozen=True, repr=False)
class Assessment:
    """What became of a plan: `optimal`, `suboptimal`, `undecided`, `invalid`, or just `valid`.

    `plan`, `value`, `span` and `highest` are the given plan's. Unless it is invalid, `solution`
    holds the best plan known, which is the given one until it is beaten, and its certificate.
    """

    instance: Instance
    status: str
    span: Number
    highest: Number
    violations: tuple[Violation, ...]
    solution: Solution | None
    value: Number
    plan: Plan

    @property
    def valid(self) -> bool:
        return self.status != "invalid"

    @property
    def lower_bound(self) -> Number | None:
        return self.solution.lower_bound if self.solution and self.status != "valid" else None

    @property
    def better_plan(self) -> Plan | None:
        return self.solution.plan if self.solution and self.status == "suboptimal" else None

    @property
    def dropped(self) -> dict[str, int] | None:
        """As for a `Solution`, of the given plan."""
        asked = self.instance.objective == "dropped"
        return differences.dropped(self.instance, self._channels) if asked else None

    @property
    def changes(self) -> list[dict[str, Any]] | None:
        """As for a `Solution`, of the given plan."""
        asked = self.instance.objective == "changes"
        return differences.changes(self.instance, self._channels) if asked else None

    @property
    def _channels(self) -> Channels:
        return indexed(self.instance, self.plan)

    def save(self, path: PathLike) -> None:
        """Write the certificate."""
        if self.solution is None:
            raise InputError(f"{path}: not written, because an invalid plan has no certificate.")
        self.solution.save(path)

    def summary(self) -> str:
        instance = self.instance
        if self.solution is None:
            verdict = f"invalid, with {counted(len(self.violations), 'violation')}"
            details = [f"  {broken.describe(instance.scale)}" for broken in self.violations]
        else:
            measured = f"{instance.goal.measure} {amount(instance, self.value)}"
            verdict = f"{_VERDICTS[self.status]}, {measured}"
            details = list(self._details(self.solution))
        network = row("network", understood(instance))
        return "\n".join([f"{instance.name}: the plan is {verdict}", network, *details])

    def _details(self, best: Solution) -> Iterator[str]:
        instance = self.instance
        yield from starmap(row, cost_rows(instance, self._channels))
        if self.status != "valid":
            yield row(*reason_row(best))
        if self.status == "undecided":
            gap = amount(instance, instance.shown(best._gap or 0))
            yield row("gap", f"{gap}; no better plan was found, and more time may close it")
        if self.status == "suboptimal":
            measured = f"{instance.goal.measure} {amount(instance, best.value)}"
            yield row("better plan", measured + ", optimal" * (best.status == "optimal"))
            for cell, own in zip(instance.cells, best._channels or (), strict=True):
                yield f"    {cell}: {channel_list(instance.scale, own) or 'none'}"

    def to_dict(self) -> dict[str, Any]:
        objective = self.instance.objective
        content = {
            "instance": self.instance.name,
            "objective": objective,
            "status": self.status,
            "valid": self.valid,
            "value": self.value,
            "unit": self.instance.unit,
            "span": self.span,
            "highest": self.highest,
            "lower_bound": self.lower_bound,
            "violations": [violation.to_dict() for violation in self.violations],
            "better_plan": self.better_plan,
        }
        if objective in ("dropped", "changes"):
            content[objective] = getattr(self, objective)
        return content

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return plan_html(self.summary(), self.instance, self._channels)


def certify(
    instance: Source,
    plan: GivenPlan,
    *,
    valid_only: bool = False,
    time_limit: float = 60,
    jobs: int | None = None,
    seed: int = 0,
    unit_demand: bool = False,
    objective: Objective | None = None,
    from_plan: GivenPlan | None = None,
    progress: Watcher | None = None,
    **reading: Unpack[Reading],
) -> Assessment:
    """List a plan's violations, or prove it optimal, or beat it, or state the gap.

    With `valid_only` there is no search, and a plan without violations has the status `valid`.
    Once a plan is beaten, the search for a still better one goes on for at most 10 s. The other
    options and Ctrl-C work as in `solve`.
    """

    def watch(now: Progress) -> None:
        if now.best is not None and now.best < own:
            race.end_within(_SECONDS_ONCE_BEATEN)
        if progress:
            progress(now)

    race = Race(time_limit, jobs, seed, watch)
    try:
        network = load(instance, unit_demand, objective, from_plan, **reading)
    except InputError as error:
        if _is_instance_file(plan):
            raise InputError(f"{error} Give the instance first, and then the plan.") from None
        raise
    require_question(network)
    network, channels = load_plan(plan, network)
    span, highest = map(network.scale.number, (span_of(channels), highest_of(channels)))
    own = network.shown(value_of(network, channels))
    broken = tuple(islice(violations(network, channels), _MAX_VIOLATIONS + 1))
    if len(broken) > _MAX_VIOLATIONS:
        raise InputError(
            f"the plan has over {_MAX_VIOLATIONS:,} violations, too many to list. "
            f"The first: {broken[0]}."
        )
    if broken:
        status, solution = "invalid", None
    elif valid_only:
        status, solution = "valid", as_given(network, channels)
    else:
        race.run(standing := Standing(network, None, channels))
        solution = solution_of(standing)
        status = "optimal" if solution.status == "optimal" else "undecided"
        status = status if solution.value == own else "suboptimal"
    given = named(network, channels)
    assessment = Assessment(network, status, span, highest, broken, solution, own, given)
    if race.interrupted:
        raise Interrupted(assessment)
    return assessment


def as_given(instance: Instance, channels: Channels) -> Solution:
    """Have the checker accept this very plan, with no search."""
    standing = Standing(instance, None, None)
    standing.plan, standing.value = channels, value_of(instance, channels)
    return solution_of(standing)


def _is_instance_file(source: object) -> bool:
    if not isinstance(source, str | os.PathLike) or not os.path.isfile(source):
        return False
    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        return bool(load(source).cells)
    return False
