"""Folders that a command fills."""

import os
from pathlib import Path

from capverify.errors import InputError
from capverify.runtime.files import PathLike


def require_folder(path: PathLike) -> None:
    """Refuse a folder that could not be made or written to, before any long work."""
    target = Path(path).absolute()
    existing = next(place for place in (target, *target.parents) if os.path.lexists(place))
    if not existing.is_dir():
        raise InputError(f"{path}: {existing} is not a folder.")
    if not os.access(existing, os.W_OK):
        raise InputError(f"{path}: no permission to write there.")


def make_folder(path: PathLike) -> None:
    require_folder(path)
    try:
        Path(path).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be made: {error.strerror}.") from error
