"""Adding up bounds on what is dropped or changed, with each cell's cost shared out (Lemma 16)."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from capverify.checker.fields import MAX_LISTED, Rejected, array, integer, integers, record
from capverify.checker.network import LOSSES, Network


def _shares(part: Network, term: Any, place: str) -> tuple[int, list[int]]:
    """How many times a term counts, and what each cell's losses cost in it."""
    record(term, place, "times weights proof")
    weights = [0] * len(part.names)
    for entry in array(term["weights"], f"{place}.weights"):
        v, weight = integers(array(entry, f"{place}.weights", 2), f"{place}.weights", 0)
        weights[integer(v, f"{place}.weights", 0, len(weights) - 1)] += weight
        integer(weights[v], f"{place}.weights", 0, MAX_LISTED)
    return integer(term["times"], f"{place}.times", 1), weights


def terms(part: Network, proof: dict[str, Any]) -> Iterator[tuple[Network, Any]]:
    for i, term in enumerate(array(proof["terms"], "proof.terms")):
        yield replace(part, weights=_shares(part, term, f"proof.terms[{i}]")[1]), term["proof"]


def bound_by_sum(part: Network, proof: dict[str, Any], found: list[int | None]) -> int | None:
    """`found` holds what each term's proof shows."""
    if part.objective not in LOSSES:
        raise Rejected("only dropped or changed channels add up")
    scale = integer(proof["scale"], "proof.scale", 1)
    left, total = [scale * weight for weight in part.weights], 0
    for term, bound in zip(proof["terms"], found, strict=True):
        times, weights = _shares(part, term, "proof.terms")
        left = [rest - times * weight for rest, weight in zip(left, weights, strict=True)]
        total += times * (bound or 0)
    if min(left) < 0:
        raise Rejected("the terms of the sum charge more for a cell than it costs")
    return None if None in found else -(-total // scale)
