"""Rewrite an instance or a plan in another format."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, Unpack

from capverify.errors import InputError
from capverify.formats import options
from capverify.formats.options import Reading
from capverify.formats.plans import PlanFile
from capverify.formats.reading import Source, locate, open_file, read, read_plan_file
from capverify.formats.reuse import Reuse
from capverify.formats.tables.sheets import Sheet
from capverify.formats.writing import write_instance, write_plan_file
from capverify.model.instance import Instance
from capverify.runtime.files import PathLike, require_distinct


@dataclass(frozen=True)
class Conversion:
    """What was written. `channels` counts those demanded, or for a plan those assigned."""

    kind: Literal["instance", "plan"]
    path: str
    cells: int
    channels: int
    unit: str | None = None

    def summary(self) -> str:
        size = f"{self.channels} channels in {self.cells} cells"
        return (
            f"{self.path}: {self.kind} written ({size}{f', in {self.unit}' if self.unit else ''})"
        )

    __str__ = summary

    def to_dict(self) -> dict[str, Any]:
        return {
            "kind": self.kind,
            "path": self.path,
            "cells": self.cells,
            "channels": self.channels,
        } | ({"unit": self.unit} if self.unit else {})


def convert(
    source: Source,
    target: PathLike,
    *,
    instance: Source | None = None,
    tables: Sequence[PathLike] = (),
    reuse: Mapping[float, float] | None = None,
    cosite: float | None = None,
    **reading: Unpack[Reading],
) -> Conversion:
    """Write an instance or a plan in the format that the suffix of `target` names.

    instance: says that the source is a plan for this instance, whose cell names it must use.
    tables:   further table files that complete a source table, such as its demands.
    reuse:    for a table of sites, distance to the separation of cells strictly closer than it.
    cosite:   for a table, the co-site separation of cells that have none of their own.

    The options of `read` apply to the instance.
    Raises InputError, and writes nothing, if the target's format would lose a constraint.
    """
    require_distinct([source, instance, *tables], target)
    extra = [sheet for path in tables for sheet in open_file(Path(path)).sheets(titled=True)]
    extra += _option_sheets(reuse or {}, cosite)
    if not isinstance(source, str | os.PathLike) or (instance is None and locate(source).is_dir()):
        if instance is not None:
            raise InputError("`instance` goes with a plan file, and the source is an instance.")
        network = read(source, **reading)
        _refuse_extra(extra, source if isinstance(source, str | os.PathLike) else network.name)
        return _write_instance(network, target)
    if instance is not None:
        _refuse_extra(extra, source)
        network = read(instance, **reading)
        content = read_plan_file(source, network)
        return _write_plan(content, target, network.holding(content.plan))
    opened = open_file(locate(source))
    if not opened.is_table:
        _refuse_extra(extra, source)
    if not extra and opened.holds_plan():
        options.require_none(reading, source)
        content = opened.plan(None)
        if opened.format == "cost259" and content.reordered:
            raise InputError(
                f"{source}: give --instance, or which carrier is the BCCH would be lost."
            )
        return _write_plan(content, target, None)
    network, rules = opened.instance_and_rules(reading, extra)
    return _write_instance(network, target, rules)


def _option_sheets(reuse: Mapping[float, float], cosite: float | None) -> list[Sheet]:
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
    size = len(instance.cells), sum(instance.demands)
    return Conversion("instance", str(target), *size, instance.unit)


def _write_plan(content: PlanFile, target: PathLike, instance: Instance | None) -> Conversion:
    write_plan_file(target, content, instance)
    size = len(content.plan), sum(map(len, content.plan.values()))
    return Conversion("plan", str(target), *size, content.unit)
