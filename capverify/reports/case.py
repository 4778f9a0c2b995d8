"""A network, the plan that a report is about, and what has been established of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from capverify.figures.rows import PlanView
from capverify.model.instance import Instance
from capverify.model.objectives import Channels, value_of
from capverify.model.plan import Violation, indexed
from capverify.reports.checked import Checked
from capverify.solver.assessment import Assessment, as_given


@dataclass(frozen=True)
class Case:
    """`status` is a certificate's, or `valid`, `suboptimal` or `invalid` for someone's own plan.

    `checked` is accepted, and is None just if the plan is invalid. It holds `better` if there is
    such a plan, and otherwise `channels`. Numbers are in the instance's steps.
    """

    instance: Instance
    status: str
    channels: Channels | None
    checked: Checked | None
    own: bool = False
    better: Channels | None = None
    violations: Sequence[Violation] = ()

    @classmethod
    def of(cls, checked: Checked) -> "Case":
        content = checked.accepted()
        channels = None if content.plan is None else indexed(content.instance, content.plan)
        return cls(content.instance, str(checked.verdict.status), channels, checked)

    @classmethod
    def of_assessment(cls, assessment: Assessment) -> "Case":
        """The checker sees the given plan again, and the certificate."""
        instance, channels = assessment.instance, indexed(assessment.instance, assessment.plan)
        if assessment.solution is None:
            return cls(instance, "invalid", channels, None, True, None, assessment.violations)
        best = replace(cls.of(Checked.of(assessment.solution.certificate)), own=True)
        if assessment.status == "suboptimal":
            as_given(best.instance, channels)
            return replace(best, status="suboptimal", channels=channels, better=best.channels)
        return replace(best, status="valid") if assessment.status == "valid" else best

    @property
    def value(self) -> int | None:
        return None if self.channels is None else value_of(self.instance, self.channels)

    @property
    def bound(self) -> int | None:
        """None if no plan exists, or if there is no certificate."""
        bound = self.checked.verdict.lower_bound if self.checked else None
        if bound is None:
            return None
        return self.instance.scale.steps(bound) if self.instance.goal.extent else int(bound)

    @property
    def gap(self) -> int | None:
        return None if self.value is None or self.bound is None else self.value - self.bound

    @property
    def max_span(self) -> int | None:
        return self.checked.accepted().max_span if self.checked else None

    @cached_property
    def bottleneck(self) -> frozenset[int]:
        return self.checked.bottleneck if self.checked and self.status != "valid" else frozenset()

    @cached_property
    def view(self) -> PlanView:
        instance, faults = self.instance, dict[int, set[int]]()
        for broken in self.violations:
            for cell in broken.cells:
                own = faults.setdefault(instance.index[cell], set())
            if broken.kind in ("intermodulation", "allowed", "preset"):
                own.add(instance.scale.steps(broken.channels[-1]))
            elif broken.kind != "count":
                for cell, channel in zip(broken.cells, broken.channels, strict=True):
                    faults[instance.index[cell]].add(instance.scale.steps(channel))
        planned = self.channels is not None
        channels = self.channels or [()] * len(instance.cells)
        return PlanView(instance, channels, self.bottleneck, self.better, faults, planned)
