"""Putting before the verified checker whatever a test puts before the Python one."""

import re
from collections import Counter
from contextlib import suppress

from capverify.checker import verify
from capverify.checker.archive import FORMAT, document, opened
from capverify.checker.fields import Rejected, Unreadable
from capverify.checker.plan import check_plan
from capverify.checker.proofs import proved_bound
from capverify.formats.certificate import pack_proof
from capverify.verification.coq.agreement import agree

PAST_A_LIMIT = re.compile(r"too large|longer than|must be at (most |least -)\d{10}")


class Shadow:
    """Stand-ins for the Python checker's three judgements, which fail on a disagreement.

    The verified checker has no size limits, so what is past one is not put before it.
    """

    def __init__(self, checker):
        self.checker = checker
        self.compared = Counter()
        self.stand_ins = {
            verify: self.verify,
            proved_bound: self.proved_bound,
            check_plan: self.check_plan,
        }

    def verify(self, file, *more):
        try:
            verdict = verify(file, *more)
        except Unreadable as error:
            with suppress(Unreadable), opened(file) as archive:
                self._refuses(error, document(archive), archive, "misclaimed")
            raise
        with opened(file) as archive:
            content = document(archive)
            if verdict.accepted:
                answer = self._ask(content, archive)
                assert agree(verdict, answer, content["instance"].get("decimals", 0)), answer
            else:
                self._refuses(verdict.reason, content, archive, "misclaimed")
        return verdict

    def proved_bound(self, network, proof, archive):
        content = _document(network, proof=proof)
        try:
            bound = proved_bound(network, proof, archive)
        except (Rejected, Unreadable) as error:
            if content:
                self._refuses(error, content, archive)
            raise
        if content:
            answer = self._ask(content, archive)
            assert (bool(answer.status), answer.lower_bound) == (True, bound), (answer, content)
        return bound

    def check_plan(self, network, plan):
        content = _document(network, plan=plan)
        with opened(pack_proof()) as archive:
            try:
                measures = check_plan(network, plan)
            except (Rejected, Unreadable) as error:
                self._refuses(error, content, archive)
                raise
            answer = self._ask(content, archive)
        assert (answer.value, answer.span) == (measures.value, measures.span), (answer, content)
        return measures

    def _ask(self, content, archive):
        answer = self.checker.answer(content, archive)
        self.compared[answer.outcome] += 1
        return answer

    def _refuses(self, reason, content, archive, *also):
        if not PAST_A_LIMIT.search(str(reason)):
            answer = self._ask(content, archive)
            assert answer.outcome in ("rejected", "uncovered", *also), (reason, answer, content)


def _document(network, plan=None, proof=None):
    """A certificate about this network, or None if the weights are ones that only a sum gives."""
    dropping, modern = network.objective == "dropped", network.version > 1
    if not dropping and set(network.weights) - {1}:
        return None
    cells = []
    for v, name in enumerate(network.names):
        cell = {"name": name, "demand": network.demands[v], "cosite": network.cosite[v]}
        cell |= {"band": network.band[v]} if v in network.band else {}
        cell |= {"priority": network.weights[v]} if dropping else {}
        lists = {"preset": network.presets.get(v), "old": network.old.get(v)}
        cells.append(cell | {key: channels for key, channels in lists.items() if channels})
    instance = {
        "name": "",
        "objective": network.objective,
        "cells": cells,
        "separations": [[*pair, gap] for pair, gap in network.separations.items()],
        "distances": [[*pair, gap] for pair, gap in network.distances.items()],
        "bands": [[[a, a] for a in band] for band in network.bands],
    } | ({"intermodulation": [group._asdict() for group in network.groups]} if modern else {})
    claim = {"status": "unknown", "lower_bound": 0, "span": None}
    return {
        "format": FORMAT,
        "version": network.version,
        "producer": {},
        "instance": instance,
        "max_span": None,
        "plan": plan,
        "proof": proof,
        "claim": claim | ({"value": None} if modern else {}),
    }
