"""Finding the compiled form of a kernel. Only a checkout whose kernels were edited compiles."""

import sys
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any, NoReturn

from capverify.errors import InputError
from capverify.runtime.kernels import files


def compiled_function(source: Path, name: str) -> Callable[..., Any]:
    """If there is none, a function that says why, so that what needs no kernel still works."""
    module = _module(source)

    def missing(*_: object) -> NoReturn:
        raise InputError(f"{module}. Install capverify again, on Linux, macOS or WSL.")

    return missing if isinstance(module, str) else getattr(module, name)


def refresh() -> None:
    """Compile what has changed, if this is a checkout with the tools for it."""
    in_checkout = (files.PACKAGE.parent / "hatch_build.py").exists() and sys.platform != "win32"
    if in_checkout and not all(map(_found, files.sources())) and find_spec("Cython"):
        import subprocess

        command = [sys.executable, "-m", __package__]
        subprocess.run(command, cwd=files.PACKAGE.parent, check=False)


def _found(source: Path) -> Path | None:
    paths = (files.COMPILED / files.file_name(source, level) for level in files.levels())
    whole = (files.COMPILED / files.SHARED_FILE).exists()
    return next((path for path in paths if whole and path.exists()), None)


@cache
def _module(source: Path) -> ModuleType | str:
    if not _found(source):
        refresh()
    if not (path := _found(source)):
        return f"{source} has not been compiled as it now stands"
    try:
        if files.SHARED not in sys.modules:
            sys.modules[files.SHARED] = _load(files.SHARED, files.COMPILED / files.SHARED_FILE)
        return _load(source.stem, path)
    except ImportError as error:
        return f"a compiled file is damaged: {error}"


def _load(name: str, path: Path) -> ModuleType:
    spec = spec_from_file_location(name, path)
    assert spec is not None
    assert spec.loader is not None
    module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
