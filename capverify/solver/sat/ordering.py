"""The order of a formula's cells, on which its symmetry rules depend."""

from collections import defaultdict
from collections.abc import Hashable, Sequence

from capverify.checker.network import Network
from capverify.checker.symmetry import interchangeable
from capverify.model.instance import Instance
from capverify.prices.cliques import largest_clique, tied_order

_ORDERED = 100


def ordered(instance: Instance, cells: Sequence[int], free: bool) -> list[int]:
    """A colouring starts with a clique, which fixes its colours. Otherwise twins stand together.

    Each further cell is the one most tied to those before it. With `free`, bands do not count.
    """
    inside = set(cells)
    rules = {v: {u: c for u, c in instance.neighbours[v].items() if u in inside} for v in cells}
    plain = all(instance.demands[v] == 1 and max(rules[v].values(), default=1) == 1 for v in cells)
    if plain and (free or not instance.constrained) and not instance.goal.partial:
        return tied_order(instance, cells, largest_clique(instance, cells), _ORDERED)
    order = tied_order(instance, cells, (), _ORDERED)
    # Twins that are c apart have the same rules once each is taken to be c from itself.
    alike: defaultdict[Hashable, list[int]] = defaultdict(list)
    for v in order:
        own = sum(hash(rule) ** 2 for rule in rules[v].items())
        traits = instance.demands[v], None if free else len(instance.allowed.get(v, ()))
        for gap in {0, *rules[v].values()}:
            alike[traits, own + (gap and hash((v, gap)) ** 2)].append(v)
    leader = {v: v for v in order}
    leader |= {v: group[0] for group in alike.values() if len(group) > 1 for v in group}
    place = {v: i for i, v in enumerate(order)}
    return sorted(order, key=lambda v: place[leader[v]])


def twins_of(part: Network) -> list[int] | None:
    """The twins to order, unless the colouring or the mirror rule is likely to do more."""
    if part.groups:
        return interchangeable(part)
    shiftable = not (part.band or part.presets or part.objective in ("dropped", "changes"))
    if shiftable and not part.distances and {*part.demands, *part.separations.values()} == {1}:
        return None
    return interchangeable(part) or None
