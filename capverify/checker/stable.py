"""Prices on stable sets: no one channel earns more than so much (Lemmas 13 and 14)."""

from typing import Any

from capverify.checker.fields import Rejected, array, at_most, integer, integers
from capverify.checker.network import EXTENTS, Network
from capverify.checker.prices import price_scale

MAX_CELLS = 5_000
MAX_VISITS = 50_000_000


def bound_by_stable_sets(part: Network, proof: dict[str, Any]) -> int | None:
    n = len(part.demands)
    at_most(n, MAX_CELLS, "cells with stable-set prices")
    prices = integers(array(proof["prices"], "proof.prices", n), "proof.prices", 0)
    scale, most = price_scale(part, proof, prices), integer(proof["most"], "proof.most", 1)
    adjacent = [0] * n
    for (u, v), gap in (*part.separations.items(), *part.distances.items()):
        if gap:
            adjacent[u] |= 1 << v
            adjacent[v] |= 1 << u
    check_stable_sets(adjacent, prices, most)
    worth = sum(price * demand for price, demand in zip(prices, part.demands, strict=True))
    needed, channels = -(-worth // most), part.channels()
    if part.objective == "dropped":
        if channels is None:
            raise Rejected("counting dropped channels needs allowed channels for each cell")
        return max(0, -(-(worth - most * len(channels)) // scale))
    if channels is not None and needed > len(channels):
        return None
    if part.objective in EXTENTS:
        return max(0, needed - 1)
    return needed if part.objective == "distinct" else 0


def check_stable_sets(adjacent: list[int], prices: list[int], most: int) -> int:
    """Return the work done, if no stable set earns more than `most`. Sets are bit masks."""
    tasks = [(sum(1 << v for v, price in enumerate(prices) if price), most)]
    visits = 0
    while tasks:
        candidates, room = tasks.pop()
        if room < 0:
            raise Rejected("cells that can share a channel earn more than the proof allows")
        # Pay off the prices with cliques, each of which meets a stable set at most once.
        owed, unpaid, paid, doubtful = prices.copy(), candidates, 0, []
        visits += 1 + len(prices) // 50
        while unpaid:
            clique, common = [], unpaid
            while common:
                clique.append(v := (common & -common).bit_length() - 1)
                common &= adjacent[v]
            payment = min([owed[v] for v in clique])
            paid += payment
            visits += len(clique)
            for v in clique:
                owed[v] -= payment
                if not owed[v]:
                    unpaid ^= 1 << v
                    if paid > room:
                        doubtful.append(v)
        at_most(visits, MAX_VISITS, "steps in the search for stable sets")
        for v in reversed(doubtful):
            candidates ^= 1 << v
            tasks.append((candidates & ~adjacent[v], room - prices[v]))
    return visits
