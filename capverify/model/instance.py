"""The instance: cells, demands, separations and the optional constraints."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import chain
from operator import mul
from typing import Any, TypeVar

from capverify.errors import InputError
from capverify.model.building import ByName
from capverify.model.fields import Fields, Geometry, Objective, Unit
from capverify.model.limits import MAX_CHANNEL
from capverify.model.objectives import OBJECTIVES, Goal
from capverify.model.scale import Given, Number, Scale, decimals_of
from capverify.model.validation import validate

_T = TypeVar("_T")


@dataclass(frozen=True, repr=False)
class Instance(Fields):
    """A network. Fields refer to a cell by its index in `cells`; `build` takes names instead."""

    def __post_init__(self) -> None:
        validate(self)

    @classmethod
    def build(
        cls,
        demands: Mapping[Any, int],
        separations: Mapping[tuple[Any, Any], Given] | None = None,
        *,
        cosite: Given | Mapping[Any, Given] | None = None,
        name: str = "instance",
        positions: Mapping[Any, tuple[float, float]] | None = None,
        geometry: Geometry = "plane",
        allowed: Mapping[Any, Iterable[Given | str]] | None = None,
        presets: Mapping[Any, Iterable[Given | str]] | None = None,
        distances: Mapping[tuple[Any, Any], Given] | None = None,
        objective: Objective = "span",
        unit: Unit | None = None,
        channels: Mapping[str, Given] | None = None,
        all_pairs: Given | None = None,
        priorities: Mapping[Any, int] | None = None,
        intermodulation: Iterable[Mapping[str, Any]] = (),
    ) -> "Instance":
        """Make an instance from cell names; `demands` fixes the cells and their order."""
        try:
            by_name = ByName(demands, unit, channels or {})
            fields = by_name.fields(
                separations,
                cosite,
                allowed,
                presets,
                distances,
                all_pairs,
                priorities,
                intermodulation,
            )
            if positions is not None and positions.keys() != demands.keys():
                raise InputError("positions must name every cell and no other.")
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
        placed = None if positions is None else tuple(positions[cell] for cell in demands)
        return cls(name=name, positions=placed, geometry=geometry, objective=objective, **fields)

    def __repr__(self) -> str:
        return f"<Instance {self.name}: {sum(self.demands)} channels in {len(self.cells)} cells>"

    @cached_property
    def index(self) -> dict[str, int]:
        """Each cell's name, to its index."""
        return {cell: v for v, cell in enumerate(self.cells)}

    @cached_property
    def neighbours(self) -> tuple[dict[int, int], ...]:
        """For each cell, the other cells that it must keep away from, to the separation."""
        table: tuple[dict[int, int], ...] = tuple({} for _ in self.cells)
        for (u, v), separation in sorted(self.separations.items()):
            table[u][v] = table[v][u] = separation
        return table

    @cached_property
    def scale(self) -> Scale:
        """A channel that has several names shows them all, as in R7/F8."""
        names: dict[int, list[str]] = {}
        for name, channel in self.channel_names.items():
            names.setdefault(channel, []).append(name)
        return Scale(self.unit, self.decimals, {a: "/".join(own) for a, own in names.items()})

    @property
    def goal(self) -> Goal:
        return OBJECTIVES[self.objective]

    def shown(self, value: int) -> Number:
        """A value of the objective as users see it."""
        return self.scale.number(value) if self.goal.extent else value

    @property
    def anchored(self) -> bool:
        """Whether channel numbers matter. If so they start at 0, and plans cannot be shifted."""
        return bool(self.allowed or self.presets) or self.objective != "span"

    @property
    def constrained(self) -> bool:
        """Whether there are allowed channels, presets, exact distances or intermodulation."""
        return bool(self.allowed or self.presets or self.distances or self.intermodulation)

    def separation(self, u: int, v: int) -> int:
        """The separation of two cells, which for u = v is the co-site one."""
        return self.cosite[u] if u == v else self.neighbours[u].get(v, 0)

    def restricted(self, cells: Sequence[int]) -> "Instance":
        """The subnetwork on these cells, numbered in the order given."""
        new = {v: i for i, v in enumerate(cells)}

        def kept(values: Mapping[int, _T]) -> dict[int, _T]:
            return {i: values[v] for v, i in new.items() if v in values}

        return replace(
            self,
            cells=tuple(self.cells[v] for v in cells),
            demands=tuple(self.demands[v] for v in cells),
            cosite=tuple(self.cosite[v] for v in cells),
            separations={
                (i, new[u]): separation
                for v, i in new.items()
                for u, separation in self.neighbours[v].items()
                if new.get(u, -1) > i
            },
            positions=self.positions and tuple(self.positions[v] for v in cells),
            allowed=kept(self.allowed),
            presets=kept(self.presets),
            distances={
                (min(new[u], new[v]), max(new[u], new[v])): distance
                for (u, v), distance in self.distances.items()
                if u in new and v in new
            },
            priorities=kept(self.priorities),
            intermodulation=tuple(
                replace(group, cells=members)
                for group in self.intermodulation
                if (members := tuple(sorted(new[v] for v in group.cells if v in new)))
            ),
            old_plan=None if self.old_plan is None else kept(self.old_plan),
        )

    def mapped(self, channel: Callable[[int], int], gap: Callable[[int], int]) -> "Instance":
        """The same network with every channel, and every separation or distance, renamed."""
        done: dict[int, tuple[int, ...]] = {}  # cells often share one long list

        def lists(given: Mapping[int, tuple[int, ...]]) -> dict[int, tuple[int, ...]]:
            for own in given.values():
                if id(own) not in done:
                    done[id(own)] = tuple(map(channel, own))
            return {v: done[id(own)] for v, own in given.items()}

        return replace(
            self,
            cosite=tuple(map(gap, self.cosite)),
            separations={pair: gap(c) for pair, c in self.separations.items()},
            distances={pair: gap(d) for pair, d in self.distances.items()},
            allowed=lists(self.allowed),
            presets=lists(self.presets),
            channel_names={name: channel(a) for name, a in self.channel_names.items()},
            intermodulation=tuple(
                replace(group, spacing=gap(group.spacing)) for group in self.intermodulation
            ),
            old_plan=None if self.old_plan is None else lists(self.old_plan),
        )

    def refined(self, decimals: int) -> "Instance":
        """The same network, counted in at least so many decimals of its unit."""
        if self.unit is None or decimals <= self.decimals:
            return self
        finer = partial(mul, 10 ** (decimals - self.decimals))
        return replace(self.mapped(finer, finer), decimals=decimals)

    def holding(self, plan: Mapping[str, Iterable[Given]]) -> "Instance":
        """The same network, in steps fine enough for this plan."""
        return self.refined(decimals_of(chain.from_iterable(plan.values()))) if self.unit else self

    def limited(self, bound: Given, what: str) -> tuple["Instance", int]:
        """The network in steps fine enough for a user's bound on its objective, and that bound."""
        unit = self.unit if self.goal.extent else None
        with suppress(InputError):
            finer = self.refined(decimals_of([bound])) if unit else self
            if 0 <= (steps := (finer.scale if unit else Scale()).steps(bound)) <= MAX_CHANNEL:
                return finer, steps
        kind = f"number of {unit}" if unit else "whole number"
        raise InputError(f"{what} must be a {kind} from 0, not {bound!r}.")
