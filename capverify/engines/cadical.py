"""CaDiCaL on the checker's formula, run in slices, with its LRAT proof."""

import os
from collections.abc import Iterable, Iterator, Sequence

from capverify.checker.cnf import Formula
from capverify.model.objectives import Channels
from capverify.runtime.cadical import Solver

_SECONDS_PER_PROPAGATION = 1.2e-7
_SECONDS_PER_CONFLICT = 3e-5
_SECONDS_PER_CLAUSE = 3e-6


class Cadical:
    """A solver for given clauses. CaDiCaL cannot be interrupted, so it runs on conflict budgets."""

    def __init__(self, clauses: Iterable[list[int]], seed: int = 0, proof: bool = False) -> None:
        self.solver = Solver(with_proof=proof)
        self.solver.configure({"seed": seed % 2**30})
        self.clauses = 0
        self._charged = 0.0
        self.add(clauses)

    def add(self, clauses: Iterable[list[int]]) -> None:
        for clause in clauses:
            self.solver.add_clause(clause)
            self.clauses += 1

    def __enter__(self) -> "Cadical":
        return self

    def __exit__(self, *_: object) -> None:
        self.solver.delete()

    def run(self, conflicts: int, assumptions: Sequence[int] = ()) -> bool | None:
        """Whether the clauses can be satisfied, or None if that is still open."""
        self.solver.conf_budget(conflicts)
        return self.solver.solve_limited(assumptions)

    def spent(self) -> float:
        """A reproducible estimate of the seconds used since the last call."""
        counts = self.solver.accum_stats()
        total = float(
            counts["propagations"] * _SECONDS_PER_PROPAGATION
            + counts["conflicts"] * _SECONDS_PER_CONFLICT
            + self.clauses * _SECONDS_PER_CLAUSE
        )
        fresh, self._charged = total - self._charged, total
        return fresh

    def core(self) -> list[int]:
        """Assumptions that are enough to make the last run fail."""
        return sorted(self.solver.get_core())

    def true_variables(self) -> set[int]:
        return {literal for literal in self.solver.get_model() if literal > 0}

    def plan(self, formula: Formula) -> Channels:
        true = self.true_variables()
        return [[a for a, used in uses.items() if used in true] for uses in formula.uses]

    def proof_bytes(self) -> int:
        return os.fstat(self.solver.prfile.fileno()).st_size if self.solver.prfile else 0

    def refutation(self) -> Iterator[bytes]:
        """The trimmed LRAT text, once `run` has answered False."""
        from capverify.engines.lrat_trim import trimmed

        return trimmed(self.solver.prfile.fileno(), self.clauses)
