"""Forking beside other threads.

A child has only the thread that forked, so a lock that another thread held stays held for ever.
The locks that our children take are those of imports and, in Python 3.11, of cached properties.
"""

import _imp
import os
import sys
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from functools import cached_property
from importlib import _bootstrap

_PATIENCE_SECONDS = 60
_USED_BY_CHILDREN = sys.stdlib_module_names | {
    *("capverify", "mpmath", "networkx", "numpy", "pysat", "pyscipopt", "pysolvers", "sympy", "z3")
}
_MODULE_LOCKS = getattr(_bootstrap, "_module_locks", {})
"""Python has no public way to them. Should this one go, the tests of threads fail."""
_lock = threading.RLock()


@contextmanager
def no_other_fork() -> Iterator[None]:
    """Keep other threads from forking, while the process is in a state that no child should get."""
    with _lock:
        yield


def fork() -> int:
    """As `os.fork`. Call it within `no_other_fork`, which the child never leaves."""
    global _lock
    alone = len(sys._current_frames()) == 1
    quiet = warnings.catch_warnings(action="ignore", category=DeprecationWarning)
    with _between_imports(), quiet if sys.version_info >= (3, 12) else nullcontext():
        pid = os.fork()
    if pid == 0:
        _lock = threading.RLock()
        for name in _foreign_imports():  # begun at the last moment, with nothing done yet
            _MODULE_LOCKS.pop(name, None)
        if not alone and sys.version_info < (3, 12):
            _free_cached_properties()
    return pid


@contextmanager
def _between_imports() -> Iterator[None]:
    """Wait until no other thread is importing what a child may need, and let none begin."""
    deadline = time.monotonic() + _PATIENCE_SECONDS
    while True:
        _imp.acquire_lock()
        try:
            if not _others_importing() or time.monotonic() > deadline:
                yield
                return
        finally:
            _imp.release_lock()
        time.sleep(0.005)


def _others_importing() -> bool:
    return any(name.partition(".")[0] in _USED_BY_CHILDREN for name in _foreign_imports())


def _foreign_imports() -> list[str]:
    """The modules whose locks other threads hold."""
    ours = (None, threading.get_ident())
    locks = _MODULE_LOCKS.copy().items()
    return [name for name, lock in locks if getattr(lock(), "owner", None) not in ours]


def _free_cached_properties() -> None:
    for name, module in sys.modules.copy().items():
        if name.startswith(("capverify.", "networkx.classes.")):
            for kind in vars(module).values():
                for member in vars(kind).values() if isinstance(kind, type) else ():
                    if isinstance(member, cached_property):
                        vars(member)["lock"] = threading.RLock()
