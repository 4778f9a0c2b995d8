"""Whether a network has a plan at all and, if not, a small set of cells that has none."""

from collections.abc import Generator, Iterator

from capverify.checker.cnf import Formula
from capverify.checker.ladders import TRUE, simplified
from capverify.engines.cadical import Cadical
from capverify.model.objectives import Channels
from capverify.solver.board import Board, Report, Spent

_SHRINKING_SECONDS = 3.0


def conflicting_cells(
    formula: Formula, board: Board
) -> Generator[Report, None, tuple[Channels | None, list[int]]]:
    """Return a plan, or cells that have none, or neither if someone else finds a plan first.

    Each cell has a switch that turns its rules on. Cells are dropped one at a time while the
    rest still conflict, so the set is minimal unless the time for shrinking runs out.
    """
    first = formula.variables + 1

    def switched() -> Iterator[list[int]]:
        yield [TRUE]
        for cells, rule in formula.rules():
            off = [-first - v for v in cells]
            yield from (clause + off for clause in simplified(rule))

    with Cadical(switched()) as solver:
        needed = [first + v for v in range(len(formula.uses))]
        while (answer := solver.run(3_000, needed)) is None:
            yield Spent(solver.spent())
            if not board.wants(None):
                return None, []
        if answer:
            return solver.plan(formula), []
        yield Spent(solver.spent())
        needed = solver.core()
        budget = _SHRINKING_SECONDS
        for switch in list(needed):
            rest = [other for other in needed if other != switch]
            if budget > 0 and switch in needed and rest:
                if solver.run(2_000, rest) is False:
                    needed = solver.core()
                budget -= solver.spent()
        return None, sorted(switch - first for switch in needed)
