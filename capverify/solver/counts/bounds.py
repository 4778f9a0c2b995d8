"""The lower bounds on the counting objectives, as methods of the race."""

import random
from dataclasses import replace

from capverify.model.instance import Instance
from capverify.solver.board import Board, Found, Losses, Proof, Reports, Spent, Waiting
from capverify.solver.counts.band_terms import BandTerms
from capverify.solver.counts.sat_terms import SatTerms
from capverify.solver.counts.terms import Terms
from capverify.solver.counts.turns import as_turns, in_turn
from capverify.solver.plans.local import load_of
from capverify.solver.sat.methods import hardest_part
from capverify.solver.sat.questions import Questions


def add_terms(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Gather terms of both kinds, and report their sum.

    The whole sum is checked anew each time, so it waits until that is a small part of the work.
    """
    terms = Terms(instance)
    sat = min(1, 4 / load_of(instance) ** 1.5) if instance.goal.partial else 1
    searches = {}
    if instance.allowed:
        searches[as_turns(BandTerms(instance, board, terms, rng).steps())] = 1.0
    searches[SatTerms(instance, board, terms, rng).reports()] = sat
    unreported = 0.0
    for report in in_turn(searches):
        unreported += report.seconds if isinstance(report, Spent) else 0
        due = isinstance(report, Waiting) or unreported > 3 * terms.seconds_to_check
        closing = board.ceiling is not None and terms.bound > board.ceiling
        if terms.bound > board.lower and (due or closing) and not isinstance(report, Found):
            yield terms.proof()
            yield Spent(terms.seconds_to_check)
            unreported = 0
        if isinstance(report, Spent) and terms.losses != board.losses:
            yield Losses(terms.losses)
        yield report


def overfull(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Until there is a plan, seek cells that would have to drop a channel."""
    if board.plan is not None or not instance.allowed:
        return
    dropping = replace(instance, objective="dropped", old_plan=None, priorities={})
    terms = Terms(dropping)
    for report in as_turns(BandTerms(dropping, Board(), terms, rng).steps()):
        if terms.terms and instance.old_plan is None:
            yield Proof(terms.terms[0].proof)
        elif terms.terms:  # With no weights, the old channels earn nothing.
            term = {"times": 1, "weights": [], "proof": terms.terms[0].proof}
            cells = list(range(len(instance.cells)))
            yield Proof({"kind": "sum", "cells": cells, "scale": 1, "terms": [term]})
        yield report
        if board.plan is not None:
            return


def from_below(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Refute values below the ceiling on the whole network, in strides while that is easy."""
    questions, stride, patience = Questions(instance, board, rng), 1, 0.5
    while True:
        if board.ceiling is None or board.lower >= board.ceiling:
            yield Waiting()
            continue
        bound = min(board.lower + stride, board.ceiling) - 1
        yield from questions.ask(list(range(len(instance.cells))), bound, patience)
        if board.lower > bound:
            stride *= 2
        else:
            stride, patience = 1, 3 * patience


def colours(instance: Instance, board: Board, rng: random.Random) -> Reports:
    """Refute a colouring with as many colours as the ceiling, whatever the channels are."""
    pairs = (
        pair for pair, gap in (*instance.separations.items(), *instance.distances.items()) if gap
    )
    ones = (1,) * len(instance.cells)
    graph = Instance(instance.cells, instance.demands, ones, dict.fromkeys(sorted(pairs), 1))
    spans = Board()
    search = hardest_part(graph, spans, rng)
    while True:
        known = [] if spans.upper is None else [spans.upper]
        spans.lower = max(0, board.lower - 1)
        spans.upper = min([*known, board.upper - 1]) if board.upper else None
        if spans.upper is not None and spans.upper <= spans.lower:
            return
        report = next(search)
        if isinstance(report, Found):
            spans.upper = min([*known, max(map(max, report.plan)) - min(map(min, report.plan))])
        elif isinstance(report, Proof):
            content = report.content | {"free": True, "bound": report.content["bound"] + 1}
            yield Proof(content, report.lrat)
        else:
            yield report
