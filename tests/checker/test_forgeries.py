"""No altered certificate is accepted with a false conclusion."""

import copy
import random
from dataclasses import replace

import pytest

import capverify
from capverify import Instance
from capverify.checker import walks
from capverify.checker.archive import opened
from capverify.checker.cnf import Formula
from capverify.checker.fields import Rejected, Unreadable
from capverify.checker.instance import read_network
from capverify.checker.proofs import proved_bound
from capverify.engines.cadical import Cadical
from capverify.formats.certificate import network_of, read_certificate
from capverify.prices.states import state_graph
from capverify.prices.walk_program import best_pricing
from capverify.prices.walk_search import PriceSearch
from tests.checker.forging import accepted, document_for, pack, unpack
from tests.oracle import optimum, random_instance

TRIANGLE = Instance.build(
    {"a": 2, "b": 2, "c": 1}, {("a", "b"): 2, ("a", "c"): 3, ("b", "c"): 1}, cosite=4
)


def price_proof(instance):
    search = PriceSearch(instance, 0)
    list(search.steps())
    return search.best.proof() | {"unit": 1, "offset": 0}


def search_proof(instance, span):
    cells = [v for v, demand in enumerate(instance.demands) if demand]
    pricing, _ = best_pricing(instance, state_graph(instance, cells, 10**5))
    return pricing.proof() | {"unit": 1, "offset": 0, "search": span}


def refute(instance, bound, extra=()):
    """A proof and its LRAT text, where `extra` clauses are slipped in before the last one."""
    cells = [v for v, demand in enumerate(instance.demands) if demand]
    *clauses, last = Formula(network_of(instance).part(cells, 1, 0), bound).clauses()
    with Cadical([*clauses, *extra, last], proof=True) as solver:
        assert solver.run(10**6) is False
        lrat = b"".join(solver.refutation())
    return {"kind": "refutation", "cells": cells, "unit": 1, "offset": 0, "bound": bound}, lrat


def bound_of(document, lrat=None):
    with opened(pack(document, lrat)) as archive:
        return proved_bound(
            read_network(document["instance"], document["version"]), document["proof"], archive
        )


def numbers_in(node, path=()):
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from numbers_in(child, (*path, key))
    elif isinstance(node, int):
        yield path


def nudged(document, rng):
    forged = copy.deepcopy(document)
    section = rng.choice(["instance", "proof"])
    *path, last = rng.choice(list(numbers_in(forged[section], (section,))))
    node = forged
    for key in path:
        node = node[key]
    if isinstance(node, list) and rng.random() < 0.2:
        del node[last]
    else:
        node[last] += rng.choice([-3, -1, -1, 1, 1, 2])
    return forged


@pytest.mark.parametrize("seed", range(12))
def test_a_nudged_proof_or_instance_never_proves_too_much(seed):
    """The claim is left out, so that only the rules stand between a forgery and acceptance."""
    rng = random.Random(seed)
    survivors = refusals = 0
    for number in range(6 * seed, 6 * seed + 6):
        instance = random_instance(number, constraints=number % 2)
        best = optimum(instance)
        if best == 0:
            continue
        proofs = [refute(instance, None if best is None else best - 1)]
        if best is not None and not instance.constrained and instance.objective == "span":
            proofs.append((price_proof(instance), None))
            proofs.append((search_proof(instance, best - 1), None))
        for proof, lrat in proofs:
            for _ in range(25):
                forged = nudged(document_for(instance, proof, 0), rng)
                try:
                    bound = bound_of(forged, lrat)
                    altered = read_certificate(pack(forged)).instance
                except (Rejected, Unreadable, capverify.InputError):
                    refusals += 1
                    continue
                survivors += 1
                truth = optimum(altered)
                assert truth is None or (bound is not None and bound <= truth), forged
    assert survivors
    assert refusals


@pytest.fixture(scope="module")
def p1():
    return capverify.solve("philadelphia-p1", jobs=1).certificate


def raise_claim(document):
    document["claim"]["lower_bound"] += 1


def raise_price(document):
    document["proof"]["prices"][0] += 1


def negative_price(document):
    document["proof"]["prices"][0] = -1


def flatten_potentials(document):
    document["proof"]["potentials"] = [0] * len(document["proof"]["potentials"])


def drop_potential(document):
    document["proof"]["potentials"].pop()


def swap_cell(document):
    document["proof"]["cells"][0] = 20


def repeat_cell(document):
    document["proof"]["cells"][0] = document["proof"]["cells"][1]


def lower_cosite(document):
    document["instance"]["cells"][8]["cosite"] = 2


def drop_separations(document):
    document["instance"]["separations"] = []


def drop_channel(document):
    document["plan"]["9"].pop()


def share_channel(document):
    document["plan"]["8"][0] = document["plan"]["9"][0]


def drop_cell(document):
    del document["plan"]["21"]


def drop_proof(document):
    document["proof"] = None


def drop_plan(document):
    document["plan"] = None


def claim_infeasible(document):
    document["claim"]["status"] = "infeasible"


def fractional_channel(document):
    document["plan"]["9"][0] += 0.0


def hidden_constraint(document):
    document["instance"]["blocked"] = [3]


@pytest.mark.parametrize(
    "alter",
    [
        raise_claim,
        raise_price,
        negative_price,
        flatten_potentials,
        drop_potential,
        swap_cell,
        repeat_cell,
        lower_cosite,
        drop_separations,
        drop_channel,
        share_channel,
        drop_cell,
        drop_proof,
        drop_plan,
        claim_infeasible,
        fractional_channel,
        hidden_constraint,
    ],
)
def test_altered_philadelphia(p1, alter):
    document, _ = unpack(p1)
    assert accepted(pack(document))
    alter(document)
    assert not accepted(pack(document))


@pytest.mark.parametrize("seed", [seed for seed in range(120) if optimum(random_instance(seed))])
def test_prices_with_a_search_prove_the_optimum_and_no_more(seed):
    instance = random_instance(seed)
    best = optimum(instance)
    assert bound_of(document_for(instance, search_proof(instance, best - 1), 0)) == best
    for span in (best, best + 2):
        with pytest.raises(Rejected, match="finds a walk"):
            bound_of(document_for(instance, search_proof(instance, span), 0))


def test_an_endless_search_is_refused(monkeypatch):
    monkeypatch.setattr(walks, "MAX_NODES", 1000)
    busy = replace(TRIANGLE, demands=(30, 30, 30))
    with pytest.raises(Unreadable, match="nodes in the search"):
        bound_of(document_for(busy, search_proof(busy, 10**6), 0))


def test_shifting_all_potentials_gains_nothing():
    proof = price_proof(TRIANGLE)
    shifted = proof | {"potentials": [h + 100 for h in proof["potentials"]]}
    assert bound_of(document_for(TRIANGLE, shifted, 0)) == bound_of(
        document_for(TRIANGLE, proof, 0)
    )


def test_only_a_lone_channel_may_assume_a_larger_cosite():
    proof = price_proof(Instance.build({"a": 3}, cosite=9))
    with pytest.raises(Rejected, match="larger co-site"):
        bound_of(document_for(Instance.build({"a": 3}, cosite=2), proof, 18))


def test_a_cap_never_raises_a_separation():
    proof = price_proof(Instance.build({"a": 1, "b": 1}, {("a", "b"): 9}))
    assert proof["cap"] == 9
    with pytest.raises(Rejected, match="potential"):
        bound_of(document_for(Instance.build({"a": 1, "b": 1}, {("a", "b"): 2}), proof, 9))


def test_a_unit_must_divide_the_separations():
    proof = price_proof(Instance.build({"a": 3}, cosite=1)) | {"unit": 5}
    assert bound_of(document_for(Instance.build({"a": 3}, cosite=5), proof, 0)) == 10
    with pytest.raises(Rejected, match="unit"):
        bound_of(document_for(Instance.build({"a": 3}, cosite=4), proof, 0))


@pytest.mark.parametrize("allowed", [{}, {"a": [0, 1, 50]}])
def test_an_offset_must_lie_under_every_channel(allowed):
    proof = price_proof(Instance.build({"a": 2})) | {"offset": 50}
    instance = Instance.build({"a": 2}, allowed=allowed, objective="highest")
    with pytest.raises(Rejected, match="offset"):
        bound_of(document_for(instance, proof, 51))


@pytest.mark.parametrize(("allowed", "bound"), [([3, 8], 5), ([3, 7], None), ([], None)])
def test_prices_prove_infeasibility_only_past_the_band(allowed, bound):
    proof = price_proof(Instance.build({"a": 2}, cosite=5))
    instance = Instance.build({"a": 2}, cosite=5, allowed={"a": allowed})
    assert bound_of(document_for(instance, proof, 0)) == bound


def test_a_refutation_proves_its_own_bound_only():
    best = optimum(TRIANGLE)
    proof, lrat = refute(TRIANGLE, best - 1)
    assert accepted(pack(document_for(TRIANGLE, proof, best), lrat))
    assert not accepted(pack(document_for(TRIANGLE, proof | {"bound": best}, best + 1), lrat))
    nothing = document_for(TRIANGLE, proof | {"bound": None}, None, status="infeasible")
    assert not accepted(pack(nothing, lrat))
    assert not accepted(pack(document_for(TRIANGLE, proof, best)))


def test_a_smuggled_symmetry_clause_proves_nothing():
    """Pinning a cell to channel 1 makes the optimum unreachable, for a solver that is told so."""
    pair = Instance.build({"a": 1, "b": 1}, {("a", "b"): 3})
    pinned = Formula(network_of(pair).part([0, 1], 1, 0), 3).uses[0][1]
    proof, lrat = refute(pair, 3, extra=[[pinned, -1]])
    assert not accepted(pack(document_for(pair, proof, 4), lrat))


@pytest.mark.parametrize("extra", [{"presets": {0: (3,)}}, {"allowed": {0: (0, 1, 2, 3)}}])
def test_symmetry_is_not_assumed_under_constraints(extra):
    """In each case the only plans within the bound put the first cell at the top."""
    pair = Instance.build({"a": 1, "b": 1}, {("a", "b"): 3}, allowed={"b": [0]})
    instance = replace(pair, **extra | {"allowed": {**extra.get("allowed", {}), 1: (0,)}})
    for objective in ("span", "highest"):
        part = network_of(replace(instance, objective=objective)).part([0, 1], 1, 0)
        with Cadical(Formula(part, 3).clauses()) as solver:
            assert solver.run(1000)


@pytest.mark.parametrize(
    "forge",
    [
        lambda n: b"",
        lambda n: b"%d 0 0\n" % (n + 1),
        lambda n: b"%d 0 %d 0\n" % (n + 1, n),
        lambda n: b"%d 0 %d 0\n" % (n + 1, n + 1),
        lambda n: b"%d 0 -%d 0\n" % (n + 1, n),
        lambda n: b"%d -1 0 0\n%d 0 %d %d 0\n" % (n + 1, n + 2, n, n + 1),
        lambda n: b"%d -1 0 %d 0\n%d 0 %d %d 0\n" % (n + 1, n, n + 2, n, n + 1),
        lambda n: b"%d 00 0 0\n" % (n + 1),
        lambda n: b"%d 0 %s 0\n" % (n + 1, b" ".join(b"%d" % i for i in range(n, 0, -1))),
    ],
)
def test_no_lrat_refutes_a_satisfiable_formula(forge):
    best = optimum(TRIANGLE)
    count = len(list(Formula(network_of(TRIANGLE).part([0, 1, 2], 1, 0), best).clauses()))
    proof = {"kind": "refutation", "cells": [0, 1, 2], "unit": 1, "offset": 0, "bound": best}
    assert not accepted(pack(document_for(TRIANGLE, proof, best + 1), forge(count)))


def test_every_lemma_and_every_byte_of_a_trimmed_proof_is_needed():
    best = optimum(TRIANGLE)
    proof, lrat = refute(TRIANGLE, best - 1)
    document, lines = document_for(TRIANGLE, proof, best), lrat.splitlines(keepends=True)
    lemmas = [i for i, line in enumerate(lines) if b"d" not in line]
    assert len(lemmas) > 5
    for i in lemmas:
        assert not accepted(pack(document, b"".join(lines[:i] + lines[i + 1 :])))
    for length in range(0, len(lrat), 7):
        assert not accepted(pack(document, lrat[:length]))


def test_a_deleted_clause_cannot_be_used():
    best = optimum(TRIANGLE)
    proof, lrat = refute(TRIANGLE, best - 1)
    first = lrat.splitlines()[0].split()
    forged = b"1 d %s 0\n" % first[-2] + lrat
    assert "no clause" in capverify.check(pack(document_for(TRIANGLE, proof, best), forged)).reason


@pytest.mark.parametrize(
    ("plan", "reason"),
    [
        ({"a": [2], "b": [6], "c": [0, 9]}, None),
        ({"a": [3], "b": [7], "c": [0, 9]}, "not allowed"),
        ({"a": [2], "b": [7], "c": [0, 9]}, "not 4 apart"),
        ({"a": [2], "b": [6], "c": [0, 8]}, "preset"),
        ({"a": [2], "b": [6], "c": [-1, 9]}, "negative"),
        ({"a": [2], "b": [6], "c": [9, 9]}, "co-site"),
        ({"a": [2], "b": [6], "c": [1, 9]}, "must be 2 apart"),
    ],
)
def test_every_rule_of_a_plan(plan, reason):
    instance = Instance.build(
        {"a": 1, "b": 1, "c": 2},
        {("a", "c"): 2},
        allowed={"a": [2]},
        presets={"c": [9]},
        distances={("a", "b"): 4},
    )
    verdict = capverify.check(pack(document_for(instance, None, 0, plan, "feasible", 9)))
    assert verdict.accepted if reason is None else reason in verdict.reason


@pytest.mark.parametrize("spelling", [b"+", b"0", b"0_"])
def test_lrat_numbers_are_plain_decimals(spelling):
    best = optimum(TRIANGLE)
    proof, lrat = refute(TRIANGLE, best - 1)
    lemma = next(line for line in lrat.splitlines() if b"d" not in line)
    forged = lrat.replace(lemma, spelling + lemma, 1)
    assert not accepted(pack(document_for(TRIANGLE, proof, best), forged))
