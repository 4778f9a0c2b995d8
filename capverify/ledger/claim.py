"""A claim, as the engine holds it. docs/claims.md describes the file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from capverify.ledger.experiment import Experiment
from capverify.ledger.finding import Severity, Verdict
from capverify.ledger.language.evaluation import Value
from capverify.ledger.language.formula import Formula, Statement
from capverify.ledger.networks import Network

Point = tuple[Formula, Formula, Formula, Formula]
"""Prices of the heaviest inner cell, the other inner cells, and the same for the outer cells."""


@dataclass(frozen=True)
class Range:
    values: Sequence[Value]
    text: str


@dataclass(frozen=True)
class Grid:
    """Every combination of some ranges. The other parameters are `implied` by those."""

    ranges: Mapping[str, Range]
    implied: Mapping[str, Statement]

    def __str__(self) -> str:
        entries: dict[str, Range | Statement] = {**self.ranges, **self.implied}
        return ", ".join(f"{name} = {entry.text}" for name, entry in entries.items())


@dataclass(frozen=True)
class Step:
    """One implication of an argument, between numbers."""

    name: str
    hypotheses: tuple[Formula, ...]
    goal: Formula


@dataclass(frozen=True)
class Argument:
    """A proof about all networks, reduced to steps that hold for all values of the `variables`."""

    method: str
    variables: Mapping[str, bool]
    steps: tuple[Step, ...]


@dataclass(frozen=True)
class Claim:
    """Definitions are already written out in every formula.

    parameters:     each name, to whether it is an integer.
    conditions:     the network's domain first, and then the claim's own hypotheses.
    assumed:        the claim's own hypotheses, as written.
    point:          claimed to lie in the tile-cover polytope; `statements` is then its bound.
    points:         from which to prove the statements. They are a hint, not part of the claim.
    grids:          what a test runs over; none if a parameter has no range.
    has_own_ranges: the file gives a range, so a proved claim is tested on it as well.
    near_misses:    false variants on the same grids, each with what it changes.
    """

    id: str
    path: Path
    source: str
    says: str
    expected: Verdict
    note: str
    extraction: str
    cited: str
    beyond_tests: str
    severity: Severity | None
    same_error_as: str | None
    rests_on: tuple[str, ...]
    parameters: Mapping[str, bool]
    scope: Mapping[str, Formula]
    conditions: tuple[Statement, ...]
    assumed: str
    statements: tuple[Statement, ...]
    grids: tuple[Grid, ...]
    has_own_ranges: bool
    experiment: Experiment | None
    network: Network | None
    point: Point | None
    points: tuple[Point, ...]
    argument: Argument | None = None
    near_misses: tuple[tuple[str, "Claim"], ...] = ()

    @cached_property
    def hypotheses(self) -> tuple[Formula, ...]:
        return tuple(condition.formula for condition in self.conditions)

    def over_parameters(self, formulas: Sequence[Formula]) -> list[Formula]:
        """Those formulas that mention no measured quantity."""
        return [formula for formula in formulas if formula.names <= self.parameters.keys()]
