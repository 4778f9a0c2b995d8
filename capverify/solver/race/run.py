"""A whole race: its clock, Ctrl-C, and the order of its stages."""

import math
import time
from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from typing import get_args

from capverify.errors import InputError
from capverify.model.scale import Number
from capverify.runtime.interrupts import on_interrupt
from capverify.runtime.pool import cores
from capverify.solver.race.methods import MethodName, lineup, opening
from capverify.solver.race.schedule import Schedule
from capverify.solver.race.standing import Standing

_SECONDS_TO_WRITE_A_NUMBER = 5e-6


@dataclass(frozen=True)
class Progress:
    """The checked lower bound and the best value of the objective, after so many seconds."""

    lower_bound: Number | None
    best: Number | None
    seconds: float


Watcher = Callable[[Progress], None]


class Race:
    """The clock starts on construction, so that reading the instance counts too."""

    def __init__(
        self, time_limit: float, jobs: int | None, seed: int, progress: Watcher | None
    ) -> None:
        if math.isnan(time_limit) or time_limit < 0:
            raise InputError(f"the time limit must be at least 0 seconds, not {time_limit}.")
        self.jobs, self.seed, self.progress = cores(jobs), seed, progress
        self.began = time.monotonic()
        self.deadline = self.began + time_limit
        self.interrupted = False
        self._main: Schedule | None = None

    @property
    def spent(self) -> float:
        """The seconds so far. On one core, the reproducible ones that the methods report."""
        if self.jobs > 1:
            return time.monotonic() - self.began
        return self._main.spent if self._main else 0.0

    def end_within(self, seconds: float) -> None:
        self.deadline = min(self.deadline, time.monotonic() + seconds)

    def run(self, standing: Standing, method: MethodName = "auto") -> None:
        """Improve `standing` until it is settled, the time is up or the user interrupts."""
        if method not in get_args(MethodName):
            raise InputError(f"unknown method {method!r}; use {', '.join(get_args(MethodName))}.")
        instance = standing.reduction.reduced
        size = sum(instance.demands) + 3 * len(instance.separations) + 5 * len(instance.cells)
        self.deadline -= size * _SECONDS_TO_WRITE_A_NUMBER

        def proceed(grace: float = 0) -> bool:
            now = time.monotonic()
            if self.progress:
                bound, best = (
                    None if value is None else standing.instance.shown(value)
                    for value in (standing.proof.bound, standing.value)
                )
                self.progress(Progress(bound, best, now - self.began))
            return not self.interrupted and now < self.deadline + grace

        with self.catching_interrupts():
            # The grace lets even a limit of 0 end with a plan.
            Schedule(standing, [opening(method)], 1, self.seed).run(lambda: proceed(grace=1))
            awaits_engine = method in ("smt", "ip")
            if (standing.settled and not awaits_engine) or not instance.cells or not proceed():
                return
            methods = lineup(instance, method, self.jobs, self.deadline - time.monotonic())
            self._main = Schedule(standing, methods, self.jobs, self.seed)
            self._main.run(proceed)

    def catching_interrupts(self) -> AbstractContextManager[None]:
        """Turn Ctrl-C into a flag, so that it never lands in the middle of an update."""
        return on_interrupt(lambda: setattr(self, "interrupted", True))
