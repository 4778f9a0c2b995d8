"""Giving one cell after another its lowest free channels, under every kind of constraint."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence

from capverify.constructions.construction import Band, NoPlanFound
from capverify.model.instance import Instance

MAX_PATTERN_STEPS = 256
"""On the search for ways to arrange cells tied by exact distances, beyond one step a cell."""


class _Free:
    """The channels that one cell can still take."""

    def __init__(self, blocked: list[tuple[int, int]], band: Sequence[int] | None) -> None:
        self.band = band
        self.starts: list[int] = []
        self.ends: list[int] = []
        for start, end in sorted(blocked):
            if not self.ends or start > self.ends[-1]:
                self.starts.append(start)
                self.ends.append(end)
            elif end > self.ends[-1]:
                self.ends[-1] = end

    def at_or_above(self, channel: int) -> int | None:
        while True:
            if self.band is not None:
                i = bisect_left(self.band, channel)
                if i == len(self.band):
                    return None
                channel = self.band[i]
            i = bisect_right(self.starts, channel) - 1
            if i < 0 or channel >= self.ends[i]:
                return channel
            channel = self.ends[i]


class FirstFit:
    """A partial plan, which starts with the preset channels."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.channels: Band = [
            list(instance.presets.get(v, ())) for v in range(len(instance.cells))
        ]
        self.links: dict[int, dict[int, int]] = {}
        for (u, v), distance in instance.distances.items():
            self.links.setdefault(u, {})[v] = self.links.setdefault(v, {})[u] = distance
        self._tied: set[int] = set()

    def serve(self, v: int) -> list[int]:
        """Meet the demand of v and of the cells tied to it, and return the cells served."""
        if v in self.links:
            return [] if v in self._tied else self._serve_tied(v)
        own, cosite = self.channels[v], self.instance.cosite[v]
        free = _Free(self._blocked(v, own), self.instance.allowed.get(v))
        lowest = 0
        while len(own) < self.instance.demands[v]:
            channel = free.at_or_above(lowest)
            if channel is None:
                raise self._dead_end(v)
            own.append(channel)
            lowest = channel + cosite
        own.sort()
        return [v]

    def _blocked(self, v: int, own: Sequence[int]) -> list[tuple[int, int]]:
        """The half-open intervals that the neighbours' channels and `own` rule out for v."""
        channels, cosite = self.channels, self.instance.cosite[v]
        return [(c - cosite + 1, c + cosite) for c in own] + [
            (c - gap + 1, c + gap)
            for u, gap in self.instance.neighbours[v].items()
            for c in channels[u]
        ]

    def _serve_tied(self, v: int) -> list[int]:
        group, seen = [v], {v}
        for u in group:
            group += [x for x in self.links[u] if x not in seen]
            seen.update(self.links[u])
        presets, allowed = self.instance.presets, self.instance.allowed
        free = {u: _Free(self._blocked(u, ()), presets.get(u) or allowed.get(u)) for u in group}
        fits = (_lowest_fit(free, offsets) for offsets in self._patterns(group))
        best = min(filter(None, fits), key=lambda fit: max(fit.values()), default=None)
        if best is None:
            raise self._dead_end(v)
        for u, channel in best.items():
            self.channels[u] = [channel]
        self._tied |= seen
        return group

    def _patterns(self, group: list[int]) -> Iterator[dict[int, int]]:
        """Offsets that meet the distances and separations within a group, listed outwards."""
        offsets: dict[int, int] = {}
        stack = [(0, 0)]
        for _ in range(len(group) * 2 + MAX_PATTERN_STEPS):
            if not stack:
                return
            depth, offset = stack.pop()
            while len(offsets) > depth:
                offsets.popitem()
            v = group[depth]
            ties, gaps = self.links[v].items(), self.instance.neighbours[v].items()
            if any(u in offsets and abs(offset - offsets[u]) != d for u, d in ties) or any(
                u in offsets and abs(offset - offsets[u]) < gap for u, gap in gaps
            ):
                continue
            offsets[v] = offset
            if len(offsets) == len(group):
                yield dict(offsets)
                continue
            u, distance = next(t for t in self.links[group[depth + 1]].items() if t[0] in offsets)
            sides = {offsets[u] - distance, offsets[u] + distance}
            stack += [(depth + 1, side) for side in sorted(sides, key=abs, reverse=True)]

    def _dead_end(self, v: int) -> NoPlanFound:
        return NoPlanFound(f'no channel is left for "{self.instance.cells[v]}"')


def _lowest_fit(free: dict[int, _Free], offsets: dict[int, int]) -> dict[int, int] | None:
    """Slide a rigid pattern up from channel 0 until every cell of it is on a free channel."""
    base, settled = -min(offsets.values()), False
    while not settled:
        settled = True
        for v, offset in offsets.items():
            channel = free[v].at_or_above(base + offset)
            if channel is None:
                return None
            if channel > base + offset:
                base, settled = channel - offset, False
    return {v: base + offset for v, offset in offsets.items()}
