"""The C compiler. Zig's comes from pip, so every machine has it and gets equally fast loops."""

import os
import shlex
import subprocess
import sys
import sysconfig
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

from capverify.runtime.kernels import files

# Without fused multiply-adds, every instruction set gives the same search for the same seed.
FLAGS = ["-shared", "-fPIC", "-fwrapv", "-ffp-contract=off", "-DNDEBUG", "-g0", "-w"]
if sys.platform == "darwin":
    FLAGS += ["-undefined", "dynamic_lookup"]
_ZIG = [sys.executable, "-m", "ziglang", "cc"]


class BuildError(Exception):
    pass


@cache
def compiler() -> list[str] | None:
    """The first that works of $CC, Zig and cc."""
    named = shlex.split(os.environ.get("CC", ""))
    if named and _works(named):
        return named
    if find_spec("ziglang"):
        return _ZIG
    return ["cc"] if _works(["cc"]) else None


def _works(command: list[str]) -> bool:
    with TemporaryDirectory() as scratch:
        Path(scratch, "trial.c").write_text("#include <stdlib.h>\nint trial(void) { return 0; }\n")
        try:
            run([*command, *FLAGS, *_target(command, files.levels()[0]), "trial.c"], scratch)
        except BuildError:
            return False
    return True


def header_folders() -> list[str]:
    folders = sorted({sysconfig.get_path("include"), sysconfig.get_path("platinclude")})
    if not any(Path(folder, "Python.h").exists() for folder in folders):
        raise BuildError(
            "capverify cannot be built, because this Python has no Python.h. Install its headers "
            "(python3-dev on Debian and Ubuntu, python3-devel on Fedora), or install a wheel."
        )
    return folders


def extension(source: Path, level: str, optimisation: int, kept: Path) -> bytes:
    """Compile a C file for an instruction set. Zig builds its C library once, in `kept`."""
    if (command := compiler()) is None:
        raise BuildError("no C compiler works here. Install one, or run: pip install ziglang")
    options = [*FLAGS, f"-O{optimisation}", *_target(command, level)]
    options += [f"-I{folder}" for folder in header_folders()]
    caches = {"ZIG_GLOBAL_CACHE_DIR": str(kept / "zig"), "ZIG_LOCAL_CACHE_DIR": str(source.parent)}
    run([*command, *options, source.name, "-o", "module.so"], source.parent, **caches)
    return source.with_name("module.so").read_bytes()


def _target(command: list[str], level: str) -> list[str]:
    if command == _ZIG:  # which would otherwise compile for this very processor
        return ["-mcpu=" + ("baseline" if level == files.PORTABLE else level.replace("-", "_"))]
    return [] if level == files.PORTABLE else [f"-march={level}"]


def run(command: list[str], folder: str | Path, **settings: str) -> None:
    try:
        subprocess.run(
            command, cwd=folder, env=os.environ | settings, capture_output=True, check=True
        )
    except OSError as error:
        raise BuildError(f"{command[0]} does not run: {error.strerror}") from None
    except subprocess.CalledProcessError as error:
        said = (error.stdout + error.stderr).decode(errors="replace")
        raise BuildError(f"{shlex.join(command)} failed:\n{said}") from None
