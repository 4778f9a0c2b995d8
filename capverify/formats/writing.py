"""Writing an instance or a plan in the format that a file's suffix names."""

import os
import re
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from capverify.errors import InputError, Notice
from capverify.formats import limits
from capverify.formats.cost259.assignment import to_assignment
from capverify.formats.documents import require_within_limits
from capverify.formats.graphs.dimacs import to_dimacs
from capverify.formats.native_writer import to_json, to_toml
from capverify.formats.origin import shown
from capverify.formats.plans import PlanFile, plan_to_json, plan_to_toml
from capverify.formats.reading import Source, opened_from, plan_from_mapping, read
from capverify.formats.reuse import Reuse
from capverify.formats.suffixes import INSTANCE_SUFFIXES, plan_suffix, suffix_among
from capverify.formats.tables.delimited import Value, require_table_within_limits, to_delimited
from capverify.formats.tables.writer import Table, instance_tables, plan_tables, to_plain_text
from capverify.formats.workbooks.xlsx import to_workbook
from capverify.model.instance import Instance
from capverify.model.scale import Scale
from capverify.runtime.files import PathLike, is_standard_output, write_atomically

_NOT_IN_TABLES = re.compile(r"^[\s\ufeff\u200b]|[\s\ufeff\u200b]\Z|[\x00-\x08\x0b-\x1f]")


def write_plan(path: PathLike, plan: Mapping[Any, Any], instance: Source | None = None) -> None:
    """Write a plan in the format that the suffix of `path` names. "/dev/stdout" gets CSV.

    With its instance, the file also shows the unit and the channels' names.
    """
    if not isinstance(path, str | os.PathLike) or not isinstance(plan, Mapping):
        raise InputError('give a file and a plan, as in write_plan("plan.csv", solution.plan).')
    network = None if instance is None else read(instance)
    checked = plan_from_mapping(plan, network, str(path))
    write_plan_file(path, checked, network and network.holding(checked.plan))


def write_plan_file(path: PathLike, content: PlanFile, instance: Instance | None) -> None:
    """JSON is a bare mapping, unless nothing but the file would know the unit."""
    suffix, plan = plan_suffix(path), content.plan
    scale = instance.scale if instance else Scale(content.unit)
    data: str | bytes
    if suffix == ".json":
        data = plan_to_json(plan, None if instance else content.unit)
    elif suffix == ".toml":
        data = plan_to_toml(plan, scale)
    elif suffix == ".ass":
        data = to_assignment(content, instance, str(path))
    else:
        data = _tabulated(path, plan_tables(plan, scale), suffix)
    if is_standard_output(path) and isinstance(data, str):
        sys.stdout.write(data.removeprefix("\ufeff"))
    else:
        write_atomically(path, data)


def write_rows(path: PathLike, rows: Iterable[Sequence[Value]]) -> None:
    """Write a header and the rows under it as .csv, .tsv or .xlsx. No text becomes a formula."""
    suffix = suffix_among(path, (".csv", ".tsv", ".xlsx"), "a table")
    write_atomically(path, _tabulated(path, {"table": list(rows)}, suffix))


def write_instance(path: PathLike, instance: Instance, reuse: Sequence[Reuse] = ()) -> None:
    """Refuse a format that would lose a constraint, and a file too large to be read back.

    If the separations came from `reuse`, formats that can hold the rules hold them instead.
    """
    suffix = suffix_among(path, INSTANCE_SUFFIXES, "an instance")
    content: str | bytes
    if not instance.cells and suffix not in (".json", ".toml", ".col"):
        raise InputError(f"{path}: a table cannot hold an instance without cells. Use .toml.")
    if suffix in (".json", ".toml"):
        content = (to_json if suffix == ".json" else to_toml)(instance, reuse)
        require_within_limits(content, str(path), toml=suffix == ".toml")
    elif suffix in (".col", ".txt"):
        _require_plain(path, instance)
        content = to_dimacs(instance) if suffix == ".col" else to_plain_text(instance)
    else:
        if instance.old_plan is not None:
            raise InputError(f"{path}: a table cannot hold the old plan. Use .toml or .json.")
        if odd := next(filter(_NOT_IN_TABLES.search, instance.cells), None):
            raise InputError(f"{path}: a table cannot hold the cell name {shown(odd)}. Use .toml.")
        content = _tabulated(path, instance_tables(instance, reuse), suffix)
        if isinstance(content, str):
            require_table_within_limits(content, str(path), "," if suffix == ".csv" else "\t")
    data = content.encode() if isinstance(content, str) else content
    if len(data) > limits.MAX_FILE_BYTES:
        megabytes = limits.MAX_FILE_BYTES // 10**6
        raise InputError(f"{path}: would be larger than the limit of {megabytes} MB.")
    if instance.channel_names:
        _require_same_channels(path, data, instance)
    write_atomically(path, data)


def _require_same_channels(path: PathLike, data: bytes, instance: Instance) -> None:
    """A name such as "5" or "1-9" can take the place of a number, so read the file back."""

    def channels(network: Instance) -> tuple[object, ...]:
        fine = network.refined(instance.decimals)
        return fine.channel_names, fine.allowed, {v: own for v, own in fine.presets.items() if own}

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Notice)
            same = channels(opened_from(Path(path), data).instance()) == channels(instance)
    except InputError as error:
        raise InputError(f"{error} The file was not written.") from None
    if not same:
        raise InputError(f"{path}: a channel's name would be misread. Use names such as R1.")


def _tabulated(path: PathLike, tables: Mapping[str, Table], suffix: str) -> str | bytes:
    if suffix == ".xlsx":
        return to_workbook(tables, str(path))
    rows = [row for table in tables.values() for row in ((), *table)]
    return to_delimited(rows[1:], "," if suffix == ".csv" else "\t")


def _require_plain(path: PathLike, instance: Instance) -> None:
    """DIMACS and plain text hold demands and separations, and number the cells."""
    constraints = {
        "allowed channels": instance.allowed,
        "presets": any(instance.presets.values()),
        "exact distances": instance.distances,
        f'objective "{instance.objective}"': instance.objective != "span",
        "unit": instance.unit,
        "named channels": instance.channel_names,
        "priorities": instance.priorities,
        "intermodulation": instance.intermodulation,
    }
    if lost := [what for what, present in constraints.items() if present]:
        raise InputError(
            f"{path}: this format would lose the {', '.join(lost)} of {instance.name}. "
            "Use .toml, .json, .csv, .tsv or .xlsx."
        )
    size = len(instance.cells)
    if Path(path).suffix.lower() == ".txt" and size * (size + 1) + 4 > limits.MAX_VALUES:
        raise InputError(
            f"{path}: a matrix of {size:,} cells has more fields than the limit of "
            f"{limits.MAX_VALUES:,}. Use .col, which lists pairs."
        )
    if instance.cells != tuple(str(v + 1) for v in range(size)):
        remark = f"this format has no names: the cells become 1 to {size}, in order."
        warnings.warn(f"{path}: {remark}", Notice, stacklevel=3)
    if instance.positions:
        remark = "this format has no positions; the separations are kept."
        warnings.warn(f"{path}: {remark}", Notice, stacklevel=3)
