"""Running Cython and a C compiler on the kernels, with a cache of what they have made."""

import fcntl
import hashlib
import os
import platform
import shutil
import sys
import sysconfig
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from importlib.metadata import version
from pathlib import Path
from tempfile import TemporaryDirectory

from capverify.runtime.kernels import files
from capverify.runtime.kernels.compiler import FLAGS, BuildError, compiler, extension, run
from capverify.runtime.kernels.translation import DECLARATIONS, translated


def build(folder: Path, levels: Sequence[str]) -> None:
    """Leave in `folder` each kernel, compiled for each instruction set, and nothing stale."""
    folder.mkdir(parents=True, exist_ok=True)
    wanted: dict[Path | None, dict[str, str]] = {None: {files.SHARED_FILE: files.PORTABLE}}
    for source in files.sources():
        wanted[source] = {files.file_name(source, level): level for level in levels}
    with _cache() as kept, ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as pool:
        list(pool.map(partial(_provide, folder, kept), wanted, wanted.values()))
    for path in folder.glob("*" + files.SHARED_FILE.removeprefix(files.SHARED)):
        if not any(path.name in names for names in wanted.values()):
            path.unlink(missing_ok=True)


@contextmanager
def _cache() -> Iterator[Path]:
    """A folder that all checkouts share, or a temporary one if that cannot be written."""
    with TemporaryDirectory() as scratch:
        folder = Path(scratch)
        with suppress(OSError, RuntimeError):
            home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
            named = [word for word in compiler() or () if word != sys.executable]
            tools = (version("Cython"), FLAGS, named, sysconfig.get_platform())
            key = hashlib.sha256(repr((tools, platform.libc_ver())).encode()).hexdigest()[:16]
            shared = home / "capverify" / key
            shared.mkdir(parents=True, exist_ok=True)
            if os.access(shared, os.W_OK):
                folder = shared
        yield folder


def _provide(folder: Path, kept: Path, source: Path | None, levels: dict[str, str]) -> None:
    """Copy from the cache, after compiling each file that is not there or not as it was written."""
    with TemporaryDirectory() as scratch:
        for name, level in levels.items():
            cached, target = kept / name, folder / name
            with open(f"{cached}.sha256", "a+") as record:
                fcntl.flock(record, fcntl.LOCK_EX)
                record.seek(0)
                if not cached.exists() or record.read() != _digest(cached):
                    cached.write_bytes(_compiled(source, level, Path(scratch), kept))
                    record.truncate(0)
                    record.write(_digest(cached))
                if not target.exists() or _digest(target) != _digest(cached):
                    shutil.copyfile(cached, part := f"{target}.{os.getpid()}")
                    os.replace(part, target)


def _digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _compiled(source: Path | None, level: str, scratch: Path, kept: Path) -> bytes:
    """The extension module for a kernel, or for None the one that they share."""
    code = scratch / f"{source.stem if source else files.SHARED}.c"
    print(f"compiling {code.stem} ({level})", file=sys.stderr)
    cython = [sys.executable, "-m", "cython"]
    if source is None:
        run([*cython, f"--generate-shared={code.name}"], scratch)
    elif not code.exists():
        try:
            code.with_suffix(".py").write_text(translated(source.read_text("utf-8")), "utf-8")
        except SyntaxError as error:
            raise BuildError(f"{source}: {error}") from None
        code.with_suffix(".pxd").write_text(DECLARATIONS)
        run([*cython, f"--shared={files.SHARED}", f"{code.stem}.py"], scratch)
    return extension(code, level, 3 if source else 1, kept)
