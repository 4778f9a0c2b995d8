"""A method under test, and what it says about one instance."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from capverify.model.instance import Instance
from capverify.model.objectives import Channels

CERTIFIED = "certified"
"""The engine that is `solve` itself. Its optimum comes with a checked proof."""

Kind = Literal["engine", "bound", "heuristic"]
State = Literal["answered", "skipped", "timed_out", "error"]


@dataclass(frozen=True)
class Answer:
    """A plan, a claim that no plan scores below `floor`, or both. An infinite floor denies any."""

    state: State = "answered"
    plan: Channels | None = None
    floor: Fraction | float = 0
    note: str = ""


@dataclass(frozen=True)
class Method:
    """`run` takes an instance, a seed and seconds. Without it, this is one of `BOUNDS`."""

    kind: Kind
    name: str
    run: Callable[[Instance, int, float], Answer] | None = None
    users_own: bool = False
