"""The parent's side of a race: who gets a core next, and what becomes of their reports."""

import time
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from multiprocessing.connection import wait
from typing import Any

from capverify.errors import Notice
from capverify.runtime.workers import Worker
from capverify.solver.board import Cores, Found, Losses, Method, SolverWord, Spent, Waiting, Windows
from capverify.solver.race.runner import CheckedCase, CheckedProof, Ended, run_method
from capverify.solver.race.standing import Standing


@dataclass
class _Lane:
    """One method's place in the race. The lane whose `clock` is furthest behind goes next."""

    method: Method
    seed: str
    clock: float
    worker: Worker | None = None
    seen: dict[str, Any] = field(default_factory=dict)
    turn_began: float | None = None
    waiting: bool = False
    ended: bool = False


class Schedule:
    def __init__(self, standing: Standing, methods: list[Method], jobs: int, seed: int) -> None:
        self.standing, self.jobs = standing, jobs
        self.lanes = [_Lane(m, f"{seed}/{i}", m.delay) for i, m in enumerate(methods)]
        self.now = self.spent = 0.0

    def run(self, proceed: Callable[[], bool]) -> None:
        """Give turns until the question is settled, nobody can work, or `proceed` says stop."""
        try:
            while self._entrants() and proceed():
                self._give_turns()
                busy = {
                    lane.worker.connection: lane
                    for lane in self.lanes
                    if lane.worker and lane.turn_began is not None and not lane.ended
                }
                if not busy:
                    return
                ready = wait(list(busy), timeout=0.1)
                for connection, lane in busy.items():
                    if connection in ready and lane.worker:
                        self._take(lane, lane.worker.receive())
        finally:
            for lane in self.lanes:
                if lane.worker:
                    lane.worker.stop()

    def _entrants(self) -> list[_Lane]:
        settled = self.standing.settled
        for lane in self.lanes:
            if settled and not lane.method.awaited:
                self._end(lane, None)
        return [lane for lane in self.lanes if not lane.ended]

    def _news(self, lane: _Lane) -> dict[str, Any]:
        """The board's entries that have been replaced since the lane's last turn."""
        return {
            key: value
            for key, value in vars(self.standing.board).items()
            if key != "post" and (key not in lane.seen or lane.seen[key] is not value)
        }

    def _give_turns(self) -> None:
        lanes = self._entrants()
        idle = [lane for lane in lanes if lane.turn_began is None]
        free = self.jobs - len(lanes) + len(idle)
        for lane in idle:
            if lane.waiting and self._news(lane):
                lane.waiting, lane.clock = False, max(lane.clock, self.now)
        for lane in sorted((x for x in idle if not x.waiting), key=lambda x: x.clock)[:free]:
            lane.worker = lane.worker or Worker(
                partial(
                    run_method,
                    method=lane.method,
                    reduction=self.standing.reduction,
                    network=self.standing.network,
                    seed=lane.seed,
                )
            )
            news = self._news(lane)
            lane.seen.update(news)
            lane.turn_began, self.now = time.monotonic(), lane.clock
            try:
                lane.worker.connection.send(news)
            except OSError:
                continue  # it has died, which the next read shows

    def _take(self, lane: _Lane, report: object) -> None:
        standing = self.standing
        match report:
            case Found(plan):
                if not standing.offer_plan(plan):
                    self._end(lane, "it gave an invalid plan")
            case CheckedProof():
                standing.offer_proof(report)
            case CheckedCase():
                standing.offer_case(report)
            case Windows(starts, cores):
                standing.board.windows, standing.board.band_cores = starts, cores
            case Cores(cores):
                standing.board.cores = cores
            case Losses(losses):
                standing.board.losses = losses
            case SolverWord():
                standing.solver_word = report
            case Spent(seconds, toll):
                # One core must be reproducible. Several are not, so the real time can be used.
                if self.jobs > 1 and lane.turn_began is not None:
                    seconds = time.monotonic() - lane.turn_began
                self.spent += seconds + 1e-3
                lane.clock += (seconds + 1e-3) * toll / lane.method.share
                lane.turn_began = None
            case Waiting():
                lane.waiting, lane.turn_began = True, None
            case Ended(error):
                self._end(lane, error)
            case _:
                self._end(lane, "its process died")

    def _end(self, lane: _Lane, error: str | None) -> None:
        lane.ended = True
        if lane.worker:
            lane.worker.stop()
        if error:
            message = f"{lane.method.name} dropped out ({error}). The other methods go on."
            warnings.warn(message, Notice, stacklevel=1)
