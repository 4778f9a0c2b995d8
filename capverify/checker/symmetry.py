"""Clauses that keep one plan of each set of equivalent ones (Lemma 7)."""

from collections.abc import Iterator

from capverify.checker.fields import Rejected
from capverify.checker.ladders import FALSE, Clause, Ladder, above
from capverify.checker.network import LOSSES, Network

ORDERED_CELLS = 50


def symmetry(
    part: Network,
    channels: list[list[Ladder]],
    uses: list[dict[int, int]],
    top: int,
    twins: list[int] | None,
) -> Iterator[Clause]:
    shiftable = not (part.band or part.presets or part.objective in LOSSES)
    if twins is not None:
        if not set(twins) <= set(interchangeable(part)):
            raise Rejected("the proof orders two cells that are not interchangeable")
        for v in twins:
            gap = 0 if part.objective == "dropped" else part.separation(v, v + 1)
            yield from above(channels[v + 1][0], channels[v][0], gap)
        if shiftable:
            yield [own.get(0, FALSE) for own in uses]
    elif not shiftable:
        return
    elif not (part.distances or part.groups) and {*part.demands, *part.separations.values()} == {1}:
        # Plain colouring: the channels come into use in order.
        for v, own in enumerate(uses[:ORDERED_CELLS]):
            for a in range(1, top + 1):
                earlier = uses[:v] if a <= v else []
                yield [-own[a], *(other[a - 1] for other in earlier)]
    else:
        # The first cell leans to the low end: its first and last channel sum to at most `top`.
        first, last = channels[0][0], channels[0][-1]
        for a in first.values:
            yield sorted({-first.at_least(a), -last.at_least(top - a + 1)})


def interchangeable(part: Network) -> list[int]:
    """Each cell v such that exchanging the channels of v and v + 1 changes nothing."""
    cells = range(len(part.names))
    special = {*part.presets, *(v for v, old in part.old.items() if old)}.union(*part.distances)
    others: list[dict[int, int]] = [{} for _ in cells]
    for (u, v), gap in part.separations.items():
        others[u][v] = others[v][u] = gap
    groups: list[list[int]] = [[] for _ in cells]
    for i, group in enumerate(part.groups):
        for v in group.cells:
            groups[v].append(i)

    first: dict[tuple[int, ...], int] = {}
    alike = {b: first.setdefault(tuple(own), b) for b, own in enumerate(part.bands)}

    def traits(v: int, twin: int) -> tuple[object, ...]:
        band = alike[part.band[v]] if v in part.band else None
        rest = {u: gap for u, gap in others[v].items() if u != twin}
        return part.demands[v], part.cosite[v], part.weights[v], band, groups[v], rest

    return [
        v for v in cells[:-1] if not special & {v, v + 1} and traits(v, v + 1) == traits(v + 1, v)
    ]
