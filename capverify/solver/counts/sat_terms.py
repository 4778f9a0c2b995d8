"""Terms from refutations, on disjoint parts that grow from the cells where the best plan loses."""

import math
import random
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import cast

from capverify.model.instance import Instance
from capverify.model.objectives import Channels
from capverify.model.plan import is_valid
from capverify.solver.board import Board, Found, Proof, Reports, Spent, Waiting
from capverify.solver.counts.first import ties_of
from capverify.solver.counts.terms import Term, Terms, losses_in
from capverify.solver.sat.questions import Partial, Questions

_LARGEST = 2**62


@dataclass(eq=False)
class _Part:
    """`patience` is how many seconds its next question may take."""

    cells: set[int]
    patience: float = 0.3
    stride: int = 1


class SatTerms:
    """Ask whether a part can lose as little as the terms allow it.

    If not, that is a new term. If so, its plan either improves the best plan, or clashes with it
    at some cells outside, which then join the part.
    """

    def __init__(self, instance: Instance, board: Board, terms: Terms, rng: random.Random) -> None:
        self.instance, self.board, self.terms = instance, board, terms
        self.questions = Questions(instance, Board(upper=_LARGEST), rng)
        self.ties = ties_of(instance)
        self.parts: list[_Part] = []

    def reports(self) -> Reports:
        terms = self.terms
        while True:
            if (plan := self.board.plan) is None:
                yield Waiting()
                continue
            lost = [
                w * x for w, x in zip(terms.weights, losses_in(self.instance, plan), strict=True)
            ]
            inside = set().union(*(part.cells for part in self.parts))
            self.parts += [_Part({v}) for v, x in enumerate(lost) if x and v not in inside]
            gaps = {}
            for part in self.parts:
                shown = math.floor(
                    sum(terms.weights[v] * terms.losses[v] for v in part.cells) + 0.01
                )
                if shown < (most := sum(lost[v] for v in part.cells)) and part.patience < math.inf:
                    gaps[part] = min(shown + part.stride, most) - 1
            if gaps:
                part = min(gaps, key=lambda part: (part.patience, len(part.cells)))
                yield from self._ask(part, gaps[part], plan)
            else:
                yield Waiting()

    def _ask(self, part: _Part, bound: int, best: Channels) -> Reports:
        """Put one question, and keep its refutation from the race, which hears of it in the sum."""
        asking, seconds = self.questions.ask(sorted(part.cells), bound, part.patience), 0.0
        stride, part.stride = part.stride, 1
        while True:
            try:
                report = next(asking)
            except StopIteration as end:
                plan: Partial | None = end.value
                break
            if isinstance(report, Proof):
                weights = {v: w for v in sorted(part.cells) if (w := self.terms.weights[v])}
                text = b"".join(cast(Iterable[bytes], report.lrat))
                new = self.terms.add(Term(weights, bound + 1, report.content, seconds, text))
                part.stride = 2 * stride if seconds < part.patience / 4 else 1
                part.patience *= 1 if new else 1.2
                asking.close()
                yield Spent(1e-3)
                return
            if isinstance(report, Waiting):  # The formula would be too large.
                part.patience = math.inf
            else:
                seconds += report.seconds if isinstance(report, Spent) else 0
                yield report
        if plan is None:
            part.patience *= 3
        elif is_valid(self.instance, merged := [plan.get(v, own) for v, own in enumerate(best)]):
            yield Found(merged)
        else:
            self._grow(part, plan, best)
        yield Spent(1e-3)

    def _grow(self, part: _Part, plan: Partial, best: Channels) -> None:
        """Add the cells whose channels in the best plan clash most with the part's plan."""
        instance = self.instance
        clashes: Counter[int] = Counter()
        for v, own in plan.items():
            for u, gap in instance.neighbours[v].items():
                if u not in plan:
                    theirs = sorted(best[u])
                    hits = (
                        bisect_left(theirs, a + gap) - bisect_left(theirs, a - gap + 1) for a in own
                    )
                    clashes[u] += sum(hits)
        added = {u for u, hits in clashes.most_common(2 + len(plan) // 3) if hits}
        added |= {u for v in (*plan, *added) for u in self.ties[v] if u not in plan}
        if not added:  # so the clash is a product
            groups = (group.cells for group in instance.intermodulation)
            added = set().union(*(cells for cells in groups if not part.cells.isdisjoint(cells)))
        part.cells |= added
        for other in [x for x in self.parts if x is not part and x.cells & added]:
            part.cells |= other.cells
            self.parts.remove(other)
