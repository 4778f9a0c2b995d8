"""`bounds`: every lower bound on an instance, side by side."""

import time
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from html import escape
from typing import Any, Unpack

from capverify.errors import InputError
from capverify.formats.source import Reading, Source, load
from capverify.lower_bounds.bound import Bound, Skipped
from capverify.lower_bounds.checking import accepted
from capverify.lower_bounds.table import BOUNDS, PRICES, evaluate
from capverify.model.description import understood
from capverify.model.instance import Instance
from capverify.model.scale import Number

_CHECKING_SHARE = 1 / 4
_CELLS_SHOWN = 16


@dataclass(frozen=True)
class BoundRow:
    """One lower bound on the span, and the cells that give it.

    It is `checked` if the checker has accepted prices that prove at least this value.
    """

    name: str
    value: Number
    cells: tuple[str, ...]
    checked: bool
    source: str
    note: str


@dataclass(frozen=True)
class Comparison:
    """The bounds on one instance, and the reason for each that was skipped."""

    instance: Instance
    rows: tuple[BoundRow, ...]
    skipped: Mapping[str, str]

    @property
    def best(self) -> BoundRow | None:
        """The highest bound, a checked one if there is a tie. None if all were skipped."""
        return max(self.rows, key=lambda row: (row.value, row.checked), default=None)

    def summary(self) -> str:
        table = self._table()
        name, value = (max(len(row[column]) for row in table) for column in (0, 1))
        lines = [f"  {n:<{name}}  {v:>{value}}  {c:<7}  {rest}".rstrip() for n, v, c, rest in table]
        return "\n".join([self._headline(), f"  network: {understood(self.instance)}", *lines])

    __str__ = summary

    def to_dict(self) -> dict[str, Any]:
        return {
            "instance": self.instance.name,
            "unit": self.instance.unit,
            "bounds": [{**asdict(row), "cells": list(row.cells)} for row in self.rows],
            "skipped": [{"name": name, "reason": why} for name, why in self.skipped.items()],
        }

    def _repr_html_(self) -> str:
        rows = (
            "".join(f"<{tag}>{escape(text)}</{tag}>" for text in row)
            for i, row in enumerate(self._table())
            for tag in ["td" if i else "th"]
        )
        body = "".join(f"<tr>{row}</tr>" for row in rows)
        return f"<table><caption>{escape(self._headline())}</caption>{body}</table>"

    def _headline(self) -> str:
        if self.best is None:
            return f"{self.instance.name}: no bound was found"
        state = "checked" if self.best.checked else "not checked"
        ignoring = ", ignoring the optional constraints" if self.instance.constrained else ""
        scale = self.instance.scale
        span = scale.amount(scale.steps(self.best.value))
        return f"{self.instance.name}: span ≥ {span} by {self.best.name}, {state}{ignoring}"

    def _table(self) -> list[tuple[str, str, str, str]]:
        table = [("bound", "value", "checked", "cells")]
        for row in self.rows:
            cells = " ".join(row.cells[:_CELLS_SHOWN])
            if len(row.cells) > _CELLS_SHOWN:
                cells += f" and {len(row.cells) - _CELLS_SHOWN:,} more"
            note = f"  ({row.note})" if row.note else ""
            table.append((row.name, str(row.value), "yes" if row.checked else "no", cells + note))
        return table + [(name, "-", "", f"skipped: {why}") for name, why in self.skipped.items()]


def bounds(
    source: Source,
    *,
    only: Iterable[str] | None = None,
    cells: Iterable[str] | None = None,
    time_limit: float = 60,
    unit_demand: bool = False,
    **reading: Unpack[Reading],
) -> Comparison:
    """Compute lower bounds on the span, each on the best subnetwork that it finds.

    only:  the names of the bounds to compute; all by default.
    cells: a subnetwork to keep to. Bounds that hold on any set of cells take exactly these.

    The optional constraints are ignored, and the bounds hold with them too. So they do for the
    objective `highest`, which is never below the span.
    """
    started = time.monotonic()
    if not time_limit >= 0:
        raise InputError(f"the time limit is {time_limit}; it must be 0 seconds or more.")
    names = _names(only)
    instance = load(source, unit_demand, **reading)
    part = instance if cells is None else instance.restricted(_indices(instance, cells))
    end = started + min(time_limit, 1e6)
    searching = max(end - time.monotonic(), 0) * (1 - _CHECKING_SHARE)
    results = dict(evaluate(part, names, searching, as_given=cells is not None))
    found = {name: bound for name, bound in results.items() if isinstance(bound, Bound)}
    checked = {PRICES, *accepted(part, found, end)}
    rows = (
        BoundRow(
            name,
            instance.scale.number(bound.value),
            tuple(part.cells[v] for v in bound.cells),
            name in checked,
            BOUNDS[name].source,
            bound.note,
        )
        for name, bound in found.items()
    )
    skipped = {name: str(why) for name, why in results.items() if isinstance(why, Skipped)}
    return Comparison(instance, tuple(rows), skipped)


def _names(only: Iterable[str] | None) -> list[str]:
    wanted = list(BOUNDS) if only is None else [only] if isinstance(only, str) else list(only)
    for name in wanted or [""]:
        if name not in BOUNDS:
            raise InputError(f'there is no bound "{name}". Choose from {", ".join(BOUNDS)}.')
    return [name for name in BOUNDS if name in wanted]


def _indices(instance: Instance, cells: Iterable[str]) -> list[int]:
    wanted = [cells] if isinstance(cells, str) else list(cells)
    for cell in wanted:
        if cell not in instance.index:
            raise InputError(f"{instance.name}: there is no cell named {cell!r}.")
    return sorted({instance.index[cell] for cell in wanted})
