"""Formulas as trees, which is all that the text of a claim ever becomes."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

COMPARISONS = ("<", "<=", "=", "!=", ">=", ">")
CONNECTIVES = ("and", "or", "not", "implies")


@dataclass(frozen=True)
class Formula:
    """An operator and its operands. A "name" leaf has a `name`; "number" and "^" have a `number`.

    The other operators are pi + - * / floor min max if, the comparisons and the connectives.
    """

    operator: str
    operands: tuple["Formula", ...] = ()
    name: str = ""
    number: Fraction = Fraction(0)
    is_condition: bool = False

    @cached_property
    def size(self) -> int:
        return 1 + sum(operand.size for operand in self.operands)

    @cached_property
    def depth(self) -> int:
        return 1 + max((operand.depth for operand in self.operands), default=0)

    @cached_property
    def names(self) -> frozenset[str]:
        own = frozenset([self.name] if self.name else [])
        return own.union(*(operand.names for operand in self.operands))

    def leaves(self) -> Iterator["Formula"]:
        if not self.operands:
            yield self
        for operand in self.operands:
            yield from operand.leaves()

    def substituted(self, values: Mapping[str, "Formula"]) -> "Formula":
        if self.name in values:
            return values[self.name]
        operands = tuple(operand.substituted(values) for operand in self.operands)
        return Formula(self.operator, operands, self.name, self.number, self.is_condition)


@dataclass(frozen=True)
class Statement:
    """A formula, usually a condition, and how it was written."""

    text: str
    formula: Formula

    @property
    def premises(self) -> list[Formula]:
        """The A and B of "A implies B implies C"."""
        return self._split()[:-1]

    @property
    def conclusion(self) -> Formula:
        return self._split()[-1]

    def _split(self) -> list[Formula]:
        parts = [self.formula]
        while parts[-1].operator == "implies":
            parts[-1:] = parts[-1].operands
        return parts


def number(value: int | Fraction) -> Formula:
    return Formula("number", number=Fraction(value))


def variable(name: str, is_condition: bool = False) -> Formula:
    return Formula("name", name=name, is_condition=is_condition)


def apply(operator: str, *operands: Formula) -> Formula:
    is_condition = operator in COMPARISONS + CONNECTIVES
    if operator == "if":
        is_condition = operands[1].is_condition
    return Formula(operator, operands, is_condition=is_condition)


def negative(operand: Formula) -> Formula:
    return apply("-", number(0), operand)


def absolute(operand: Formula) -> Formula:
    return apply("max", operand, negative(operand))
