"""Judging someone's own plan."""

import os
import warnings
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import asdict, dataclass
from numbers import Integral
from typing import Any

from capverify.errors import InputError, Interrupted
from capverify.figures.notebook import plan_html
from capverify.formats import read_plan
from capverify.formats.source import Source, load
from capverify.model.fields import Objective
from capverify.model.instance import Instance
from capverify.model.limits import MAX_CHANNEL
from capverify.model.objectives import highest_of, span_of, value_of
from capverify.model.plan import Plan, Violation, indexed, violations
from capverify.runtime.files import PathLike
from capverify.solver.race.run import Progress, Race, Watcher
from capverify.solver.race.standing import Standing
from capverify.solver.solution import Solution, reason_row, row, solution_of

_SECONDS_ONCE_BEATEN = 10
_MAX_VIOLATIONS = 1_000_000


@dataclass(frozen=True, repr=False)
class Assessment:
    """What became of a plan: `optimal`, `suboptimal`, `invalid` or `undecided`.

    `span` and `highest` are the given plan's. Unless it is invalid, `solution` holds the best plan
    known, which is the given one until it is beaten, and its certificate.
    """

    instance: Instance
    status: str
    span: int
    highest: int
    violations: tuple[Violation, ...]
    solution: Solution | None

    @property
    def lower_bound(self) -> int | None:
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
        if best is None:
            lines = [f"{name}: the plan is invalid, with {len(self.violations)} violation(s)"]
            return "\n".join(lines + [f"  {violation}" for violation in self.violations])
        if self.instance.objective == "highest":
            measure, own, least = "highest channel", self.highest, best.highest
        else:
            measure, own, least = "span", self.span, best.span
        verdict = "valid, optimality undecided" if self.status == "undecided" else self.status
        lines = [f"{name}: the plan is {verdict}, {measure} {own}", row(*reason_row(best))]
        if self.status == "undecided":
            gap = own - (best.lower_bound or 0)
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
            "span": self.span,
            "highest": self.highest,
            "lower_bound": self.lower_bound,
            "violations": [asdict(violation) for violation in self.violations],
            "better_plan": self.better_plan,
        }

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return plan_html(self.summary(), None)


def certify(
    instance: Source,
    plan: Mapping[str, Iterable[int]] | PathLike,
    *,
    time_limit: float = 60,
    jobs: int | None = None,
    seed: int = 0,
    unit_demand: bool = False,
    objective: Objective | None = None,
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
        network = load(instance, unit_demand, objective)
    except InputError as error:
        if _is_instance_file(plan):
            raise InputError(f"{error} Give the instance first, and then the plan.") from None
        raise
    given = _checked(network, plan) if isinstance(plan, Mapping) else read_plan(plan, network)
    channels = indexed(network, given)
    span, highest, own = span_of(channels), highest_of(channels), value_of(network, channels)
    broken = []
    for violation in violations(network, channels):
        broken.append(violation)
        if len(broken) > _MAX_VIOLATIONS:
            raise InputError(
                f"the plan has over {_MAX_VIOLATIONS:,} violations, too many to list. "
                f"The first: {broken[0]}."
            )
    if broken:
        return Assessment(network, "invalid", span, highest, tuple(broken), None)
    standing = Standing(network, None, channels)
    race.run(standing)
    solution = solution_of(standing)
    if standing.value != own:
        status = "suboptimal"
    else:
        status = "optimal" if solution.status == "optimal" else "undecided"
    assessment = Assessment(network, status, span, highest, (), solution)
    if race.interrupted:
        raise Interrupted(assessment)
    return assessment


def _is_instance_file(source: object) -> bool:
    if not isinstance(source, str | os.PathLike) or not os.path.isfile(source):
        return False
    with warnings.catch_warnings(action="ignore"), suppress(InputError):
        return bool(load(source).cells)
    return False


def _checked(instance: Instance, plan: Mapping[str, Iterable[int]]) -> Plan:
    """A plan passed from Python, held to the rules for a plan file."""
    checked: Plan = {}
    for cell, channels in plan.items():
        if cell not in instance.index:
            raise InputError(f"the plan names {cell!r}, which is not a cell of {instance.name}.")
        own = list(channels) if isinstance(channels, Iterable) else [channels]
        for channel in own:
            whole = isinstance(channel, Integral) and not isinstance(channel, bool)
            if not whole or abs(channel) > MAX_CHANNEL:
                raise InputError(f'the plan gives "{cell}" {channel!r}, which is not a channel.')
        checked[cell] = [int(channel) for channel in own]
    return checked
