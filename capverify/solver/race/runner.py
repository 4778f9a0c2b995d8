"""The worker's side of a race: run one method, and put its proofs before the checker."""

import random
import time
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any

from capverify.checker.archive import opened
from capverify.checker.fields import Rejected, Unreadable
from capverify.checker.network import Network
from capverify.checker.proofs import proved_bound
from capverify.checker.windows import within
from capverify.errors import InputError
from capverify.formats.certificate import pack_proof
from capverify.prices.bands.case import Case
from capverify.solver.board import Board, Excluded, Method, Proof, Spent, Waiting
from capverify.solver.race.reduction import Reduction


@dataclass(frozen=True)
class CheckedProof:
    """A proof, the archive that holds its LRAT text, and what the checker made of the two."""

    content: dict[str, Any] | None
    packed: bytes
    bound: int | None
    seconds: float = 0


@dataclass(frozen=True)
class CheckedCase:
    case: Case
    checked: CheckedProof


@dataclass(frozen=True)
class Ended:
    """The method has nothing more to try, or has failed with `error`."""

    error: str | None = None


def checked(proof: Proof, reduction: Reduction, network: Network) -> CheckedProof:
    """Restate a proof for the instance as given, and run the checker on it."""
    return _verdict(reduction.original_proof(proof.content), pack_proof(proof.lrat), network)


def checked_case(report: Excluded, reduction: Reduction, network: Network) -> CheckedCase:
    """Run the checker on the proof for one window, as it would inside a proof by windows."""
    part = network.part(reduction.cells, reduction.unit, reduction.offset)
    content = {"unit": 1, "offset": 0} | report.content
    verdict = _verdict(content, pack_proof(report.lrat), within(part, report.low, report.high))
    if verdict.bound is not None:
        raise Rejected("the proof for a window does not rule out a plan in it")
    return CheckedCase(Case(report.low, report.high, content, 0), verdict)


def _verdict(content: dict[str, Any], packed: bytes, network: Network) -> CheckedProof:
    began = time.process_time()
    with opened(packed) as archive:
        bound = proved_bound(network, content, archive)
    return CheckedProof(content, packed, bound, time.process_time() - began)


def run_method(
    connection: Connection, method: Method, reduction: Reduction, network: Network, seed: str
) -> None:
    """Take a turn each time the parent sends the board's changes."""
    board = Board(post=connection.send)
    try:
        vars(board).update(connection.recv())
        for report in method.body(reduction.reduced, board, random.Random(seed)):
            if isinstance(report, Proof | Excluded):
                try:
                    connection.send(
                        checked(report, reduction, network)
                        if isinstance(report, Proof)
                        else checked_case(report, reduction, network)
                    )
                except Unreadable as error:
                    connection.send(Ended(f"its proof was refused: {error}"))
                    return
                continue
            connection.send(report)
            if isinstance(report, Spent | Waiting):
                vars(board).update(connection.recv())
    except InputError as error:
        connection.send(Ended(str(error)))
    except Exception as error:
        connection.send(Ended(f"{type(error).__name__}: {error}"))
    else:
        connection.send(Ended())
