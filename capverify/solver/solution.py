"""The result of `solve`."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

from capverify.checker.verdict import Verdict
from capverify.figures.notebook import plan_html
from capverify.model.instance import Instance
from capverify.model.objectives import value_of
from capverify.model.plan import Plan, Violation, named, violations
from capverify.runtime.files import PathLike, write_atomically
from capverify.solver.race.standing import Standing

_CELLS_SHOWN = 24


@dataclass(frozen=True, repr=False)
class Solution:
    """A plan and a lower bound, as the checker accepted them in `certificate`.

    `lower_bound` is on the objective, and None if no plan exists at all. `bottleneck` names the
    cells that its proof uses. `solver_value` is Z3's or SCIP's optimum, on that solver's word.
    """

    instance: Instance
    status: str
    span: int | None
    highest: int | None
    lower_bound: int | None
    plan: Plan | None
    bottleneck: tuple[str, ...]
    max_span: int | None
    solver_value: int | None
    certificate: bytes
    _verdict: Verdict = field(compare=False)
    _proof_kind: str | None = field(compare=False)
    _engine: str | None = field(compare=False)

    @property
    def fits(self) -> bool | None:
        """Whether a plan of at most `max_span` exists; None if undecided or not asked."""
        if self.max_span is None or self.status == "unknown":
            return None
        return self.status != "infeasible"

    def save(self, path: PathLike) -> None:
        """Write the certificate."""
        write_atomically(path, self.certificate)

    def summary(self) -> str:
        instance = self.instance
        size = f"{sum(instance.demands)} channels in {len(instance.cells)} cells"
        headline = f"feasible, span {self.span}" if self._only_fits else self._verdict.headline()
        lines = [f"{instance.name}: {headline} ({size})"]
        return "\n".join(lines + [row(*pair) for pair in self._details()])

    @property
    def _only_fits(self) -> bool:
        """Whether the question was answered with no call for a bound."""
        return bool(self.fits) and self.status == "feasible" and not self.bottleneck

    def _details(self) -> list[tuple[str, str]]:
        rows = []
        if self.max_span is not None:
            answer = {True: "yes", False: "no", None: "undecided"}[self.fits]
            rows.append(("fits", f"{answer}, for a span of at most {self.max_span}"))
        if self.plan is not None:
            state = "valid but too wide" if self.max_span is not None and not self.fits else "valid"
            rows.append(("plan", f"{state}, channels {self._lowest} to {self.highest}"))
        if not self._only_fits:
            rows.append(reason_row(self))
        if self.lower_bound is None:
            rows += [
                ("presets", str(clash)) for clash in islice(_preset_clashes(self.instance), 10)
            ]
        value = self.highest if self.instance.objective == "highest" else self.span
        if self.status == "feasible" and self.max_span is None and value is not None:
            rows.append(("gap", f"{value - (self.lower_bound or 0)}; more time may close it"))
        if self._engine is not None:
            word = "no optimum" if self.solver_value is None else f"optimum {self.solver_value}"
            rows.append((f"{self._engine} says", f"{word} (its own word, unchecked)"))
        return rows

    @property
    def _lowest(self) -> int:
        return (self.highest or 0) - (self.span or 0)

    def to_dict(self) -> dict[str, Any]:
        content = {
            "instance": self.instance.name,
            "objective": self.instance.objective,
            "status": self.status,
            "span": self.span,
            "highest": self.highest,
            "lower_bound": self.lower_bound,
            "bottleneck": list(self.bottleneck),
            "plan": self.plan,
        }
        if self.max_span is not None:
            content |= {"max_span": self.max_span, "fits": self.fits}
        if self._engine is not None:
            content["solver_value"] = self.solver_value
        return content

    def __repr__(self) -> str:
        return self.summary()

    def _repr_html_(self) -> str:
        return plan_html(self.summary(), self.plan, self.bottleneck)


def _preset_clashes(instance: Instance) -> Iterator[Violation]:
    """The rules that the presets break by themselves."""
    presets = [instance.presets.get(v, ()) for v in range(len(instance.cells))]
    for broken in violations(instance, presets):
        if broken.kind != "count" or (broken.actual or 0) > (broken.needed or 0):
            yield broken


def row(label: str, text: str) -> str:
    return f"  {label:<12} {text}"


def reason_row(solution: Solution) -> tuple[str, str]:
    """Where the lower bound, or the proof that there is no plan, comes from."""
    cells = solution.bottleneck
    listed = (", " if any(" " in cell for cell in cells) else " ").join(cells[:_CELLS_SHOWN])
    if len(cells) > _CELLS_SHOWN:
        listed += f" and {len(cells) - _CELLS_SHOWN} more"
    source = "prices" if solution._proof_kind == "prices" else "a SAT refutation"
    if solution.lower_bound is None:
        return "conflict", f"cells {listed} cannot be served together, by {source}"
    if not cells:
        return "lower bound", "0, which needs no proof"
    return "lower bound", f"{solution.lower_bound}, from {source} on cells {listed}"


def solution_of(standing: Standing, method: str = "auto") -> Solution:
    """Certify where a race stands."""
    instance, proof, word = standing.instance, standing.proof.content, standing.solver_word
    certificate, verdict = standing.certificate()
    solver_value = None
    if word is not None and word.plan is not None:
        reduction = standing.reduction
        solver_value = value_of(instance, reduction.original_plan(reduction.normalised(word.plan)))
    elif method in ("smt", "ip") and not standing.reduction.cells:
        solver_value = 0
    return Solution(
        instance=instance,
        status=str(verdict.status),
        span=verdict.span,
        highest=verdict.highest,
        lower_bound=verdict.lower_bound,
        plan=None if standing.plan is None else named(instance, standing.plan),
        bottleneck=tuple(instance.cells[v] for v in sorted(proof["cells"])) if proof else (),
        max_span=standing.max_span,
        solver_value=solver_value,
        certificate=certificate,
        _verdict=verdict,
        _proof_kind=proof["kind"] if proof else None,
        _engine={"smt": "Z3", "ip": "SCIP"}.get(method),
    )
