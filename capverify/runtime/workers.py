"""Child processes that never outlive their parent, and whose crash costs only their own work."""

import ctypes
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, Pipe
from typing import Any, NoReturn, TypeVar
from weakref import WeakSet

from capverify.errors import InputError
from capverify.runtime.forking import fork, no_other_fork
from capverify.runtime.interrupts import INTERRUPTS, on_interrupt

_T = TypeVar("_T")
_PR_SET_PDEATHSIG = 1
_KERNEL_KILLS_ORPHANS = sys.platform == "linux"
_ends: WeakSet[Connection] = WeakSet()
"""This process's ends of pipes. A child that kept a copy of one would hide its closing."""


class Worker:
    """A forked child running `body`, which talks to the parent through its end of a pipe."""

    def __init__(self, body: Callable[[Connection], None]) -> None:
        if not hasattr(os, "fork"):
            raise InputError("solving needs Linux, macOS or WSL. `check` runs everywhere.")
        parent = os.getpid()
        for stream in (sys.stdout, sys.stderr):
            with suppress(AttributeError, OSError, ValueError):  # a service may have none
                stream.flush()
        with no_other_fork(), self._signals_held():
            try:
                self.connection, child_end = Pipe()
                watched, self._lifeline = Pipe(duplex=False)
                _ends.update((self.connection, self._lifeline))
                self.pid = fork()
            except OSError as error:
                raise InputError(
                    f"the machine will not start another process: {error.strerror}. "
                    "Try fewer jobs, or raise its limits."
                ) from None
            if self.pid == 0:
                _live(body, child_end, parent, watched)
            child_end.close()
            watched.close()

    def receive(self) -> Any:
        """The next message, or None if the child has died."""
        try:
            return self.connection.recv()
        except (EOFError, OSError):
            return None

    def stop(self) -> None:
        if self.connection.closed:
            return
        with no_other_fork(), self._signals_held():
            self.connection.close()
            self._lifeline.close()
            with suppress(ProcessLookupError):
                os.kill(self.pid, signal.SIGKILL)
        with suppress(ChildProcessError):
            os.waitpid(self.pid, 0)

    @contextmanager
    def _signals_held(self) -> Iterator[None]:
        """Put off Ctrl-C, which Python would discard if it landed in a library's fork hook.

        The mask shields a new child. It cannot shield a parent with other threads, since one of
        them takes the signal and the main thread still runs the handler.
        """
        pressed: list[bool] = []
        with on_interrupt(lambda: pressed.append(True)):
            before = signal.pthread_sigmask(signal.SIG_BLOCK, INTERRUPTS)
            try:
                yield
            finally:
                signal.pthread_sigmask(signal.SIG_SETMASK, before)
        if pressed:
            self.stop()
            raise KeyboardInterrupt


def _live(
    body: Callable[[Connection], None], connection: Connection, parent: int, watched: Connection
) -> NoReturn:
    """The child's whole life. Ctrl-C and the terminal are left to the parent."""
    try:
        for end in list(_ends):
            end.close()
        _ends.add(connection)
        os.setpgid(0, 0)  # Solvers install their own Ctrl-C handlers, so ignoring it is not enough.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, INTERRUPTS)
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        _die_with_parent(watched)
        if os.getppid() == parent:
            body(connection)
    finally:
        os._exit(0)


def _die_with_parent(watched: Connection) -> None:
    """Where the kernel will not see to it, a shell waits for the parent's end of a pipe to close.

    A thread could not do that, since a solver may hold the interpreter's lock for minutes.
    """
    if _KERNEL_KILLS_ORPHANS:
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    else:
        as_input = [(os.POSIX_SPAWN_DUP2, watched.fileno(), 0)]
        os.posix_spawn("/bin/sh", ["sh", "-c", "read _; kill -KILL 0"], {}, file_actions=as_input)
    watched.close()


def run_isolated(function: Callable[[], _T], seconds: float) -> _T | None:
    """The function's result, or None if it crashed or ran out of time."""
    worker = Worker(lambda connection: connection.send(function()))
    try:
        return worker.receive() if worker.connection.poll(min(max(seconds, 0), 1e6)) else None
    finally:
        worker.stop()
