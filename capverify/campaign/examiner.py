"""Putting an instance to the methods, in a child process that a hang or a crash may cost."""

import sys
import traceback
import warnings
from collections.abc import Iterator, Sequence
from contextlib import suppress
from multiprocessing.connection import Connection
from pathlib import Path

from capverify.campaign.answer import Answer, Method
from capverify.campaign.methods import answers
from capverify.model.instance import Instance
from capverify.runtime.clock import Clock
from capverify.runtime.workers import Worker

_GRACE_SECONDS = 2


class Examiner:
    """Each request carries its own copy of the instance, so no method can spoil another's."""

    def __init__(self, methods: Sequence[Method], seed: int, method_limit: float) -> None:
        self.methods = methods
        self._seed = seed
        self._method_limit = method_limit
        self._worker: Worker | None = None

    def examine(self, instance: Instance, chosen: Sequence[int], clock: Clock) -> dict[int, Answer]:
        """The answers of the chosen methods, by position. Those that time ran out for are absent.

        No method gets more than half of the time that is left.
        """
        found: dict[int, Answer] = {}
        while (waiting := [i for i in chosen if i not in found]) and clock.left:
            group = waiting[:1]
            if self.methods[group[0]].run is None:
                group = [i for i in waiting if self.methods[i].run is None]
            found.update(zip(group, self._ask(instance, group, clock), strict=False))
        return found

    def close(self) -> None:
        if self._worker is not None:
            self._worker.stop()
            self._worker = None

    def _ask(self, instance: Instance, group: list[int], clock: Clock) -> Iterator[Answer]:
        """Answers in order, up to and including the first that goes wrong."""
        seconds = min(self._method_limit, clock.left / 2)
        patience = Clock(seconds * 1.1 + min(_GRACE_SECONDS, clock.left / 8))
        worker = self._worker = self._worker or Worker(self._serve)
        with suppress(BrokenPipeError):  # A dead child shows when its answer is read.
            worker.connection.send((instance, group, seconds))
        for _ in group:
            if not worker.connection.poll(patience.left):
                self.close()
                yield Answer("timed_out")
                return
            answer = worker.receive()
            if answer is None:
                self.close()
                answer = Answer("error", note="its process died")
            yield answer
            if answer.state == "error":
                return

    def _serve(self, connection: Connection) -> None:
        warnings.simplefilter("ignore")
        sys.stdout = sys.stderr  # What a user's function prints stays visible, and out of --json.
        while True:
            instance, group, seconds = connection.recv()
            try:
                methods = [self.methods[i] for i in group]
                for answer in answers(methods, instance, self._seed, seconds):
                    connection.send(answer)
            except (Exception, SystemExit) as error:
                frame = traceback.extract_tb(error.__traceback__)[-1]
                place = f"{Path(frame.filename).name}, line {frame.lineno}"
                connection.send(Answer("error", note=f"it raised {error!r:.300} in {place}"))
