"""Reading formulas. The text is only ever tokenised and parsed; none of it reaches Python."""

import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce

from capverify.formats.names import suggestion
from capverify.ledger.language.evaluation import Undefined, evaluate
from capverify.ledger.language.formula import (
    COMPARISONS,
    Formula,
    absolute,
    apply,
    negative,
    number,
)
from capverify.ledger.outcome import Undecided

MAX_LENGTH = 2_000
MAX_NESTING = 30
MAX_DEPTH = 100
MAX_SIZE = 5_000
MAX_EXPONENT = 64

NAME = re.compile(r"[^\W\d]\w*")
_TOKEN = re.compile(rf"[0-9]+(?:\.[0-9]+)?|{NAME.pattern}|\*\*|[<>=!]=|\S")
_SPELLINGS = {"≤": "<=", "≥": ">=", "≠": "!=", "==": "=", "**": "^", "·": "*", "×": "*", "−": "-"}
_END = "the end"


def _modulo(x: Formula, y: Formula) -> Formula:
    return apply("-", x, apply("*", y, apply("floor", apply("/", x, y))))


_FUNCTIONS: dict[str, tuple[int | None, Callable[..., Formula]]] = {
    "abs": (1, absolute),
    "ceil": (1, lambda x: negative(apply("floor", negative(x)))),
    "floor": (1, lambda x: apply("floor", x)),
    "max": (None, lambda *all_: reduce(lambda x, y: apply("max", x, y), all_)),
    "min": (None, lambda *all_: reduce(lambda x, y: apply("min", x, y), all_)),
    "mod": (2, _modulo),
    "sqrt": (1, lambda x: Formula("^", (x,), number=Fraction(1, 2))),
}
RESERVED = {*_FUNCTIONS, "pi", "and", "or", "not", "implies", "if", "then", "else"}


class FormulaError(ValueError):
    """Says what is wrong with a formula, and at which character."""


def parse(text: str, scope: Mapping[str, Formula], condition: bool | None = None) -> Formula:
    """Parse a condition, a number, or with None either. A name stands for its entry in `scope`."""
    if len(text) > MAX_LENGTH:
        raise FormulaError(f"it has {len(text):,} characters, and the limit is {MAX_LENGTH:,}.")
    parser = _Parser(text, scope)
    formula = parser.formula()
    parser.expect(_END)
    if condition is not None and formula.is_condition != condition:
        kinds = "a number", "a condition such as x <= y"
        raise FormulaError(f"it is {kinds[not condition]}; expected {kinds[condition]}.")
    return formula


class _Parser:
    """Recursive descent, with one method for each level of precedence, loosest first."""

    def __init__(self, text: str, scope: Mapping[str, Formula]) -> None:
        found = [(_SPELLINGS.get(m[0], m[0]), m.start()) for m in _TOKEN.finditer(text)]
        self.tokens = [*found, (_END, len(text))]
        self.position = 0
        self.nesting = 0
        self.scope = scope

    @property
    def next(self) -> str:
        return self.tokens[self.position][0]

    def error(self, cause: str, position: int | None = None) -> FormulaError:
        offset = self.tokens[self.position if position is None else position][1]
        return FormulaError(f"at character {offset + 1}, {cause}")

    def unexpected(self, wanted: str) -> FormulaError:
        found = _END if self.next == _END else repr(self.next[:30])
        return self.error(f"expected {wanted} and found {found}.")

    def accept(self, *tokens: str) -> str | None:
        if (token := self.next) not in tokens:
            return None
        self.position += token != _END
        return token

    def expect(self, token: str) -> None:
        if not self.accept(token):
            wanted = "an operator (write 2*k for a product)" if token == _END else repr(token)
            raise self.unexpected(wanted)

    def nested(self, rule: Callable[[], Formula]) -> Formula:
        self.nesting += 1
        if self.nesting > MAX_NESTING:
            raise self.error(f"it is nested more than {MAX_NESTING} deep.")
        formula = rule()
        self.nesting -= 1
        return formula

    def require(self, user: str, condition: bool, *operands: Formula) -> None:
        if any(operand.is_condition != condition for operand in operands):
            wanted, found = ("conditions", "numbers") if condition else ("numbers", "conditions")
            raise self.error(f"{user!r} takes {wanted}, not {found}.")

    def bounded(self, formula: Formula) -> Formula:
        if formula.depth > MAX_DEPTH or formula.size > MAX_SIZE:
            raise self.error(
                f"with its definitions written out it is past the limit of {MAX_SIZE:,} symbols "
                f"or {MAX_DEPTH} levels."
            )
        return formula

    def combine(self, operator: str, condition: bool, *operands: Formula) -> Formula:
        self.require(operator, condition, *operands)
        return self.bounded(apply(operator, *operands))

    def chain(self, rule: Callable[[], Formula], condition: bool, *operators: str) -> Formula:
        left = rule()
        while operator := self.accept(*operators):
            left = self.combine(operator, condition, left, rule())
        return left

    def formula(self) -> Formula:
        if self.accept("if"):
            test = self.nested(self.formula)
            self.expect("then")
            first = self.nested(self.formula)
            self.expect("else")
            second = self.nested(self.formula)
            self.require("if", True, test)
            self.require("else", first.is_condition, second)
            return self.bounded(apply("if", test, first, second))
        left = self.chain(lambda: self.chain(self.negation, True, "and"), True, "or")
        if self.accept("implies"):
            return self.combine("implies", True, left, self.nested(self.formula))
        return left

    def negation(self) -> Formula:
        if self.accept("not"):
            return self.combine("not", True, self.nested(self.negation))
        left, whole = self.sum(), None
        while operator := self.accept(*COMPARISONS):
            link = self.combine(operator, False, left, right := self.sum())
            left, whole = right, link if whole is None else self.combine("and", True, whole, link)
        return whole or left

    def sum(self) -> Formula:
        return self.chain(lambda: self.chain(self.power, False, "*", "/"), False, "+", "-")

    def power(self) -> Formula:
        if sign := self.accept("-", "+"):
            return self.combine(sign, False, number(0), self.nested(self.power))
        base = self.atom()
        if not self.accept("^"):
            return base
        start = self.position
        exponent = self.nested(self.power)
        self.require("^", False, base, exponent)
        try:
            value = None if exponent.names else evaluate(exponent, {})
        except (Undefined, Undecided):
            value = None
        if not isinstance(value, int | Fraction) or (
            max(abs(value.numerator), value.denominator) > MAX_EXPONENT
        ):
            cause = f"an exponent must be a constant fraction with terms up to {MAX_EXPONENT}."
            raise self.error(cause, start)
        return self.bounded(Formula("^", (base,), number=Fraction(value)))

    def atom(self) -> Formula:
        token = self.next
        if self.accept("("):
            inside = self.nested(self.formula)
            self.expect(")")
            return inside
        if self.accept("pi"):
            return Formula("pi")
        if self.accept(*_FUNCTIONS):
            return self.call(token)
        if token[0] in "0123456789":
            self.position += 1
            return number(Fraction(token))
        if token in RESERVED or not NAME.fullmatch(token):
            raise self.unexpected("a number, a name or '('")
        if token not in self.scope:
            hint = suggestion(token, [*self.scope, *_FUNCTIONS]) or " Declare it in [parameters]."
            raise self.error(f"the name {token[:30]!r} is unknown.{hint}")
        self.position += 1
        return self.scope[token]

    def call(self, function: str) -> Formula:
        count, build = _FUNCTIONS[function]
        self.expect("(")
        operands = [self.nested(self.formula)]
        while self.accept(","):
            operands.append(self.nested(self.formula))
        if len(operands) > MAX_NESTING or count not in (None, len(operands)):
            raise self.error(f"{function} takes {count or f'up to {MAX_NESTING}'} argument(s).")
        self.expect(")")
        self.require(function, False, *operands)
        return self.bounded(build(*operands))
