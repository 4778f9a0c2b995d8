"""Testing a claim on every case of its range, smallest first."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from capverify.ledger.claim import Claim
from capverify.ledger.experiment import Case
from capverify.ledger.failures import plain, reason, unmet
from capverify.ledger.finding import Counterexample
from capverify.ledger.language.evaluation import Value, all_hold, evaluate, exact
from capverify.ledger.language.formula import Formula, Statement
from capverify.ledger.optimum import certified
from capverify.ledger.outcome import Outcome, Undecided
from capverify.model.plan import named


class Measured(dict[str, Value]):
    """The parameters of a case, and those of its quantities that have been asked for."""

    def __init__(self, parameters: Mapping[str, Value], case: Case) -> None:
        super().__init__(parameters)
        self.case = case
        self.parameters = parameters

    def __missing__(self, name: str) -> Value:
        value: Value
        if name == "span" and name not in self.case.quantities and self.case.instance:
            value = certified(self.case.instance).span
        elif callable(value := self.case.quantities[name]) and not hasattr(value, "is_number"):
            value = value()
        self[name] = value if isinstance(value, bool) else exact(value)
        return self[name]


class Trials:
    """Runs tests. If it is to `remember`, a claim and its near misses share what was measured."""

    def __init__(self, remember: bool = False) -> None:
        self.remember = remember
        self.known: dict[tuple[Value, ...], list[Measured]] = {}

    def run(self, claim: Claim) -> Outcome:
        if not claim.grids:
            raise Undecided("there is no proof, and no [range] for every parameter to test on")
        where = "; and with ".join(map(str, claim.grids))
        subject = claim.experiment.subject if claim.experiment else "All values"
        where = f"{subject}, with {where}" if where else subject
        where += f", where {claim.assumed}" if claim.assumed else ""
        met = dict.fromkeys(claim.statements, 0)
        count = 0
        for values in self._cases(claim, claim.hypotheses):
            count += 1
            for statement in met:
                if all_hold(statement.premises, values):
                    met[statement] += 1
                    if not all_hold([statement.conclusion], values):
                        example = counterexample(statement, values, minimal=True)
                        return Outcome("refuted", f"the first failure among: {where}", example)
        if not count:
            return Outcome("vacuous", f"{self._why_none(claim)} among: {where}")
        for statement, times in met.items():
            if not times:
                cause = f'no case meets the premise of "{statement.text}"'
                return Outcome("vacuous", f"{cause}: {where}")
        against = ""
        if claim.network and any("span" in s.formula.names for s in claim.statements):
            against = " against certified optima"
        return Outcome("tested", f"{count:,} case{'s' * (count > 1)}{against}: {where}")

    def _why_none(self, claim: Claim) -> str:
        domain = list(claim.hypotheses[: len(claim.network.domain)] if claim.network else ())

        def has_case(hypotheses: Sequence[Formula]) -> bool:
            return any(True for _ in self._cases(claim, hypotheses))

        def has_point(hypotheses: Sequence[Formula]) -> bool:
            return bool(_points(claim, hypotheses))

        if not has_point(domain):
            return f"no case meets {unmet(claim.conditions[: len(domain)], has_point)}"
        # An experiment may be undefined at a point that the hypotheses on parameters rule out.
        early = claim.over_parameters(claim.hypotheses)
        own = claim.conditions[len(domain) :]
        if not has_point(early):
            own = tuple(condition for condition in own if condition.formula in early)
            return f"no case meets {unmet(own, lambda some: has_point([*domain, *some]))}"
        if has_case(early):
            own = tuple(condition for condition in own if condition.formula not in early)
            return f"no case meets {unmet(own, lambda some: has_case([*early, *some]))}"
        return "there is no case" + f' that meets "{claim.assumed}"' * bool(own)

    def _cases(self, claim: Claim, hypotheses: Sequence[Formula]) -> Iterator[Measured]:
        early = claim.over_parameters(hypotheses)
        late = [hypothesis for hypothesis in hypotheses if hypothesis not in early]
        for point in _points(claim, early):
            yield from (case for case in self._measured(claim, point) if all_hold(late, case))

    def _measured(self, claim: Claim, point: Mapping[str, Value]) -> Iterator[Measured]:
        key = tuple(point[name] for name in claim.parameters)
        if key in self.known:
            yield from self.known[key]
            return
        cases: Iterable[Case] = [Case({})]
        if experiment := claim.experiment:
            cases = experiment.cases(*(point[name] for name in experiment.parameters))
        seen = []
        for case in cases:
            yield (values := Measured(point, case))
            if self.remember:
                seen.append(values)
        if self.remember:
            self.known[key] = seen


def first_failure(claim: Claim, cases: Iterable[Measured]) -> Counterexample | None:
    """Try cases from outside the range."""
    for values in cases:
        for statement in claim.statements:
            conditions = [*claim.hypotheses, *statement.premises]
            if all_hold(conditions, values) and not all_hold([statement.conclusion], values):
                return counterexample(statement, values, minimal=False)
    return None


def counterexample(statement: Statement, values: Measured, minimal: bool) -> Counterexample:
    case = values.case
    why = reason(statement.conclusion, values)
    shown = {name: plain(value) for name, value in values.parameters.items()} | dict(case.about)
    numbers = {name: value for name, value in values.items() if not isinstance(value, bool)}
    shown |= {
        name: plain(numbers[name]) for name in sorted(statement.formula.names & numbers.keys())
    }
    example = Counterexample(shown, statement.text, why, minimal, case.instance)
    if case.instance and case.plan is not None:
        plan = named(case.instance, case.plan)
        return replace(
            example, plan={cell: [*map(plain, map(exact, own))] for cell, own in plan.items()}
        )
    if case.instance and "span" in values and "span" not in case.quantities:
        best = certified(case.instance)
        return replace(example, plan=named(case.instance, best.plan), certificate=best.certificate)
    return example


def _points(claim: Claim, hypotheses: Sequence[Formula]) -> list[dict[str, Value]]:
    """The values of the parameters, each once and in order of size."""
    points = {}
    for grid in claim.grids:
        for values in product(*(span.values for span in grid.ranges.values())):
            point = dict(zip(grid.ranges, values, strict=True))
            point |= {name: evaluate(rule.formula, point) for name, rule in grid.implied.items()}
            if all_hold(hypotheses, point):
                point = {name: point[name] for name in claim.parameters}
                points[tuple(point.values())] = point
    return sorted(points.values(), key=_size)


def _size(point: Mapping[str, Value]) -> tuple[float, float]:
    """Fewer channels first, and then the smaller sum of the parameters."""
    return float(point.get("channels", 0)), sum(abs(float(value)) for value in point.values())
