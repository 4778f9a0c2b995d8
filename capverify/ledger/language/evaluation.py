"""The exact value of a formula: in fractions where that is enough, and otherwise by SymPy."""

import math
import operator
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any

import sympy

from capverify.ledger.language.formula import COMPARISONS, Formula
from capverify.ledger.outcome import Undecided

Value = Any
"""A bool, an int, a Fraction, or an irrational SymPy number."""

MAX_BITS = 10_000
RELATIONS: dict[str, Callable[[Any, Any], Any]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
ARITHMETIC: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}


class Undefined(ArithmeticError):
    """The formula divides by zero or takes a root of a negative number."""


def evaluate(formula: Formula, values: Mapping[str, Value]) -> Value:
    """Connectives and `if` look at an operand only if they need it, from left to right."""
    kind, operands = formula.operator, formula.operands
    if kind == "name":
        return values[formula.name]
    if kind == "number":
        return exact(formula.number)
    if kind == "pi":
        return sympy.pi
    left = evaluate(operands[0], values)
    match kind:
        case "not":
            return not left
        case "and":
            return left and evaluate(operands[1], values)
        case "or":
            return left or evaluate(operands[1], values)
        case "implies":
            return not left or evaluate(operands[1], values)
        case "if":
            return evaluate(operands[1] if left else operands[2], values)
        case "floor":
            return _floor(left)
        case "^":
            return _power(left, formula.number)
    right = evaluate(operands[1], values)
    if kind in COMPARISONS:
        return RELATIONS[kind](sign(left - right), 0)
    if kind in ("min", "max"):
        return left if (sign(left - right) <= 0) == (kind == "min") else right
    if kind == "/":
        if sign(right) == 0:
            raise Undefined("it divides by zero")
        left = Fraction(left) if isinstance(left, int) else left
    return exact(ARITHMETIC[kind](left, right))


def all_hold(conditions: Iterable[Formula], values: Mapping[str, Value]) -> bool:
    """Whether the conditions are defined and true."""
    try:
        return all(evaluate(condition, values) for condition in conditions)
    except Undefined:
        return False


def exact(value: Value) -> Value:
    """The number as the simplest type that holds it."""
    if not isinstance(value, int | Fraction):
        if isinstance(value, float) or not value.is_number or value.has(sympy.Float):
            raise TypeError(f"{value!r} is not an exact number")
        if not value.is_Rational:
            return value
        value = Fraction(int(value.p), int(value.q))
    _require_bits(max(value.numerator.bit_length(), value.denominator.bit_length()))
    return value.numerator if value.denominator == 1 else value


def sign(value: Value) -> int:
    if isinstance(value, int | Fraction):
        return (value > 0) - (value < 0)
    try:
        estimate = value.evalf(30, strict=True, maxn=500)
        if estimate.is_Float and estimate != 0:
            return 1 if estimate > 0 else -1
    except ArithmeticError:  # No digit is certain, so the value is 0 or very close to it.
        pass
    if sympy.expand(value) == 0 or sympy.simplify(value) == 0:
        return 0
    if not value.has(sympy.pi) and sympy.minimal_polynomial(value).is_Symbol:
        return 0
    raise Undecided(f"cannot tell {value} from 0")


def _floor(value: Value) -> int:
    if isinstance(value, int | Fraction):
        return math.floor(value)
    whole = int(sympy.floor(value.evalf(60)))
    for candidate in (whole, whole - 1, whole + 1):
        if sign(value - candidate) >= 0 > sign(value - candidate - 1):
            return candidate
    raise Undecided(f"cannot round {value}")


def _power(base: Value, exponent: Fraction) -> Value:
    if exponent < 0 and sign(base) == 0:
        raise Undefined("it divides by zero")
    if exponent.denominator > 1 and sign(base) < 0:
        raise Undefined("it takes a root of a negative number")
    if isinstance(base, int | Fraction):
        _require_bits(max(abs(base.numerator), base.denominator).bit_length() * abs(exponent))
        if exponent.denominator == 1:
            return exact(Fraction(base) ** exponent.numerator)
        base = sympy.Rational(base.numerator, base.denominator)
    elif sign(base) == 0:
        return int(exponent == 0)
    elif abs(base).evalf(5) ** abs(exponent) > 2**MAX_BITS:
        _require_bits(MAX_BITS + 1)
    return exact(base ** sympy.Rational(exponent.numerator, exponent.denominator))


def _require_bits(bits: int | Fraction) -> None:
    if bits > MAX_BITS:
        raise Undecided(f"a number is past the limit of {MAX_BITS:,} bits")
