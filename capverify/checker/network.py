"""The instance that a certificate is about, and the smaller ones that proofs are about."""

import hashlib
import json
from bisect import bisect_left
from collections.abc import Container
from dataclasses import dataclass, replace
from typing import NamedTuple

from capverify.checker.fields import Rejected, at_most

MAX_CLEARING = 20_000_000
EXTENTS = ("span", "highest")
"""The objectives that are measured in channels. The others are counts."""
LOSSES = ("dropped", "changes")
"""The objectives that are a weighted sum over the cells."""

Pairs = dict[tuple[int, int], int]
Lists = dict[int, list[int]]


class Group(NamedTuple):
    """Increasing cells, whose products must keep `spacing` from their other channels."""

    cells: list[int]
    products: list[str]
    spacing: int


@dataclass(frozen=True)
class Network:
    """Cells are indices, and pairs are increasing. Cell v may use `bands[band[v]]`, if listed.

    Each dropped channel of v, or each lost one of `old[v]`, costs `weights[v]`.
    """

    names: list[str]
    demands: list[int]
    cosite: list[int]
    separations: Pairs
    distances: Pairs
    bands: list[list[int]]
    band: dict[int, int]
    presets: Lists
    objective: str
    priorities: list[int]
    weights: list[int]
    old: Lists
    groups: list[Group]
    unit: tuple[str, int] | None
    version: int

    @property
    def anchored(self) -> bool:
        return bool(self.band or self.presets) or self.objective != "span"

    def separation(self, u: int, v: int) -> int:
        return self.cosite[u] if u == v else self.separations.get((min(u, v), max(u, v)), 0)

    def channels(self) -> list[int] | None:
        """Every channel that some cell may use, or None if a cell has no band."""
        if len(self.band) < len(self.names):
            return None
        return sorted(set().union(*(self.bands[b] for b in set(self.band.values()))))

    def keepable(self, v: int) -> list[int]:
        """The old channels of a cell that it could still have."""
        old = self.old.get(v, []) if self.demands[v] else []
        return [a for a in old if v not in self.band or holds(self.bands[self.band[v]], a)]

    def lost(self) -> int:
        """What the other old channels cost every plan."""
        return sum(
            self.weights[v] * (len(old) - len(self.keepable(v))) for v, old in self.old.items()
        )

    def banded_groups(self) -> list[Group]:
        return [g._replace(cells=[v for v in g.cells if v in self.band]) for g in self.groups]

    def cleared(self, cells: Container[int], others: Container[int]) -> Lists:
        """The bands of `cells` that presets of `others` reach, less the channels they rule out."""
        own = (((v, v), self.cosite[v]) for v in self.presets)
        barred: dict[int, list[tuple[int, int]]] = {}
        work = 0
        for pair, gap in (*own, *self.separations.items()) if self.presets else ():
            for u, v in {pair, pair[::-1]}:
                if u in others and u in self.presets and v in cells and v in self.band:
                    work += len(self.presets[u]) + (v not in barred) * len(self.bands[self.band[v]])
                    at_most(work, MAX_CLEARING, "channels to clear of presets")
                    barred.setdefault(v, []).extend((a - gap + 1, a + gap) for a in self.presets[u])
        result: Lists = {}
        for v, stretches in barred.items():
            band, kept, start = self.bands[self.band[v]], [], 0
            for first, after in sorted(stretches):
                kept += band[start : bisect_left(band, first)]
                start = max(start, bisect_left(band, after))
            result[v] = kept + band[start:]
        return result

    def part(self, cells: list[int], unit: int, offset: int) -> "Network":
        """The subnetwork on these cells, with channel offset + k × unit called k (Lemmas 1, 2).

        A lone channel keeps any co-site separation, so a cell of demand 1 is given the least.
        """
        new = {v: i for i, v in enumerate(cells)}
        if not cells or len(new) != len(cells) or not all(self.demands[v] for v in cells):
            raise Rejected("a proof needs distinct cells, each with a demand")
        if offset and not all(v in self.band for v in cells):
            raise Rejected("a proof with an offset needs allowed channels for each of its cells")

        def divided(value: int) -> int:
            if value < 0 or value % unit:
                raise Rejected(f"the proof's unit {unit} and offset {offset} do not fit its cells")
            return value // unit

        def apart(u: int, v: int, gap: int) -> int:
            on_raster = self.version > 1 and u in self.band and v in self.band
            return -(-gap // unit) if on_raster else divided(gap)

        def renamed(channels: list[int]) -> list[int]:
            return [divided(channel - offset) for channel in channels]

        def inside(pairs: Pairs) -> list[tuple[tuple[int, int], tuple[int, int, int]]]:
            return sorted(
                ((min(new[u], new[v]), max(new[u], new[v])), (u, v, value))
                for (u, v), value in pairs.items()
                if u in new and v in new
            )

        band = {new[v]: self.band[v] for v in cells if v in self.band}
        used = set(band.values())
        bands = [renamed(own) if b in used else [] for b, own in enumerate(self.bands)]
        if self.version > 1:
            for v, own in self.cleared(new, self.presets.keys() - new.keys()).items():
                band[new[v]] = len(bands)
                bands.append(renamed(own))
        groups = [
            Group(sorted(new[v] for v in members if v in new), products, -(-spacing // unit))
            for members, products, spacing in (self.groups if unit == 1 else self.banded_groups())
        ]
        return replace(
            self,
            names=[self.names[v] for v in cells],
            demands=[self.demands[v] for v in cells],
            cosite=[apart(v, v, self.cosite[v]) if self.demands[v] > 1 else 1 for v in cells],
            separations={pair: apart(*given) for pair, given in inside(self.separations)},
            distances={pair: divided(given[2]) for pair, given in inside(self.distances)},
            bands=bands,
            band=band,
            presets={new[v]: renamed(self.presets[v]) for v in cells if v in self.presets},
            priorities=[self.priorities[v] for v in cells],
            weights=[self.weights[v] for v in cells],
            old={new[v]: renamed(self.keepable(v)) for v in cells if v in self.old},
            groups=[group for group in groups if group.cells],
        )

    def fingerprint(self) -> str:
        """SHA-256 of the cells and their constraints, whatever their order."""

        def digest(value: object) -> str:
            return hashlib.sha256(json.dumps(value, separators=(",", ":")).encode()).hexdigest()

        order = sorted(range(len(self.names)), key=self.names.__getitem__)
        rank = {v: i for i, v in enumerate(order)}
        bands = {b: digest(own) for b, own in enumerate(self.bands)}
        cells = [
            (
                self.names[v],
                self.demands[v],
                self.cosite[v],
                bands.get(self.band.get(v, -1)),
                self.presets.get(v, []),
            )
            for v in order
        ]
        pairs = [
            sorted((*sorted((rank[u], rank[v])), c) for (u, v), c in listed.items())
            for listed in (self.separations, self.distances)
        ]
        more = {
            "unit": self.unit,
            "priorities": [(rank[v], self.priorities[v]) for v in order if self.priorities[v] != 1],
            "intermodulation": sorted(
                (sorted(rank[v] for v in members), products, spacing)
                for members, products, spacing in self.groups
            ),
        }
        return digest([cells, *pairs, *([key, value] for key, value in more.items() if value)])


def holds(increasing: list[int], channel: int) -> bool:
    i = bisect_left(increasing, channel)
    return i < len(increasing) and increasing[i] == channel
