"""The instance that a certificate is about, read by the checker itself."""

import hashlib
import json
from dataclasses import dataclass
from typing import Any

from capverify.checker.fields import (
    MAX_GAP,
    MAX_LISTED,
    Rejected,
    Unreadable,
    array,
    at_most,
    choice,
    integer,
    integers,
    record,
)

MAX_ALLOWED = 2_000_000
MAX_NAME = 200

Pairs = dict[tuple[int, int], int]


@dataclass(frozen=True)
class Network:
    """Cells are indices, and pairs are increasing. Cell v may use `bands[band[v]]`, if listed."""

    names: list[str]
    demands: list[int]
    cosite: list[int]
    separations: Pairs
    distances: Pairs
    bands: list[list[int]]
    band: dict[int, int]
    presets: dict[int, list[int]]
    objective: str

    @property
    def anchored(self) -> bool:
        return bool(self.band or self.presets) or self.objective == "highest"

    def separation(self, u: int, v: int) -> int:
        return self.cosite[u] if u == v else self.separations.get((min(u, v), max(u, v)), 0)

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

        def renamed(channels: list[int]) -> list[int]:
            return [divided(channel - offset) for channel in channels]

        def kept(pairs: Pairs) -> Pairs:
            inside = [(new[u], new[v], c) for (u, v), c in pairs.items() if u in new and v in new]
            return dict(sorted(((min(u, v), max(u, v)), divided(c)) for u, v, c in inside))

        used = {self.band[v] for v in cells if v in self.band}
        return Network(
            [self.names[v] for v in cells],
            [self.demands[v] for v in cells],
            [divided(self.cosite[v]) if self.demands[v] > 1 else 1 for v in cells],
            kept(self.separations),
            kept(self.distances),
            [renamed(own) if b in used else [] for b, own in enumerate(self.bands)],
            {new[v]: self.band[v] for v in cells if v in self.band},
            {new[v]: renamed(self.presets[v]) for v in cells if v in self.presets},
            self.objective,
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
        return digest([cells, *pairs])


def read_network(content: Any) -> Network:
    keys = "name objective cells separations distances bands"
    content = record(content, "instance", keys, "geometry")
    cells = array(content["cells"], "instance.cells")
    at_most(len(array(content["bands"], "instance.bands")), len(cells), "bands for these cells")
    bands = _bands(content["bands"])
    names, demands, cosite, band, presets = [], [], [], {}, {}
    for v, cell in enumerate(cells):
        place = f"instance.cells[{v}]"
        cell = record(cell, place, "name demand cosite", "band preset position")
        if type(cell["name"]) is not str:
            raise Unreadable(f"{place}.name: expected text")
        at_most(len(cell["name"]), MAX_NAME, f"characters in {place}.name")
        names.append(cell["name"])
        demands.append(integer(cell["demand"], f"{place}.demand", 0))
        cosite.append(integer(cell["cosite"], f"{place}.cosite", 1, MAX_GAP))
        if "band" in cell:
            band[v] = integer(cell["band"], f"{place}.band", 0, len(bands) - 1)
        if "preset" in cell:
            presets[v] = sorted(set(integers(cell["preset"], f"{place}.preset", 0, MAX_LISTED)))
            if not presets[v]:
                raise Unreadable(f"{place}.preset: expected at least one channel")
    if len(set(names)) != len(names):
        raise Unreadable("instance.cells: two cells have one name")
    distances = _pairs(content["distances"], "instance.distances", len(names), 0)
    if any(demands[v] != 1 for pair in distances for v in pair):
        raise Unreadable("instance.distances: both cells must have demand 1")
    separations = _pairs(content["separations"], "instance.separations", len(names), 1)
    objective = choice(content["objective"], "instance.objective", "span", "highest")
    return Network(names, demands, cosite, separations, distances, bands, band, presets, objective)


def _pairs(content: Any, place: str, cells: int, least: int) -> Pairs:
    pairs: Pairs = {}
    for i, entry in enumerate(array(content, place)):
        here = f"{place}[{i}]"
        u, v, value = integers(array(entry, here, 3), here, 0, MAX_GAP)
        if not u < v < cells or (u, v) in pairs or value < least:
            raise Unreadable(f"{here}: expected a new pair u < v and a value of at least {least}")
        pairs[u, v] = value
    return pairs


def _bands(content: Any) -> list[list[int]]:
    bands, total = [], 0
    for i, ranges in enumerate(array(content, "instance.bands")):
        place = f"instance.bands[{i}]"
        channels: list[int] = []
        for entry in array(ranges, place):
            first, last = integers(array(entry, place, 2), place, 0, MAX_LISTED)
            if first > last or (channels and first <= channels[-1]):
                raise Unreadable(f"{place}: ranges must increase")
            total += last - first + 1
            at_most(total, MAX_ALLOWED, "allowed channels")
            channels += range(first, last + 1)
        bands.append(channels)
    return bands
