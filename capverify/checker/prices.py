"""Lower bounds from prices. Lemmas 3 and 4 of docs/certificates.md prove them sound."""

from dataclasses import replace
from typing import Any

from capverify.checker.fields import MAX_GAP, Rejected, array, at_most, integer, integers
from capverify.checker.network import EXTENTS, Network
from capverify.checker.walks import check_no_walk

MAX_STATES = 500_000
MAX_STEPS = 4_000_000
MAX_WORK = 250_000_000

Steps = list[list[tuple[int, int]]]
"""For each state and each cell: how far the step advances, and the state that it leads to."""


def capped(part: Network, proof: dict[str, Any]) -> Network:
    """The network with the proof's lower separations, which every plan keeps too."""
    n = len(part.demands)
    cosite = integers(array(proof["cosite"], "proof.cosite", n), "proof.cosite", 1, MAX_GAP)
    if any(cosite[v] > part.cosite[v] and part.demands[v] > 1 for v in range(n)):
        raise Rejected("the proof assumes a larger co-site separation than a cell has")
    cap = integer(proof["cap"], "proof.cap", 1)
    separations = {pair: min(c, cap) for pair, c in part.separations.items()}
    return replace(part, cosite=cosite, separations=separations)


def bound_by_prices(part: Network, proof: dict[str, Any]) -> int | None:
    """What the bound on the span means for the objective (Lemma 4)."""
    if part.objective == "dropped":
        raise Rejected("walk prices say nothing about dropped channels")
    span, channels = max(0, check_prices(part, proof)), part.channels()
    if channels is not None and (not channels or span > channels[-1] - channels[0]):
        return None
    return span if part.objective in EXTENTS else 0


def price_scale(part: Network, proof: dict[str, Any], prices: list[int]) -> int:
    """The price of one unit of the objective. No dropped channel may be priced above its cost."""
    scale = integer(proof.get("scale", 1), "proof.scale", 1)
    pairs = zip(prices, part.weights, strict=True)
    if part.objective == "dropped" and not all(0 <= p <= scale * weight for p, weight in pairs):
        raise Rejected("a price is negative, or above the cost of dropping a channel")
    return scale


def check_prices(part: Network, proof: dict[str, Any]) -> int:
    """Return the bound on the span that the prices prove."""
    n = len(part.demands)
    scale = integer(proof["scale"], "proof.scale", 1)
    prices = integers(array(proof["prices"], "proof.prices", n), "proof.prices", 0)
    potentials = integers(proof["potentials"], "proof.potentials")
    steps = _steps(capped(part, proof), len(potentials))
    # Each step's advance gives way to its loss: the room left in its inequality.
    for state, (here, row) in enumerate(zip(potentials, steps, strict=True)):
        for v, (advance, after) in enumerate(row):
            loss = here + scale * advance - prices[v] - potentials[after]
            if loss < 0:
                raise Rejected(f"the potentials fail on the step from state {state} to {after}")
            row[v] = loss, after
    least = min(potentials)
    total = sum(price * demand for price, demand in zip(prices, part.demands, strict=True))
    total += least - potentials[0]
    if proof["search"] is None:
        return -(-total // scale)
    span = integer(proof["search"], "proof.search", 0)
    check_no_walk(steps, [h - least for h in potentials], part.demands, scale * span - total)
    return span + 1


def _steps(part: Network, count: int) -> Steps:
    """List the steps of the `count` reachable states, numbered breadth first from the start."""
    n = len(part.demands)
    at_most(count, MAX_STATES, "states")
    at_most(max(count, 1) * n, MAX_STEPS, "steps (states times cells)")
    at_most(max(count, n) * n * n, MAX_WORK, "comparisons (steps times cells)")
    rows = [[part.separation(v, x) for x in range(n)] for v in range(n)]
    states = [(0,) * n]
    number = {states[0]: 0}
    steps: Steps = []
    for waits in states:
        steps.append([])
        for advance, row in zip(waits, rows, strict=True):
            after = tuple(
                [r - advance if r - advance > c else c for r, c in zip(waits, row, strict=True)]
            )
            known = number.setdefault(after, len(states))
            if known == len(states):
                states.append(after)
            steps[-1].append((advance, known))
        if len(states) > count:
            break
    if len(states) != count:
        raise Rejected("the proof does not give one potential for each reachable state")
    return steps
