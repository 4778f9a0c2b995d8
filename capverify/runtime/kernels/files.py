"""Where kernels and their compiled forms are, and which form suits this processor."""

from contextlib import suppress
from functools import cache
from importlib.machinery import EXTENSION_SUFFIXES
from importlib.util import source_hash
from pathlib import Path

PACKAGE = Path(__file__).parents[2]
COMPILED = PACKAGE / "_compiled"
SHARED = "_capverify_arrays"
"""The module that holds Cython's support for arrays, once for all kernels."""
SHARED_FILE = SHARED + EXTENSION_SUFFIXES[0]
PORTABLE = "portable"

_V3 = {"abm", "avx", "avx2", "bmi1", "bmi2", "f16c", "fma", "movbe", "popcnt", "sse4_2", "xsave"}
_V4 = _V3 | {"avx512bw", "avx512cd", "avx512dq", "avx512f", "avx512vl"}


def sources() -> list[Path]:
    return sorted(PACKAGE.rglob("*_kernel.py"))


def file_name(source: Path, level: str) -> str:
    """The name holds a hash of the source and of its translator, so a stale file is never found."""
    text = source.read_bytes() + Path(__file__).with_name("translation.py").read_bytes()
    return f"{source.stem}.{source_hash(text).hex()}.{level}{EXTENSION_SUFFIXES[0]}"


@cache
def levels() -> tuple[str, ...]:
    """The instruction sets that this processor runs, best first."""
    flags: set[str] = set()
    with suppress(OSError), open("/proc/cpuinfo", encoding="ascii", errors="replace") as lines:
        flags = set(next((line for line in lines if line.startswith("flags")), "").split())
    known = {"x86-64-v4": _V4, "x86-64-v3": _V3, PORTABLE: set()}
    return tuple(level for level, needs in known.items() if needs <= flags)
