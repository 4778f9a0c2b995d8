"""An instance while it is read: what every format checks, with the place of each fact."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any, get_args

from capverify.errors import InputError
from capverify.formats.drafting.bands import Bands
from capverify.formats.drafting.quantities import Quantities
from capverify.formats.drafting.rules import Rules
from capverify.formats.drafting.sites import Sites
from capverify.formats.names import Names, folded
from capverify.formats.options import Reading
from capverify.formats.origin import Origin, Place, shown
from capverify.model import limits
from capverify.model.fields import Objective, Pair
from capverify.model.instance import Instance
from capverify.model.scale import Scale

CELL_KEYS = ("demand", "cosite", "allowed", "blocked", "presets", "priority", "site")
"""What `set_attribute` takes. The demand must come before the presets."""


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


class Draft:
    """Collects a network, in the ticks of `numbers`. In `cosite`, None stands for every cell."""

    def __init__(self, origin: Origin, name: str, reading: Reading | None = None) -> None:
        self.origin = origin
        self.name = name
        self.objective: Objective = "span"
        self.unit_is_set = False
        self.names = Names()
        self.cells: list[str] = []
        self.places: list[Place] = []
        self.demands = Facts()
        self.priorities = Facts()
        self.cosite = Facts()
        self.separations = Facts()
        self.distances = Facts()
        self.old_plan: dict[int, tuple[int, ...]] | None = None
        self.numbers = Quantities(origin)
        self.bands = Bands(self.numbers)
        self.sites = Sites(self.numbers)
        self.rules = Rules(self.numbers, reading or {})
        self._zero_cosite: dict[int, Place] = {}
        self._assumed_link: list[Place] = []
        self._step: list[Place] = []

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

    def set_setting(self, key: str, value: object, place: Place) -> None:
        """Set what holds for the whole network. The unit and the step come before the rest."""
        if key == "unit":
            self.numbers.set_unit(value, place)
            self.unit_is_set, self.numbers.counts_in_unit = True, False
        elif key == "step":
            self.numbers.step = self.numbers.gap(value, place, "the step", 1)
            self._step.append(place)
        elif key == "objective":
            self._set_objective(value, place)
        elif key == "geometry":
            self.sites.set_geometry(value, place)
        elif key == "band":
            self.bands.set_band(value, place)
        elif key in ("cosite", "allowed", "blocked"):
            self._set_shared(None, key, value, place)
        else:
            self.rules.set(key, value, place)

    def set_attribute(self, v: int, key: str, value: object, place: Place) -> None:
        if key == "demand":
            self.set_demand(v, value, place)
        elif key == "presets":
            self.bands.set_presets(v, self.cells[v], self.demands.get(v, 1), value, place)
        elif key == "priority":
            what = f"the priority of {self._quoted(v)}"
            priority = self.origin.whole(value, place, what, 0, limits.MAX_PRIORITY)
            if not self.priorities.agrees(v, priority, place):
                raise self._conflict(self.priorities, v, priority, place, what)
        elif key == "site":
            self.rules.site_of[v] = folded(self.origin.name(value, place))
        else:
            self._set_shared(v, key, value, place)

    def _set_shared(self, v: int | None, key: str, value: object, place: Place) -> None:
        enter = {"allowed": self.bands.set_allowed, "blocked": self.bands.add_blocked}
        enter.get(key, self.set_cosite)(v, value, place)

    def _set_objective(self, value: object, place: Place) -> None:
        known: tuple[Objective, ...] = get_args(Objective)
        for objective in known:
            if isinstance(value, str) and value.strip().lower() == objective:
                self.objective = objective
                return
        raise self.origin.error(
            place,
            f'the objective is {shown(value)}; use "span" or "highest", or one of the counts '
            '"dropped", "changes" and "distinct".',
        )

    def set_demand(self, v: int, value: object, place: Place) -> None:
        what = f"the demand of {self._quoted(v)}"
        demand = self.origin.whole(value, place, what, 0, limits.MAX_TOTAL_DEMAND)
        if not self.demands.agrees(v, demand, place):
            raise self._conflict(self.demands, v, demand, place, what)

    def set_cosite(self, v: int | None, value: object, place: Place) -> None:
        """A zero, as on the diagonal of many matrices, is let pass where it constrains nothing."""
        what = "the co-site separation" + ("" if v is None else f" of {self._quoted(v)}")
        cosite = self.numbers.gap(value, place, what, int(v is None))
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

    def link(self, u: int, v: int, place: Place) -> None:
        """Enter a pair that conflicts, and for which the file gives no separation."""
        ticks = self.rules.gap("separation")
        if ticks is None:
            ticks = self.rules.gap("all_pairs") or None
        if ticks is None:
            self._assumed_link[:] = self._assumed_link or [place]
        self.rules.link(u, v, self.numbers.one if ticks is None else ticks, place)

    def lacking_cosite(self) -> list[int]:
        """The cells with several channels for which the file gives no co-site separation."""
        if None in self.cosite or self.rules.gap("all_pairs"):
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
        self.rules.complete(separations, self.distances, len(self.cells))
        for pair in [pair for pair, separation in separations.items() if not separation]:
            del separations[pair]
        allowed = self.bands.allowed(self.cells)
        self.numbers.require_one_reading(self.unit_is_set)
        self.bands.require_plain_blocks(allowed)
        for place in () if self.numbers.step_is_used else self._step:
            raise self.origin.error(
                place, 'no range uses this step. Write a band as a range, such as "470-494".'
            )
        common = self.cosite.get(None) or self.rules.gap("all_pairs") or 0
        cosite = [self.cosite.get(v, common) for v in indices]
        lists = {
            id(own): own
            for given in (allowed, self.bands.presets, self.old_plan or {})
            for own in given.values()
        }
        decimals = 0
        if self.numbers.unit:
            gaps = cosite, separations.values(), self.distances.values()
            spacings = (group[2] for group in self.rules.groups)
            channels = chain(*lists.values(), self.numbers.named.values())
            decimals = self.numbers.decimals({*chain(*gaps, spacings, channels)})
            self._require_stated_steps(decimals)
        tick = self.numbers.one // 10**decimals
        if tick > 1:
            separations = {pair: c // tick for pair, c in separations.items()}
            lists = {key: tuple(a // tick for a in own) for key, own in lists.items()}

        def in_steps(given: Mapping[int, tuple[int, ...]]) -> dict[int, tuple[int, ...]]:
            return {v: lists[id(own)] for v, own in given.items()}

        try:
            instance = Instance(
                cells=tuple(self.cells),
                demands=demands,
                cosite=tuple(c // tick or 1 for c in cosite),
                separations=separations,
                name=self.name,
                positions=positions,
                geometry=self.sites.geometry,
                allowed=in_steps(allowed),
                presets=in_steps(self.bands.presets),
                distances={pair: d // tick for pair, d in self.distances.items()},
                objective=self.objective,
                unit=self.numbers.unit,
                decimals=decimals,
                channel_names={name: a // tick for name, a in self.numbers.named.items()},
                priorities={v: p for v, p in self.priorities.items() if p != 1},
                intermodulation=self.rules.intermodulation(len(self.cells), tick),
                old_plan=None if self.old_plan is None else in_steps(self.old_plan),
            )
        except InputError as error:
            cause = str(error).removeprefix(f"{self.name}: ").removesuffix(".")
            scale = Scale(self.numbers.unit, decimals)
            raise self.origin.error(None, f"{scale.explained(cause)}.") from None
        self.origin.release_notices()
        return instance

    def _require_stated_steps(self, decimals: int) -> None:
        """A default of 1 means "another channel", which among frequencies says nothing."""
        if self.numbers.counts_in_unit and not decimals:
            return
        unit = self.numbers.unit
        for v in self.lacking_cosite():
            raise self.origin.error(
                self.demands.place(v),
                f"{self._quoted(v)} demands {self.demands[v]} channels, and nothing says how many "
                f'{unit} apart they must be. Give "cosite", or a separation for all pairs.',
            )
        for place in self._assumed_link:
            raise self.origin.error(
                place, f"nothing says how many {unit} this pair needs. Give it with --separation."
            )
        for step, (text, place) in self.numbers.whole_ranges.items():
            if step * 10**decimals > self.numbers.one:
                self.origin.notice(
                    place,
                    f"the range {shown(text)} goes in steps of {self.numbers.amount(step)}. "
                    "For a finer raster give the step, as in 470..494/0.025.",
                )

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

    def _set_pair(
        self, facts: Facts, kind: str, cells: Pair, value: object, place: Place, advice: str
    ) -> None:
        u, v = cells
        what = f'{kind} between "{self.cells[u]}" and "{self.cells[v]}"'
        number = self.numbers.gap(value, place, what)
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
        show = str if facts is self.demands or facts is self.priorities else self.numbers.amount
        return self.origin.error(
            place, f"{what} is {show(value)} here but {show(facts[key])} on {first}. {advice}"
        )

    def _quoted(self, v: int) -> str:
        return f'"{self.cells[v]}"'
