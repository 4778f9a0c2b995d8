"""Asking Z3 whether polynomial facts can hold together.

Effort is limited in Z3's own units, not in seconds, so a busy machine gives the same verdicts.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, Literal

import sympy
import z3

from capverify.ledger.language.evaluation import RELATIONS, Value, exact
from capverify.ledger.proving.cases import Expression, Fact
from capverify.ledger.proving.products import contradictory

Point = dict[Expression, Value]
"""A value for each symbol."""
Answer = Point | Literal[False] | None
"""A solution, False if there is none, or None if Z3 gave up."""

_QUICK, _THOROUGH = 20_000, 300_000
_MILLISECONDS = 10_000
"""A backstop, for the few steps of Z3 that do not count their effort."""


@lru_cache(maxsize=20_000)
def impossible(facts: tuple[Fact, ...]) -> bool:
    """Whether a quick look shows that no real numbers satisfy the facts."""
    return bool(_check(next(_solvers(False)), facts, _QUICK, False) == z3.unsat)


@lru_cache(maxsize=20_000)
def solve(facts: tuple[Fact, ...], whole: bool = False) -> Answer:
    """Integer symbols are read as reals, unless `whole` asks for a short search in integers."""
    symbols = set().union(*(polynomial.free_symbols for polynomial, _ in facts))
    for effort in (_QUICK,) if whole else (_QUICK, _THOROUGH):
        if effort == _THOROUGH and contradictory(facts):
            return False
        for solver in _solvers(whole):
            answer = _check(solver, facts, effort, whole)
            if answer == z3.unsat:
                return False
            if answer == z3.sat:
                model = solver.model()
                return {s: _value(model.eval(_term(s, whole), True)) for s in symbols}
    return None


def _check(solver: Any, facts: Sequence[Fact], effort: int, whole: bool) -> Any:
    solver.set(rlimit=effort, timeout=_MILLISECONDS)
    solver.add([_constraint(fact, whole) for fact in dict.fromkeys(facts)])
    return solver.check()


def _solvers(whole: bool) -> Iterator[Any]:
    """Cell decomposition is very sensitive to the order of the variables, so try a few."""
    if not whole:
        yield z3.Tactic("qfnra-nlsat").solver()
        for seed in range(1, 5):
            yield z3.With("qfnra-nlsat", shuffle_vars=True, reorder=False, seed=seed).solver()
    yield z3.SimpleSolver()


def _value(numeral: Any) -> Value:
    if z3.is_int_value(numeral):
        return numeral.as_long()
    if z3.is_rational_value(numeral):
        return exact(Fraction(numeral.numerator_as_long(), numeral.denominator_as_long()))
    coefficients = [_value(coefficient) for coefficient in numeral.poly()]
    roots = sympy.Poly(coefficients[::-1], sympy.Symbol("t")).real_roots()
    near = _value(numeral.approx(40))
    return exact(min(roots, key=lambda root: abs((root - near).evalf(60))))


@lru_cache(maxsize=20_000)
def _constraint(fact: Fact, whole: bool) -> Any:
    return RELATIONS[fact[1]](_term(fact[0], whole), 0)


@lru_cache(maxsize=20_000)
def _term(polynomial: Expression, whole: bool) -> Any:
    if polynomial.is_Symbol:
        return (z3.Int if whole and polynomial.is_integer else z3.Real)(polynomial.name)
    if polynomial.is_Rational:
        return (z3.IntVal if whole and polynomial.is_Integer else z3.RealVal)(str(polynomial))
    if polynomial.is_Pow and polynomial.exp.is_Integer and polynomial.exp > 0:
        return z3.Product([_term(polynomial.base, whole)] * int(polynomial.exp))
    if not (polynomial.is_Add or polynomial.is_Mul):
        raise TypeError(f"{polynomial} is not a polynomial")
    terms = [_term(part, whole) for part in polynomial.args]
    return z3.Sum(terms) if polynomial.is_Add else z3.Product(terms)
