"""Better plans by local search: within a falling budget of losses, or on ever fewer channels."""

import random
from collections.abc import Generator
from dataclasses import replace

import numpy as np

from capverify.model.instance import Instance
from capverify.model.objectives import value_of
from capverify.model.plan import is_valid
from capverify.solver.board import TURN, Board, Found, Report, Reports, Spent
from capverify.solver.counts.duplex import duplex_distance
from capverify.solver.counts.slots import MAX_SLOTS, Slots, SlotSearch, channels_to_try

_UNLIMITED = 2**60


def slots_of(instance: Instance, board: Board) -> Slots | None:
    """None if the tables would be too large, or there is no plan for them to find."""
    channels = channels_to_try(instance, board.plan)
    presets = [instance.presets.get(v, ()) for v in range(len(instance.cells))]
    if not 0 < len(channels) * len(presets) <= MAX_SLOTS:
        return None
    sound = is_valid(replace(instance, objective="dropped"), presets)
    return Slots(instance, channels) if sound else None


def cut_losses(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Improve the best plan or a fresh one, with growing patience."""
    if (slots := slots_of(instance, board)) is None:
        return
    patience = TURN
    while board.upper is None or board.upper > slots.lost:
        if board.plan is not None and board.upper is not None and rng.random() < 0.6:
            start, value = slots.table(board.plan), board.upper
        elif instance.goal.partial and board.upper is not None:
            # A fresh search works its own way down, as a budget far below its reach misleads it.
            start, value = slots.old, 2 * board.upper + 2
        else:
            start, value = slots.old, _UNLIMITED
        yield from lower_budget(SlotSearch(slots, start, rng), value, board, patience)
        patience = min(patience * 1.15, 3)


def lower_budget(search: SlotSearch, value: int, board: Board, patience: float) -> Reports:
    """Ask for ever less than `value`, until that has failed for `patience` seconds."""
    slots, left, stride, spent, best = search.slots, patience, 1, 1e-3, None
    moves = max(5_000, 5 * search.lists.shape[1])
    while left > 0 and value > (least := max(slots.lost, board.lower)):
        seconds = search.run(max(value - stride, least) - slots.lost, moves)
        spent, left = spent + seconds, left - seconds
        if search.trouble:
            stride = max(1, stride // 4)
        else:
            best = search.plan()
            value, left, stride = value_of(slots.instance, best), patience, 2 * stride
            spent += 6e-6 * len(best)
        if spent >= TURN:
            if best is not None and board.wants(value):
                yield Found(best)
            yield Spent(spent, toll=1 + patience)
            spent = 0
    if best is not None and board.wants(value):
        yield Found(best)
    yield Spent(spent)


def close_channels(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Close a channel of the best plan, then exchange open and closed ones until the rest fits."""
    if (slots := slots_of(instance, board)) is None:
        return
    groups, patience = _Groups(slots), 2 * TURN
    while True:
        afresh = board.plan is None or rng.random() < 0.25
        search = SlotSearch(slots, slots.table(() if afresh else board.plan or ()), rng)
        found = yield from _exchange(search, groups, board, patience)
        while found:
            plan = search.plan()
            if board.wants(value_of(instance, plan)):
                yield Found(plan)
            search.open = groups.around(search.held.sum(axis=0) > 0) | groups.fixed
            if (group := groups.lightest(search)) is None:
                break
            search.open &= ~group
            found = yield from _exchange(search, groups, board, patience)
        yield Spent(TURN / 10)
        patience = min(patience * 1.2, 4)


class _Groups:
    """Channels that open and close together: single ones, or duplex pairs. Presets stay open."""

    def __init__(self, slots: Slots) -> None:
        self.label = np.arange(len(slots.channels))
        if distance := duplex_distance(slots.instance):
            upper = slots.mask((slots.channels + distance).tolist())
            self.label[upper] = slots.channels.searchsorted(slots.channels[upper] - distance)
        self.fixed = self.around(slots.mask(a for own in slots.presets for a in own))

    def around(self, channels: np.ndarray) -> np.ndarray:
        """The mask of the groups of some channels, which are given by a mask or by their places."""
        return np.isin(self.label, self.label[channels])

    def lightest(self, search: SlotSearch) -> np.ndarray | None:
        """An open group that, give or take, would be missed least, and is no cell's last."""
        loads = np.bincount(self.label, search.held.sum(axis=0)).tolist()
        candidates = np.unique(self.label[search.open & ~self.fixed]).tolist()
        candidates.sort(key=lambda i: (1 + loads[i]) * search.rng.lognormvariate(0, 0.7))
        usable = search.slots.usable
        options = (usable & search.open).sum(axis=1)
        for i in candidates[:8]:
            if not ((usable[:, self.label == i].sum(axis=1) >= options) & (options > 0)).any():
                return self.around(np.array([i]))
        return self.around(np.array(candidates[:1])) if candidates else None


def _exchange(
    search: SlotSearch, groups: _Groups, board: Board, seconds: float
) -> Generator[Report, None, bool]:
    """Walk among sets of equally many open groups, towards those that leave the fewest short."""
    rng, moves = search.rng, max(1_000, search.rng.choice((4, 12)) * search.lists.shape[1])
    upper, spent, toll = board.upper, search.run(0, 2 * moves), 1 + 2 * seconds
    trouble = search.trouble
    while search.trouble and seconds > 0 and (board.upper == upper or spent):
        before = search.open.copy(), search.held.copy()
        closed = np.flatnonzero(~search.open)
        if len(closed) and rng.random() < 0.85 and (out := groups.lightest(search)) is not None:
            search.open = search.open & ~out | groups.around(closed[[rng.randrange(len(closed))]])
        spent += search.run(0, moves) + 2e-4
        if search.trouble <= trouble + rng.expovariate(1.5):
            trouble = search.trouble
        else:
            search.open, search.held = before
        if spent >= TURN:
            yield Spent(spent, toll)
            seconds, spent = seconds - spent, 0
    yield Spent(spent)
    return not search.trouble
