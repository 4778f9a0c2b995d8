"""The clauses that say "at most so much is dropped, changed or in use" (Lemma 8)."""

from collections.abc import Iterator
from itertools import pairwise

from capverify.checker.ladders import FALSE, Clause, Ladder, Variables, steps
from capverify.checker.network import Network


class Counter:
    """`costs` are literals with their weights, and `totals[i]` adds up the first i of them."""

    def __init__(
        self,
        variables: Variables,
        part: Network,
        channels: list[list[Ladder]],
        uses: list[dict[int, int]],
        limit: int,
    ) -> None:
        self.uses = uses
        self.in_use: dict[int, int] = {}
        if part.objective == "distinct":
            variables.expect(sum(map(len, uses)))
            self.in_use = variables.each(sorted(set().union(*uses)))
            costs = [(literal, 1) for literal in self.in_use.values()]
        elif part.objective == "dropped":
            costs = [
                (ladder.at_least(ladder.values[-1]), weight)
                for ladders, weight in zip(channels, part.weights, strict=True)
                for ladder in ladders
            ]
        else:
            costs = [
                (-uses[v].get(a, FALSE), part.weights[v])
                for v, old in sorted(part.old.items())
                for a in old
            ]
        self.costs = [(literal, weight) for literal, weight in costs if weight]
        self.totals = [Ladder([0], 0)]
        for _, weight in self.costs:
            before = self.totals[-1].values
            sums = sorted({*before, *(s + weight for s in before if s + weight <= limit)})
            variables.expect(3 * len(sums) + 1)
            self.totals.append(variables.ladder(sums))

    def clauses(self) -> Iterator[Clause]:
        for uses in self.uses if self.in_use else ():
            for a, used in uses.items():
                yield [-used, self.in_use[a]]
        for (literal, weight), (before, after) in zip(
            self.costs, pairwise(self.totals), strict=True
        ):
            yield from steps(after)
            for s in before.values:
                yield [-before.at_least(s), after.at_least(s)]
                yield [-literal, -before.at_least(s), after.at_least(s + weight)]
