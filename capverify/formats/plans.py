"""Plans as JSON or TOML, and what every plan format checks."""

import json

from capverify.formats.documents import Document, toml_value
from capverify.formats.names import Names
from capverify.formats.origin import Origin, Place, shown
from capverify.model.instance import Instance
from capverify.model.limits import MAX_CELLS, MAX_CHANNEL, MAX_TOTAL_DEMAND
from capverify.model.plan import Plan


class PlanDraft:
    """Collects a plan. Wrong counts and repeated channels are kept: they are violations."""

    def __init__(self, origin: Origin, instance: Instance | None) -> None:
        self.origin = origin
        self.instance = instance
        self.names = Names(instance.cells if instance else ())
        self._channels: dict[int, list[int]] = {}
        self._places: dict[int, Place] = {}
        self._total = 0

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

    def add(self, v: int, value: object, place: Place) -> None:
        channel = self.origin.whole(value, place, "a channel", -MAX_CHANNEL, MAX_CHANNEL)
        self._channels.setdefault(v, []).append(channel)
        self._total += 1
        if self._total > MAX_TOTAL_DEMAND:
            raise self.origin.error(place, f"more channels than the limit of {MAX_TOTAL_DEMAND:,}.")

    def finish(self) -> Plan:
        self.origin.release_notices()
        return {name: sorted(self._channels.get(v, ())) for name, v in self.names.index.items()}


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
        or all(type(channel) is int for channel in data.values())
    )


def plan_from_document(data: object, document: Document, instance: Instance | None) -> Plan:
    """Read cell names to channels, at the top or under "plan" as `solve --json` prints them."""
    top: tuple[str, ...] = ()
    if isinstance(data, dict) and isinstance(data.get("plan", 0), dict | None):
        data, top = data["plan"], ("plan",)
    if not isinstance(data, dict):
        raise document.error(
            top or None,
            f'the plan is {shown(data)}; it must map cells to channels, as in {{"A": [0, 5]}}.',
        )
    draft = PlanDraft(document, instance)
    for name, channels in data.items():
        place = (*top, name)
        v = draft.cell(name, place, once=True)
        for channel in channels if isinstance(channels, list) else [channels]:
            draft.add(v, channel, place)
    return draft.finish()


def plan_to_json(plan: Plan) -> str:
    encode = json.JSONEncoder(ensure_ascii=False).encode
    members = ",\n".join(f"  {encode(cell)}: {encode(own)}" for cell, own in plan.items())
    return f"{{\n{members}\n}}\n"


def plan_to_toml(plan: Plan) -> str:
    lines = (f"{toml_value(cell)} = {toml_value(own)}\n" for cell, own in plan.items())
    return "[plan]\n" + "".join(lines)
