"""Child processes that never outlive their parent, and whose crash costs only their own work."""

import ctypes
import os
import signal
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import Any, TypeVar

from capverify.errors import InputError

_T = TypeVar("_T")
_PR_SET_PDEATHSIG = 1


class Worker:
    """A forked child running `body`, which talks to the parent through its end of a pipe."""

    def __init__(self, body: Callable[[Connection], None]) -> None:
        if not hasattr(os, "fork"):
            raise InputError("solving needs Linux, macOS or WSL. `check` runs everywhere.")
        self.connection, child_end = Pipe()
        parent = os.getpid()
        sys.stdout.flush()
        sys.stderr.flush()
        with warnings.catch_warnings():
            # Python warns of forking beside threads; the child takes none of their locks.
            warnings.simplefilter("ignore", DeprecationWarning)
            self.pid = os.fork()
        if self.pid == 0:
            try:
                self.connection.close()
                _bind_to(parent)
                body(child_end)
            finally:
                os._exit(0)
        child_end.close()

    def receive(self) -> Any:
        """The next message, or None if the child has died."""
        try:
            return self.connection.recv()
        except (EOFError, OSError):
            return None

    def stop(self) -> None:
        if self.connection.closed:
            return
        self.connection.close()
        with suppress(ProcessLookupError, ChildProcessError):
            os.kill(self.pid, signal.SIGKILL)
            os.waitpid(self.pid, 0)


def _bind_to(parent: int) -> None:
    """Leave Ctrl-C and the terminal to the parent, and die with it even if it is killed."""
    os.setpgid(0, 0)  # Solvers install their own Ctrl-C handlers, so ignoring it is not enough.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(0)


def run_isolated(function: Callable[[], _T], seconds: float) -> _T | None:
    """The function's result, or None if it crashed or ran out of time."""
    worker = Worker(lambda connection: connection.send(function()))
    try:
        return worker.receive() if worker.connection.poll(min(max(seconds, 0), 1e6)) else None
    finally:
        worker.stop()
