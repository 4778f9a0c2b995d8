"""Splitting a formula into cases, in each of which it is a ratio of polynomials.

A `Branch` lists polynomial facts. The branches that a method yields cover every point of the
branch that it was given, so whatever holds on all of them holds on that branch. Integers are
read as reals, except that for whole p the fact p > 0 is sharpened to p ≥ 1.
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import sympy

from capverify.ledger.language.evaluation import ARITHMETIC, RELATIONS
from capverify.ledger.language.formula import COMPARISONS, Formula

Expression = Any
Fact = tuple[Expression, str]
"""A polynomial, and one of ">", ">=" and "=" for how it compares with 0."""
Cases = Iterator[tuple["Branch", Any]]
"""Branches, each with an expression, a bool, or None where the formula is undefined."""

PI = sympy.Symbol("pi!", real=True)
_PI_BELOW = sympy.Rational(314159265358979323846, 10**20)


@dataclass(frozen=True)
class Branch:
    """Facts, and what follows from them.

    settled: the values of formulas, floors, roots and signs.
    solved:  symbols that an equation among the facts fixes, such as a = 1.
    """

    facts: tuple[Fact, ...] = ()
    settled: Mapping[object, Any] = field(default_factory=dict)
    solved: Mapping[Expression, Expression] = field(default_factory=dict)

    def knowing(self, key: object, value: Any) -> "Branch":
        return replace(self, settled={**self.settled, key: value})

    def assuming(self, *facts: Fact) -> "Branch":
        facts, solved = tuple(map(_sharpened, facts)), dict(self.solved)
        for polynomial, relation in facts:
            fixes_one = relation == "=" and len(polynomial.free_symbols) == 1
            if fixes_one and (line := polynomial.as_poly()).is_linear:
                solved[line.gen] = -line.nth(0) / line.nth(1)
        return Branch(self.facts + facts, self.settled, solved)


def _sharpened(fact: Fact) -> Fact:
    _, polynomial = sympy.expand(fact[0]).as_content_primitive()
    if fact[1] == ">" and polynomial.is_integer:
        return polynomial - 1, ">="
    return polynomial, fact[1]


class Splitter:
    """`possible` may say False of a branch only if no point satisfies its facts."""

    def __init__(self, symbols: Mapping[str, Expression], possible: Callable[[Branch], bool]):
        self.symbols = symbols
        self.possible = possible

    def cases(self, formula: Formula, branch: Branch) -> Cases:
        if formula in branch.settled:
            yield branch, branch.settled[formula]
        elif not formula.operands:
            yield self._leaf(formula, branch)
        else:
            for first, left in self.cases(formula.operands[0], branch):
                rest = [(first, None)] if left is None else self._continue(formula, first, left)
                for last, value in rest:
                    yield last.knowing(formula, value), value

    def _leaf(self, formula: Formula, branch: Branch) -> tuple[Branch, Expression]:
        if formula.operator == "pi":
            enclosure = (PI - _PI_BELOW, ">"), (_PI_BELOW + sympy.Rational(1, 10**20) - PI, ">")
            return branch.assuming(*enclosure).knowing(formula, PI), PI
        if formula.name:
            return branch, self.symbols[formula.name]
        return branch, sympy.Rational(formula.number.numerator, formula.number.denominator)

    def _continue(self, formula: Formula, branch: Branch, left: Any) -> Cases:
        """The cases of a formula whose first operand has the value `left`."""
        kind, operands = formula.operator, formula.operands
        if kind == "not":
            yield branch, not left
        elif kind == "if":
            yield from self.cases(operands[1] if left else operands[2], branch)
        elif kind in ("and", "or", "implies"):
            if left == (kind == "or"):
                yield branch, kind != "and"
            else:
                yield from self.cases(operands[1], branch)
        elif kind == "floor":
            yield from self._floor(left, branch)
        elif kind == "^":
            yield from self._power(left, formula.number, branch)
        else:
            for after, right in self.cases(operands[1], branch):
                if right is None:
                    yield after, None
                else:
                    yield from self._binary(kind, left, right, after)

    def _binary(self, kind: str, left: Expression, right: Expression, branch: Branch) -> Cases:
        if kind in COMPARISONS:
            yield from self.compare(left - right, kind, branch)
        elif kind in ("min", "max"):
            for after, lower in self.compare(left - right, "<=", branch):
                yield after, left if lower == (kind == "min") else right
        elif kind == "/":
            for after, zero in self.compare(right, "=", branch):
                yield after, None if zero else left / right
        else:
            yield branch, ARITHMETIC[kind](left, right)

    def compare(self, value: Expression, relation: str, branch: Branch) -> Cases:
        """The cases of "value relation 0"."""
        for signed, top, _ in self._fraction(value, branch):
            if top.is_Rational:
                yield signed, bool(RELATIONS[relation](top, 0))
                continue
            if relation in ("=", "!="):
                zero = relation == "="
                options = [((top, "="), zero), ((top, ">"), not zero), ((-top, ">"), not zero)]
            else:
                top = -top if relation[0] == "<" else top
                strict = len(relation) == 1
                holds, fails = (">", ">=") if strict else (">=", ">")
                options = [((top, holds), True), ((-top, fails), False)]
            yield from self._choose(options, signed)

    def _choose(self, options: list[tuple[Fact, Any]], branch: Branch) -> Cases:
        """The possible ones of exhaustive options. A sole one is kept only if it is linear."""
        key = tuple(options)
        if key in branch.settled:
            yield branch, branch.settled[key]
            return
        live: list[tuple[Branch, Any]] = []
        for number, (fact, value) in enumerate(options, 1):
            after = branch.assuming(fact)
            if (number == len(options) and not live) or self.possible(after):
                live.append((after, value))
        for after, value in live:
            newest = after.facts[-1][0]
            sharper = newest.is_integer and newest.free_symbols and newest.as_poly().is_linear
            yield (after if len(live) > 1 or sharper else branch).knowing(key, value), value

    def _fraction(
        self, value: Expression, branch: Branch
    ) -> Iterator[tuple[Branch, Expression, Expression]]:
        """The value as a ratio of polynomials with the lower one positive."""
        top, bottom = (sympy.expand(p.subs(branch.solved)) for p in value.as_numer_denom())
        if bottom == 0:  # The facts say that no divisor is 0, so this branch is empty.
            return
        if not bottom.is_Rational:
            top, bottom = map(sympy.expand, sympy.fraction(sympy.cancel(top / bottom)))
        if bottom.is_Rational:
            yield (branch, top, bottom) if bottom > 0 else (branch, -top, -bottom)
            return
        # Each divisor was split into zero and nonzero when it was met.
        for after, sign in self._choose([((bottom, ">"), 1), ((-bottom, ">"), -1)], branch):
            yield after, sign * top, sign * bottom

    def _floor(self, value: Expression, branch: Branch) -> Cases:
        for after, top, bottom in self._fraction(value, branch):
            key = "floor", top, bottom
            if top.is_Rational and bottom.is_Rational:
                yield after, sympy.floor(top / bottom)
            elif bottom == 1 and top.is_integer:
                yield after, top
            elif key in after.settled:
                yield after, after.settled[key]
            else:
                whole = sympy.Symbol(f"floor!{len(after.settled)}", integer=True)
                facts = (top - whole * bottom, ">="), ((whole + 1) * bottom - top, ">")
                yield after.assuming(*facts).knowing(key, whole), whole

    def _power(self, base: Expression, exponent: Fraction, branch: Branch) -> Cases:
        roots = self._root(base, exponent.denominator, branch)
        for after, root in roots:
            if root is None:
                yield after, None
            elif exponent < 0:
                yield from self._binary("/", sympy.S.One, root**-exponent.numerator, after)
            else:
                yield after, root**exponent.numerator

    def _root(self, base: Expression, degree: int, branch: Branch) -> Cases:
        if degree == 1:
            yield branch, base
            return
        for signed, defined in self.compare(base, ">=", branch):
            if not defined:
                yield signed, None
                continue
            for after, top, bottom in self._fraction(base, signed):
                key = "root", degree, top, bottom
                if key not in after.settled:
                    root = sympy.Symbol(f"root!{len(after.settled)}", real=True)
                    facts = (root, ">="), (root**degree * bottom - top, "=")
                    after = after.assuming(*facts).knowing(key, root)
                yield after, after.settled[key]
