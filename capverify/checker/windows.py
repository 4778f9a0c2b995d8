"""A bound from windows of channels, none of which holds a plan (Lemma 15)."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from capverify.checker.fields import MAX_CHANNEL, Rejected, array, at_most, integer, record
from capverify.checker.instance import MAX_ALLOWED
from capverify.checker.network import EXTENTS, Network


def within(part: Network, low: int, high: int) -> Network:
    """The network with every cell held to the channels from `low` to `high`."""
    bands = [own[bisect_left(own, low) : bisect_right(own, high)] for own in part.bands]
    band = {v: part.band.get(v, len(bands)) for v in range(len(part.names))}
    if len(part.band) < len(band):
        at_most(high - low, MAX_ALLOWED, "channels in a window")
        bands.append(list(range(low, high + 1)))
    return replace(part, bands=bands, band=band, objective="highest")


def starts(part: Network, bound: int) -> tuple[int, int]:
    """The least and the greatest channel at which the window of a plan within `bound` can start."""
    held = [part.bands[b] for b in part.band.values() if part.bands[b]]
    held += [[a] for own in part.presets.values() for a in own]
    if part.objective == "highest" or not held:
        return 0, 0
    return max(0, max(own[0] for own in held) - bound), min(own[-1] for own in held)


def cases(part: Network, proof: dict[str, Any]) -> Iterator[tuple[Network, Any]]:
    for i, case in enumerate(array(proof["cases"], "proof.cases")):
        place = f"proof.cases[{i}]"
        record(case, place, "low high proof")
        low, high = (
            integer(case[key], f"{place}.{key}", 0, MAX_CHANNEL) for key in ("low", "high")
        )
        yield within(part, low, high), case["proof"]


def bound_by_windows(part: Network, proof: dict[str, Any], found: list[int | None]) -> int:
    """`found` holds what each case's proof shows."""
    if part.objective not in EXTENTS:
        raise Rejected("windows bound only the span and the highest channel")
    if any(bound is not None for bound in found):
        raise Rejected("the proof for a window does not rule out a plan in it")
    bound = integer(proof["bound"], "proof.bound", 0)
    start, last = starts(part, bound)
    channels = part.channels() if part.objective == "span" else None

    def possible(start: int) -> int:
        """The plan's lowest channel is one that some cell may use."""
        if channels is None:
            return start
        i = bisect_left(channels, start)
        return channels[i] if i < len(channels) else last + 1

    for case in proof["cases"]:
        if case["low"] <= possible(start):
            start = max(start, case["high"] - bound + 1)
    if possible(start) <= last:
        raise Rejected(f"no case covers the window that starts at {possible(start)}")
    return bound + 1
