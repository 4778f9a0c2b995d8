"""Writing an instance or a plan in the format that a file's suffix names."""

from collections.abc import Sequence
from pathlib import Path

from capverify.errors import InputError
from capverify.files import PathLike, require_writable, write_atomically
from capverify.formats.dimacs import to_dimacs
from capverify.formats.native_writer import to_json, to_toml
from capverify.formats.plans import plan_to_json, plan_to_toml
from capverify.formats.reuse import Reuse
from capverify.model.instance import Instance
from capverify.model.plan import Plan

PLAN_SUFFIXES = (".json", ".toml")
INSTANCE_SUFFIXES = (*PLAN_SUFFIXES, ".col")


def require_plan_format(path: PathLike) -> None:
    """Refuse a path that `write_plan` would, before any long work is spent."""
    _suffix(path, PLAN_SUFFIXES, "a plan")


def require_instance_format(path: PathLike) -> None:
    _suffix(path, INSTANCE_SUFFIXES, "an instance")


def _suffix(path: PathLike, known: Sequence[str], what: str) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in known:
        raise InputError(f"{path}: to hold {what}, the name must end in one of {', '.join(known)}.")
    require_writable(path)
    return suffix


def write_plan(path: PathLike, plan: Plan) -> None:
    suffix = _suffix(path, PLAN_SUFFIXES, "a plan")
    write_atomically(path, plan_to_json(plan) if suffix == ".json" else plan_to_toml(plan))


def write_instance(path: PathLike, instance: Instance, reuse: Sequence[Reuse] = ()) -> None:
    suffix = _suffix(path, INSTANCE_SUFFIXES, "an instance")
    if suffix == ".col":
        write_atomically(path, to_dimacs(instance))
    else:
        write_atomically(path, (to_json if suffix == ".json" else to_toml)(instance, reuse))
