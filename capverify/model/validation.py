"""What makes an instance well formed. Readers check first, because they know the line."""

import math
from itertools import pairwise
from typing import get_args

from capverify.errors import InputError
from capverify.model import limits
from capverify.model.fields import Fields, Objective, Product, Unit


def validate(instance: Fields) -> None:
    """Raise InputError unless the instance is well formed and within the limits."""
    try:
        _cells(instance)
        _pairs(instance)
        _channels(instance)
        _positions(instance)
        _scale(instance)
        _groups(instance)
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
    if instance.objective not in get_args(Objective):
        known = ", ".join(get_args(Objective))
        raise InputError(f"the objective is {instance.objective!r}; use one of {known}.")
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
    for v, priority in instance.priorities.items():
        if not _within(v, 0, len(instance.cells) - 1):
            raise InputError("a priority is given for a cell that does not exist.")
        if not _within(priority, 0, limits.MAX_PRIORITY):
            what = f'the priority of "{instance.cells[v]}"'
            raise _out_of_range(what, priority, 0, limits.MAX_PRIORITY)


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
    for kind, lists in (
        ("allowed", instance.allowed),
        ("preset", instance.presets),
        ("old", instance.old_plan or {}),
    ):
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


def _scale(instance: Fields) -> None:
    if instance.unit not in (None, *get_args(Unit)):
        raise InputError(f"the unit is {instance.unit!r}; use one of {', '.join(get_args(Unit))}.")
    if not _within(instance.decimals, 0, limits.MAX_DECIMALS if instance.unit else 0):
        raise InputError(f"decimals need a unit, and at most {limits.MAX_DECIMALS} are kept.")
    _at_most(len(instance.channel_names), limits.MAX_CELLS, "named channels")
    for name, channel in instance.channel_names.items():
        if not isinstance(name, str) or not 0 < len(name) <= limits.MAX_NAME:
            raise InputError(
                f"the channel name {name!r:.40} must be text of 1 to {limits.MAX_NAME} characters."
            )
        if not _within(channel, 0, limits.MAX_LISTED_CHANNEL):
            raise _out_of_range(f'the channel "{name}"', channel, 0, limits.MAX_LISTED_CHANNEL)


def _groups(instance: Fields) -> None:
    _at_most(len(instance.intermodulation), limits.MAX_GROUPS, "intermodulation groups")
    pairs = 0
    for group in instance.intermodulation:
        if not group.products or not all(kind in get_args(Product) for kind in group.products):
            raise InputError('the intermodulation products must be "2a-b", "a+b-c" or both.')
        if not _within(group.spacing, 1, limits.MAX_SEPARATION):
            what = "the intermodulation spacing"
            raise _out_of_range(what, group.spacing, 1, limits.MAX_SEPARATION)
        known = all(_within(v, 0, len(instance.cells) - 1) for v in group.cells)
        if not known or any(u >= v for u, v in pairwise(group.cells)):
            raise InputError("an intermodulation group must list increasing cell indices.")
        size = sum(instance.demands[v] for v in group.cells)
        _at_most(size, limits.MAX_TRANSMITTERS, "transmitters in one intermodulation group")
        pairs += size * size
    _at_most(pairs, limits.MAX_PRODUCT_PAIRS, "pairs of transmitters in intermodulation groups")
