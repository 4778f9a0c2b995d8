"""The result of `solve`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from capverify.checker.verdict import Verdict
from capverify.figures.notebook import plan_html
from capverify.model import differences
from capverify.model.description import understood
from capverify.model.instance import Instance
from capverify.model.objectives import Channels, value_of
from capverify.model.plan import Plan, Violation, named, violations
from capverify.model.scale import Number
from capverify.runtime.files import PathLike, write_atomically
from capverify.solver.conflicts import bottleneck_of
from capverify.solver.race.standing import Standing
from capverify.solver.wording import cost_rows, listed, row, source_of


@dataclass(frozen=True, repr=False)
class Solution:
    """A plan and a lower bound, as the checker accepted them in `certificate`.

    `value` and `lower_bound` are on the objective; the bound is None if no plan exists at all.
    `bottleneck` names the cells that its proof uses, and `conflicts` disjoint sets of cells that
    have no plan. `solver_value` is Z3's or SCIP's optimum, on that solver's word.
    """

    instance: Instance
    status: str
    span: Number | None
    highest: Number | None
    lower_bound: Number | None
    plan: Plan | None
    bottleneck: tuple[str, ...]
    max_span: Number | None
    solver_value: Number | None
    certificate: bytes
    value: Number | None
    conflicts: tuple[tuple[str, ...], ...]
    _channels: Channels | None = field(compare=False)
    _verdict: Verdict = field(compare=False)
    _gap: int | None = field(compare=False)
    _source: str | None = field(compare=False)
    _engine: str | None = field(compare=False)

    @property
    def unit(self) -> str | None:
        return self.instance.unit

    @property
    def fits(self) -> bool | None:
        """Whether a plan of at most `max_span` exists; None if undecided or not asked."""
        if self.max_span is None or self.status == "unknown":
            return None
        return self.status != "infeasible"

    @property
    def dropped(self) -> dict[str, int] | None:
        """Under the objective "dropped": cell to the number of its channels not served."""
        if self._channels is None or self.instance.objective != "dropped":
            return None
        return differences.dropped(self.instance, self._channels)

    @property
    def changes(self) -> list[dict[str, Any]] | None:
        """Under the objective "changes": a `cell`, `from` and `to` for each."""
        if self._channels is None or self.instance.objective != "changes":
            return None
        return differences.changes(self.instance, self._channels)

    def save(self, path: PathLike) -> None:
        """Write the certificate."""
        write_atomically(path, self.certificate)

    def summary(self) -> str:
        instance = self.instance
        size = f"{sum(instance.demands)} channels in {len(instance.cells)} cells"
        headline = self._verdict.headline()
        if self._only_fits:
            headline = f"feasible, span {amount(instance, self.span)}"
        lines = [f"{instance.name}: {headline} ({size})"]
        return "\n".join(lines + [row(*pair) for pair in self._details()])

    @property
    def _only_fits(self) -> bool:
        """Whether the question was answered with no call for a bound."""
        return bool(self.fits) and self.status == "feasible" and not self.bottleneck

    def _details(self) -> Iterator[tuple[str, str]]:
        instance = self.instance
        yield "network", understood(instance)
        if self.max_span is not None:
            answer = {True: "yes", False: "no", None: "undecided"}[self.fits]
            yield "fits", f"{answer}, for a span of at most {amount(instance, self.max_span)}"
        if self._channels is not None:
            state = "valid but too wide" if self.max_span is not None and not self.fits else "valid"
            used = set().union(*self._channels) or {0}
            ends = f"{instance.scale.digits(min(used))} to {instance.scale.amount(max(used))}"
            yield "plan", f"{state}, channels {ends}"
            yield from cost_rows(instance, self._channels)
        if not self._only_fits:
            yield reason_row(self)
        for i, cells in enumerate(self.conflicts):
            if self.lower_bound is not None and self.conflicts != (self.bottleneck,):
                yield "conflict", f"cells {listed(cells)} do not fit by themselves"
            elif i:
                yield "conflict", f"cells {listed(cells)} have no plan by themselves"
            elif cells != self.bottleneck:
                yield "", f"among them, {listed(cells)} have no plan by themselves"
        if self.lower_bound is None or (self._channels is None and self.max_span is None):
            yield from self._ways_out()
        if self.status == "feasible" and self.max_span is None and self._gap:
            yield "gap", f"{amount(instance, instance.shown(self._gap))}; more time may close it"
        if self._engine is not None:
            word = "no optimum" if self.solver_value is None else f"optimum {self.solver_value}"
            yield f"{self._engine} says", f"{word} (its own word, unchecked)"

    def _ways_out(self) -> Iterator[tuple[str, str]]:
        clashes = list(islice(_preset_clashes(self.instance), 10))
        for clash in clashes:
            yield "presets", clash.describe(self.instance.scale)
        instance, old = self.instance, self.instance.old_plan
        if old is not None and self.lower_bound is None:
            off = [
                c for v, c in enumerate(instance.cells) if instance.demands[v] and not old.get(v)
            ]
            if off:
                yield "not on air", f"{listed(off)}; give a demand of 0 to any that may stay off"
        if instance.allowed and not clashes and instance.objective != "dropped":
            without = "" if old is None else ", without --from,"
            yield "next", f"--objective dropped{without} finds the least to give up"

    def to_dict(self) -> dict[str, Any]:
        content: dict[str, Any] = {
            "instance": self.instance.name,
            "objective": self.instance.objective,
            "status": self.status,
            "value": self.value,
            "span": self.span,
            "highest": self.highest,
            "lower_bound": self.lower_bound,
            "unit": self.unit,
            "bottleneck": list(self.bottleneck),
            "plan": self.plan,
        }
        if self.instance.objective in ("dropped", "changes"):
            content[self.instance.objective] = getattr(self, self.instance.objective)
        if self.status == "infeasible":
            content["conflicts"] = [list(cells) for cells in self.conflicts]
        if self.max_span is not None:
            content |= {"max_span": self.max_span, "fits": self.fits}
        if self._engine is not None:
            content["solver_value"] = self.solver_value
        return content

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return plan_html(self.summary(), self.instance, self._channels, self.bottleneck)


def _preset_clashes(instance: Instance) -> Iterator[Violation]:
    """The rules that the presets break by themselves."""
    presets = [instance.presets.get(v, ()) for v in range(len(instance.cells))]
    for broken in violations(instance, presets):
        if broken.kind != "count" or (broken.actual or 0) > (broken.needed or 0):
            yield broken


def amount(instance: Instance, value: Number | None) -> str:
    """A value of the objective, with the unit if it has one."""
    if value is None or not instance.goal.extent:
        return str(value)
    return instance.scale.amount(instance.scale.steps(value))


def reason_row(solution: Solution) -> tuple[str, str]:
    """Where the lower bound, or the proof that there is no plan, comes from."""
    cells, source = listed(solution.bottleneck), solution._source
    if solution.lower_bound is None:
        return "conflict", f"cells {cells} cannot be served together, by {source}"
    bound = amount(solution.instance, solution.lower_bound)
    if source is not None:
        return "lower bound", f"{bound}, from {source} on cells {cells}"
    if solution.lower_bound:
        return "lower bound", f"{bound}, the old channels that are no longer allowed or demanded"
    return "lower bound", f"{bound}, which needs no proof"


def solution_of(
    standing: Standing, method: str = "auto", conflicts: Iterable[list[int]] = ()
) -> Solution:
    """Certify where a race stands."""
    instance, reduction, word = standing.instance, standing.reduction, standing.solver_word
    certificate, verdict = standing.certificate()
    solver_value = None
    if word is not None and word.plan is not None:
        plan = reduction.original_plan(reduction.normalised(word.plan))
        solver_value = instance.shown(value_of(instance, plan))
    elif method in ("smt", "ip") and not reduction.cells:
        solver_value = verdict.value
    bottleneck = tuple(instance.cells[v] for v in bottleneck_of(standing))
    value, bound = standing.value, standing.proof.bound
    return Solution(
        instance=instance,
        status=str(verdict.status),
        span=verdict.span,
        highest=verdict.highest,
        lower_bound=verdict.lower_bound,
        plan=None if standing.plan is None else named(instance, standing.plan),
        bottleneck=bottleneck,
        max_span=verdict.max_span,
        solver_value=solver_value,
        certificate=certificate,
        value=verdict.value,
        conflicts=tuple(tuple(instance.cells[v] for v in cells) for cells in conflicts),
        _channels=standing.plan,
        _verdict=verdict,
        _gap=None if value is None or bound is None else value - bound,
        _source=source_of(standing.proof.content),
        _engine={"smt": "Z3", "ip": "SCIP"}.get(method),
    )
