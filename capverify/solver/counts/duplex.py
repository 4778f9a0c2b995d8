"""Duplex links use an even number of channels, so a method need prove only the odd one below."""

import random

from capverify.checker.parity import is_paired
from capverify.formats.certificate import network_of
from capverify.model.instance import Instance
from capverify.solver.board import Board, Body, Proof, Reports, Spent, Waiting


def duplex_distance(instance: Instance) -> int | None:
    """The distance at which the channels in use pair up, if they must."""
    distances = set(instance.distances.values())
    distance = distances.pop() if len(distances) == 1 else 0
    return distance if distance and is_paired(network_of(instance), distance) else None


def in_pairs(body: Body, distance: int) -> Body:
    """The same method, aiming one lower and rounding its bounds up."""

    def paired(instance: Instance, board: Board, rng: random.Random) -> Reports:
        mates = {u: v for pair in instance.distances for u, v in (pair, pair[::-1])}
        odd = Board()

        def follow() -> None:
            vars(odd).update(vars(board))
            odd.lower, odd.upper = board.lower // 2 * 2, board.upper and board.upper - 1

        follow()
        for report in body(instance, odd, rng):
            if isinstance(report, Proof):
                content = dict(report.content)
                missing = sorted({mates[v] for v in content["cells"]}.difference(content["cells"]))
                if content["kind"] == "stable":
                    content["cells"] = [*content["cells"], *missing]
                    content["prices"] = [*content["prices"], *[0] * len(missing)]
                if content["kind"] == "stable" or not missing:
                    content["paired"] = distance
                report = Proof(content, report.lrat)
            yield report
            if isinstance(report, Spent | Waiting):
                follow()

    return paired
