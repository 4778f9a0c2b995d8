"""The literals and clauses that every part of the formula is made of."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from capverify.checker.fields import at_most

MAX_CLAUSES = 3_000_000
TRUE, FALSE, SPARE = 1, -1, 2

Clause = list[int]


@dataclass(frozen=True)
class Ladder:
    """A number from `values`. Variable `base + i` says that it is at least `values[i]`, i > 0."""

    values: Sequence[int]
    base: int

    def at_least(self, value: int) -> int:
        i = bisect_left(self.values, value)
        return FALSE if i == len(self.values) else self.base + i if i else TRUE


class Variables:
    """Hands out variables in order, and refuses a formula that is too large before it is built."""

    def __init__(self) -> None:
        self.variables = SPARE
        self._expected = 0

    def expect(self, clauses: int) -> None:
        self._expected += clauses
        at_most(self._expected, MAX_CLAUSES, "clauses at most in the formula")

    def size(self) -> int:
        """An upper bound on the number of clauses, near enough to stand for their cost."""
        return self._expected

    def each(self, values: Iterable[int]) -> dict[int, int]:
        """A variable for each value."""
        table = {a: number for number, a in enumerate(values, self.variables + 1)}
        self.variables += len(table)
        return table

    def ladder(self, values: Sequence[int]) -> Ladder:
        ladder = Ladder(values, self.variables)
        self.variables += max(len(values) - 1, 0)
        return ladder


def simplified(clauses: Iterable[Clause]) -> Iterator[Clause]:
    """Drop what TRUE and FALSE settle, and pad with FALSE so that no clause is a unit."""
    for literals in clauses:
        if TRUE in literals:
            continue
        clause = [x for x in literals if x != FALSE] if FALSE in literals else literals
        if clause:
            yield clause if len(clause) > 1 else [*clause, FALSE]
        else:
            yield from ([SPARE, FALSE], [-SPARE, FALSE])


def steps(ladder: Ladder) -> Iterator[Clause]:
    for a, b in pairwise(ladder.values):
        yield [-ladder.at_least(b), ladder.at_least(a)]


def above(upper: Ladder, lower: Ladder, gap: int) -> Iterator[Clause]:
    """upper ≥ lower + gap."""
    for a in lower.values:
        yield [-lower.at_least(a), upper.at_least(a + gap)]
