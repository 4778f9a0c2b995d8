"""Asking a SAT solver for a labelling of a quotient, in slices that keep to a deadline."""

import time
from collections.abc import Iterator
from typing import Any

from capverify.runtime.cadical import Solver, at_most
from capverify.tilings.limits import MAX_SAT_LITERALS
from capverify.tilings.quotient import Order, Quotient, members

_SLICE = 500
"""Conflicts between two looks at the clock."""


class UndecidedError(Exception):
    """The effort or the time ran out first."""


def decide(solver: Any, conflicts: float, deadline: float) -> bool:
    """Whether the solver's formula is satisfiable."""
    while conflicts > 0 and time.monotonic() < deadline:
        solver.conf_budget(_SLICE)
        if (answer := solver.solve_limited()) is not None:
            return bool(answer)
        conflicts -= _SLICE
    raise UndecidedError


def fits_solver(quotient: Quotient, channels: int) -> bool:
    literals = quotient.size * channels * (quotient.size * len(quotient.allowed) // 2 + 16)
    return literals <= MAX_SAT_LITERALS


def labelling(quotient: Quotient, channels: int, conflicts: int, deadline: float) -> Order | None:
    """A labelling with at most so many channels, or None if there is none."""
    stride = quotient.size + 1
    with Solver() as solver:
        for clause in _clauses(quotient, channels):
            if time.monotonic() > deadline:
                raise UndecidedError
            solver.add_clause(clause)
        if not decide(solver, conflicts, deadline):
            return None
        chosen = [(v - 1) % stride for v in solver.get_model()[: channels * stride] if v > 0]
    return [None if c == quotient.size else c for c in chosen]


def _clauses(quotient: Quotient, channels: int) -> Iterator[list[int]]:
    """Row l has one variable per class, true if it holds label l + 1, and one for "unused"."""
    size = quotient.size
    rows = [range(row * (size + 1) + 1, (row + 1) * (size + 1) + 1) for row in range(channels)]
    top = rows[-1][-1]
    yield [rows[0][c] for c in quotient.origins]
    for group in [*map(list, rows), *([row[c] for row in rows] for c in range(size))]:
        yield group
        clauses, top = at_most(group, 1, top)
        yield from clauses
    # Implied by the above, but only by a counting argument that the solver would not find.
    yield from at_most([row[size] for row in rows], channels - size, top)[0]
    for difference, allowed in enumerate(quotient.allowed, 1):
        for c, mask in enumerate(allowed):
            few = 4 * mask.bit_count() <= 3 * size
            others = list(members(mask if few else quotient.everything & ~mask & ~(1 << c)))
            for low, high in zip(rows, rows[difference:], strict=False):
                if few:
                    yield [-low[c], high[size], *(high[other] for other in others)]
                    yield [-high[c], low[size], *(low[other] for other in others)]
                else:
                    yield from ([-low[c], -high[other]] for other in others)
