"""Band prices as a method of `solve`: rule out windows, and show those that are left."""

import random
from collections.abc import Generator

from capverify.model.instance import Instance
from capverify.prices.bands.band import Band
from capverify.prices.bands.case import MAX_WIDTH, Case
from capverify.prices.bands.cover import Cover
from capverify.prices.bands.program import Prices
from capverify.prices.bands.ranking import ranked
from capverify.prices.bands.search import Attempt, BandSearch
from capverify.solver.board import (
    TURN,
    Board,
    Excluded,
    Proof,
    Report,
    Reports,
    Spent,
    Waiting,
    Windows,
)

_MANY_WINDOWS = 500
_SURVIVORS = 6
_TRIES = 8
"""Sets of cells to try on a window with nothing in the way."""


def raise_band_prices(instance: Instance, board: Board, rng: random.Random) -> Reports:
    yield from _Pricer(instance, board, rng).run()


def exclude(instance: Instance, case: Case) -> Reports:
    """Report a window that holds no plan. If its cells are allowed no more, no plan exists."""
    if _is_final(instance, case):
        yield Proof(case.proof)
    else:
        yield Excluded(case.low, case.high, case.proof)


def _is_final(instance: Instance, case: Case) -> bool:
    bands = [instance.allowed.get(v) for v in case.proof["cells"]]
    return all(
        own is not None and (not own or case.low <= own[0] <= own[-1] <= case.high) for own in bands
    )


class _Pricer:
    def __init__(self, instance: Instance, board: Board, rng: random.Random) -> None:
        self.instance, self.board, self.rng = instance, board, rng
        self.band, self.cover = Band(instance), Cover(instance)
        self.search = BandSearch(self.band, rng, self._hints)
        self.shared: set[tuple[int, int]] = set()
        self.seen = 0
        self.spent = self.barren = 0.0

    @property
    def level(self) -> int:
        """The least value that is still open."""
        return max(self.cover.bound, self.board.floor)

    def run(self) -> Reports:
        if self.cover.bound > self.board.floor:  # the lists of channels lie that far apart
            yield Proof(self.cover.proof([]))
        while len(self.cover.open(self.level)) and self.level < MAX_WIDTH:
            whole_way = yield from self._sweep()
            yield from self._prove()
            if not whole_way:
                continue
            level = self.level
            survivors = yield from self._survivors(level)
            if survivors or level == self.level:
                yield from self._besiege(survivors, level)
        yield from self._prove(at_once=True)

    def _sweep(self) -> Generator[Report, None, bool]:
        """Raise the bound as far as the programs at hand can.

        The most promising window shows how far that is at best. The others are then taken from
        the left, so that each case covers as many as it can. If they are many, it goes half of
        the way, which few wide cases do, and returns False.
        """
        cover = self.cover
        goal = MAX_WIDTH if self.board.ceiling is None else self.board.ceiling + 1
        left = self._open(self.level)[:1]
        first = whole_way = True
        while left and self.board.floor < goal:
            start = left[0]
            if first or not (yield from self._try(self.search.retry(start, start + goal - 1))):
                while (value := max(cover.need(start), self.board.floor)) < goal:
                    if not (yield from self._try(self.search.retry(start, start + value))):
                        goal, whole_way = value, True
            if first and goal > self.level + 4 and len(cover.open(goal - 1)) > _MANY_WINDOWS:
                goal, whole_way = (self.level + goal) // 2, False
            left, first = cover.open(goal - 1)[:1].tolist(), False
        return whole_way

    def _survivors(self, level: int) -> Generator[Report, None, list[int]]:
        """Some windows that the programs at hand cannot rule out, the roomiest first."""
        ratios: dict[int, float] = {}
        for start in self._open(level):
            if len(ratios) == _SURVIVORS or level != self.level:
                break
            if self.cover.need(start) > level:
                continue
            if self._clear(start, level):
                return [start]
            if not (yield from self._try(self.search.retry(start, start + level))):
                ratios[start] = max((p.ratio for p in self.search.pool), default=0)
        return sorted(ratios, key=lambda start: round(ratios[start], 4))

    def _besiege(self, survivors: list[int], level: int) -> Reports:
        """Try new sets of cells on the best window, until it falls or the level moves."""
        start, shown, rounds = survivors[0] if survivors else None, None, 0
        search = self.search
        while level == self.level and (start is None or self.cover.need(start) <= level):
            if shown != search.pool[:2]:
                shown = search.pool[:2]
                rest = self._open(level)
                cores = [program.priced for program in search.pool]
                yield Windows(list(dict.fromkeys(survivors + rest)), cores)
            if rounds % 4 == 0:
                yield from self._prove()
            futile = start is not None and rounds >= _TRIES and self._clear(start, level)
            if start is None or futile or search.exhausted:
                yield from self._prove(at_once=True)
                yield from self._end_turn(Waiting())
                search.exhausted = False
                continue
            rounds += 1
            yield from self._try(search.explore(start, start + level))
            if rounds % 25 == 0 or search.exhausted:
                yield from self._try(search.exhaust(start, start + level, 4_000 * (rounds + 25)))

    def _try(self, attempt: Attempt) -> Generator[Report, None, bool]:
        """Run an attempt on a window in turns, and return whether it ruled the window out."""
        while True:
            try:
                self.spent += next(attempt)
            except StopIteration as stop:
                case: Case | None = stop.value
                break
            if self.spent >= TURN:
                # The longer the search has found nothing, the more it makes way for the others.
                self.barren += self.spent
                yield from self._end_turn(Spent(self.spent, toll=0.4 + self.barren))
        if case is None:
            return False
        if _is_final(self.instance, case):
            yield Proof(case.proof)
            yield Spent(0)
        before = self.cover.bound
        self.cover.add([case])
        self.barren = 0 if self.cover.bound > before else self.barren / 2
        return True

    def _end_turn(self, report: Spent | Waiting) -> Reports:
        self.spent = 0
        yield report
        for case in self.board.excluded[self.seen :]:
            if (case.low, case.high) not in self.shared:
                self.shared.add((case.low, case.high))
                self.cover.add([case])
        self.seen = len(self.board.excluded)

    def _prove(self, at_once: bool = False) -> Reports:
        """Report the cases behind a better bound, or else those that narrow the open windows.

        Cases that are dear to check wait a while, since wider ones may follow.
        """
        board, bound = self.board, self.cover.bound
        chain = self.cover.chain(max(bound - 1, board.floor))
        fresh = [case for case in chain if (case.low, case.high) not in self.shared]
        seconds = sum(case.seconds for case in fresh)
        closing = board.ceiling is not None and bound > board.ceiling
        patience = 5 * self.barren + 2 * TURN if bound > board.floor else self.barren / 2
        if fresh and (closing or seconds < patience or (at_once and bound > board.floor)):
            for case in fresh:
                self.shared.add((case.low, case.high))
                yield Excluded(case.low, case.high, case.proof)
            yield from self._end_turn(Spent(self.spent + seconds))

    def _clear(self, start: int, value: int) -> bool:
        """In a window with nothing in the way, walk prices lose only a little, at its ends."""
        return bool(self.board.cores) and self.band.clear(
            range(len(self.instance.cells)), start, start + value
        )

    def _hints(self) -> list[Prices]:
        cases = [case.proof for case in self.board.excluded[-3:] if case.proof["kind"] == "band"]
        theirs = [dict(zip(proof["cells"], proof["prices"], strict=True)) for proof in cases]
        return [*self.board.cores, *theirs]

    def _open(self, value: int) -> list[int]:
        """The starts of the open windows, the most promising first."""
        known: list[Prices] = [*(p.priced for p in self.search.pool[:1]), *self.board.cores, {}]
        return list(map(int, ranked(self.band, self.cover.open(value), value, known[0])))
