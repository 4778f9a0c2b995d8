"""The terms as methods of the race: their sum, and the sign that a band is overfull."""

import random
from dataclasses import replace

from capverify.model.instance import Instance
from capverify.solver.board import Board, Found, Losses, Proof, Reports, Spent, Waiting
from capverify.solver.counts.band_terms import BandTerms
from capverify.solver.counts.sat_terms import SatTerms
from capverify.solver.counts.terms import Terms
from capverify.solver.counts.turns import as_turns, in_turn
from capverify.solver.plans.local import load_of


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
