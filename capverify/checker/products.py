"""The clauses of an intermodulation group: two differences may not be alike (Lemma 8)."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import combinations

from capverify.checker.ladders import Clause, Ladder, Variables
from capverify.checker.network import Group


class Products:
    """For transmitters i < j, `apart[i, j][d]` says that i's channel less j's is d.

    `near[i, j][d]` says that it is within the spacing of d.
    """

    def __init__(
        self, variables: Variables, group: Group, sent: list[tuple[Ladder, Sequence[int]]]
    ) -> None:
        self.group, self.ladders = group, [ladder for ladder, _ in sent]
        channels = set().union(*(values for _, values in sent))
        pairs = list(combinations(range(len(sent)), 2))
        variables.expect(3 * len(sent) * len(channels) + len(pairs) * len(channels) ** 2)
        self.differences = sorted({a - b for a in channels for b in channels})
        alike = sum(len(self._around(d)) for d in self.differences)
        rivals = len(pairs) if "a+b-c" in group.products else 2 * len(sent)
        variables.expect(len(pairs) * (alike + rivals * (len(self.differences) + 1)))
        self.on = [variables.each(values) for _, values in sent]
        self.apart = {pair: variables.each(self.differences) for pair in pairs}
        self.near = {pair: variables.each(self.differences) for pair in pairs}

    def _around(self, d: int) -> range:
        spacing, differences = self.group.spacing, self.differences
        return range(bisect_right(differences, d - spacing), bisect_left(differences, d + spacing))

    def clauses(self) -> Iterator[Clause]:
        for ladder, on in zip(self.ladders, self.on, strict=True):
            for a, there in on.items():
                yield [-ladder.at_least(a), ladder.at_least(a + 1), there]
                yield [-there, ladder.at_least(a)]
                yield [-there, -ladder.at_least(a + 1)]
        for (i, j), apart in self.apart.items():
            for a, first in self.on[i].items():
                for b, second in self.on[j].items():
                    yield [-first, -second, apart[a - b]]
            for d, exactly in apart.items():
                for other in self._around(d):
                    yield [-exactly, self.near[i, j][self.differences[other]]]
        for (i, j), (k, m) in combinations(self.apart, 2):
            # i - j near k - m, or near m - k, makes a product of i near another transmitter.
            for sign, repeated in ((1, i == m or j == k), (-1, i == k or j == m)):
                product = "a+b-c" if len({i, j, k, m}) == 4 else "2a-b" if repeated else None
                if product in self.group.products:
                    for d, exactly in self.apart[i, j].items():
                        yield [-exactly, -self.near[k, m][sign * d]]
