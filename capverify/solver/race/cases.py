"""Joining the windows that any method has ruled out into one proof."""

from collections.abc import Iterator
from typing import Any
from zipfile import ZipFile

from capverify.checker.archive import member, opened, proof_name
from capverify.checker.network import Network
from capverify.checker.proofs import MAX_PIECES, proved_bound
from capverify.formats.certificate import pack_proof
from capverify.prices.bands.case import Case
from capverify.prices.bands.cover import Cover
from capverify.solver.race.reduction import Reduction
from capverify.solver.race.runner import CheckedCase, CheckedProof


class Cases:
    """Each case has been before the checker, so only their cover is left to check."""

    def __init__(self, reduction: Reduction, network: Network) -> None:
        self.reduction, self.network = reduction, network
        self.cover = Cover(reduction.reduced)
        self.checked: dict[Case, CheckedProof] = {}

    def add(self, case: CheckedCase) -> None:
        self.cover.add([case.case])
        self.checked[case.case] = case.checked

    def proof(self, above: int) -> CheckedProof | None:
        """The proof that the cases make, if its bound on the reduced instance exceeds `above`."""
        cover, reduction = self.cover, self.reduction
        if cover.bound <= above or len(chain := cover.chain(cover.bound - 1)) > MAX_PIECES:
            return None
        content = reduction.original_proof(cover.proof(chain))
        refuted = {i: case for i, case in enumerate(chain) if case.proof["kind"] == "refutation"}
        packed = pack_proof({i: self._lrat(case) for i, case in refuted.items()})

        def recall(start: Network, proof: Any, archive: ZipFile, i: int) -> int | None:
            case, checked = chain[i], self.checked[chain[i]]
            if content["cases"][i] == {
                "low": case.low,
                "high": case.high,
                "proof": checked.content,
            }:
                return checked.bound
            return proved_bound(start, proof, archive, i)

        with opened(packed) as archive:
            bound = proved_bound(self.network, content, archive, prove_piece=recall)
        return CheckedProof(content, packed, bound, sum(self.checked[c].seconds for c in chain))

    def _lrat(self, case: Case) -> Iterator[bytes]:
        with (
            opened(self.checked[case].packed) as archive,
            member(archive, proof_name(None)) as text,
        ):
            yield from iter(lambda: text.read(1 << 20), b"")
