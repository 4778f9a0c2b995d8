"""A claim, as the engine holds it. docs/claims.md describes the file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from capverify.ledger.experiment import Experiment
from capverify.ledger.language.evaluation import Value
from capverify.ledger.language.formula import Formula, Statement
from capverify.ledger.networks import Network
from capverify.ledger.result import Verdict

Point = tuple[Formula, Formula, Formula, Formula]
"""Prices of the heaviest inner cell, the other inner cells, and the same for the outer cells."""


@dataclass(frozen=True)
class Range:
    values: Sequence[Value]
    text: str


@dataclass(frozen=True)
class Claim:
    """Definitions are already written out in every formula.

    parameters:     each name, to whether it is an integer.
    hypotheses:     the network's domain first, and then the claim's own.
    assumed:        the claim's own hypotheses, as written.
    point:          claimed to lie in the tile-cover polytope; `statements` is then its bound.
    points:         from which to prove the statements. They are a hint, not part of the claim.
    has_own_ranges: the file gives a range, so a proved claim is tested on it as well.
    """

    id: str
    source: str
    says: str
    expected: Verdict
    note: str
    extraction: str
    cited: str
    rests_on: tuple[str, ...]
    parameters: Mapping[str, bool]
    scope: Mapping[str, Formula]
    hypotheses: tuple[Formula, ...]
    assumed: str
    statements: tuple[Statement, ...]
    ranges: Mapping[str, Range]
    has_own_ranges: bool
    experiment: Experiment | None
    network: Network | None
    point: Point | None
    points: tuple[Point, ...]

    def over_parameters(self, formulas: Sequence[Formula]) -> list[Formula]:
        """Those formulas that mention no measured quantity."""
        return [formula for formula in formulas if formula.names <= self.parameters.keys()]
