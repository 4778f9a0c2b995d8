"""Proving a condition for all values of its variables, or finding values where it fails.

A proof is Z3's `unsat` on every case in which the hypotheses hold and the goal does not. Values
are reported only after exact evaluation, which shares no step with the proof, has confirmed them.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import reduce
from itertools import combinations

import sympy

from capverify.ledger.enumeration import small_failure
from capverify.ledger.language.evaluation import Value, all_hold
from capverify.ledger.language.formula import Formula, absolute, apply, number, variable
from capverify.ledger.outcome import Undecided
from capverify.ledger.proving.cases import Branch, Expression, Splitter
from capverify.ledger.proving.polynomials import Point, impossible, solve

Values = dict[str, Value]
FALSE = apply("<", number(0), number(0))
_MAX_SPLITS = 60
_MAX_OPEN_CASES = 5


class Prover:
    """`variables` maps each name to whether it is an integer. `cases` counts those closed."""

    def __init__(self, variables: Mapping[str, bool]) -> None:
        self.variables = variables
        self.symbols = {
            name: sympy.Symbol(name, integer=True) if whole else sympy.Symbol(name, real=True)
            for name, whole in variables.items()
        }
        self.splitter = Splitter(self.symbols, lambda branch: not impossible(branch.facts))
        self.cases = 0
        self._splits_left = 0

    def witness(self, conditions: Sequence[Formula]) -> Values | None:
        """Values at which the conditions hold, or None if there are none."""
        return self.failure(conditions, FALSE)

    def failure(self, hypotheses: Sequence[Formula], goal: Formula) -> Values | None:
        """Values at which the hypotheses hold and the goal does not, or None as a proof."""

        def confirmed(point: Point) -> Values | None:
            values = {name: point.get(symbol, 0) for name, symbol in self.symbols.items()}
            whole = all(isinstance(value, int) for s, value in point.items() if s.is_integer)
            fails = whole and all_hold(hypotheses, values) and not all_hold([goal], values)
            return values if fails else None

        open_cases = 0
        for branch in self._assuming(hypotheses, Branch()):
            for case, holds in self.splitter.cases(goal, branch):
                self.cases += 1
                self._splits_left = _MAX_SPLITS
                try:
                    if not holds and (values := self._search(case, confirmed)) is not None:
                        return values
                except Undecided:
                    open_cases += 1
                    if open_cases == _MAX_OPEN_CASES:
                        raise
        if open_cases:
            raise Undecided("Z3 could neither close a case nor find values in it")
        return None

    def smallest_failure(
        self, hypotheses: Sequence[Formula], goal: Formula, suspect: bool = False
    ) -> tuple[Values, bool] | None:
        """As `failure`, with small integers, and whether the sum of their sizes is the least.

        A `suspect` goal is tried on small values before Z3 is asked.
        """
        if suspect and (small := small_failure(self.variables, hypotheses, goal)):
            return small, True
        try:
            found = self.failure(hypotheses, goal)
        except Undecided:
            if not suspect and (small := small_failure(self.variables, hypotheses, goal)):
                return small, True
            raise
        if found is None:
            return None
        if not suspect and (small := small_failure(self.variables, hypotheses, goal)):
            return small, True
        return self._shrunk(hypotheses, goal, found)

    def _shrunk(
        self, hypotheses: Sequence[Formula], goal: Formula, found: Values
    ) -> tuple[Values, bool]:
        names = [name for name, symbol in self.symbols.items() if symbol.is_integer]
        total = reduce(lambda a, b: apply("+", a, absolute(variable(b))), names, number(0))
        low, least = 0, True
        while low < (size := sum(abs(found[name]) for name in names)):
            limit = min((low + size) // 2, 2 * low + 8)
            try:
                smaller = self.failure([*hypotheses, apply("<=", total, number(limit))], goal)
            except Undecided:
                smaller, least = None, False
            if smaller is None:
                low = limit + 1
            else:
                found = smaller
        return found, least

    def _assuming(self, hypotheses: Sequence[Formula], branch: Branch) -> Iterator[Branch]:
        if not hypotheses:
            yield branch
            return
        for case, holds in self.splitter.cases(hypotheses[0], branch):
            if holds:
                yield from self._assuming(hypotheses[1:], case)

    def _search(self, branch: Branch, confirmed: Callable[[Point], Values | None]) -> Values | None:
        """Decide a case over the reals, cutting away each solution that is not whole."""
        point = solve(branch.facts)
        if point is False:
            return None
        if point is not None and (values := confirmed(point)) is not None:
            return values
        if (whole := solve(branch.facts, whole=True)) is False:
            return None
        if whole is not None and (values := confirmed(whole)) is not None:
            return values
        self._splits_left -= 1
        if point is None or self._splits_left < 0 or not (cut := _cut(point)):
            raise Undecided("Z3 could neither close a case nor find values in it")
        term, below = cut
        for fact in (below - term, ">="), (term - below - 1, ">="):
            if (values := self._search(branch.assuming(fact), confirmed)) is not None:
                return values
        return None


def _cut(point: Point) -> tuple[Expression, int] | None:
    """The integer, or difference of two, that is nearest 0 and not whole here; and its floor."""
    near: dict[Expression, Value] = {
        symbol: value if isinstance(value, int | Fraction) else float(value)
        for symbol, value in sorted(point.items(), key=str)
        if symbol.is_integer
    }
    terms = [*near.items(), *((a - b, near[a] - near[b]) for a, b in combinations(near, 2))]
    broken = [(term, value) for term, value in terms if value != math.floor(value)]
    if not broken:
        return None
    term, value = min(broken, key=lambda pair: math.floor(abs(pair[1])))
    return term, math.floor(value)
