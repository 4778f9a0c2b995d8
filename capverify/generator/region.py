"""The parameters of the generator of Dunkin, Allen, Smith and Hurley (1998), Part I."""

from dataclasses import dataclass
from numbers import Real
from typing import NamedTuple, cast

from capverify.errors import InputError

SCALE = 100
"""The side of one square of the region, in the coordinates of transmitters."""
MAX_SIDE = 4_000
MAX_TOWNS = 1_000
MAX_SEED = 2**63 - 1


class Town(NamedTuple):
    """A Gaussian that is `height` at (x, y), and `cutoff` one length away along either axis."""

    x: float
    y: float
    x_length: float
    y_length: float
    height: float = 0.02
    cutoff: float = 0.001

    def fault(self) -> str | None:
        if not all(is_number(value) for value in self):
            return "each of a town's values must be a number below 1e15"
        if min(self.x_length, self.y_length) < 1e-6:
            return "a town's lengths must be at least 0.000001"
        if not 0 < self.cutoff < self.height <= 1:
            return (
                f"the town has height {self.height} and cutoff {self.cutoff}. These are "
                "probabilities, with 0 < cutoff < height ≤ 1"
            )
        return None


@dataclass(frozen=True)
class Region:
    """Everything that decides one placement.

    The region has `width` × `height` squares. A transmitter lies at its square's centre, moved at
    random within a box whose side is `perturbation` times the square's.
    """

    width: int
    height: int
    towns: tuple[Town, ...]
    background: float = 0.001
    perturbation: float = 1
    seed: int = 0

    def __post_init__(self) -> None:
        require_whole(self.width, "the region's width", 1, MAX_SIDE)
        require_whole(self.height, "the region's height", 1, MAX_SIDE)
        require_whole(len(self.towns), "the number of towns", 0, MAX_TOWNS)
        require_whole(self.seed, "the seed", 0, MAX_SEED)
        for what, share in (("background", self.background), ("perturbation", self.perturbation)):
            if not (is_number(share) and 0 <= share <= 1):
                raise InputError(f"the {what} is {share!r}; it must be from 0 to 1.")
        for number, town in enumerate(self.towns, 1):
            if fault := town.fault():
                raise InputError(f"town {number}: {fault}.")


def is_number(value: object) -> bool:
    return isinstance(value, Real) and -1e15 < cast(float, value) < 1e15


def require_whole(value: object, what: str, low: int, high: int) -> None:
    if type(value) is not int or not low <= value <= high:
        raise InputError(f"{what} is {value!r}; it must be a whole number from {low} to {high:,}.")
