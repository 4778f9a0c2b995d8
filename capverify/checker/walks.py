"""Raising a price bound by following every walk that could stay within it (Lemma 5)."""

import math

from capverify.checker.fields import Rejected, at_most

MAX_NODES = 2_000_000
MAX_STEPS = 50_000_000
MAX_COUNTS = 2**62

Losses = list[list[tuple[int, int]]]
"""For each state and each cell: by how much the step beats its inequality, and where it leads."""


def check_no_walk(losses: Losses, at_end: list[int], demands: list[int], slack: int) -> None:
    """Return only if every walk that meets the demands loses more than `slack`, its end included.

    A node is a state and the demands still open, packed into one number. It keeps the least loss
    of any walk that reaches it.
    """
    states = len(losses)
    at_most(states * math.prod(w + 1 for w in demands), MAX_COUNTS, "possible nodes in the search")
    places = [states * math.prod(w + 1 for w in demands[:v]) for v in range(len(demands) + 1)]
    layer, nodes = {places[-1] - states: 0}, 0
    for _ in range(sum(demands)):
        nodes += len(layer)
        at_most(nodes * len(demands), MAX_STEPS, "steps in the search")
        following: dict[int, int] = {}
        for node, loss in layer.items():
            state = node % states
            for v, (lost, after) in enumerate(losses[state]):
                if loss + lost <= slack and node % places[v + 1] >= places[v]:
                    child = node - state - places[v] + after
                    following[child] = min(loss + lost, following.get(child, slack))
            at_most(nodes + len(following), MAX_NODES, "nodes in the search")
        if not following:
            return
        layer = following
    if any(loss + at_end[state] <= slack for state, loss in layer.items()):
        raise Rejected("the search finds a walk within the bound that it should rule out")
