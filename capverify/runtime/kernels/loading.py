"""Finding the compiled form of a kernel. Only a checkout whose kernels were edited compiles."""

import sys
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from capverify.errors import InputError
from capverify.runtime.kernels import files


def compiled_function(source: Path, name: str) -> Callable[..., Any]:
    function: Callable[..., Any] = getattr(_module(source), name)
    return function


def refresh() -> None:
    """Compile what has changed, if this is a checkout with the tools for it."""
    in_checkout = (files.PACKAGE.parent / "pyproject.toml").exists()
    if in_checkout and not all(map(_found, files.sources())) and find_spec("Cython"):
        import subprocess

        command = [sys.executable, "-m", __package__]
        subprocess.run(command, cwd=files.PACKAGE.parent, check=False)


def _found(source: Path) -> Path | None:
    paths = (files.COMPILED / files.file_name(source, level) for level in files.levels())
    return next((path for path in paths if path.exists()), None)


@cache
def _module(source: Path) -> ModuleType:
    if not _found(source):
        refresh()
    if not (path := _found(source)):
        raise InputError(
            f"{source} has not been compiled as it now stands. Install capverify again."
        )
    try:
        if files.SHARED not in sys.modules:
            sys.modules[files.SHARED] = _load(files.SHARED, files.COMPILED / files.SHARED_FILE)
        return _load(source.stem, path)
    except ImportError as error:
        raise InputError(f"a compiled file is damaged: {error}. Install capverify again.") from None


def _load(name: str, path: Path) -> ModuleType:
    spec = spec_from_file_location(name, path)
    assert spec is not None
    assert spec.loader is not None
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
