"""Rewrite an instance or a plan in another format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal

from capverify.errors import InputError
from capverify.formats import read_plan, write_instance, write_plan
from capverify.formats.reading import locate, open_file, read
from capverify.formats.reuse import Reuse
from capverify.formats.source import Source, load
from capverify.formats.tables.sheets import Sheet
from capverify.model.instance import Instance
from capverify.model.plan import Plan
from capverify.runtime.files import PathLike, require_distinct


@dataclass(frozen=True)
class Conversion:
    """What was written. `channels` counts those demanded, or for a plan those assigned."""

    kind: Literal["instance", "plan"]
    path: str
    cells: int
    channels: int

    def summary(self) -> str:
        return f"{self.path}: {self.kind} written ({self.channels} channels in {self.cells} cells)"

    __str__ = summary

    def to_dict(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "path": self.path,
            "cells": self.cells,
            "channels": self.channels,
        }


def convert(
    source: Source,
    target: PathLike,
    *,
    instance: Source | None = None,
    tables: Sequence[PathLike] = (),
    reuse: Mapping[float, int] | None = None,
    cosite: int | None = None,
) -> Conversion:
    """Write an instance or a plan in the format that the suffix of `target` names.

    instance: says that the source is a plan for this instance, whose cell names it must use.
    tables:   further table files that complete a source table, such as its demands.
    reuse:    for a table of sites, distance to the separation of cells strictly closer than it.
    cosite:   for a table, the co-site separation of cells that have none of their own.

    Raises InputError, and writes nothing, if the target's format would lose a constraint.
    """
    require_distinct([source, instance, *tables], target)
    extra = [sheet for path in tables for sheet in open_file(Path(path)).sheets(titled=True)]
    extra += _option_sheets(reuse or {}, cosite)
    if isinstance(source, Instance):
        _refuse_extra(extra, source.name)
        if instance is not None:
            raise InputError("`instance` goes with a plan file, and the source is an instance.")
        return _write_instance(source, target)
    if instance is not None:
        _refuse_extra(extra, source)
        return _write_plan(read_plan(source, load(instance)), target)
    path = locate(source)
    if path.is_dir():
        _refuse_extra(extra, source)
        return _write_instance(read(path), target)
    opened = open_file(path)
    if not opened.is_table:
        _refuse_extra(extra, source)
    if not extra and opened.holds_plan():
        return _write_plan(opened.plan(None), target)
    network, rules = opened.instance_and_rules(extra)
    return _write_instance(network, target, rules)


def _option_sheets(reuse: Mapping[float, int], cosite: int | None) -> list[Sheet]:
    """The options as the tables they stand for, so that they get the same checks."""
    tables = {}
    if reuse:
        rules = [[str(distance), str(separation)] for distance, separation in reuse.items()]
        tables["--reuse"] = [["distance", "separation"], *rules]
    if cosite is not None:
        tables["--cosite"] = [["cosite", str(cosite)]]
    sheets = [Sheet(f"option {option}", "") for option in tables]
    for sheet, rows in zip(sheets, tables.values(), strict=True):
        for row in rows:
            sheet.add(0, row)
    return sheets


def _refuse_extra(extra: Sequence[Sheet], source: PathLike) -> None:
    if extra:
        raise InputError(
            f"{source}: --with, --reuse and --cosite complete an instance in a table, "
            "and this is not one."
        )


def _write_instance(
    instance: Instance, target: PathLike, reuse: Sequence[Reuse] = ()
) -> Conversion:
    write_instance(target, instance, reuse)
    return Conversion("instance", str(target), len(instance.cells), sum(instance.demands))


def _write_plan(plan: Plan, target: PathLike) -> Conversion:
    write_plan(target, plan)
    return Conversion("plan", str(target), len(plan), sum(map(len, plan.values())))
