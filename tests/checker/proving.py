"""Proofs of version 2 for tiny networks: sound ones, and guesses that the checker must judge."""

from capverify.checker.archive import opened
from capverify.checker.fields import Rejected
from capverify.checker.proofs import proof_part, proved_bound, refuted_formula
from capverify.checker.sums import terms
from capverify.checker.symmetry import interchangeable
from capverify.checker.windows import within
from capverify.engines.cadical import Cadical
from capverify.formats.certificate import network_of, pack_proof

RENAMINGS = [(1, 0), (1, 0), (1, 2), (2, 1), (3, 0)]


def about(kind, cells, unit=1, offset=0, **content):
    return {"kind": kind, "cells": list(cells), "unit": unit, "offset": offset, **content}


def shown_by(instance, proof, lrat=None):
    with opened(pack_proof(lrat)) as archive:
        return proved_bound(network_of(instance), proof, archive)


def refutation(network, proof):
    """The LRAT text for this proof, or None if its formula has a model."""
    formula = refuted_formula(proof_part(network, proof), proof)
    with Cadical(formula.clauses(), proof=True) as solver:
        return None if solver.run(10**6) else [b"".join(solver.refutation())]


def some_cells(network, rng):
    cells = [v for v, demand in enumerate(network.demands) if demand]
    return rng.sample(cells, rng.choice([len(cells), rng.randint(1, len(cells))]))


def guessed_leaf(network, rng, kind, bounds=(None, 0, 0, 1, 1, 2, 3, 5)):
    """A proof with random cells and numbers, and its LRAT text if it needs one."""
    cells = some_cells(network, rng)
    proof = about(kind, cells, *rng.choice(RENAMINGS))
    prices = [rng.choice([1, 1, 1, 2, 3, 0, -1 if kind == "band" else 1]) for _ in cells]
    if kind == "band":
        cosite = [min(network.cosite[v], rng.randint(1, 4)) + (rng.random() < 0.1) for v in cells]
        proof |= {"cap": rng.randint(1, 5), "cosite": cosite, "prices": prices}
        return proof | {"scale": rng.randint(1, 3), "search": rng.random() < 0.3}, None
    if kind == "stable":
        return proof | {
            "prices": prices,
            "most": rng.randint(1, 4),
            "scale": rng.randint(1, 3),
        }, None
    proof |= {"bound": rng.choice(bounds), "free": rng.random() < 0.15}
    if rng.random() < 0.5:
        proof["twins"] = interchangeable(proof_part(network, proof))
        if rng.random() < 0.2:
            proof["twins"] = list(range(len(cells) - 1))
    if (lrat := refutation(network, proof)) is None:
        raise Rejected("the formula has a model")
    return proof, lrat


def guessed(network, rng, kind):
    if kind not in ("windows", "sum"):
        return guessed_leaf(network, rng, kind)
    proof = about(kind, some_cells(network, rng), *rng.choice(RENAMINGS))
    part = network.part(proof["cells"], proof["unit"], proof["offset"])
    bound, entries, lrat = rng.randint(0, 4), [], {}
    low = 0
    while low < 12 and len(entries) < (12 if kind == "windows" else 3):
        if kind == "windows":
            entry = {"low": low, "high": low + bound + rng.choice([0, 0, 0, 1, 3])}
            low = max(low + 1, entry["high"] - bound + rng.choice([1, 1, 1, 1, 2]))
            start = within(part, entry["low"], entry["high"])
        else:
            weights = [[v, rng.randint(0, 2)] for v in some_cells(part, rng)]
            entry = {"times": rng.randint(1, 2), "weights": weights, "proof": None}
            ((start, _),) = terms(part, {"terms": [entry]})
            low += 1
        for inner in ("band", "stable", "refutation", "refutation"):
            try:
                entry["proof"], text = guessed_leaf(
                    start, rng, inner, [None] if kind == "windows" else [0, 0, 1, 2]
                )
                with opened(pack_proof(text)) as archive:
                    shown = proved_bound(start, entry["proof"], archive)
            except Rejected:
                continue
            if shown is None or (shown and kind == "sum"):
                lrat |= {len(entries): text} if text else {}
                entries.append(entry)
                break
    if kind == "windows":
        return proof | {"bound": bound, "cases": entries}, lrat
    return proof | {"scale": rng.randint(1, 4), "terms": entries}, lrat
