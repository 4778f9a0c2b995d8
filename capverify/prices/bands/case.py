"""A window of channels that holds no plan."""

from dataclasses import dataclass
from typing import Any

MAX_WIDTH = 30_000
"""Band prices are not sought for wider windows."""


@dataclass(frozen=True, eq=False)
class Case:
    """`proof` shows that no plan lies within `low` to `high`, and takes `seconds` to check."""

    low: int
    high: int
    proof: dict[str, Any]
    seconds: float
