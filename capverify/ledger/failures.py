"""Putting a failed statement into words and numbers."""

from collections.abc import Mapping
from typing import Any

from capverify.ledger.language.evaluation import Undefined, Value, evaluate
from capverify.ledger.language.formula import COMPARISONS, Formula


def plain(value: Value) -> Any:
    """A value as JSON can hold it exactly."""
    return value if isinstance(value, int) else str(value)


def reason(formula: Formula, values: Mapping[str, Value]) -> str:
    """Why a condition does not hold at these values."""
    try:
        evaluate(formula, values)
    except Undefined as error:
        return str(error)
    kind, operands = formula.operator, formula.operands
    if kind in COMPARISONS:
        left, right = (evaluate(operand, values) for operand in operands)
        return f"{left} {kind} {right} is false"
    if kind == "implies" or (kind == "and" and evaluate(operands[0], values)):
        return reason(operands[1], values)
    if kind == "and":
        return reason(operands[0], values)
    if kind == "if":
        return reason(operands[1] if evaluate(operands[0], values) else operands[2], values)
    return f"{formula.name or 'the statement'} is false"
