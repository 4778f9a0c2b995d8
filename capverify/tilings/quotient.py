"""The finite problem that a co-channel lattice leaves: give each class a label of its own."""

import random
from collections.abc import Iterator

from capverify.tilings.constraints import Constraints
from capverify.tilings.sublattices import Sublattice

_WIDEST_WINDOW = 150
"""Each label of a window takes frames of the stack."""

Order = list[int | None]
"""The class that holds each label in turn, or None where a label is left out."""


def members(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


class Quotient:
    """The classes, numbered as in a Tiling. Sets of them are bit masks.

    allowed[i - 1][c]: the other classes whose label may differ from that of c by exactly i.
    """

    def __init__(self, constraints: Constraints, period: Sublattice) -> None:
        self.period = period
        self.size = period.index * len(constraints.sites.offsets)
        self.everything = (1 << self.size) - 1
        self.origins = range(0, self.size, period.index)
        """A shift takes every class to one of these."""
        self.allowed: list[list[int]] = []
        for links in constraints.links[1:]:
            banned = [1 << origin for origin in self.origins]
            for i, j, step in links:
                banned[i] |= 1 << (j * period.index + period.class_of(step))
            self.allowed.append(
                [mask for own in banned for mask in self._shifts(self.everything & ~own)]
            )
        while self.allowed and all(
            self.allowed[-1][c] | 1 << c == self.everything for c in self.origins
        ):
            self.allowed.pop()

    def _shifts(self, mask: int) -> Iterator[int]:
        """A set shifted by each class in turn."""
        width, shear, height = self.period.width, self.period.shear, self.period.height
        row_starts = self.everything // ((1 << width) - 1)
        top_starts = self.everything // ((1 << self.period.index) - 1) << width * (height - 1)
        top = top_starts * ((1 << width) - 1)

        def along(rows: int, by: int) -> int:
            staying = rows & row_starts * ((1 << width - by) - 1)
            return staying << by | (rows ^ staying) >> width - by

        for _ in range(height):
            for p in range(width):
                yield along(mask, p)
            wrapped = along(mask & top, -shear % width) >> width * (height - 1)
            mask = (mask & ~top) << width | wrapped

    def successors(self, order: Order, unused: int) -> int:
        """The unused classes that may take the next label."""
        for allowed, earlier in zip(self.allowed, reversed(order), strict=False):
            if earlier is not None:
                unused &= allowed[earlier]
        return unused

    def walk(self, rng: random.Random, channels: int) -> Order | None:
        """Try for a labelling with at most so many channels, by repeating one step while it fits.

        Steps that repeat are what the paths of Theorem 6.1 are made of.
        """
        index = self.period.index
        order: Order = [0]
        unused, here, step = self.everything - 1, 0, (0, 0)
        while unused:
            if len(order) + unused.bit_count() > channels:
                return None
            if not (choices := self.successors(order, unused)):
                order.append(None)
                continue
            ahead = self.period.moved(here % index, step)
            there = next((c + ahead for c in self.origins if choices >> (c + ahead) & 1), None)
            if there is None:
                start = rng.randrange(self.size)
                there = next(members(choices >> start << start or choices))
                if here == 0:
                    step = self.period.point(there % index)
            order.append(here := there)
            unused ^= 1 << there
        return order

    def tree_bound(self) -> int:
        """Labels in order form a spanning tree, in which each edge costs its difference."""
        channels, neighbours = self.size, [0] * self.size
        for allowed in self.allowed:
            neighbours = [old | new for old, new in zip(neighbours, allowed, strict=True)]
            unseen, components = self.everything, 0
            while unseen:
                components += 1
                frontier = unseen & -unseen
                while frontier:
                    unseen &= ~frontier
                    reached = 0
                    for c in members(frontier):
                        reached |= neighbours[c]
                    frontier = reached & unseen
            channels += components - 1
        return channels

    def window_bound(self, effort: int) -> int:
        """Find how close together a few labels can be, and chain such windows end to end.

        Each window's width prunes the search for the next. `effort` limits the nodes searched.
        """
        widths = [0]  # widths[t]: the least difference of labels that have t - 1 others between

        def fits(order: Order, unused: int, left: int, width: int) -> bool:
            """Whether `left` more classes fit. Once the effort is spent, the answer is yes."""
            nonlocal effort
            effort -= 1
            if not left or effort < 0:
                return True
            if len(order) + widths[left - 1] > width:
                return False
            return any(
                fits([*order, c], unused ^ 1 << c, left - 1, width)
                for c in members(self.successors(order, unused))
            ) or fits([*order, None], unused, left, width)

        while effort > 0 and len(widths) < self.size:
            count = len(widths)
            width = max([widths[-1] + 1] + [widths[t] + widths[-t] for t in range(1, count)])
            while width <= _WIDEST_WINDOW and not any(
                fits([c], self.everything ^ 1 << c, count, width) for c in self.origins
            ):
                width += 1
            if width > _WIDEST_WINDOW:
                break
            widths.append(width)
        gaps = self.size - 1
        chains = (gaps // t * widths[t] + widths[gaps % t] for t in range(1, len(widths)))
        return 1 + max(chains, default=gaps)
