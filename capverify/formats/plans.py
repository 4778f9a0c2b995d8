"""Plans as JSON or TOML, and what every plan format checks."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from capverify.formats.documents import Document, toml_value
from capverify.formats.drafting.quantities import HERTZ, Quantities, split_unit
from capverify.formats.names import ROLES, Names
from capverify.formats.origin import Origin, Place, shown
from capverify.model.instance import Instance
from capverify.model.limits import MAX_CELLS, MAX_CHANNEL, MAX_DECIMALS, MAX_TOTAL_DEMAND
from capverify.model.plan import Plan
from capverify.model.scale import Number, Scale


@dataclass(frozen=True)
class PlanFile:
    """A plan, the unit of its numbers if that is known, and the channels marked as unchangeable."""

    plan: Plan
    unit: str | None = None
    fixed: Plan = field(default_factory=dict)
    reordered: bool = False
    """Whether a cell's first channel in the file is not its lowest."""


class PlanDraft:
    """Collects a plan. Wrong counts and repeated channels are kept: they are violations.

    A cell that the instance has in two parts is known by its own name too. Its first channel is
    then the BCCH.
    """

    def __init__(self, origin: Origin, instance: Instance | None) -> None:
        self.origin = origin
        self.instance = instance
        self.names = Names(instance.cells if instance else ())
        self.numbers = Quantities(origin)
        self._parts: dict[int, list[int]] = {}
        self._channels: dict[int, list[Number]] = {}
        self._fixed: dict[int, list[Number]] = {}
        self._places: dict[int, Place] = {}
        self._total = 0
        if instance:
            self._adopt(instance)

    def _adopt(self, instance: Instance) -> None:
        if instance.unit:
            self.numbers.set_unit(instance.unit, None)
        shown_names = {name: steps for steps, name in instance.scale.names.items()}
        for name, steps in (shown_names | dict(instance.channel_names)).items():
            self.numbers.names.add(name)
            self.numbers.named[name] = steps * self.numbers.one // 10**instance.decimals
        for cell in instance.cells:
            whole = cell.removesuffix(ROLES[0])
            if whole not in self.names.index and whole + ROLES[1] in instance.index:
                self._parts[self.names.add(whole)] = [instance.index[whole + r] for r in ROLES]

    def cell(self, value: object, place: Place, *, once: bool) -> int:
        """Find a cell, or without an instance add it. With `once` it must be new to the plan."""
        if not self.instance and (name := self.origin.name(value, place)) not in self.names.index:
            if len(self.names.index) == MAX_CELLS:
                raise self.origin.error(place, f"more cells than the limit of {MAX_CELLS:,}.")
            self.names.add(name)
        v = self.names.find(value, self.origin, place)
        if once and v in self._places:
            first = self.origin.describe(self._places[v])
            raise self.origin.error(
                place, f"the cell {shown(value)} is repeated: it is also given on {first}."
            )
        self._places.setdefault(v, place)
        return v

    def is_gone(self, name: str, place: Place) -> bool:
        """Whether to pass over a cell without channels, because the instance does not have it."""
        if gone := bool(self.instance and name and not self.names.alike(name)):
            self.origin.notice(
                place, f"{shown(name)} is no cell and has no channel: it is skipped."
            )
        return gone

    def demand(self, name: str) -> int | None:
        found = [self.names.index[cell] for cell in self.names.alike(name)]
        known = self.instance and found and found[0] < len(self.instance.cells)
        return self.instance.demands[found[0]] if self.instance and known else None

    def pass_over(self, v: int) -> int:
        """Go on to a cell's next carrier, and return the index that the present one belongs to."""
        parts = self._parts.get(v, [v])
        return parts.pop(0) if parts[1:] else parts[0]

    def add(self, v: int, value: object, place: Place, unit: str = "", fixed: bool = False) -> None:
        channel, v = self.channel(value, place, unit), self.pass_over(v)
        self._channels.setdefault(v, []).append(channel)
        if fixed:
            self._fixed.setdefault(v, []).append(channel)
        self._total += 1
        if self._total > MAX_TOTAL_DEMAND:
            raise self.origin.error(place, f"more channels than the limit of {MAX_TOTAL_DEMAND:,}.")

    def channel(self, value: object, place: Place, unit: str = "") -> Number:
        """In the instance's unit, or without an instance in the first that the file names."""
        numbers, bounds = self.numbers, (-MAX_CHANNEL, MAX_CHANNEL)
        if not self.instance and not numbers.unit:
            unit = (split_unit(value)[1] if isinstance(value, str) else "") or unit
            if (unit := unit or self.origin.unit_at(place)) in HERTZ:
                numbers.set_unit(unit, place)
            elif (own := self.origin.decimal(value, place, "a channel")) is not None:
                if abs(own) < MAX_CHANNEL and own % 1:
                    return self._exactly(own, place)
            elif isinstance(value, str) and value[:1].isalpha():
                raise self.origin.error(
                    place,
                    f"a channel is {shown(value)}; it must be a number. "
                    "A plan that names its channels needs its instance.",
                )
        ticks = numbers.channel(value, place, "a channel", unit, bounds)
        if not ticks % numbers.one:
            return ticks // numbers.one
        return self._exactly(Decimal(f"{ticks}e-{MAX_DECIMALS}"), place)

    def _exactly(self, number: Decimal, place: Place) -> float:
        if Decimal(str(float(number))) != number:
            raise self.origin.error(place, f"the channel {number:.20g} has too many digits.")
        return float(number)

    def finish(self) -> PlanFile:
        self.origin.release_notices()
        cells = self.instance.cells if self.instance else list(self.names.index)
        plan = {name: sorted(self._channels.get(v, ())) for v, name in enumerate(cells)}
        fixed = {cells[v]: own for v, own in self._fixed.items()}
        reordered = any(own[0] != min(own) for own in self._channels.values())
        return PlanFile(plan, self.numbers.unit, fixed, reordered)


def is_plan_document(data: object) -> bool:
    """Whether parsed TOML or JSON is a plan. A plan may have a cell that is called "cells"."""
    if not isinstance(data, dict) or not data:
        return False
    return (
        isinstance(data.get("plan"), dict)
        or all(
            isinstance(channels, list) and not any(isinstance(c, list | dict) for c in channels)
            for channels in data.values()
        )
        or all(type(channel) in (int, float) for channel in data.values())
    )


def plan_from_document(data: object, document: Document, draft: PlanDraft) -> None:
    """Read cell names to channels, at the top or under "plan" as `solve --json` prints them."""
    top: tuple[str, ...] = ()
    unit = ""
    if isinstance(data, dict) and isinstance(data.get("plan", 0), dict | None):
        if data.get("unit") is not None:
            stated = Quantities(document)
            stated.set_unit(data["unit"], ("unit",))
            unit = stated.unit or ""
        data, top = data["plan"], ("plan",)
    if not isinstance(data, Mapping):
        raise document.error(
            top or None,
            f'the plan is {shown(data)}; it must map cells to channels, as in {{"A": [0, 5]}}.',
        )
    for name, channels in data.items():
        place = (*top, name)
        if channels == [] and draft.is_gone(name, place):
            continue
        v = draft.cell(name, place, once=True)
        for channel in channels if isinstance(channels, list) else [channels]:
            draft.add(v, channel, place, unit)


def plan_to_json(plan: Plan, unit: str | None) -> str:
    """With a unit, in the shape that `solve --json` prints."""
    encode = json.JSONEncoder(ensure_ascii=False).encode
    members = ",\n".join(f"  {encode(cell)}: {encode(own)}" for cell, own in plan.items())
    body = f"{{\n{members}\n}}"
    return f'{{"unit": "{unit}", "plan": {body}}}\n' if unit else f"{body}\n"


def plan_to_toml(plan: Plan, scale: Scale) -> str:
    """The channels' names stand in comments."""
    lines = [f'unit = "{scale.unit}"', ""] if scale.unit else []
    lines.append("[plan]")
    for cell, own in plan.items():
        names = [toml_value(name) for name in names_of(own, scale) if name]
        remark = f"  # {', '.join(names)}" if names else ""
        lines.append(f"{toml_value(cell)} = {toml_value(own)}{remark}")
    return "\n".join(lines) + "\n"


def names_of(channels: Iterable[Any], scale: Scale) -> list[str]:
    """Each channel's name, or "" where it has none."""
    return [scale.names.get(scale.steps(a), "") if scale.names else "" for a in channels]
