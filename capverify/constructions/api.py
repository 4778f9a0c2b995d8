"""`assign`: a plan from one of the papers' constructions, with its guarantee."""

import math
import os
import time
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from html import escape
from typing import Any, Unpack

from capverify.constructions.construction import Construction, NoPlanFound, NotApplicable
from capverify.constructions.network import Network
from capverify.constructions.table import ALGORITHMS, by_guarantee
from capverify.errors import InputError
from capverify.formats.source import Reading, Source, load
from capverify.lower_bounds.bound import Bound, Skipped, merit
from capverify.lower_bounds.cliques import clique_bound
from capverify.lower_bounds.odd_cycles import odd_cycle_bound
from capverify.lower_bounds.small_subgraphs import cosite_bound, edge_bound, gamst_triangle_bound
from capverify.lower_bounds.survey import Survey
from capverify.model.description import understood
from capverify.model.fields import Objective
from capverify.model.instance import Instance
from capverify.model.objectives import highest_of, span_of
from capverify.model.plan import Plan, named
from capverify.model.scale import Number
from capverify.runtime.clock import Clock
from capverify.runtime.workers import run_isolated

_BASELINE = "greedy"
_QUICKEST = "greedy-sweep"
_SHARE_OF_CHOICE = 0.75
_GRACE_SECONDS = 1
"""Lets even a limit of 0 end with a plan."""
_BOUND_SECONDS = 5
_CELLS_SHOWN = 12
_Attempt = tuple[str, Construction | None, str]
"""The algorithm, its plan if it found one, and a note."""


@dataclass(frozen=True)
class Assignment:
    """A validated plan, or None if a heuristic found none, and what is known about its span.

    Where `ratio` is not None, span ≤ ratio × lower_bound + constant. The lower bound comes from
    the `bottleneck` cells by formula: it has not been through the checker.
    """

    instance: Instance
    algorithm: str
    structure: str | None
    plan: Plan | None = field(repr=False)
    span: Number | None
    highest: Number | None
    lower_bound: Number
    bottleneck: tuple[str, ...]
    ratio: Fraction | None
    constant: Number | None
    note: str

    def summary(self) -> str:
        return "\n".join([self._headline(), *(f"  {a:<12} {b}" for a, b in self._rows())])

    __str__ = summary

    def to_dict(self) -> dict[str, Any]:
        guarantee = None
        if self.ratio is not None:
            guarantee = {"ratio": str(self.ratio), "constant": self.constant}
        return {
            "instance": self.instance.name,
            "unit": self.instance.unit,
            "algorithm": self.algorithm,
            "structure": self.structure,
            "span": self.span,
            "highest": self.highest,
            "lower_bound": self.lower_bound,
            "bottleneck": list(self.bottleneck),
            "guarantee": guarantee,
            "note": self.note,
            "plan": self.plan,
        }

    def _repr_html_(self) -> str:
        body = "".join(f"<tr><th>{a}</th><td>{escape(b)}</td></tr>" for a, b in self._rows())
        return f"<table><caption>{escape(self._headline())}</caption>{body}</table>"

    def _headline(self) -> str:
        instance = self.instance
        result = "no plan found" if self.plan is None else f"span {self._amount(self.span)}"
        if self.plan is not None and instance.objective == "highest":
            result = f"highest channel {self._amount(self.highest)}, {result}"
        size = f"{sum(instance.demands):,} channels in {len(instance.cells):,} cells"
        return f"{instance.name}: {result} by algorithm {self.algorithm} ({size})"

    def _amount(self, number: Number | None) -> str:
        return self.instance.scale.amount(self.instance.scale.steps(number))

    def _rows(self) -> list[tuple[str, str]]:
        guarantee = "none"
        if self.ratio is not None and self.constant is not None:
            factor = "" if self.ratio == 1 else f"{self.ratio} × "
            scale = self.instance.scale
            steps = self.ratio * scale.steps(self.lower_bound) // 1 + scale.steps(self.constant)
            constant, limit = self._amount(self.constant), scale.amount(steps)
            guarantee = f"span ≤ {factor}lower bound + {constant}, which is {limit} here"
        cells = " ".join(self.bottleneck[:_CELLS_SHOWN])
        if len(self.bottleneck) > _CELLS_SHOWN:
            cells += f" and {len(self.bottleneck) - _CELLS_SHOWN:,} more"
        origin = f", from cell{'s' * (len(self.bottleneck) > 1)} {cells}" if cells else ""
        rows = [
            ("plan", "" if self.plan is None else "valid"),
            ("structure", self.structure or ""),
            ("guarantee", guarantee),
            ("lower bound", f"{self._amount(self.lower_bound)}{origin}"),
            ("network", understood(self.instance)),
            ("note", self.note),
        ]
        return [row for row in rows if row[1]]


def assign(
    source: Source,
    *,
    algorithm: str | None = None,
    unit_demand: bool = False,
    objective: Objective | None = None,
    time_limit: float | None = None,
    **reading: Unpack[Reading],
) -> Assignment:
    """Build a plan with the named algorithm, or with the one that guarantees the best ratio.

    A network without a known structure is planned by sequential greedy. A named algorithm that
    does not apply raises InputError, which says which condition fails. If `time_limit` seconds
    are too few, a named algorithm gives no plan, and a chosen one gives way to the quickest.
    """
    if time_limit is not None and not time_limit >= 0:
        raise InputError(f"the time limit must be at least 0 seconds, not {time_limit}.")
    clock = Clock(time_limit)
    if algorithm is not None and algorithm not in ALGORITHMS:
        raise InputError(
            f'there is no algorithm "{algorithm}". Choose from {", ".join(ALGORITHMS)}.'
        )
    instance = load(source, unit_demand, objective, **reading)
    name, made, note = _in_time(instance, algorithm, clock)
    guarantee = made.guarantee if made else None
    bound = guarantee.lower_bound if guarantee else _lower_bound(instance, clock)
    number = instance.scale.number
    return Assignment(
        instance=instance,
        algorithm=name,
        structure=ALGORITHMS[name].structure,
        plan=named(instance, made.channels) if made else None,
        span=number(span_of(made.channels)) if made else None,
        highest=number(highest_of(made.channels)) if made else None,
        lower_bound=number(bound.value),
        bottleneck=tuple(instance.cells[v] for v in bound.cells),
        ratio=guarantee.ratio if guarantee else None,
        constant=number(guarantee.constant) if guarantee else None,
        note=note if guarantee else instance.scale.explained(note),
    )


def _in_time(instance: Instance, algorithm: str | None, clock: Clock) -> _Attempt:
    if algorithm is not None:
        late = algorithm, None, "it did not finish within the time limit"
        return _within(clock.left + _GRACE_SECONDS, instance, algorithm) or late
    if attempt := _within(clock.left * _SHARE_OF_CHOICE, instance, None):
        return attempt
    name, made, note = _in_time(instance, _QUICKEST, clock)
    return name, made, note or "no better algorithm finished within the time limit"


def _within(seconds: float, instance: Instance, algorithm: str | None) -> _Attempt | None:
    """A child process can be stopped at any point of any algorithm."""
    if math.isinf(seconds) or not hasattr(os, "fork"):
        return _attempt(instance, algorithm)

    def caught() -> _Attempt | Exception:
        try:
            return _attempt(instance, algorithm)
        except Exception as error:
            return error

    if isinstance(result := run_isolated(caught, seconds), Exception):
        raise result
    return result


def _attempt(instance: Instance, algorithm: str | None) -> _Attempt:
    network = Network(instance)
    name, why = (algorithm, "") if algorithm else _choice(network)
    made: Construction | None = None
    try:
        made = ALGORITHMS[name].run(network)
        note = made.guarantee.source if made.guarantee else made.note
    except NoPlanFound as dead_end:
        note = f"{dead_end}; `capverify solve` decides whether there is a plan"
    except NotApplicable as refusal:
        raise InputError(
            f"{instance.name}: algorithm {name} does not apply: "
            f"{instance.scale.explained(str(refusal))}. "
            "Name no algorithm, and one that applies is chosen."
        ) from None
    return name, made, "; ".join(filter(None, (note, why)))


def _choice(network: Network) -> tuple[str, str]:
    """The algorithm to run and, if it has no guarantee, why no other applies."""
    try:
        network.separations()
        network.colours()
    except NotApplicable as refusal:
        return _BASELINE, f"no guarantee, because {refusal}"
    return next(by_guarantee(network)), ""


def _lower_bound(instance: Instance, clock: Clock) -> Bound:
    """The best of the bounds that need no solver."""
    survey = Survey(instance)
    survey.deadline = time.monotonic() + min(_BOUND_SECONDS, clock.left)
    found = [cosite_bound(survey)]
    for method in (clique_bound, edge_bound, gamst_triangle_bound, odd_cycle_bound):
        if survey.active and not survey.out_of_time():
            with suppress(Skipped):
                found.append(method(survey))
    return max(found, key=merit)
