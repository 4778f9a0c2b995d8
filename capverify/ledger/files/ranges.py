"""The [range] of a claim file, or its several [[range]] tables."""

import math
import re
from collections.abc import Mapping
from typing import Any

from capverify.formats.documents import Keys
from capverify.formats.names import suggestion
from capverify.formats.origin import shown
from capverify.ledger.claim import Grid, Range
from capverify.ledger.files.fields import KEYS, Fields
from capverify.ledger.language.evaluation import Undefined, evaluate
from capverify.ledger.language.formula import Statement
from capverify.ledger.language.parser import parse
from capverify.ledger.networks import SIZES, Network
from capverify.ledger.outcome import Undecided

MAX_RANGE_POINTS = 1_000_000
_INTERVAL = re.compile(r"\s*(-?[0-9]{1,9})\s*\.\.\s*(-?[0-9]{1,9})\s*")


def read_grids(
    fields: Fields,
    parameters: Mapping[str, bool],
    network: Network | None,
    defaults: Mapping[str, str],
) -> tuple[Grid, ...]:
    """`defaults` has formulas for the parameters that need no range."""
    written = fields.content.get("range")
    tables: list[tuple[Keys, Any]]
    if isinstance(written, list) and written and all(isinstance(t, dict) for t in written):
        tables = list(fields.listed("range"))
    else:
        tables = [(("range",), fields.table("range"))]
    grids = []
    for place, table in tables:
        grid = _grid(fields, parameters, network, defaults, table, place)
        if missing := [name for name in parameters if name not in {*grid.ranges, *grid.implied}]:
            if written is None and "experiment" not in fields.content:
                return ()
            raise fields.error(place, f"there is no range for {', '.join(missing)}.")
        grids.append(grid)
    size = sum(math.prod(len(span.values) for span in grid.ranges.values()) for grid in grids)
    if size > MAX_RANGE_POINTS:
        raise fields.error(
            ("range",), f"it has {size:,} points; the limit is {MAX_RANGE_POINTS:,}."
        )
    return tuple(grids)


def _grid(
    fields: Fields,
    parameters: Mapping[str, bool],
    network: Network | None,
    defaults: Mapping[str, str],
    table: dict[str, Any],
    place: Keys,
) -> Grid:
    entries = {**(network.ranges if network else {}), **table}
    implied = {
        name: Statement(text, parse(text, fields.scope))
        for name, text in defaults.items()
        if name not in table
    }
    ranges = {}
    for name, entry in entries.items():
        if name not in parameters:
            hint = suggestion(name, parameters)
            if name in KEYS:
                hint = " It belongs above the first [table]."
            elif network:
                hint = f" This network has {', '.join(network.experiment.parameters)}."
            raise fields.error((*place, name), f"{shown(name)} is not a parameter.{hint}")
        ranges[name] = _range(fields, entry, parameters[name], (*place, name))
        if network and name in SIZES and name in network.ranges:
            most, advice = network.most_cells
            if _largest(ranges[name]) > most:
                raise fields.error((*place, name), f"the limit is {most} cells.{advice}")
    kept = (name for name in parameters if name in ranges and name not in implied)
    return Grid({name: ranges[name] for name in kept}, implied)


def _largest(span: Range) -> Any:
    return span.values[-1] if isinstance(span.values, range) else max(span.values)


def _range(fields: Fields, entry: object, whole: bool, place: Keys) -> Range:
    values: Any
    if isinstance(entry, str) and (ends := _INTERVAL.fullmatch(entry)):
        values, text = range(int(ends[1]), int(ends[2]) + 1), f"{ends[1]}..{ends[2]}"
    else:
        entries = entry if isinstance(entry, list) else [entry]
        try:
            values = [evaluate(fields.formula(e, place, False, {}), {}) for e in entries]
        except (Undefined, Undecided) as error:
            raise fields.error(place, f"{error}.") from None
        if whole and not all(isinstance(value, int) for value in values):
            raise fields.error(place, f"{place[-1]} is an integer, and a value here is not.")
        values = list(dict.fromkeys(values))
        text = str(entries[0]) if len(entries) == 1 else f"{{{', '.join(map(str, entries))}}}"
    if not values:
        raise fields.error(place, 'the range is empty. Write it as "1..6" or as a list.')
    return Range(values, text)
