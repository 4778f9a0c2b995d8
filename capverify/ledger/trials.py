"""Testing a claim on every case of its range, smallest first."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import product

from capverify.ledger.claim import Claim
from capverify.ledger.experiment import Case
from capverify.ledger.failures import plain, reason
from capverify.ledger.language.evaluation import Value, all_hold, exact
from capverify.ledger.language.formula import Statement
from capverify.ledger.outcome import Outcome, Undecided
from capverify.ledger.result import Counterexample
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
            from capverify.ledger.optimum import certified

            value = certified(self.case.instance).span
        elif callable(value := self.case.quantities[name]) and not hasattr(value, "is_number"):
            value = value()
        self[name] = value if isinstance(value, bool) else exact(value)
        return self[name]


def try_range(claim: Claim) -> Outcome:
    if missing := [name for name in claim.parameters if name not in claim.ranges]:
        raise Undecided(f"there is no proof, and no [range] for {', '.join(missing)} to test on")
    where = ", ".join(f"{name} = {span.text}" for name, span in claim.ranges.items())
    subject = claim.experiment.subject if claim.experiment else "All values"
    where = f"{subject}, with {where}" if where else subject
    where += f", where {claim.assumed}" if claim.assumed else ""
    met = dict.fromkeys(claim.statements, 0)
    count = 0
    for values in _cases(claim):
        count += 1
        for statement in met:
            if all_hold(statement.premises, values):
                met[statement] += 1
                if not all_hold([statement.conclusion], values):
                    example = counterexample(statement, values, minimal=True)
                    return Outcome("refuted", f"the first failure among: {where}", example)
    if not count:
        return Outcome("vacuous", f"no case meets the hypotheses among: {where}")
    for statement, times in met.items():
        if not times:
            return Outcome("vacuous", f'no case meets the premise of "{statement.text}": {where}')
    against = ""
    if claim.network and any("span" in s.formula.names for s in claim.statements):
        against = " against certified optima"
    return Outcome("tested", f"{count:,} case{'s' * (count > 1)}{against}: {where}")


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
        from capverify.ledger.optimum import certified

        best = certified(case.instance)
        return replace(example, plan=named(case.instance, best.plan), certificate=best.certificate)
    return example


def _cases(claim: Claim) -> Iterator[Measured]:
    early = claim.over_parameters(claim.hypotheses)
    late = [hypothesis for hypothesis in claim.hypotheses if hypothesis not in early]
    grid = product(*(span.values for span in claim.ranges.values()))
    points = (dict(zip(claim.ranges, values, strict=True)) for values in grid)
    for point in sorted((point for point in points if all_hold(early, point)), key=_size):
        cases: Iterable[Case] = [Case({})]
        if experiment := claim.experiment:
            cases = experiment.cases(*(point[name] for name in experiment.parameters))
        for case in cases:
            if all_hold(late, values := Measured(point, case)):
                yield values


def _size(point: Mapping[str, Value]) -> tuple[float, float]:
    """Fewer channels first, and then the smaller sum of the parameters."""
    return float(point.get("channels", 0)), sum(abs(float(value)) for value in point.values())
