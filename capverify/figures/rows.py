"""What the chart of a band shows, row by row. Channels are in whole steps, and increase."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import combinations, pairwise, permutations
from typing import Literal

from capverify.model.differences import moves
from capverify.model.fields import Intermodulation
from capverify.model.instance import Instance
from capverify.model.objectives import Channels

MOST_CELLS = 1_200
MOST_MIXED = 60
"""The products of more transmitters than this fill any band."""
_MOST_GROUPS = 6

Role = Literal["used", "bottleneck", "better", "product"]


@dataclass(frozen=True)
class Row:
    """`moves` are an old channel and its successor, if any. `note` stands to the row's right."""

    name: str
    channels: Sequence[int]
    role: Role = "used"
    is_cell: bool = False
    allowed: Sequence[int] | None = None
    presets: Sequence[int] = ()
    moves: Sequence[tuple[int, int | None]] = ()
    faults: Collection[int] = ()
    note: str = ""


@dataclass(frozen=True)
class PlanView:
    """A plan and what to point out in it. `faults` has each cell's channels that break a rule."""

    instance: Instance
    channels: Channels
    marked: Collection[int] = ()
    better: Channels | None = None
    faults: Mapping[int, Collection[int]] = field(default_factory=dict)
    planned: bool = True

    @cached_property
    def lists(self) -> list[Sequence[int]]:
        """The different lists of allowed channels."""
        return list({id(own): own for own in self.instance.allowed.values()}.values())

    @cached_property
    def listed(self) -> list[int]:
        return sorted(set().union(*self.lists))

    @property
    def band(self) -> Sequence[int] | None:
        """Every channel that some cell may use, or None if some cell may use any."""
        return self.listed if len(self.instance.allowed) == len(self.instance.cells) else None

    @cached_property
    def raster(self) -> int:
        return min((b - a for a, b in pairwise(self.listed)), default=1)

    @cached_property
    def cells(self) -> list[int]:
        """The cells with anything to show."""
        instance, old = self.instance, self.instance.old_plan or {}
        return [v for v, w in enumerate(instance.demands) if w or self.channels[v] or v in old]

    def charted(self) -> list[int]:
        """Those cells or, of too many, the ones pointed out and the first others."""
        order = sorted(self.cells, key=lambda v: v not in self.marked and v not in self.faults)
        return sorted(order[:MOST_CELLS])

    @cached_property
    def _moves(self) -> dict[int, list[tuple[int, int | None]]]:
        found: dict[int, list[tuple[int, int | None]]] = {}
        if self.planned and self.instance.old_plan:
            for v, old, new in moves(self.instance, self.channels):
                if old is not None:
                    found.setdefault(v, []).append((old, new))
        return found

    def _note(self, cells: Sequence[int]) -> str:
        excess = [len(self.channels[v]) - self.instance.demands[v] for v in cells]
        over, short = (sum(max(0, sign * n) for n in excess) for sign in (1, -1))
        lack = "dropped" if self.instance.goal.partial else "missing"
        counts = (short, lack), (over, "too many")
        return ", ".join(f"{n:,} {word}" for n, word in counts if n and self.planned)

    @cached_property
    def stressed(self) -> Collection[int]:
        """The marked cells, unless that is all of them and so says nothing."""
        return self.marked if len(self.marked) < len(self.cells) else ()

    def cell_row(self, v: int) -> Row:
        return Row(
            self.instance.cells[v],
            self.channels[v],
            "bottleneck" if v in self.stressed else "used",
            True,
            self.instance.allowed.get(v),
            self.instance.presets.get(v, ()),
            self._moves.get(v, ()),
            self.faults.get(v, ()),
            self._note([v]),
        )

    def whole_row(self) -> Row:
        """All cells in one row, in which a channel is blocked if it is for any of them."""
        common = set(self.listed).intersection(*self.lists)
        left = {old for own in self._moves.values() for old, _ in own}
        return Row(
            "All cells",
            sorted(set().union(*self.channels)),
            allowed=sorted(common) if self.lists else None,
            presets=sorted(set().union(*self.instance.presets.values())),
            moves=[(old, None) for old in sorted(left)],
            faults=set().union(*self.faults.values()),
            note=self._note(self.cells),
        )

    def further_rows(self) -> Iterator[Row]:
        if self.better is not None:
            yield Row("Better plan", sorted(set().union(*self.better)), "better")
        groups = self.instance.intermodulation
        for number, group in enumerate(groups[:_MOST_GROUPS], 1):
            if found := products(group, self.channels):
                yield Row(
                    f"Products, group {number}" if groups[1:] else "Products", found, "product"
                )


def products(group: Intermodulation, channels: Channels) -> list[int]:
    """Where a group's products fall, unless it has too many transmitters to show them."""
    sent = [a for v in group.cells for a in channels[v]]
    found: set[int] = set()
    if len(sent) <= MOST_MIXED and "2a-b" in group.products:
        found.update(2 * a - b for a, b in permutations(sent, 2))
    if len(sent) <= MOST_MIXED and "a+b-c" in group.products:
        for a, b, c in combinations(sent, 3):
            found.update((a + b - c, a + c - b, b + c - a))
    return sorted(found)
