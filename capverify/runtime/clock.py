"""An optional time limit, as the engines take it."""

import math
import time


class Clock:
    """Counts down from `seconds`, or for ever if that is None."""

    def __init__(self, seconds: float | None) -> None:
        self._end = math.inf if seconds is None else time.monotonic() + seconds

    @property
    def left(self) -> float:
        return max(0.0, self._end - time.monotonic())

    def check(self) -> None:
        """Raise TimeoutError once the time is up."""
        if self.left == 0:
            raise TimeoutError
