"""Which windows are still open, and the proof that those ruled out make together (Lemma 15)."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from capverify.checker.fields import MAX_CHANNEL
from capverify.model.instance import Instance
from capverify.prices.bands.case import Case
from capverify.runtime.compiled import Ints

_MAX_STARTS = 100_000


class Cover:
    """A plan whose window starts at starts[i] has a value of at least needs[i].

    `starts` is empty if there are too many to rule out. Those far below a listed channel are left
    out, so `bound` never exceeds what they need.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.cases: list[Case] = []
        self.starts, reached, self._most = _starts(instance)
        self._given = (reached - self.starts).clip(0)
        self.needs = self._given.copy()

    @property
    def bound(self) -> int:
        return int(self.needs.min(initial=self._most))

    def open(self, value: int) -> Ints:
        """The starts of the windows that may still hold a plan of this value."""
        return self.starts[self.needs <= value]

    def need(self, start: int) -> int:
        return int(self.needs[self.starts.searchsorted(start)])

    def add(self, cases: Iterable[Case]) -> None:
        for case in cases:
            self.cases.append(case)
            i = self.starts.searchsorted(case.low)
            np.maximum(self.needs[i:], case.high + 1 - self.starts[i:], out=self.needs[i:])

    def chain(self, value: int) -> list[Case]:
        """Few cases that together cover every window of this value that any of them does."""
        left = self.starts[(self._given <= value) & (self.needs > value)]
        chain: list[Case] = []
        waiting = sorted(self.cases, key=lambda case: -case.low)
        while len(left):
            reaching = []
            while waiting and waiting[-1].low <= left[0]:
                reaching.append(waiting.pop())
            chain.append(max(reaching, key=lambda case: (case.high, -case.seconds)))
            left = left[left.searchsorted(chain[-1].high - value, "right") :]
        return chain

    def proof(self, chain: list[Case]) -> dict[str, Any]:
        return {
            "kind": "windows",
            "cells": list(range(len(self.instance.cells))),
            "bound": self.bound - 1,
            "cases": [{"low": c.low, "high": c.high, "proof": c.proof} for c in chain],
        }


def _starts(instance: Instance) -> tuple[Ints, int, int]:
    """The starts, a channel that every plan reaches, and the most that can be shown on them."""
    lists = list({id(own): own for own in instance.allowed.values() if own}.values())
    held = [*lists, *((a,) for own in instance.presets.values() for a in own)]
    if instance.objective == "highest" or not held:
        return np.zeros(1, np.int64), 0, MAX_CHANNEL
    reached, last = max(own[0] for own in held), min(own[-1] for own in held)
    if lists and len(instance.allowed) == len(instance.cells):
        starts = np.unique(np.concatenate(lists))
        return starts[starts <= last], reached, MAX_CHANNEL
    first = max(0, reached - _MAX_STARTS)
    if last - first > 2 * _MAX_STARTS:
        return np.zeros(0, np.int64), reached, 0
    return np.arange(first, last + 1), reached, _MAX_STARTS if first else MAX_CHANNEL
