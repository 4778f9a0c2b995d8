"""Running many tasks, each in a process of its own, here or on a cluster."""

import os
import time
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from importlib import import_module
from multiprocessing.connection import Connection, wait
from typing import Any, Protocol, TypeVar

from capverify.errors import InputError
from capverify.runtime.quota import cpu_quota
from capverify.runtime.workers import Worker

_Key = TypeVar("_Key")
POLL_SECONDS = 0.2


@dataclass(frozen=True)
class Task:
    """Work to do, and the seconds from its start after which it is killed."""

    work: Callable[[], Any]
    seconds: float


@dataclass(frozen=True)
class Lost:
    """Stands for the result of a task that raised, crashed or was killed."""

    reason: str


class Pool(Protocol):
    @property
    def capacity(self) -> int:
        """How many tasks should be under way."""

    def start(self, task: Task) -> Hashable: ...

    def finished(self) -> list[tuple[Hashable, Any]]:
        """Wait a moment, and return the handle and result of each task that has ended."""

    def close(self) -> None: ...


class LocalPool:
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._deadlines: dict[Worker, float] = {}

    def start(self, task: Task) -> Hashable:
        worker = Worker(partial(_answer, task.work))
        self._deadlines[worker] = time.monotonic() + task.seconds
        return worker

    def finished(self) -> list[tuple[Hashable, Any]]:
        ready = wait([worker.connection for worker in self._deadlines], POLL_SECONDS)
        results: list[tuple[Hashable, Any]] = []
        for worker, deadline in list(self._deadlines.items()):
            if worker.connection in ready:
                message = worker.receive()
                results.append((worker, message[0] if message else Lost("its process died")))
            elif time.monotonic() > deadline and not worker.connection.poll():
                results.append((worker, Lost("it overran its time limit")))
            else:
                continue
            worker.stop()
            del self._deadlines[worker]
        return results

    def close(self) -> None:
        for worker in self._deadlines:
            worker.stop()


def _answer(work: Callable[[], Any], connection: Connection) -> None:
    try:
        connection.send([work()])
    except InputError as error:
        connection.send([Lost(str(error))])
    except Exception as error:
        connection.send([Lost(f"{type(error).__name__}: {error}")])


def cores(jobs: int | None) -> int:
    if jobs is None:
        count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
        return min(filter(None, (count, cpu_quota())), default=1)
    if jobs < 1:
        raise InputError(f"jobs is {jobs}; it must be at least 1.")
    return jobs


def load_before_forking() -> None:
    """Import NumPy once for all children, in place of once in each."""
    import_module("capverify.runtime.compiled")


def run_tasks(
    pool: Pool,
    tasks: Iterable[tuple[_Key, Task]],
    stopped: Callable[[], bool] = lambda: False,
) -> Iterator[tuple[_Key, Any]]:
    """Yield each key with its result or a `Lost`, as they end. A task is drawn only when due."""
    waiting = iter(tasks)
    running: dict[Hashable, _Key] = {}
    while not stopped():
        while len(running) < pool.capacity and (due := next(waiting, None)):
            running[pool.start(due[1])] = due[0]
        if not running:
            return
        for handle, result in pool.finished():
            yield running.pop(handle), result
