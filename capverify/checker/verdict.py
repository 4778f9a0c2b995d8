"""From a certificate's plan and proof to what it establishes."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from capverify.checker.fields import Rejected, Unreadable, at_most
from capverify.checker.network import EXTENTS, Network
from capverify.checker.plan import Measures

MAX_EXACT = 10**15
"""Up to this many steps, a float prints as the decimal that it stands for."""
MEASURES = {"highest": "highest channel", "distinct": "distinct channels"}


@dataclass(frozen=True)
class Verdict:
    """What the checker concluded. A rejected certificate has a `reason` and establishes nothing.

    `value` is the plan's objective, and `lower_bound` is on the same.
    """

    accepted: bool
    status: str | None = None
    span: float | None = None
    highest: float | None = None
    lower_bound: float | None = None
    objective: str | None = None
    max_span: float | None = None
    fingerprint: str | None = None
    reason: str | None = None
    value: float | None = None
    unit: str | None = None

    def in_unit(self, unit: str, decimals: int) -> "Verdict":
        """For display, once all is decided: channels in the unit, and no longer in its steps."""
        keys = ["span", "highest", "max_span"]
        keys += ["lower_bound", "value"] if self.objective in EXTENTS else []
        size, shown = 10**decimals, {}
        for key in keys:
            if (steps := getattr(self, key)) is not None:
                at_most(abs(steps) * bool(steps % size), MAX_EXACT, f"steps in the {key}")
                shown[key] = steps / size if steps % size else steps // size
        return replace(self, unit=unit, **shown)

    def headline(self) -> str:
        measure = MEASURES.get(str(self.objective), self.objective)
        unit = f" {self.unit}" if self.unit and self.objective in EXTENTS else ""
        value, least, most = (
            _digits(x or 0) + unit for x in (self.value, self.lower_bound, self.max_span)
        )
        bound = f"proved lower bound {least}"
        if self.status == "optimal":
            return f"optimal, {measure} {value}"
        if self.status == "feasible":
            return f"feasible, {measure} {value}, {bound}"
        if self.status == "unknown":
            plan = "no plan" if self.value is None else f"no plan within span {most}"
            return f"unknown, {plan}, {bound} on the {measure}"
        if self.lower_bound is None:
            return "infeasible, no plan exists"
        return f"infeasible within span {most}, {bound}"

    def summary(self) -> str:
        if not self.accepted:
            return f"rejected: {self.reason}"
        return f"accepted: {self.headline()}\n  instance fingerprint {self.fingerprint}"

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    __str__ = summary


def _digits(number: float) -> str:
    """Never with an exponent, which `repr` uses below 0.0001."""
    return f"{number:.12f}".rstrip("0") if "e" in repr(number) else repr(number)


def conclude(
    network: Network, plan: Measures | None, bound: int | None, max_span: int | None
) -> Verdict:
    """Name the outcome, given the results of `check_plan` and `proved_bound`."""
    if max_span is not None and network.objective != "span":
        raise Unreadable('max_span: needs the objective "span"')
    span, highest, value = plan or (None, None, None)
    if value is not None and (bound is None or bound > value):
        raise Rejected("the plan contradicts the proof, which is a fault in the checker")
    if bound is None or (max_span is not None and bound > max_span):
        status = "infeasible"
    elif value is None or (max_span is not None and value > max_span):
        status = "unknown"
    else:
        status = "optimal" if bound == value else "feasible"
    objective, fingerprint = network.objective, network.fingerprint()
    return Verdict(
        True, status, span, highest, bound, objective, max_span, fingerprint, None, value
    )
