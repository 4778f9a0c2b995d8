"""The instance that the methods see: no idle cells, and channels counted in their common unit."""

import math
from dataclasses import replace
from typing import Any

from capverify.model.instance import Instance
from capverify.model.objectives import Channels, highest_of, span_of
from capverify.model.plan import holds


class Reduction:
    """Channel k of `reduced` is channel offset + k × unit of `original`.

    Lemma 2 of docs/certificates.md shows that nothing is lost, so separations in kHz cost no more
    than separations in channels, and a raster no more than its channels. The `lost` old channels,
    which no plan can keep, are left out.
    """

    def __init__(self, original: Instance) -> None:
        self.original = original
        self.cells = [v for v, demand in enumerate(original.demands) if demand]
        part = original if all(original.demands) else original.restricted(self.cells)
        self.lost = 0
        if original.old_plan is not None:
            old = {
                v: tuple(a for a in own if v not in part.allowed or holds(part.allowed[v], a))
                for v, own in (part.old_plan or {}).items()
            }
            part = replace(part, old_plan=old)
            self.lost = sum(map(len, original.old_plan.values())) - sum(map(len, old.values()))
        self.offset, self.unit = _raster(part)
        if part.unit or part.channel_names:
            part = replace(part, unit=None, decimals=0, channel_names={})
        if self.unit > 1 or self.offset:
            part = part.mapped(
                lambda a: (a - self.offset) // self.unit, lambda c: -(-c // self.unit)
            )
        self.reduced = part

    def normalised(self, plan: Channels) -> Channels:
        """A plan of `reduced`, moved down to start at channel 0 if nothing ties it."""
        if self.reduced.allowed or self.reduced.presets or self.reduced.old_plan:
            return plan
        lowest = highest_of(plan) - span_of(plan)
        return [[c - lowest for c in own] for own in plan]

    def original_plan(self, plan: Channels) -> Channels:
        own = dict(zip(self.cells, plan, strict=True))
        return [
            sorted(self.offset + c * self.unit for c in own.get(v, ()))
            for v in range(len(self.original.cells))
        ]

    def reduced_plan(self, plan: Channels) -> Channels:
        """A valid plan of `original`, rounded to the unit without getting worse."""
        phase = self.offset
        if self.original.objective == "span":
            phase -= (self.offset - highest_of(plan) + span_of(plan)) % self.unit
        return self.normalised([[(c - phase) // self.unit for c in plan[v]] for v in self.cells])

    def reduced_value(self, value: int) -> int:
        """A value of the objective, rounded down."""
        if not self.original.goal.extent:
            return value - self.lost
        return (value - (self.offset if self.original.objective == "highest" else 0)) // self.unit

    def original_proof(self, content: dict[str, Any]) -> dict[str, Any]:
        """The proofs inside a compound one stay as they are: they are about its renamed cells."""
        cells = [self.cells[v] for v in content["cells"]]
        inner: dict[str, Any] = {
            key: [
                entry | {"proof": {"unit": 1, "offset": 0} | entry["proof"]}
                for entry in content[key]
            ]
            for key in ("cases", "terms")
            if key in content
        }
        return {**content, **inner, "cells": cells, "unit": self.unit, "offset": self.offset}


def _raster(part: Instance) -> tuple[int, int]:
    """The offset and the largest unit. Between cells with a band, separations may round up."""
    banded = part.allowed.keys()
    given = (*part.allowed.values(), *part.presets.values(), *(part.old_plan or {}).values())
    lists = {id(own): own for own in given}.values()
    offset = 0
    if len(banded) == len(part.cells):
        offset = min((own[0] for own in lists if own), default=0)
    if any(v not in banded for group in part.intermodulation for v in group.cells):
        return offset, 1
    unit = math.gcd(
        *{c for v, c in enumerate(part.cosite) if part.demands[v] > 1 and v not in banded},
        *{c for (u, v), c in part.separations.items() if u not in banded or v not in banded},
        *set(part.distances.values()),
        *{a - offset for own in lists for a in own},
    )
    return offset, max(unit, 1)
