"""What a plan is, said in numbers, for each subject that has proofs about all of its networks.

These few lines are the definitions that such a proof trusts. They hold no bound: a claim file
supplies the invariant, the channels or the map, and schemes.py makes the steps that check it.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Move:
    """One more channel, `gap` above the last: what must hold, and the new values of the state."""

    name: str
    guard: str
    update: Mapping[str, str]


@dataclass(frozen=True)
class Walk:
    """A plan read from its lowest channel up. Every valid plan is a `start` and some `moves`.

    state:  names that measure the channels read so far, and at the end the whole plan.
    fresh:  names that each move chooses anew.
    finish: what the definitions of the other quantities say about the whole plan.
    """

    state: tuple[str, ...]
    fresh: tuple[str, ...]
    start: str
    moves: tuple[Move, ...]
    finish: tuple[str, ...] = ()


@dataclass(frozen=True)
class Colouring:
    """A graph whose cells have a `colour` below `colours`, unlike that of any neighbour.

    A cell has the demand w, and p is the largest demand beside it, or 0.

    cell:   what the definitions of the quantities say about every cell.
    lemmas: what another claim says about these quantities, by its id.
    """

    colours: int
    cell: tuple[str, ...]
    lemmas: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Relabelling:
    """Two networks on the same cells, with the least spans `source` and `target`.

    pair: holds for the separations `old` and `new` that any two cells have in them.
    """

    source: str
    target: str
    pair: str


_ONE_MORE = {"span": "span + gap", "channels": "channels + 1"}
WALKS = {
    # w_max counts the channels of the cell that is heaviest in the end, and `since` is how far
    # below the last channel its latest one lies. No two channels are closer than c1, as c0 ≥ c1.
    "clique": Walk(
        ("span", "channels", "w_max", "since"),
        ("gap",),
        "span = 0 and channels = 1 and since = 0 and 0 <= w_max <= 1",
        (
            Move("a channel of another cell", "gap >= c1", _ONE_MORE | {"since": "since + gap"}),
            Move(
                "a channel of the heaviest cell",
                "gap >= c1 and (w_max = 0 or since + gap >= c0)",
                _ONE_MORE | {"w_max": "w_max + 1", "since": "0"},
            ),
        ),
        ("w_max >= 1",),
    ),
    # The vertices in the order of their channels are a Hamiltonian path, and so a spanning tree,
    # of the completed graph. `weight` is its weight, and c that of its next edge.
    "constraint-graphs": Walk(
        ("span", "n", "weight"),
        ("gap", "c"),
        "span = 0 and n = 1 and weight = 0",
        (
            Move(
                "one more vertex",
                "gap >= c >= least",
                {"span": "span + gap", "n": "n + 1", "weight": "weight + c"},
            ),
        ),
        ("weight >= path", "path >= tree"),
    ),
}

_COSITE = {"approximation/theorem-2.1-bound-1": "span >= c0*w_max - c0"}
_BIPARTITE = Colouring(
    2,
    (
        "p = 0 implies w <= lone_max",
        "p >= 1 implies edge_load >= c0*w + (2*c1 - c0)*p",
        "p >= 1 implies edge_load >= c0*p + (2*c1 - c0)*w",
    ),
    _COSITE | {"approximation/theorem-2.1-bound-2": "c0 <= 2*c1 implies span >= edge_load - c0"},
)
COLOURINGS = {
    "printed-a": _BIPARTITE,
    "printed-b": _BIPARTITE,
    "printed-e": Colouring(3, (), _COSITE),
    "hexagon-patches": Colouring(3, (), dict.fromkeys(_COSITE, "lower >= c0*w_max - c0")),
}

RELABELLINGS = {
    # A subgraph has no larger separations, and a vertex that it lacks has none at all.
    "constraint-graphs": {"subgraph_span": Relabelling("span", "subgraph_span", "0 <= new <= old")},
    # Points closer than d need separation 1 for d alone, and k for (d, ..., d). Others need none.
    "point-sets": {
        "with_all": Relabelling("alone - 1", "with_all - 1", "0 <= old <= 1 and new = k*old"),
        "alone": Relabelling("with_all - 1", "alone - 1", "0 <= new <= 1 and old = k*new"),
    },
}
