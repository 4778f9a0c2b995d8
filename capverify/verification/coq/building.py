"""Building the verified checker from proofs/coq, once for each state of its sources."""

import hashlib
import os
import platform
import shutil
import subprocess
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from capverify.errors import InputError, Notice
from capverify.runtime.files import bundled_folder

SOURCES = bundled_folder("proofs") / "coq"
PROJECT = "_CoqProject"
CLOSED = "Closed under the global context"
"""What `Print Assumptions` says of a theorem that rests on no axiom and nothing admitted."""
OCAML = "native.ml proved.mli proved.ml json.ml lrat_text.ml reader.ml hints.ml main.ml"


def missing_tools() -> str | None:
    """What has to be installed before a build, if anything."""
    missing = [tool for tool in ("coqc", "ocamlfind", "ocamlopt") if not shutil.which(tool)]
    if not missing and _run(Path(), "ocamlfind", "query", "zarith").returncode:
        missing = ["Zarith"]
    if not missing:
        return None
    return (
        f"the verified checker is built with Coq, OCaml and Zarith. Not found: {', '.join(missing)}"
        ". On Debian or Ubuntu, run: apt-get install coq libzarith-ocaml-dev"
    )


def executable(sources: Path = SOURCES) -> Path:
    """The built checker: from the user's cache, or else built now and kept there if possible."""
    files, folders = _read(sources), []
    machine = platform.system(), platform.machine(), platform.libc_ver()
    name = _digest(repr((files, machine)).encode())
    with suppress(RuntimeError):  # there may be no home folder
        home = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        folders.append(home.absolute() / "capverify" / "verified")
    if found := _intact(folders, name):
        return found
    if missing := missing_tools():
        raise InputError(missing)
    folders.append(Path(_scratch().name))
    with _turn(folders[0], name):
        if found := _intact(folders, name):
            return found
        notice = "building the verified checker, which takes a minute or so the first time"
        warnings.warn(notice, Notice, stacklevel=1)
        program = _built(files)
        for folder in folders:
            with suppress(OSError):
                _keep(program, folder / f"{name}-{_digest(program)}")
            if found := _intact([folder], name):
                return found
    raise InputError(f"{folders[0]}: cannot hold a program. Set XDG_CACHE_HOME to another folder.")


@cache
def _scratch() -> TemporaryDirectory[str]:
    """A folder that lasts as long as this process."""
    return TemporaryDirectory(prefix="capverify-")


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def _read(sources: Path) -> dict[str, bytes]:
    """Each file by its bare name, the Coq ones in the order in which they are compiled."""
    listed = [word for word in (sources / PROJECT).read_text().split() if word.endswith(".v")]
    paths = [*(sources / word for word in listed), *sorted(sources.glob("driver/*.ml"))]
    return {path.name: path.read_bytes() for path in paths}


def _intact(folders: list[Path], name: str) -> Path | None:
    """A program's name ends in the digest of its content, so that damage shows."""
    for folder in folders:
        with suppress(OSError):
            for path in folder.glob(f"{name}-*"):
                if path.name.endswith(_digest(path.read_bytes())) and os.access(path, os.X_OK):
                    return path
    return None


@contextmanager
def _turn(folder: Path, name: str) -> Iterator[None]:
    """Wait for any other process that is building. Without a lock, both build, which is safe."""
    lock = None
    with suppress(OSError, ImportError):
        import fcntl  # absent on Windows

        folder.mkdir(parents=True, exist_ok=True)
        lock = os.open(folder / f"{name}.lock", os.O_CREAT | os.O_WRONLY, 0o600)
        fcntl.flock(lock, fcntl.LOCK_EX)
    try:
        yield
    finally:
        if lock is not None:
            os.close(lock)


def _keep(program: bytes, target: Path) -> None:
    with TemporaryDirectory(dir=target.parent) as scratch:
        part = Path(scratch, "checker")
        part.write_bytes(program)
        part.chmod(0o755)
        part.replace(target)


def _run(folder: Path, *command: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(
        command,
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
    )


def _built(files: dict[str, bytes]) -> bytes:
    """Check every proof, extract the checker, and compile it."""

    def step(*command: str) -> str:
        done = _run(folder, *command)
        if done.returncode:
            raise InputError(
                f"the verified checker does not build. It is written for Coq 8.16 and OCaml 4.13."
                f"\n{' '.join(command)}\n{done.stderr.strip()[-2000:]}"
            )
        return done.stdout

    with TemporaryDirectory(prefix="capverify-") as scratch:
        folder, printed = Path(scratch), ""
        for name, content in files.items():
            (folder / name).write_bytes(content)
            if name.endswith(".v"):
                printed = step("coqc", "-q", "-noglob", "-Q", ".", "Capverify", name)
        if printed.strip() != CLOSED:
            raise InputError(f"the verified checker's theorem is not closed.\n{printed.strip()}")
        flags = "-package zarith -linkpkg -inline 200 -w -a -o checker"
        step("ocamlfind", "ocamlopt", *flags.split(), *OCAML.split())
        return (folder / "checker").read_bytes()
