"""The price bound of `solve`, as one bound among the others and within its share of the time."""

import time
from multiprocessing.connection import Connection

from capverify.lower_bounds.bound import Bound, Skipped, merit
from capverify.lower_bounds.survey import Survey
from capverify.runtime.workers import Worker

_SEARCH_SHARES = (1 / 120, 1 / 30)
"""The parts of the survey's time for a quick search and for a longer one."""
_WAIT_SHARE = 1 / 10
"""The part of the survey's time after which the quick result will do."""
_TINY_CELLS, _TINY_SEPARATION = 8, 10


def price_bound(survey: Survey) -> Bound:
    """The best prices found, already accepted by the checker.

    Checking many states takes longer than finding them and cannot be interrupted, so unless the
    instance is tiny a child process does both, and reports a quick result before a better one.
    """
    from capverify.prices.checked import best_price_bound

    instance = survey.instance
    started = time.monotonic()
    if len(instance.cells) <= _TINY_CELLS and survey.levels[-1] <= _TINY_SEPARATION:
        return Bound(*best_price_bound(instance, survey.seconds * _SEARCH_SHARES[-1]))

    def search(connection: Connection) -> None:
        for share in _SEARCH_SHARES:
            connection.send(Bound(*best_price_bound(instance, survey.seconds * share)))

    found: list[Bound] = []
    end = min(survey.deadline, started + survey.seconds)
    worker = Worker(search)
    try:
        while worker.connection.poll(max(end - time.monotonic(), 0)):
            if (bound := worker.receive()) is None:
                break
            found.append(bound)
            end = min(end, started + survey.seconds * _WAIT_SHARE)
    finally:
        worker.stop()
    if not found:
        raise Skipped("the search for prices gave no result within the time limit")
    return max(found, key=merit)
