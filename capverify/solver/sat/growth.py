"""Finding the part of a network that makes an aim hard."""

import random
from collections.abc import Generator, Iterable, Mapping, Sequence

from capverify.model.instance import Instance
from capverify.solver.aims import Aim, Aims
from capverify.solver.board import TURN, Found, Report, Spent, Waiting
from capverify.solver.plans.descent import Search, band_for, search_for
from capverify.solver.plans.local import Rules
from capverify.solver.sat.spare import Partial


def with_partners(instance: Instance, cells: Iterable[int]) -> tuple[int, ...]:
    """The cells, and those at an exact distance from one of them."""
    given = set(cells)
    links = (pair for pair in instance.distances if given.intersection(pair))
    return tuple(sorted(given.union(*links)))


class Growth:
    """A set of cells that grows until local search can no longer plan it.

    `plan` is their plan, if one is known. The cells stay from one window of a bound to the next.
    """

    def __init__(self, aims: Aims, rng: random.Random) -> None:
        self.instance, self.aims, self.rng = aims.instance, aims, rng
        self.rules = Rules(self.instance)
        self.cells: list[int] = []
        self.bound: int | None = None
        self.plan: Partial | None = {}

    def until_hard(self, aim: Aim) -> Generator[Report, None, bool]:
        """Grow `cells` for this aim. Return False if it stopped mattering meanwhile."""
        instance, aims = self.instance, self.aims
        band = aims.band(aim)
        if band is None and aim.bound is not None:
            band = band_for(instance, aim.bound, aims.board.plan, self.rng)
        if not band or not (kind := search_for(self.rules, band[1] - band[0] + 1, False, True)):
            yield Waiting()
            return False
        low, high = band
        if aim.bound != self.bound:
            self.cells, self.plan, self.bound = [], {}, aim.bound
        # Links move so freely that a short search tells as much as a long one.
        turn = TURN / 5 if instance.distances else TURN
        while self.plan is not None and aims.wanted(aim):
            core = self.cells
            whole = kind(self.rules, low, high, self.rng, self.plan, core)
            spent = whole.run(turn if core else 4 * turn)
            if whole.done:
                yield Found(whole.plan())
            yield Spent(spent)
            outside = sorted(set(range(len(instance.cells))).difference(core))
            if whole.done or not outside:
                break
            blame = whole.blame if whole.possible else self._starved(low, high)
            outside.sort(key=lambda v: -blame[v] / instance.demands[v] ** 0.5)
            added = with_partners(instance, outside[: max(1, len(core) // 10) if core else 4])
            self.cells = [*core, *sorted(set(added).difference(core))]
            self.plan = yield from self._plan_part(low, high, self.plan, 6 * turn, kind)
        return aims.wanted(aim)

    def _starved(self, low: int, high: int) -> list[int]:
        """Where no search can start, the blame goes to the cells with the fewest channels."""
        usable, _ = self.rules.usable(low, high)
        room = usable.sum(axis=1, dtype=int) // self.rules.instance.demands
        blame: list[int] = (room.max() - room).tolist()
        for v, presets in self.instance.presets.items():
            blame[v] = (high - low + 2) * (presets[0] < low or presets[-1] > high)
        return blame

    def _plan_part(
        self,
        low: int,
        high: int,
        start: Mapping[int, Sequence[int]],
        seconds: float,
        kind: type[Search],
    ) -> Generator[Report, None, Partial | None]:
        part = Rules(self.instance.restricted(self.cells))
        placed = {i: start[v] for i, v in enumerate(self.cells) if v in start}
        search = kind(part, low, high, self.rng, placed)
        yield Spent(search.run(seconds))
        return dict(zip(self.cells, search.plan(), strict=True)) if search.done else None
