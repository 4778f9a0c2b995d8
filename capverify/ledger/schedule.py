"""Deciding many claims in worker processes, within a deadline.

Neighbouring claims tend to need the same optima and lemmas, which a worker caches. So each worker
takes an unbroken run of the claims, and helps from the far end of another's once it is done.
"""

import time
from collections import deque
from collections.abc import Iterator, Sequence
from functools import partial
from multiprocessing.connection import Connection, wait

from capverify.ledger.claim import Claim
from capverify.ledger.decide import decide, finding
from capverify.ledger.finding import Finding
from capverify.ledger.outcome import Outcome
from capverify.runtime.workers import Worker


def decide_all(claims: Sequence[Claim], jobs: int, deadline: float) -> Iterator[Finding]:
    """Yield a finding for each claim. A crash or the deadline leaves the claim undecided."""
    count, jobs = len(claims), min(jobs, len(claims))
    runs = [deque(range(count * j // jobs, count * (j + 1) // jobs)) for j in range(jobs)]
    workers: dict[int, Worker] = {}
    busy: dict[int, tuple[int, float]] = {}
    try:
        while (busy or any(runs)) and (left := deadline - time.monotonic()) > 0:
            for slot, run in enumerate(runs):
                if slot not in busy and any(runs):
                    index = run.popleft() if run else max(runs, key=len).pop()
                    if slot not in workers:
                        workers[slot] = Worker(partial(_serve, claims))
                    workers[slot].connection.send(index)
                    busy[slot] = index, time.monotonic()
            ready = wait([workers[slot].connection for slot in busy], min(left, 60))
            for slot in [slot for slot in busy if workers[slot].connection in ready]:
                index, start = busy.pop(slot)
                if (result := workers[slot].receive()) is None:
                    workers.pop(slot).stop()
                    result = _undecided(claims[index], "its process died", start)
                yield result
    finally:
        for worker in workers.values():
            worker.stop()
    for index, start in busy.values():
        yield _undecided(claims[index], "the time limit was reached", start)
    for run in runs:
        for index in run:
            yield _undecided(claims[index], "the time limit came first", time.monotonic())


def _undecided(claim: Claim, why: str, start: float) -> Finding:
    return finding(claim, Outcome("undecided", why), time.monotonic() - start)


def _serve(claims: Sequence[Claim], connection: Connection) -> None:
    while True:
        claim, start = claims[connection.recv()], time.monotonic()
        try:
            result = decide(claim)
        except Exception as error:
            result = _undecided(claim, f"{type(error).__name__}: {error}", start)
        connection.send(result)
