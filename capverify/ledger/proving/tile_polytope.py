"""Proving that a point satisfies every tile inequality, for all parameters and tile sizes.

The inequalities are those of Janssen, Wentzell and Fitzpatrick (2003), Table 1. With the tile
sizes as variables they are at the edge of what Z3 closes, so each kind of tile is first reduced to
a few corner sizes, by lemmas that are proved here once for arbitrary prices. If a corner fails,
the inequality is attacked as it stands, which also finds the tile that breaks it.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from capverify.ledger.claim import Point
from capverify.ledger.language.formula import Formula, Statement, apply, variable
from capverify.ledger.language.parser import parse
from capverify.ledger.outcome import Undecided
from capverify.ledger.proving.prover import Prover, Values

SIZES = ("n", "m", "n2", "m2")
"""A tile has n inner and m outer cells. A big one holds n2 and m2 of them twice."""


@dataclass(frozen=True)
class Kind:
    """The inequality of the dearest tile of each size. p1 ≥ p2 and p3 ≥ p4 are the prices."""

    name: str
    sizes: str
    inequality: str
    corners: tuple[tuple[str, str], ...]


_MU, _NU = "floor(k/u)", "floor(k/a)"
KINDS = (
    Kind(
        "a tile of inner cells",
        "n >= 1 and m = 0 and n2 = 0 and m2 = 0",
        "p1 + (n - 1)*p2 <= max(k, n*u)",
        ((_MU, "0"), (f"{_MU} + 1", "0")),
    ),
    Kind(
        "a tile of outer cells",
        "n = 0 and m >= 1 and n2 = 0 and m2 = 0",
        "p3 + (m - 1)*p4 <= max(k, m*a)",
        (("0", _NU), ("0", f"{_NU} + 1")),
    ),
    Kind(
        "a mixed tile",
        "n >= 1 and m >= 1 and n2 = 0 and m2 = 0",
        "p1 + (n - 1)*p2 + p3 + (m - 1)*p4 <= max(k, n*u + m*a + u - a)",
        (
            ("1", "max(1, (k - 2*u + a)/a)"),
            (f"max(1, {_MU} - 1)", f"if {_MU} = 1 then 1 else (k - {_MU}*u + a)/a"),
            (_MU, "1"),
        ),
    ),
    Kind(
        "a big tile",
        "n >= n2 >= 1 and m >= m2 >= 1",
        "2*p1 + (n + n2 - 2)*p2 + 2*p3 + (m + m2 - 2)*p4"
        " <= max(k, n*u) + max(k, m*a) + n2*u + m2*a + u - a",
        tuple((n, m) for n in (_MU, f"{_MU} + 1") for m in (_NU, f"{_NU} + 1")),
    ),
)
_SLOPES = "p2 <= u and p4 <= a"
_LEMMAS = (
    # On either side, price minus cost peaks at ⌊k/u⌋ cells or one more, and a second layer adds
    # most with one cell. A tile of one side is one such term, and a big tile a sum of four.
    ("", "n*p2 - max(k, n*u) <= max(mu*p2 - k, (mu + 1)*(p2 - u))"),
    ("", "n*(p2 - u) <= p2 - u"),
    # A mixed tile that costs k lies below the line through the first two corners.
    (
        "n < mu and 2*u + y*a - a = k and mu*u + x*a - a = k"
        " and p + (y - 1)*p4 <= k and p + (mu - 2)*p2 + (x - 1)*p4 <= k",
        "p + (n - 1)*p2 + (m - 1)*p4 <= max(k, n*u + m*a + u - a)",
    ),
    (
        "n >= mu and p + (mu - 1)*p2 <= (mu + 1)*u",
        "p + (n - 1)*p2 + (m - 1)*p4 <= n*u + m*a + u - a",
    ),
)


@dataclass(frozen=True)
class Breach:
    """Values of the parameters, and of the sizes if there is a tile, at which the point fails."""

    statement: Statement
    what: str
    values: Values
    sizes: dict[str, int]
    minimal: bool


@cache
def corners_suffice() -> bool:
    """Prove the lemmas that reduce all tile sizes to the corners."""
    variables = dict.fromkeys(("k", "u", "a", "mu", "n", "m"), True)
    variables |= dict.fromkeys(("p", "p2", "p4", "x", "y"), False)
    scope = {name: variable(name) for name in variables}
    inner = ["k >= u >= 1", "mu*u <= k < (mu + 1)*u", "0 <= p2 <= u", "n >= 1"]
    try:
        for premise, lemma in _LEMMAS:
            outer = ["u >= a >= 1", "0 <= p4 <= a", "m >= 1", premise] if premise else []
            hypotheses = [parse(text, scope) for text in inner + outer]
            if Prover(variables).failure(hypotheses, parse(lemma, scope)) is not None:
                return False
    except Undecided:
        return False
    return True


class Polytope:
    """The tile-cover polytopes of all nested cliques that meet the hypotheses.

    `nested` has k, u, a, inner and outer as formulas in the `parameters`.
    """

    def __init__(
        self,
        parameters: Mapping[str, bool],
        hypotheses: Sequence[Formula],
        nested: Mapping[str, Formula],
    ) -> None:
        self.parameters = parameters
        self.hypotheses = hypotheses
        # No name in a claim can have a dot, so the sizes clash with none.
        self.scope = {**nested, **{size: variable(f"tile.{size}") for size in SIZES}}
        self.prover = Prover({**parameters, **{f"tile.{size}": True for size in SIZES}})

    def breach(self, point: Point) -> Breach | None:
        """A smallest failure of the first kind that has one, or None as a proof of membership."""
        l1, l2, l3, l4 = point
        prices = {"l1": l1, "l2": l2, "l3": l3, "l4": l4, "p2": l2, "p4": l4}
        scope = self.scope | prices | {"p1": apply("max", l1, l2), "p3": apply("max", l3, l4)}
        if found := self._failure(
            "a price", [], "l1 >= 0 and l2 >= 0 and l3 >= 0 and l4 >= 0", scope
        ):
            return found
        reducible = corners_suffice() and self._holds(parse(_SLOPES, scope))
        for kind in KINDS[:1] if not scope["outer"].names else KINDS:
            if not (reducible and all(map(self._holds, _corners(kind, scope)))):
                sizes = [parse(text, scope) for text in (kind.sizes, *self._fitting())]
                if found := self._failure(kind.name, sizes, kind.inequality, scope):
                    return found
        return None

    def _fitting(self) -> list[str]:
        """A tile must fit into the clique, if the claim says anything about its size."""
        sides = (("inner", "n <= inner"), ("outer", "m <= outer"))
        return [text for side, text in sides if self.scope[side].names <= self.parameters.keys()]

    def _holds(self, goal: Formula) -> bool:
        try:
            return self.prover.failure(self.hypotheses, goal) is None
        except Undecided:
            return False

    def _failure(
        self, what: str, sizes: list[Formula], text: str, scope: Mapping[str, Formula]
    ) -> Breach | None:
        hypotheses, goal = [*self.hypotheses, *sizes], parse(text, scope)
        if not (failure := self.prover.smallest_failure(hypotheses, goal, suspect=bool(sizes))):
            return None
        found, minimal = failure
        tile = {size: found[f"tile.{size}"] for size in SIZES if sizes}
        return Breach(Statement(text, goal), what, found, tile, minimal)


def _corners(kind: Kind, scope: Mapping[str, Formula]) -> Iterator[Formula]:
    for n, m in kind.corners:
        corner = zip(SIZES, (n, m, "1", "1"), strict=True)
        yield parse(kind.inequality, {**scope, **{s: parse(text, scope) for s, text in corner}})
