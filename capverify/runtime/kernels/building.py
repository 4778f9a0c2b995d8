"""Running Cython and a C compiler on the kernels, with a cache of what they have made."""

import hashlib
import os
import platform
import shlex
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from capverify.runtime.kernels import files
from capverify.runtime.kernels.translation import DECLARATIONS, translated

# Without fused multiply-adds, every instruction set gives the same search for the same seed.
_FLAGS = ["-shared", "-fPIC", "-fwrapv", "-ffp-contract=off", "-DNDEBUG", "-g0", "-w"]
if sys.platform == "darwin":
    _FLAGS += ["-undefined", "dynamic_lookup"]


class BuildError(Exception):
    pass


def build(folder: Path, levels: Sequence[str]) -> None:
    """Leave in `folder` each kernel, compiled for each instruction set, and nothing stale."""
    folder.mkdir(parents=True, exist_ok=True)
    wanted: dict[str, tuple[Path | None, str]] = {files.SHARED_FILE: (None, files.PORTABLE)}
    for source in files.sources():
        wanted |= {files.file_name(source, level): (source, level) for level in levels}
    with _cache() as kept, ThreadPoolExecutor(os.cpu_count()) as pool:
        jobs = [pool.submit(_provide, folder / name, kept, *how) for name, how in wanted.items()]
        for job in jobs:
            job.result()
    for path in folder.glob("*" + files.SHARED_FILE.removeprefix(files.SHARED)):
        if path.name not in wanted:
            path.unlink(missing_ok=True)


@contextmanager
def _cache() -> Iterator[Path]:
    """A folder that all checkouts share, or a temporary one if that cannot be written."""
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        with suppress(OSError, RuntimeError):
            home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
            tools = (version("Cython"), _FLAGS, _compiler()[1:], sysconfig.get_platform())
            key = hashlib.sha256(repr((tools, platform.libc_ver())).encode()).hexdigest()[:16]
            shared = home / "capverify" / key
            shared.mkdir(parents=True, exist_ok=True)
            if os.access(shared, os.W_OK):
                folder = shared
        yield folder


def _provide(target: Path, kept: Path, source: Path | None, level: str) -> None:
    """Copy from the cache, after compiling if the file is not there or not as it was written."""
    import fcntl

    cached = kept / target.name
    with open(f"{cached}.sha256", "a+") as record:
        fcntl.flock(record, fcntl.LOCK_EX)
        record.seek(0)
        if not cached.exists() or record.read() != _digest(cached):
            cached.write_bytes(_compiled(source, level))
            record.truncate(0)
            record.write(_digest(cached))
        if not target.exists() or _digest(target) != _digest(cached):
            shutil.copyfile(cached, part := f"{target}.{os.getpid()}")
            os.replace(part, target)


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _compiled(source: Path | None, level: str) -> bytes:
    """The extension module for a kernel, or for None the one that they share."""
    name = source.stem if source else files.SHARED
    print(f"compiling {name} ({level})", file=sys.stderr)
    headers = {sysconfig.get_path("include"), sysconfig.get_path("platinclude")}
    if not any(Path(folder, "Python.h").exists() for folder in headers):
        raise BuildError(
            "capverify cannot be built, because this Python has no Python.h. Install its headers "
            "(python3-dev on Debian and Ubuntu, python3-devel on Fedora), or install a wheel."
        )
    with TemporaryDirectory() as scratch:
        cython = [sys.executable, "-m", "cython"]
        if source:
            try:
                Path(scratch, f"{name}.py").write_text(
                    translated(source.read_text("utf-8")), "utf-8"
                )
            except SyntaxError as error:
                raise BuildError(f"{source}: {error}") from None
            Path(scratch, f"{name}.pxd").write_text(DECLARATIONS)
            _run([*cython, f"--shared={files.SHARED}", f"{name}.py"], scratch)
        else:
            _run([*cython, f"--generate-shared={name}.c"], scratch)
        options = [*_FLAGS, "-O3" if source else "-O1", *_target(level)]
        options += [f"-I{folder}" for folder in headers]
        _run([*_compiler(), *options, f"{name}.c", "-o", "module.so"], scratch)
        return Path(scratch, "module.so").read_bytes()


def _target(level: str) -> list[str]:
    if "ziglang" in _compiler():  # which would otherwise compile for this very processor
        return ["-mcpu=" + ("baseline" if level == files.PORTABLE else level.replace("-", "_"))]
    return [] if level == files.PORTABLE else [f"-march={level}"]


@cache
def _compiler() -> list[str]:
    if find_spec("ziglang") and "CC" not in os.environ:
        return [sys.executable, "-m", "ziglang", "cc"]
    return shlex.split(os.environ.get("CC") or "cc")


def _run(command: list[str], folder: str) -> None:
    try:
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
    except OSError as error:
        raise BuildError(
            f"capverify cannot be built, because {command[0]} does not run: {error.strerror}. "
            "Install a C compiler, or name one in CC."
        ) from None
    if done.returncode:
        raise BuildError(f"{shlex.join(command)} failed:\n{done.stdout}{done.stderr}")
