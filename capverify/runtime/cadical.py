"""python-sat's CaDiCaL, made safe from threads, from Ctrl-C and from a full temporary folder."""

import os
from collections.abc import Iterable, Sequence

import pycard
import pysolvers
from pysat.card import EncType
from pysat.solvers import Cadical195

from capverify.runtime.forking import no_other_fork
from capverify.runtime.scratch import require_scratch_space

_LRAT = {"CADICAL_LRAT": "1", "CADICAL_BINARY": "1"}


def at_most(literals: list[int], bound: int, top: int) -> tuple[list[list[int]], int]:
    """A sequential counter on variables above `top`, and the new top. Ctrl-C is left to Python."""
    return pycard.encode_atmost(literals, bound, top, EncType.seqcounter, 0) or ([], top)


class Solver(Cadical195):
    """Run it with `solve_limited` on a small budget, since Ctrl-C waits for the run to end."""

    def __init__(self, bootstrap_with: Iterable[list[int]] = (), with_proof: bool = False) -> None:
        self.cadical = None  # for the destructor
        if with_proof:
            require_scratch_space()
        # python-sat attaches the proof tracer on construction, so only the environment is early
        # enough to select LRAT. No other solver and no child may start while it is changed.
        options = _LRAT if with_proof else {}
        with no_other_fork():
            before = {name: os.environ[name] for name in options if name in os.environ}
            os.environ.update(options)
            try:
                super().__init__(with_proof=with_proof)
            finally:
                for name in options:
                    del os.environ[name]
                os.environ.update(before)
        for clause in bootstrap_with:
            self.add_clause(clause)

    def solve_limited(self, assumptions: Sequence[int] = ()) -> bool | None:
        """python-sat would catch Ctrl-C itself, and jump out of the solver leaving it broken."""
        self.prev_assumps = list(assumptions)
        answer = pysolvers.cadical195_solve_lim(self.cadical, self.prev_assumps, 0)
        self.status = answer > 0 if answer else None
        if self.prfile:
            if self.status is False:
                pysolvers.flushpr(self.prfp)
            require_scratch_space()
        return self.status
