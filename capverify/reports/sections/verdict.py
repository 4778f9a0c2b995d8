"""The top of page one: the verdict, the question and the band, in everyday words."""

from collections.abc import Sequence

from capverify.model.description import band_text, counted
from capverify.model.objectives import span_of, value_of
from capverify.reports.case import Case
from capverify.reports.checked import Checked
from capverify.reports.document import Banner, Facts, Table, Tone, listed
from capverify.reports.outputs import today
from capverify.reports.terms import Terms

_STATUSES = {
    "feasible": "gap remains",
    "unknown": "undecided",
    "suboptimal": "valid, but beaten",
}


def banner(case: Case) -> Banner:
    instance, terms = case.instance, Terms(case.instance)
    if case.status == "invalid":
        count = len(case.violations)
        text = f"Invalid: the plan breaks the rules, with {counted(count, 'violation')}."
        return Banner("false", text)
    figures = [(terms.label, case.value)]
    if case.better is not None:
        figures += [("Better plan", value_of(instance, case.better)), ("Proved bound", case.bound)]
    elif case.status != "valid":
        figures += [("Proved bound", case.bound), ("Gap", case.gap)]
    shown = [(name, terms.amount(value)) for name, value in figures if value is not None]
    if instance.objective != "span" and case.channels is not None:
        shown.append(("Span", instance.scale.amount(span_of(case.channels))))
    return Banner(*_verdict(case, terms), shown)


def _verdict(case: Case, terms: Terms) -> tuple[Tone, str]:
    value, limit = case.value, case.max_span
    if case.bound is None:
        return "impossible", "Infeasible: no plan meets all the rules."
    bound, asked = terms.amount(case.bound), terms.amount(limit or 0)
    if case.status == "infeasible":
        return "impossible", f"Infeasible within span {asked}: every plan needs at least {bound}."
    if value is None:
        text = "Undecided: there is no plan here, and no proof that none exists."
        text += f" Any would need a {terms.noun} of {bound} or more." * bool(case.bound)
    elif case.status == "optimal":
        text = f"Valid and optimal: the plan {terms.result(value)}, and no plan does better."
    else:
        text = f"Valid: the plan meets every rule, and {terms.result(value)}."
        if case.better is not None:
            least = value_of(case.instance, case.better)
            best = ", and none does better than that" * (least == case.bound)
            text += f" Another plan {terms.result(least)}{best}."
        elif case.status != "valid":
            text += f" A gap remains: the least {terms.noun} lies between {bound} and "
            text += f"{terms.amount(value)}."
    if limit is not None and case.status == "unknown":
        text += f" Whether a span of {asked} is enough is open."
    elif limit is not None:
        text += f" The plan fits in the span of {asked} that was asked for."
    tones: dict[str, Tone] = {"unknown": "open", "feasible": "unfinished"}
    return tones.get(case.status, "settled"), text


def facts(case: Case) -> Facts:
    instance = case.instance
    channels, cells = (
        counted(sum(instance.demands), "channel"),
        counted(len(instance.cells), "cell"),
    )
    band = band_text(instance).removeprefix("band ").removeprefix("of ")
    if not instance.unit and band[0].isdigit() and "channels" not in band:
        band = f"channels {band}"
    rows = [
        ("Question", _question(case)),
        ("Network", f"The demand is {channels} in {cells}."),
        ("Band", f"{band[0].upper()}{band[1:]}."),
    ]
    if used := set().union(*case.channels or ()):
        ends = f"from {instance.scale.channel(min(used))} to {instance.scale.channel(max(used))}"
        rows.append(("In use", f"{counted(len(used), 'different channel')}, {ends}."))
    if case.status == "infeasible" and case.bottleneck:
        names = listed((instance.cells[v] for v in sorted(case.bottleneck)), 12)
        cells = "cells" if len(case.bottleneck) > 1 else "cell"
        within = " within that span" * (case.bound is not None)
        rows.append(("Conflict", f"The rules leave no way to serve {cells} {names}{within}."))
    return Facts([*rows, ("Basis", _basis(case)), ("Date", today().isoformat())])


def _question(case: Case) -> str:
    terms = Terms(case.instance)
    question = terms.question
    if case.max_span is not None:
        question = f"Is a span of {terms.amount(case.max_span)} enough?"
    elif case.status == "infeasible":
        return "Is there a plan that meets every rule?"
    elif case.status in ("valid", "invalid"):
        question = "Does the submitted plan meet every rule?"
    elif case.own:
        question = f"Does the submitted plan meet every rule? {question}"
    return f"{question} {terms.definition * (case.status != 'invalid')}".strip()


def _basis(case: Case) -> str:
    text = "The verdict holds for the rules listed in this report, as its author supplied them. "
    if case.checked is None:
        return text + "An invalid plan has no certificate."
    text += "A checking program confirmed it in exact arithmetic."
    if case.status != "valid" and case.bound is not None:
        text += " No plan can go below the proved bound."
    return text


def summary_table(subjects: Sequence[Case | Checked]) -> Table:
    """A `Checked` among them is a rejected certificate."""
    labels = {Terms(case.instance).label for case in subjects if isinstance(case, Case)}
    mixed, rows = len(labels) > 1, []
    for case in subjects:
        if isinstance(case, Checked):
            rows.append([case.file_name or case.name, "rejected", *"-" * (5 + mixed)])
            continue
        instance, terms = case.instance, Terms(case.instance)
        status = _STATUSES.get(case.status, case.status)
        if status == "infeasible" and case.bound is not None:
            status += f" within span {terms.amount(case.max_span or 0)}"
        numbers = [case.value, case.bound, case.gap]
        if status in ("valid", "invalid"):
            numbers = [case.value if status == "valid" else None, None, None]
        row = [instance.name, status, str(len(instance.cells)), str(sum(instance.demands))]
        row += ["-" if number is None else terms.amount(number) for number in numbers]
        rows.append(row + [terms.label.lower()] * mixed)
    measure = labels.pop() if len(labels) == 1 else "Plan"
    header = ["Network", "Verdict", "Cells", "Demand", measure, "Bound", "Gap"]
    failed = {i for i, row in enumerate(rows) if row[1] in ("rejected", "invalid")}
    return Table(header + ["Objective"] * mixed, rows, failed)
