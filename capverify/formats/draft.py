"""An instance while it is read: what every format checks, with the place of each fact."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

from capverify.errors import InputError
from capverify.formats.channel_lists import Ranges, read_ranges
from capverify.formats.names import Names
from capverify.formats.origin import Origin, Place, shown
from capverify.formats.sites import Sites
from capverify.model import limits
from capverify.model.fields import Objective, Pair
from capverify.model.instance import Instance


class Facts(dict[Any, Any]):
    """Values that a file may repeat but not contradict."""

    def __init__(self) -> None:
        super().__init__()
        self._places: list[Place] = []

    def agrees(self, key: object, value: object, place: Place) -> bool:
        """Record the value if it is the first, and tell whether it equals the first."""
        if key in self:
            return bool(self[key] == value)
        self[key] = value
        self._places.append(place)
        return True

    def place(self, key: object) -> Place:
        """Where the value was first given. It takes linear time: use it for messages only."""
        return self._places[list(self).index(key)]


@dataclass
class Band:
    """The allowed and blocked channels of one cell, or of the whole network."""

    place: Place
    allowed: Ranges | None = None
    blocked: Ranges = ()


class Draft:
    """Collects a network. In `cosite` and `bands`, the key None stands for every cell."""

    def __init__(self, origin: Origin, name: str) -> None:
        self.origin = origin
        self.name = name
        self.objective: Objective = "span"
        self.names = Names()
        self.cells: list[str] = []
        self.places: list[Place] = []
        self.demands = Facts()
        self.cosite = Facts()
        self.separations = Facts()
        self.distances = Facts()
        self.bands: dict[int | None, Band] = {}
        self.presets: dict[int, tuple[int, ...]] = {}
        self.sites = Sites(origin)
        self._zero_cosite: dict[int, Place] = {}
        self._listed = 0
        self._texts: dict[str, Ranges] = {}

    def add_cell(self, value: object, place: Place) -> int:
        name = self.origin.name(value, place)
        if name in self.names.index:
            first = self.origin.describe(self.places[self.names.index[name]])
            raise self.origin.error(
                place, f"the cell {shown(name)} is repeated: it is also given on {first}."
            )
        if len(self.cells) == limits.MAX_CELLS:
            raise self.origin.error(place, f"more cells than the limit of {limits.MAX_CELLS:,}.")
        self.cells.append(name)
        self.places.append(place)
        return self.names.add(name)

    def find(self, value: object, place: Place) -> int:
        return self.names.find(value, self.origin, place)

    def set_objective(self, value: object, place: Place) -> None:
        word = value.strip().lower() if isinstance(value, str) else None
        if word not in ("span", "highest"):
            raise self.origin.error(
                place, f'the objective is {shown(value)}; use "span" or "highest".'
            )
        self.objective = "span" if word == "span" else "highest"

    def set_demand(self, v: int, value: object, place: Place) -> None:
        what = f"the demand of {self._quoted(v)}"
        demand = self.origin.whole(value, place, what, 0, limits.MAX_TOTAL_DEMAND)
        if not self.demands.agrees(v, demand, place):
            raise self._conflict(self.demands, v, demand, place, what)

    def set_cosite(self, v: int | None, value: object, place: Place) -> None:
        """A zero, as on the diagonal of many matrices, is let pass where it constrains nothing."""
        what = "the co-site separation" + ("" if v is None else f" of {self._quoted(v)}")
        cosite = self.origin.whole(value, place, what, int(v is None), limits.MAX_SEPARATION)
        if v is not None and cosite == 0:
            self._zero_cosite[v] = place
        elif not self.cosite.agrees(v, cosite, place):
            raise self._conflict(self.cosite, v, cosite, place, what)

    def set_separation(self, u: int, v: int, value: object, place: Place, advice: str = "") -> None:
        if u == v:
            self.set_cosite(u, value, place)
        else:
            self._set_pair(self.separations, "the separation", (u, v), value, place, advice)

    def set_distance(self, u: int, v: int, value: object, place: Place) -> None:
        if u == v:
            raise self.origin.error(
                place,
                f"{self._quoted(u)} has an exact distance from itself. "
                "Give every linked channel a cell of its own.",
            )
        self._set_pair(self.distances, "the exact distance", (u, v), value, place, "")

    def set_allowed(self, v: int | None, value: object, place: Place) -> None:
        self.bands.setdefault(v, Band(place)).allowed = self.ranges(value, place, "allowed")

    def set_blocked(self, v: int | None, value: object, place: Place) -> None:
        self.bands.setdefault(v, Band(place)).blocked = self.ranges(value, place, "blocked")

    def set_presets(self, v: int, value: object, place: Place) -> None:
        """The cell's demand must have been set."""
        ranges = self.ranges(value, place, "preset")
        count, demand = sum(map(len, ranges)), self.demands.get(v, 1)
        if count > demand:
            raise self.origin.error(
                place,
                f"{self._quoted(v)} has {count:,} preset channels but a demand of {demand:,}. "
                "Presets count towards the demand.",
            )
        self._count_listed(count, place)
        channels = tuple(sorted(chain(*ranges)))
        if repeated := [a for a, b in pairwise(channels) if a == b]:
            raise self.origin.error(place, f"the preset channel {repeated[0]} is repeated.")
        if channels:
            self.presets[v] = channels

    def ranges(self, value: object, place: Place, what: str) -> Ranges:
        if not isinstance(value, str):
            return read_ranges(value, self.origin, place, what)
        if value not in self._texts:
            self._texts[value] = read_ranges(value, self.origin, place, what)
        return self._texts[value]

    def lacking_cosite(self) -> list[int]:
        """The cells with several channels for which the file gives no co-site separation."""
        if None in self.cosite:
            return []
        return [v for v, demand in self.demands.items() if demand > 1 and v not in self.cosite]

    def finish(self) -> Instance:
        """Check what only the whole file shows. Demands and co-site separations default to 1."""
        indices = range(len(self.cells))
        demands = tuple(self.demands.get(v, 1) for v in indices)
        self._check(demands)
        positions = self.sites.positions_of(self.cells, self.places)
        separations: dict[Pair, int] = self.sites.separations(positions)
        separations.update(self.separations)
        for pair in [pair for pair, separation in separations.items() if not separation]:
            del separations[pair]
        allowed = self._allowed()
        try:
            instance = Instance(
                cells=tuple(self.cells),
                demands=demands,
                cosite=tuple(self.cosite.get(v) or self.cosite.get(None, 1) for v in indices),
                separations=separations,
                name=self.name,
                positions=positions,
                geometry=self.sites.geometry,
                allowed=allowed,
                presets=self.presets,
                distances=dict(self.distances),
                objective=self.objective,
            )
        except InputError as error:
            raise self.origin.error(None, str(error).removeprefix(f"{self.name}: ")) from None
        self.origin.release_notices()
        return instance

    def _check(self, demands: Sequence[int]) -> None:
        for v in self.lacking_cosite():
            if v in self._zero_cosite:
                raise self.origin.error(
                    self._zero_cosite[v],
                    f"the co-site separation of {self._quoted(v)} is 0, but it demands "
                    f"{demands[v]} channels. Give 1 or more.",
                )
        for pair in self.distances:
            for v in pair:
                if demands[v] != 1:
                    raise self.origin.error(
                        self.distances.place(pair),
                        f"{self._quoted(v)} has an exact distance, so its demand must be 1, not "
                        f"{demands[v]}. Give every linked channel a cell of its own.",
                    )

    def _allowed(self) -> dict[int, tuple[int, ...]]:
        """Expand the bands. Cells with the same band share one tuple."""
        common = self.bands.get(None, Band(None))
        by_identity: dict[tuple[int, int], tuple[int, ...]] = {}
        by_content: dict[tuple[Ranges, Ranges], tuple[int, ...]] = {}
        allowed = {}
        for v in range(len(self.cells)) if self.bands else ():
            band = self.bands.get(v, Band(common.place))
            ranges = common.allowed if band.allowed is None else band.allowed
            if ranges is None:
                if band.blocked or common.blocked:
                    raise self.origin.error(
                        band.place if band.blocked else common.place,
                        f"channels are blocked, but {self._quoted(v)} has no band to take them "
                        'from. Give "allowed" too, such as "0-999".',
                    )
                continue
            if (identity := (id(ranges), id(band.blocked))) not in by_identity:
                if (content := (ranges, band.blocked)) not in by_content:
                    blocked = band.blocked + common.blocked
                    self._count_listed(sum(map(len, ranges + blocked)), band.place)
                    channels = set(chain(*ranges)).difference(chain(*blocked))
                    by_content[content] = tuple(sorted(channels))
                by_identity[identity] = by_content[content]
            allowed[v] = by_identity[identity]
        return allowed

    def _count_listed(self, count: int, place: Place) -> None:
        self._listed += count
        if self._listed > limits.MAX_ALLOWED:
            raise self.origin.error(
                place,
                "the different lists of allowed, blocked and preset channels together hold more "
                f"than the limit of {limits.MAX_ALLOWED:,}.",
            )

    def _set_pair(
        self, facts: Facts, kind: str, cells: Pair, value: object, place: Place, advice: str
    ) -> None:
        u, v = cells
        what = f'{kind} between "{self.cells[u]}" and "{self.cells[v]}"'
        number = self.origin.whole(value, place, what, 0, limits.MAX_SEPARATION)
        pair = cells if u < v else (v, u)
        if not facts.agrees(pair, number, place):
            raise self._conflict(facts, pair, number, place, what, advice)
        if len(facts) > limits.MAX_PAIRS:
            raise self.origin.error(place, f"more pairs than the limit of {limits.MAX_PAIRS:,}.")

    def _conflict(
        self, facts: Facts, key: object, value: int, place: Place, what: str, advice: str = ""
    ) -> InputError:
        first = self.origin.describe(facts.place(key))
        advice = advice or "Correct or remove one of the two."
        return self.origin.error(
            place, f"{what} is {value} here but {facts[key]} on {first}. {advice}"
        )

    def _quoted(self, v: int) -> str:
        return f'"{self.cells[v]}"'
