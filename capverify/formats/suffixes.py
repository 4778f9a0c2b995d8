"""Which format a file to be written gets. Commands ask this before their work."""

from collections.abc import Sequence
from pathlib import Path

from capverify.errors import InputError
from capverify.runtime.files import PathLike, is_standard_output, require_writable

PLAN_SUFFIXES = (".json", ".toml", ".csv", ".tsv", ".xlsx", ".txt", ".ass")
INSTANCE_SUFFIXES = (*PLAN_SUFFIXES[:-1], ".col")


def require_plan_format(path: PathLike) -> None:
    """Refuse a path that `write_plan` would, before any long work is spent."""
    plan_suffix(path)


def plan_suffix(path: PathLike) -> str:
    """A pipe or a device that has no suffix gets CSV."""
    target = Path(path)
    if is_standard_output(path) or (
        not target.suffix and (target.is_fifo() or target.is_char_device())
    ):
        return ".csv"
    return suffix_among(path, PLAN_SUFFIXES, "a plan")


def suffix_among(path: PathLike, known: Sequence[str], what: str) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise InputError(f"{path}: to hold {what}, the name must end in one of {', '.join(known)}.")
    require_writable(path)
    return suffix
