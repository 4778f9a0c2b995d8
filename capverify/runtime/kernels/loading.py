"""Finding the compiled form of a kernel. Only a checkout whose kernels were edited compiles."""

import os
import sys
from collections.abc import Callable
from functools import cache
from importlib.util import find_spec, module_from_spec, spec_from_file_location
from itertools import chain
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
    """A checkout may borrow from an installed copy, since the same name means the same source."""
    names = [files.file_name(source, level) for level in files.levels()]
    others = (Path(entry, "capverify", files.COMPILED.name) for entry in sys.path)
    for folder in chain([files.COMPILED], others):
        for name in names:
            if os.path.exists(folder / name) and os.path.exists(folder / files.SHARED_FILE):
                return folder / name
    return None


@cache
def _module(source: Path) -> ModuleType | str:
    if not (path := _found(source)):
        refresh()
    if not (path := path or _found(source)):
        return f"{source} has not been compiled as it now stands"
    try:
        if files.SHARED not in sys.modules:
            sys.modules[files.SHARED] = _load(files.SHARED, path.with_name(files.SHARED_FILE))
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
