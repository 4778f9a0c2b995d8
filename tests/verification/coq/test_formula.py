"""Both checkers build one formula, clause for clause.

A refutation uses few of the clauses. So here it begins by deriving each clause of the Python
formula again from the clause of that number alone, which fails if the Coq one has another literal.
"""

import random
from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest

from capverify import Instance
from capverify.checker.archive import opened
from capverify.checker.fields import Rejected
from capverify.checker.network import LOSSES
from capverify.checker.proofs import proof_part, refuted_formula
from capverify.checker.symmetry import interchangeable
from capverify.formats.certificate import network_of, pack_proof
from tests.checker.proving import about, refutation, some_cells
from tests.exhaustive import OBJECTIVES, random_question


def restated(clauses, lrat):
    """The LRAT text, after a copy of each clause, with its own clauses numbered past the copies."""
    count = len(clauses)
    lines = [[count + i, *clause, 0, i, 0] for i, clause in enumerate(clauses, 1)]
    for line in b"".join(lrat).splitlines():
        if b"d" not in line:
            number, *rest = map(int, line.split())
            end = rest.index(0)
            hints = [hint + count * (hint > count) for hint in rest[end:]]
            lines.append([number + count, *rest[:end], *hints])
    return [" ".join(map(str, line)).encode() + b"\n" for line in lines]


def compared(shadow, network, proof):
    """The formula, if it has no model and so could be compared."""
    if (lrat := refutation(network, proof)) is None:
        return None
    formula = refuted_formula(proof_part(network, proof), proof)
    with opened(pack_proof(restated(list(formula.clauses()), lrat))) as archive:
        shadow.proved_bound(network, proof, archive)
    return formula


def with_a_clash(network):
    """Two more cells, which must differ and have one preset, so that no formula has a model."""
    n = len(network.names)
    return replace(
        network,
        names=[*network.names, "x", "y"],
        **{key: [*getattr(network, key), 1, 1] for key in ("demands", "cosite", "weights")},
        priorities=[*network.priorities, 1, 1],
        separations=network.separations | {(n, n + 1): 1},
        presets=network.presets | {n: [1], n + 1: [1]},
    )


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_random_networks(objective, shadow):
    rng, seen = random.Random(objective), Counter()
    for seed in range(200):
        network = network_of(random_question(seed, objective, banded=seed % 3 > 0))
        if not any(network.demands):
            continue
        cells, bound = some_cells(network, rng), rng.choice([None, 0, 1, 1, 2, 3])
        if objective in LOSSES or seed % 5 == 0:
            cells += [len(network.names), len(network.names) + 1]
            network = with_a_clash(replace(network, old={}) if seed % 4 == 0 else network)
        proof = about("refutation", cells, bound=bound, free=rng.random() < 0.15)
        if rng.random() < 0.4:
            proof["twins"] = interchangeable(proof_part(network, proof))
        if formula := compared(shadow, network, proof):
            features = {
                "twins": formula.twins,
                "products": formula.products,
                "distances": formula.part.distances,
                "horizon": bound is None,
                "window or counter": formula.sliding or formula.counter or objective == "highest",
            }
            seen.update(name for name, present in features.items() if present)
    assert len(seen) == 5, seen


@pytest.mark.parametrize("products", [["2a-b"], ["a+b-c"], ["2a-b", "a+b-c"]])
def test_a_group_of_five_transmitters(products, shadow):
    groups = [{"products": products, "spacing": 2}]
    instance = Instance.build({"a": 2, "b": 3}, {("a", "b"): 1}, intermodulation=groups)
    assert compared(shadow, network_of(instance), about("refutation", [0, 1], bound=6)).products


def test_a_colouring_of_more_cells_than_are_ordered(shadow):
    names = [f"c{i}" for i in range(55)]
    ring = Instance.build(dict.fromkeys(names, 1), dict.fromkeys(pairwise([*names, "c0"]), 1))
    assert compared(shadow, network_of(ring), about("refutation", range(55), bound=1))


def test_a_clause_out_of_place_is_seen(shadow):
    network = network_of(Instance.build({"a": 3}, cosite=2))
    proof = about("refutation", [0], bound=3)
    first, second, *rest = refuted_formula(proof_part(network, proof), proof).clauses()
    lrat = restated([second, first, *rest], refutation(network, proof))
    with opened(pack_proof(lrat)) as archive, pytest.raises(Rejected, match="line 1"):
        shadow.proved_bound(network, proof, archive)
