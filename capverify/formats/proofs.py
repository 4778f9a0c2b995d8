"""Taking the proof of an accepted certificate apart, to show or export it."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from capverify.checker.archive import File, document, member, opened, proof_name
from capverify.checker.instance import read_network
from capverify.checker.network import Network
from capverify.checker.proofs import pieces, proof_part, refuted_formula


@dataclass(frozen=True)
class Leaf:
    """A proof with no other inside it, and the subnetwork `part` that it is about.

    `piece` is its place in a compound proof, or None if it is the whole. `lost` is what old
    channels add to its bound.
    """

    file: File
    piece: int | None
    proof: dict[str, Any]
    part: Network
    lost: int

    def formula(self) -> tuple[int, Iterator[list[int]]]:
        """A refutation's number of variables, and its clauses."""
        formula = refuted_formula(self.part, self.proof)
        return formula.variables, formula.clauses()

    def lrat(self) -> Iterator[str]:
        with opened(self.file) as archive, member(archive, proof_name(self.piece)) as stream:
            yield from map(bytes.decode, stream)


def leaves(file: File) -> Iterator[Leaf]:
    with opened(file) as archive:
        content = document(archive)
    if (proof := content["proof"]) is None:
        return
    network = read_network(content["instance"], content["version"])
    part = proof_part(network, proof)
    if inner_proofs(proof) is None:
        yield Leaf(file, None, proof, part, network.lost())
    for i, (start, inner) in enumerate(pieces(part, proof)):
        if inner is not None:
            yield Leaf(file, i, inner, proof_part(start, inner), start.lost())


def inner_proofs(proof: dict[str, Any]) -> list[dict[str, Any]] | None:
    """The proofs inside a compound one, or None if it is not one."""
    entries = proof.get("cases", proof.get("terms"))
    return None if entries is None else [entry["proof"] for entry in entries if entry["proof"]]


def proof_cells(proof: dict[str, Any] | None) -> list[int]:
    """The cells on which a proof does its work, in increasing order."""
    if proof is None:
        return []
    inner = inner_proofs(proof)
    if not inner:
        return sorted(proof["cells"])
    return sorted({proof["cells"][v] for each in inner for v in each["cells"]})
