"""What a plan gives up: the channels that it drops, and the old ones that it changes."""

from itertools import zip_longest
from typing import Any

from capverify.model.instance import Instance
from capverify.model.objectives import Channels


def dropped(instance: Instance, channels: Channels) -> dict[str, int]:
    """Each cell that is short, to the number of its channels that are not served."""
    cells = zip(instance.cells, instance.demands, channels, strict=True)
    return {cell: demand - len(own) for cell, demand, own in cells if len(own) < demand}


def moves(instance: Instance, channels: Channels) -> list[tuple[int, int | None, int | None]]:
    """Cell, old channel and new channel. A channel that is only added or removed has None."""
    found = []
    for v, own in enumerate(channels):
        old, new = set((instance.old_plan or {}).get(v, ())), set(own)
        found += [(v, a, b) for a, b in zip_longest(sorted(old - new), sorted(new - old))]
    return found


def changes(instance: Instance, channels: Channels) -> list[dict[str, Any]]:
    def shown(channel: int | None) -> float | None:
        return None if channel is None else instance.scale.number(channel)

    return [
        {"cell": instance.cells[v], "from": shown(old), "to": shown(new)}
        for v, old, new in moves(instance, channels)
    ]
