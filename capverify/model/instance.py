"""The instance: cells, demands, separations and the optional constraints."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeVar

from capverify.errors import InputError
from capverify.model.fields import Fields, Geometry, Objective, Pair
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
        demands: Mapping[str, int],
        separations: Mapping[tuple[str, str], int] | None = None,
        *,
        cosite: int | Mapping[str, int] = 1,
        name: str = "instance",
        positions: Mapping[str, tuple[float, float]] | None = None,
        geometry: Geometry = "plane",
        allowed: Mapping[str, Iterable[int]] | None = None,
        presets: Mapping[str, Iterable[int]] | None = None,
        distances: Mapping[tuple[str, str], int] | None = None,
        objective: Objective = "span",
    ) -> "Instance":
        """Make an instance from cell names; `demands` fixes the cells and their order."""
        index = {cell: v for v, cell in enumerate(demands)}

        def find(cell: str) -> int:
            if cell not in index:
                raise InputError(f'{name}: unknown cell "{cell}". Give it a demand.')
            return index[cell]

        def by_pair(values: Mapping[tuple[str, str], int] | None) -> dict[Pair, int]:
            pairs: dict[Pair, int] = {}
            for (a, b), value in (values or {}).items():
                u, v = sorted((find(a), find(b)))
                if u == v:
                    raise InputError(f'{name}: "{a}" is paired with itself. Use `cosite`.')
                if pairs.setdefault((u, v), value) != value:
                    raise InputError(f'{name}: "{a}" and "{b}" are given two different values.')
            return pairs

        def by_cell(lists: Mapping[str, Iterable[int]] | None) -> dict[int, tuple[int, ...]]:
            if not isinstance(lists, Mapping | None) or not all(
                isinstance(c, Iterable) and not isinstance(c, str) for c in (lists or {}).values()
            ):
                raise InputError(f'{name}: give channels by cell, as in {{"A": range(1, 6)}}.')
            return {find(cell): tuple(sorted(set(c))) for cell, c in (lists or {}).items()}

        if not isinstance(cosite, Mapping):
            cosite = dict.fromkeys(demands, cosite)
        own = {find(cell): value for cell, value in cosite.items()}
        if positions is not None and positions.keys() != demands.keys():
            raise InputError(f"{name}: positions must name every cell and no other.")
        return cls(
            cells=tuple(demands),
            demands=tuple(demands.values()),
            cosite=tuple(own.get(v, 1) for v in index.values()),
            separations={pair: c for pair, c in by_pair(separations).items() if c != 0},
            name=name,
            positions=None if positions is None else tuple(positions[cell] for cell in demands),
            geometry=geometry,
            allowed=by_cell(allowed),
            presets={v: own for v, own in by_cell(presets).items() if own},
            distances=by_pair(distances),
            objective=objective,
        )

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

    @property
    def anchored(self) -> bool:
        """Whether channel numbers matter. If so they start at 0, and plans cannot be shifted."""
        return bool(self.allowed or self.presets) or self.objective == "highest"

    @property
    def constrained(self) -> bool:
        """Whether there are allowed channels, presets or exact distances."""
        return bool(self.allowed or self.presets or self.distances)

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
        )
