"""The separations that follow from a rule about many pairs."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import combinations

from capverify.errors import InputError
from capverify.model.fields import Pair
from capverify.model.limits import MAX_PAIRS


def within_groups(group_of: Mapping[int, Hashable], what: str) -> Iterator[Pair]:
    """The pairs of cells that are in one group."""
    groups: dict[Hashable, list[int]] = {}
    for v in sorted(group_of):
        groups.setdefault(group_of[v], []).append(v)
    if sum(len(group) * (len(group) - 1) // 2 for group in groups.values()) > MAX_PAIRS:
        raise _too_many(what)
    for group in groups.values():
        yield from combinations(group, 2)


def at_distance_two(links: Iterable[Pair]) -> list[Pair]:
    """The pairs that are not linked, but have a neighbour in common."""
    near: dict[int, set[int]] = {}
    for u, v in links:
        near.setdefault(u, set()).add(v)
        near.setdefault(v, set()).add(u)
    if sum(len(own) ** 2 for own in near.values()) > 200 * MAX_PAIRS:
        raise _too_many("the separation at distance two")
    pairs: list[Pair] = []
    for u, own in near.items():
        reached = set().union(*(near[w] for w in own)) - own
        pairs += ((u, v) for v in sorted(reached) if u < v)
        if len(pairs) > MAX_PAIRS:
            raise _too_many("the separation at distance two")
    return pairs


def _too_many(what: str) -> InputError:
    return InputError(f"{what} reaches more pairs than the limit of {MAX_PAIRS:,}.")
