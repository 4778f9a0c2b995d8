"""What the methods of `solve` know of each other's work, and what they report.

A method is a generator. It yields findings, and ends each turn with `Spent` or `Waiting`; the
board is brought up to date between turns. `Spent` counts work and never reads a clock, which is
what makes a run on one core reproducible.
"""

import random
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import islice
from typing import Any, NamedTuple

from capverify.formats.certificate import Lrat
from capverify.model.instance import Instance
from capverify.model.objectives import Channels
from capverify.prices.bands.case import Case

TURN = 0.05
"""About how many seconds a turn should last."""


@dataclass
class Board:
    """`lower` and `upper` are on the objective, and `plan` attains `upper`."""

    lower: int = 0
    upper: int | None = None
    plan: Channels | None = None
    max_span: int | None = None
    cores: list[dict[int, Fraction]] = field(default_factory=list)
    band_cores: list[dict[int, float]] = field(default_factory=list)
    excluded: list[Case] = field(default_factory=list)
    """Windows of channels that hold no plan, in the order found."""
    windows: list[int] = field(default_factory=list)
    """Where the windows start that were open when last ranked, the most promising first."""
    losses: list[float] = field(default_factory=list)
    """The cheapest losses per cell, in fractions, that no proof has ruled out."""
    post: Callable[["Found"], None] = lambda _: None
    """Reports a plan from inside a solver's callback, where nothing can be yielded."""

    @property
    def ceiling(self) -> int | None:
        """The highest value of the objective that would be news; None if any plan would be."""
        if self.max_span is not None:
            return self.max_span
        return None if self.upper is None else self.upper - 1

    @property
    def floor(self) -> int:
        """The lowest value of the objective that is worth aiming at."""
        return self.lower if self.max_span is None else self.max_span

    def starts(self, value: int) -> list[int]:
        """The first few of `windows` that may still hold a plan of this value."""
        wide = [case for case in self.excluded if case.high - case.low >= value]
        still = (t for t in self.windows if not any(c.low <= t <= c.high - value for c in wide))
        return list(islice(still, 20))

    def wants(self, value: int | None) -> bool:
        """Whether it is still of use to decide if some plan reaches `value` (None: any value)."""
        if value is None:
            return self.upper is None
        return self.floor <= value and (self.ceiling is None or value <= self.ceiling)


@dataclass(frozen=True)
class Found:
    plan: Channels


@dataclass(frozen=True)
class Proof:
    """The `proof` object of a certificate, not yet checked, and its LRAT text.

    The race fills in `unit` and `offset`, also of the proofs inside a compound one.
    """

    content: dict[str, Any]
    lrat: Lrat | None = None


@dataclass(frozen=True)
class Cores:
    """The best sets of priced cells, best first."""

    cores: list[dict[int, Fraction]]


@dataclass(frozen=True)
class Excluded:
    """A proof, not yet checked, that no plan lies within the channels `low` to `high`.

    The race joins these, from whichever method, into a proof of the kind `windows`.
    """

    low: int
    high: int
    content: dict[str, Any]
    lrat: Lrat | None = None


@dataclass(frozen=True)
class Windows:
    """The starts of the open windows and the cells that band prices find tight, best first."""

    starts: list[int]
    cores: list[dict[int, float]]


@dataclass(frozen=True)
class Losses:
    losses: list[float]


@dataclass(frozen=True)
class SolverWord:
    """An exact engine's optimum, or None if it holds that there is no plan."""

    plan: Channels | None


@dataclass(frozen=True)
class Spent:
    """A `toll` above 1 makes the turn count for more, and so the next one come later."""

    seconds: float
    toll: float = 1


class Waiting:
    """There is nothing to do until the board changes."""


Report = Found | Proof | Excluded | Cores | Windows | Losses | SolverWord | Spent | Waiting
Reports = Iterator[Report]
Body = Callable[[Instance, Board, random.Random], Reports]


@dataclass(frozen=True)
class Method:
    """`delay` keeps a method out of races that others win in about that many seconds."""

    name: str
    body: Body
    share: float = 1.0
    delay: float = 0.0
    awaited: bool = False


class Entrants(NamedTuple):
    """The methods of a race. The first of the `refuters` is SAT on the whole network."""

    planners: list[Method]
    refuters: list[Method]
    others: list[Method]
