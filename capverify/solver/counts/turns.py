"""Several searches inside one method, sharing its turns."""

from collections.abc import Iterable, Mapping

from capverify.solver.board import TURN, Reports, Spent, Waiting


def in_turn(shares: Mapping[Reports, float]) -> Reports:
    """Advance the search that is furthest behind its share. Wait only when all of them do."""
    clocks = dict.fromkeys(shares, 0.0)
    waiting: set[Reports] = set()
    while clocks:
        if waiting.issuperset(clocks):
            yield Waiting()
            waiting.clear()
        search = min((own for own in clocks if own not in waiting), key=clocks.__getitem__)
        for report in search:
            if isinstance(report, Waiting):
                waiting.add(search)
                break
            yield report
            if isinstance(report, Spent):
                now = clocks[search]
                clocks[search] += (report.seconds + 1e-3) * report.toll / shares[search]
                clocks |= {own: max(clocks[own], now) for own in waiting}
                waiting.clear()
                break
        else:
            del clocks[search]


def as_turns(steps: Iterable[float]) -> Reports:
    """Gather small pieces of work, given by their seconds, into turns."""
    spent = 0.0
    for seconds in steps:
        if (spent := spent + seconds) >= TURN / 2:
            yield Spent(spent)
            spent = 0
    yield Spent(spent)
