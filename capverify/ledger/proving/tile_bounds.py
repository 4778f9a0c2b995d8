"""The bound that a point of the tile-cover polytope gives, and the point behind a given bound."""

from collections.abc import Mapping

from capverify.ledger.claim import Point
from capverify.ledger.language.formula import Formula, Statement, apply, number
from capverify.ledger.language.parser import parse
from capverify.ledger.networks import Network

WEIGHTS = ("inner_max", "inner_sum", "outer_max", "outer_sum")
_INNER = "(l1 - l2)*inner_max + l2*inner_sum"
_VALUE = f"{_INNER} + (l3 - l4)*outer_max + l4*outer_sum"
_UNIT_DEMANDS = ((1, 1, 0, 0), (0, 1, 0, 0), (0, 0, 1, 1), (0, 0, 0, 1))
"""How the weights change with one more channel in the cell that each price is for."""


def nested_names(network: Network, scope: Mapping[str, Formula]) -> dict[str, Formula]:
    """The names of a nested clique, as formulas in those of the network."""
    return {name: parse(text, scope) for name, text in (network.as_nested or {}).items()}


def value_of(point: Point, nested: Mapping[str, Formula]) -> Formula:
    """The point's price for all demands. By duality no tile cover costs less."""
    return parse(_VALUE, {**nested, **{f"l{i}": price for i, price in enumerate(point, 1)}})


def bound_of(point: Point, network: Network, scope: Mapping[str, Formula]) -> Statement:
    nested = nested_names(network, scope)
    bound = apply("-", value_of(point, nested), nested["k"])
    text = f"{_VALUE} - k" if nested["outer"].names else "(l1 - l2)*w_max + l2*w_sum - c0"
    return Statement(f"span >= {text}", apply(">=", scope["span"], bound))


def point_behind(bound: Formula, nested: Mapping[str, Formula]) -> Point | None:
    """The coefficients of a lower bound that is linear in the weights. It is only a guess."""
    if bound.operator not in (">=", "<="):
        return None
    measured, side = bound.operands if bound.operator == ">=" else bound.operands[::-1]
    if measured.name not in ("span", "tau"):
        return None

    def at(weights: tuple[int, ...]) -> Formula:
        pairs = zip(WEIGHTS, weights, strict=True)
        values = {nested[w].name: number(x) for w, x in pairs if nested[w].name}
        return side.substituted({"channels": number(weights[1] + weights[3]), **values})

    origin = at((0, 0, 0, 0))
    l1, l2, l3, l4 = (apply("-", at(unit), origin) for unit in _UNIT_DEMANDS)
    return (l1, l2, l3, l4) if nested["outer"].names else (l1, l2, number(0), number(0))
