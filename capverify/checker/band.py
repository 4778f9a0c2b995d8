"""Prices in a band: no choice of channels earns what the demands are worth (Lemmas 10 to 12)."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from capverify.checker.fields import Rejected, array, at_most, flag, integers
from capverify.checker.network import LOSSES, Network
from capverify.checker.prices import MAX_STATES, MAX_STEPS, MAX_WORK, capped, price_scale
from capverify.checker.walks import MAX_COUNTS

MAX_MOVES = 400_000_000
MAX_TABLE = 20_000_000
MAX_NODES = 2_000_000
MAX_VISITS = 100_000_000


def priced_band(part: Network, proof: dict[str, Any]) -> tuple["Fillings", list[int], int]:
    """The fillings, the demands less the presets, and the weight of the other old channels."""
    n = len(part.demands)
    if len(part.band) < n:
        raise Rejected("prices in a band need allowed channels for each of their cells")
    prices = integers(array(proof["prices"], "proof.prices", n), "proof.prices")
    scale = price_scale(part, proof, prices)
    at_most(sum(len(part.bands[b]) for b in part.band.values()), MAX_TABLE, "channels to price")
    cleared = part.cleared(range(n), range(n))
    earnings: dict[int, dict[int, int]] = {}
    wanted, at_stake = [], 0
    for v, price in enumerate(prices):
        presets = part.presets.get(v, [])
        old = set(part.old.get(v, ())).difference(presets)
        wanted.append(max(0, part.demands[v] - len(presets)))
        at_stake += part.weights[v] * len(old)
        for a in cleared.get(v, part.bands[part.band[v]]):
            earnings.setdefault(a, {})[v] = price + scale * part.weights[v] * (a in old)
    return Fillings(capped(part, proof), earnings), wanted, at_stake


def bound_in_band(part: Network, proof: dict[str, Any]) -> int | None:
    fillings, wanted, at_stake = priced_band(part, proof)
    prices, scale = proof["prices"], proof.get("scale", 1)
    if flag(proof.get("search", False), "proof.search"):
        if part.objective in LOSSES:
            raise Rejected("a search in a band does not count losses")
        fillings.check_none_serves(prices, wanted)
        return None
    shortfall = (
        sum(p * w for p, w in zip(prices, wanted, strict=True)) + scale * at_stake - fillings.most()
    )
    if part.objective == "dropped" or (
        part.objective == "changes" and shortfall <= scale * at_stake
    ):
        return max(0, -(-shortfall // scale))
    if shortfall <= 0:
        raise Rejected("the band can earn all that the demands are worth")
    return None


class Fillings:
    """The ways to place cells on channels. A state says how long each cell must still wait."""

    def __init__(self, part: Network, earnings: dict[int, dict[int, int]]) -> None:
        n = len(part.demands)
        limit = min(MAX_STATES, MAX_STEPS // n)
        at_most(n * n, MAX_STEPS, "pairs of priced cells")
        rows = [[part.separation(v, x) for x in range(n)] for v in range(n)]
        states = [(0,) * n]
        number = {states[0]: 0}

        def numbered(state: tuple[int, ...]) -> int:
            if number.setdefault(state, len(states)) == len(states):
                states.append(state)
                at_most(len(states), limit, "states")
            return number[state]

        self.tick: list[int] = []
        self.place: list[dict[int, int]] = [{} for _ in rows]
        moves = 0
        for state, waits in enumerate(states):
            self.tick.append(numbered(tuple([r and r - 1 for r in waits])))
            moves += 1 + waits.count(0)
            at_most(moves * n, MAX_WORK, "comparisons (moves times cells)")
            for v, row in enumerate(rows):
                if not waits[v]:
                    self.place[v][state] = numbered(tuple(map(max, waits, row)))
        channels, longest = sorted(earnings), max(map(max, rows))
        gaps = [min(b - a, longest) for a, b in pairwise([*channels, math.inf])]
        self.stages = [(earnings[a], int(gap)) for a, gap in zip(channels, gaps, strict=True)]
        work = len(channels) * moves + int(sum(gaps)) * len(states)
        at_most(work, MAX_MOVES, "moves (channels times states)")

    def best(self) -> Iterator[list[int]]:
        """From the top channel down: the most that each state can earn from there on."""
        best = [0] * len(self.tick)
        for earnings, gap in reversed(self.stages):
            for _ in range(gap):
                best = [best[after] for after in self.tick]
            for v, earned in earnings.items():
                for state, after in self.place[v].items():
                    if (total := best[after] + earned) > best[state]:
                        best[state] = total
            yield best

    def most(self) -> int:
        return max((best[0] for best in self.best()), default=0)

    def check_none_serves(self, prices: list[int], wanted: list[int]) -> None:
        """Follow every filling that could still earn what its open demands are worth.

        A node is a state and the open demands, packed into one number. It maps to their worth.
        """
        states = len(self.tick)
        at_most(states * len(self.stages), MAX_TABLE, "entries (channels times states)")
        at_most(states * math.prod(w + 1 for w in wanted), MAX_COUNTS, "possible nodes")
        places = [states * math.prod(w + 1 for w in wanted[:v]) for v in range(len(wanted) + 1)]
        layer = {places[-1] - states: sum(p * w for p, w in zip(prices, wanted, strict=True))}
        visits = 0
        for (earnings, gap), best in zip(self.stages, reversed(list(self.best())), strict=True):
            layer = {node: worth for node, worth in layer.items() if worth <= best[node % states]}
            for v in earnings:
                place, low, high = self.place[v], places[v], places[v + 1]
                layer |= {
                    node - state - low + place[state]: worth - prices[v]
                    for node, worth in layer.items()
                    if (state := node % states) in place and node % high >= low
                }
                at_most(len(layer), MAX_NODES, "nodes on one channel of the search")
            visits += len(layer) * (len(earnings) + gap)
            at_most(visits, MAX_VISITS, "steps in the search")
            for _ in range(gap):
                layer = {
                    node - node % states + self.tick[node % states]: worth
                    for node, worth in layer.items()
                }
        if any(node < states for node in layer):
            raise Rejected("the search finds a way to serve the cells in their band")
