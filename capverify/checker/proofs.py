"""The kinds of proof, and the bound that one establishes."""

import zipfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from capverify.checker.archive import member, proof_name
from capverify.checker.band import bound_in_band
from capverify.checker.cnf import Formula
from capverify.checker.fields import Unreadable, at_most, choice, flag, integer, integers, record
from capverify.checker.lrat import check_refutation
from capverify.checker.network import EXTENTS, Network
from capverify.checker.parity import made_even
from capverify.checker.prices import bound_by_prices
from capverify.checker.stable import bound_by_stable_sets
from capverify.checker.sums import bound_by_sum, terms
from capverify.checker.windows import bound_by_windows, cases

MAX_PIECES = 2_000

_KEYS = {
    "prices": ("cap cosite scale prices potentials search", ""),
    "refutation": ("bound", "twins free paired"),
    "band": ("cap cosite prices", "scale search"),
    "stable": ("prices most", "scale paired"),
    "windows": ("bound cases", ""),
    "sum": ("scale terms", ""),
}
"""Each kind's required and optional keys. Version 1 has the first two, with no optional key."""
_PRICED = {"prices": bound_by_prices, "band": bound_in_band, "stable": bound_by_stable_sets}
_COMPOUND = {"windows": (cases, bound_by_windows), "sum": (terms, bound_by_sum)}


def proof_part(network: Network, proof: Any) -> Network:
    """The subnetwork that a proof is about."""
    if type(proof) is not dict:
        raise Unreadable("proof: expected an object")
    kinds = list(_KEYS) if network.version > 1 else list(_KEYS)[:2]
    required, optional = _KEYS[choice(proof.get("kind"), "proof.kind", *kinds)]
    record(proof, "proof", f"kind cells unit offset {required}", optional * (network.version > 1))
    cells = integers(proof["cells"], "proof.cells", 0, len(network.names) - 1)
    unit = integer(proof["unit"], "proof.unit", 1)
    return network.part(cells, unit, integer(proof["offset"], "proof.offset", 0))


def pieces(part: Network, proof: dict[str, Any]) -> Iterator[tuple[Network, Any]]:
    """The proofs inside a compound one, each with the network that it starts from."""
    return _COMPOUND[proof["kind"]][0](part, proof) if proof["kind"] in _COMPOUND else iter(())


def refuted_formula(part: Network, proof: dict[str, Any]) -> Formula:
    bound, twins = proof["bound"], proof.get("twins")
    if bound is not None:
        integer(bound, "proof.bound", 0)
    if twins is not None:
        integers(twins, "proof.twins", 0, len(part.names) - 2)
    if flag(proof.get("free", False), "proof.free"):
        part = replace(part, bands=[], band={}, presets={})
        if part.objective == "distinct" and bound is not None:
            return Formula(_colouring(part), bound - 1, twins)
    return Formula(part, bound, twins)


def _colouring(part: Network) -> Network:
    """Only which cells cannot share a channel. Numbered in order, B channels end at B - 1."""
    pairs = sorted(
        pair for pair, gap in (*part.separations.items(), *part.distances.items()) if gap
    )
    return replace(
        part,
        cosite=[1] * len(part.names),
        separations=dict.fromkeys(pairs, 1),
        distances={},
        groups=[],
        objective="highest",
    )


def proved_bound(
    network: Network,
    proof: Any,
    archive: zipfile.ZipFile,
    piece: int | None = None,
    prove_piece: Callable[..., int | None] | None = None,
) -> int | None:
    """The lower bound on the objective that a proof establishes, or None if no plan exists.

    A caller that has run this on the proofs inside a compound one may recall them by `prove_piece`.
    """
    if proof is None:
        return network.lost()
    part = proof_part(network, proof)
    kind = proof["kind"]
    paired = "paired" in proof and integer(proof["paired"], "proof.paired", 1)
    if kind in _PRICED:
        bound = _PRICED[kind](part, proof)
    elif kind == "refutation":
        formula = refuted_formula(part, proof)
        with member(archive, proof_name(piece)) as stream:
            check_refutation(formula.variables, formula.clauses(), stream)
        bound = None if proof["bound"] is None else proof["bound"] + 1
    elif piece is None:
        found = []
        for i, (start, inner) in enumerate(pieces(part, proof)):
            at_most(i + 1, MAX_PIECES, "proofs inside one")
            found.append((prove_piece or proved_bound)(start, inner, archive, i))
        bound = _COMPOUND[kind][1](part, proof, found)
    else:
        raise Unreadable(f'proof: a proof of the kind "{kind}" cannot lie inside another')
    if bound is None:
        return None
    if paired:
        bound = made_even(part, paired, bound)
    if part.objective not in EXTENTS:
        return bound + network.lost()
    return int(bound * proof["unit"] + (proof["offset"] if part.objective == "highest" else 0))
