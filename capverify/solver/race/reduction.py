"""The instance that the methods see: no idle cells, and channels counted in their common unit."""

import math
from dataclasses import replace
from typing import Any

from capverify.model.instance import Instance
from capverify.model.objectives import Channels, highest_of, span_of


class Reduction:
    """Channel k of `reduced` is channel offset + k × unit of `original`.

    Lemma 2 of docs/certificates.md shows that nothing is lost, so separations in kHz cost no more
    than separations in channels.
    """

    def __init__(self, original: Instance) -> None:
        self.original = original
        self.cells = [v for v, demand in enumerate(original.demands) if demand]
        part = original if all(original.demands) else original.restricted(self.cells)
        lists = {id(own): own for own in (*part.allowed.values(), *part.presets.values())}
        self.offset = 0
        if len(part.allowed) == len(part.cells):
            self.offset = min((own[0] for own in lists.values() if own), default=0)
        self.unit = max(
            1,
            math.gcd(
                *{c for c, demand in zip(part.cosite, part.demands, strict=True) if demand > 1},
                *set(part.separations.values()),
                *set(part.distances.values()),
                *{c - self.offset for own in lists.values() for c in own},
            ),
        )
        self.reduced = part
        if (unit := self.unit) > 1 or self.offset:
            new = {key: tuple((c - self.offset) // unit for c in own) for key, own in lists.items()}
            self.reduced = replace(
                part,
                cosite=tuple(-(-c // unit) for c in part.cosite),
                separations={pair: c // unit for pair, c in part.separations.items()},
                distances={pair: d // unit for pair, d in part.distances.items()},
                allowed={v: new[id(own)] for v, own in part.allowed.items()},
                presets={v: new[id(own)] for v, own in part.presets.items()},
            )

    def normalised(self, plan: Channels) -> Channels:
        """A plan of `reduced`, moved down to start at channel 0 if nothing ties it."""
        if self.reduced.allowed or self.reduced.presets:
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
        return (value - (self.offset if self.original.objective == "highest" else 0)) // self.unit

    def original_proof(self, content: dict[str, Any]) -> dict[str, Any]:
        cells = [self.cells[v] for v in content["cells"]]
        return {**content, "cells": cells, "unit": self.unit, "offset": self.offset}
