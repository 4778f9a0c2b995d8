"""Compiling the hot loops with Numba: once per installation, and saying so."""

import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.compiler_lock import global_compiler_lock
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Int32s = NDArray[np.int32]
Bytes = NDArray[np.uint8]

_F = TypeVar("_F", bound=Callable[..., Any])
_MODULES = (
    "capverify.prices.states",
    "capverify.solver.plans.local_kernel",
    "capverify.solver.plans.eviction",
    "capverify.solver.plans.sliding",
    "capverify.solver.plans.beam",
    "capverify.solver.plans.exhaustive",
    "capverify.engines.lrat_trim",
)
_KNOWN_VERSIONS = {(0, 68)}
_kernels: list[tuple[Any, str]] = []


def kernel(signature: str | None = None) -> Callable[[_F], _F]:
    """Mark a function for compilation. Those that Python calls state their argument types."""

    def decorate(function: _F) -> _F:
        try:
            compiled = numba.njit(cache=True, error_model="numpy")(function)
        except RuntimeError:  # no folder is writable, so every run compiles
            compiled = numba.njit(error_model="numpy")(function)
        if signature is not None:
            _kernels.append((compiled, f"({signature},)"))
        return cast(_F, compiled)

    return decorate


class _FirstCompilation(event.Listener):
    def __init__(self, announce: Callable[[], None]) -> None:
        self.announce = announce
        self.started: float | None = None

    def on_start(self, _: object) -> None:
        if self.started is None:
            self.started = time.monotonic()
            self.announce()

    def on_end(self, _: object) -> None:
        pass


def _load_quickly(compiled: Any, signature: str) -> bool:
    """Load a kernel from the cache, if it is there and this version of Numba is known.

    Numba's own way first imports all that it would need to compile, SciPy included, which takes
    longer than solving a small network. Going round that needs its private names.
    """
    if numba.version_info.short not in _KNOWN_VERSIONS or not compiled.stats.cache_path:
        return False
    from numba.core.runtime import rtsys

    with global_compiler_lock, suppress(OSError):
        rtsys.initialize(compiled.targetctx)
        if not compiled.overloads and (
            result := compiled._cache._load_overload(signature, compiled.targetctx)
        ):
            compiled.add_overload(result)
    return bool(compiled.overloads)


def load_kernels(announce: Callable[[], None], stopped: Callable[[], bool]) -> float:
    """Load every kernel, so that forked workers share it. Return the seconds spent compiling."""
    for module in _MODULES:
        import_module(module)
    listener = _FirstCompilation(announce)
    with event.install_listener("numba:compile", listener):
        while _kernels and not stopped():
            compiled, signature = _kernels.pop()
            if not _load_quickly(compiled, signature):
                compiled.compile(signature)
    return 0 if listener.started is None else time.monotonic() - listener.started
