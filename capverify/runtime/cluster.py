"""Tasks on a Dask cluster. Everything travels in messages: no file system is shared."""

import logging
import pickle
import pkgutil
import queue
import sys
import sysconfig
import time
import warnings
from collections.abc import Callable, Hashable, Iterable
from contextlib import AbstractContextManager, closing, suppress
from functools import partial
from typing import Any, cast

from capverify.errors import InputError, Notice
from capverify.runtime.pool import POLL_SECONDS, LocalPool, Lost, Pool, Task, cores, run_tasks

CONNECT_SECONDS = 10
PATIENCE_SECONDS = 120
"""How long the cluster may be without any worker before the tasks are given up."""
_CENSUS_SECONDS = 1


class ClusterPool:
    """Dask reruns the task of a worker that dies, and workers may join at any time."""

    def __init__(self, address: str, jobs: int | None, travelling: Iterable[object]) -> None:
        try:
            from distributed import Client
            from distributed.comm import get_address_host_port
        except ImportError:
            raise InputError(
                "--scheduler needs Dask. Install it with: pip install 'capverify[cluster]'"
            ) from None
        self._address = address
        self._jobs = jobs
        self._modules = _home_modules(travelling)
        self._seen: set[str] = set()
        self._running: set[Any] = set()
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._counted = self._staffed = time.monotonic()
        try:
            get_address_host_port(address)
        except (ValueError, NotImplementedError, AssertionError):
            raise InputError(f'"{address}" is not an address such as tcp://host:8786.') from None
        try:
            self._client = Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
            self._threads: int = sum(self._client.nthreads().values())
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise InputError(f"{address}: no Dask scheduler answers there: {error}") from None
        try:
            self._require_same_version()
        except InputError:
            self.close()
            raise
        if not self._threads:
            warnings.warn(f"{address} has no workers yet; waiting.", Notice, stacklevel=2)

    @property
    def capacity(self) -> int:
        return self._jobs or max(1, self._threads)

    def start(self, task: Task) -> Hashable:
        self._require_scheduler()
        future = self._client.submit(_run_here, self._packed(task), task.seconds, pure=False)
        future.add_done_callback(self._ended.put)
        self._running.add(future)  # Dask forgets a task whose future nobody holds.
        return cast(Hashable, future)

    def finished(self) -> list[tuple[Hashable, Any]]:
        self._count_workers()
        try:
            future = self._ended.get(timeout=POLL_SECONDS)
        except queue.Empty:
            return []
        try:
            result = future.result(timeout=CONNECT_SECONDS)
        except TimeoutError:  # Its worker died holding the result, which Dask now computes again.
            future.add_done_callback(self._ended.put)
            return []
        except Exception as error:
            self._require_scheduler()
            result = Lost(f"the cluster failed it: {type(error).__name__}: {error}")
        if isinstance(result, Lost):
            self._require_same_version(of_python=True)
        self._running.remove(future)
        return [(future, result)]

    def close(self) -> None:
        """Dask logs a traceback for each attempt to reconnect that closing cancels."""
        muted = logging.root.manager.disable
        logging.disable(logging.ERROR)
        try:
            self._client.close()
        finally:
            logging.disable(muted)

    def _require_scheduler(self) -> None:
        if self._client.status != "running":
            raise InputError(f"{self._address}: the connection to the scheduler was lost.")

    def _require_same_version(self, of_python: bool = False) -> None:
        """Another Python can run most tasks, so it is blamed only once a task has failed."""
        questions: dict[str, Callable[[], Any]] = {
            "capverify": partial(pkgutil.resolve_name, "capverify:__version__")
        }
        if of_python:
            questions["Python"] = sysconfig.get_python_version
        for what, question in questions.items():
            for machine, theirs in self._answers(question).items():
                if isinstance(theirs, str | ImportError) and theirs != (ours := question()):
                    has = f"{what} {theirs}" if isinstance(theirs, str) else f"no {what}"
                    raise InputError(
                        f"{self._address}: {machine} has {has}, but this machine has {ours}. "
                        "Install the same version on every machine."
                    )

    def _answers(self, question: Callable[[], Any]) -> dict[str, Any]:
        """What each machine that can be reached returns or raises."""
        answers: dict[str, Any] = {}
        with suppress(OSError, RuntimeError):
            for name, answer in self._client.run(question, on_error="return").items():
                answers[f"the worker {name}"] = answer
            try:
                answers["the scheduler"] = self._client.run_on_scheduler(question)
            except ImportError as error:
                answers["the scheduler"] = error
        return answers

    def _count_workers(self) -> None:
        self._require_scheduler()
        now = time.monotonic()
        if now - self._counted < _CENSUS_SECONDS:
            return
        self._counted = now
        try:
            threads = self._client.nthreads()
        except (OSError, RuntimeError, AttributeError) as error:
            raise InputError(f"{self._address}: the scheduler has stopped answering.") from error
        self._threads = sum(threads.values())
        if threads.keys() - self._seen:
            self._seen.update(threads)
            self._require_same_version()
        if self._threads:
            self._staffed = now
        elif now - self._staffed > PATIENCE_SECONDS:
            raise InputError(
                f"{self._address}: no worker for {PATIENCE_SECONDS} s. "
                f"Start one with: dask worker {self._address} --nthreads 1"
            )

    def _packed(self, task: Task) -> bytes:
        """The task, with the code of the user's own functions in it."""
        import cloudpickle  # type: ignore[import-untyped]

        known = cloudpickle.list_registry_pickle_by_value()
        modules = [module for module in self._modules if module.__name__ not in known]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            return bytes(cloudpickle.dumps(task.work))
        except (pickle.PicklingError, TypeError) as error:
            raise InputError(f"your function cannot be sent to the cluster: {error}") from None
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)


def _home_modules(functions: Iterable[object]) -> list[Any]:
    plain = (function.func if isinstance(function, partial) else function for function in functions)
    names = {getattr(function, "__module__", None) or "" for function in plain}
    return [
        sys.modules[name]
        for name in names
        if name in sys.modules and name.partition(".")[0] != "capverify"
    ]


def _run_here(packed: bytes, seconds: float) -> Any:
    """Run a task in a child of the Dask worker, which a crash or a hang then leaves unharmed."""
    with closing(LocalPool(1)) as pool:
        [(_, result)] = run_tasks(pool, [(None, Task(lambda: pickle.loads(packed)(), seconds))])
    return result


def open_pool(
    jobs: int | None, scheduler: str | None, travelling: Iterable[object] = ()
) -> AbstractContextManager[Pool]:
    """Local processes, or a Dask cluster whose workers may lack the `travelling` functions."""
    count = cores(jobs)
    if scheduler is None:
        return closing(LocalPool(count))
    return closing(ClusterPool(scheduler, jobs, travelling))
