"""What makes an instance well formed. Readers check first, because they know the line."""

import math
from itertools import pairwise

from capverify.errors import InputError
from capverify.model import limits
from capverify.model.fields import Fields


def validate(instance: Fields) -> None:
    """Raise InputError unless the instance is well formed and within the limits."""
    try:
        _cells(instance)
        _pairs(instance)
        _channels(instance)
        _positions(instance)
    except InputError as error:
        raise InputError(f"{instance.name}: {error}") from None


def _within(value: object, low: int, high: int) -> bool:
    return type(value) is int and low <= value <= high


def _out_of_range(what: str, value: object, low: int, high: int) -> InputError:
    return InputError(f"{what} is {value!r}; it must be a whole number from {low} to {high:,}.")


def _at_most(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"{count:,} {what}, and the limit is {limit:,}.")


def _cells(instance: Fields) -> None:
    if instance.objective not in ("span", "highest"):
        raise InputError(f'the objective is {instance.objective!r}; use "span" or "highest".')
    _at_most(len(instance.cells), limits.MAX_CELLS, "cells")
    if not len(instance.cells) == len(instance.demands) == len(instance.cosite):
        raise InputError("every cell needs one demand and one co-site separation.")
    seen = set()
    for cell, demand, cosite in zip(instance.cells, instance.demands, instance.cosite, strict=True):
        if not isinstance(cell, str) or not 0 < len(cell) <= limits.MAX_NAME:
            raise InputError(
                f"the cell name {cell!r:.40} must be text of 1 to {limits.MAX_NAME} characters."
            )
        if cell in seen:
            raise InputError(f'the cell "{cell}" is given twice.')
        seen.add(cell)
        if not _within(demand, 0, limits.MAX_TOTAL_DEMAND):
            raise _out_of_range(f'the demand of "{cell}"', demand, 0, limits.MAX_TOTAL_DEMAND)
        if not _within(cosite, 1, limits.MAX_SEPARATION):
            what = f'the co-site separation of "{cell}"'
            raise _out_of_range(what, cosite, 1, limits.MAX_SEPARATION)
    _at_most(sum(instance.demands), limits.MAX_TOTAL_DEMAND, "channels are demanded")


def _pairs(instance: Fields) -> None:
    cells = instance.cells
    _at_most(len(instance.separations) + len(instance.distances), limits.MAX_PAIRS, "pairs")
    for kind, pairs, low in (
        ("separation", instance.separations, 1),
        ("exact distance", instance.distances, 0),
    ):
        for (u, v), value in pairs.items():
            if not (type(u) is type(v) is int and 0 <= u < v < len(cells)):
                raise InputError(f"({u}, {v}) is not an increasing pair of cell indices.")
            if not _within(value, low, limits.MAX_SEPARATION):
                what = f'the {kind} of "{cells[u]}" and "{cells[v]}"'
                raise _out_of_range(what, value, low, limits.MAX_SEPARATION)
    for u, v in instance.distances:
        if instance.demands[u] != 1 or instance.demands[v] != 1:
            raise InputError(
                f'"{cells[u]}" and "{cells[v]}" have an exact distance, so each must have demand 1.'
                " Give every linked channel a cell of its own."
            )


def _channels(instance: Fields) -> None:
    for kind, lists in (("allowed", instance.allowed), ("preset", instance.presets)):
        if not all(_within(v, 0, len(instance.cells) - 1) for v in lists):
            raise InputError(f"{kind} channels are given for a cell that does not exist.")
        # Cells often share one long list: look at each only once.
        owners = {id(channels): v for v, channels in lists.items()}
        distinct = {tuple(lists[v]): instance.cells[v] for v in owners.values()}
        _at_most(sum(map(len, distinct)), limits.MAX_ALLOWED, f"{kind} channels")
        for channels, cell in distinct.items():
            for channel in channels:
                if not _within(channel, 0, limits.MAX_LISTED_CHANNEL):
                    what = f'one {kind} channel of "{cell}"'
                    raise _out_of_range(what, channel, 0, limits.MAX_LISTED_CHANNEL)
            if any(a >= b for a, b in pairwise(channels)):
                raise InputError(f'the {kind} channels of "{cell}" must increase.')
    for v, channels in instance.presets.items():
        if len(channels) > instance.demands[v]:
            raise InputError(
                f'"{instance.cells[v]}" has {len(channels)} preset channels but a demand of '
                f"{instance.demands[v]}. Presets count towards the demand."
            )


def _positions(instance: Fields) -> None:
    if instance.geometry not in ("plane", "hexagonal", "geographic"):
        raise InputError(f"unknown geometry {instance.geometry!r}.")
    if instance.positions is None:
        return
    if len(instance.positions) != len(instance.cells):
        raise InputError("give a position for every cell or for none.")
    for cell, position in zip(instance.cells, instance.positions, strict=True):
        if len(position) != 2 or not all(
            isinstance(x, int | float) and abs(x) < 1e18 and math.isfinite(x) for x in position
        ):
            raise InputError(f'the position of "{cell}" must be two finite numbers.')
        if instance.geometry == "hexagonal" and any(x != int(x) for x in position):
            raise InputError(f'the axial position of "{cell}" must be two whole numbers.')
