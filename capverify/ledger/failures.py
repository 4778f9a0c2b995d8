"""Putting a failed statement into words and numbers."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from capverify.ledger.language.evaluation import Undefined, Value, evaluate
from capverify.ledger.language.formula import COMPARISONS, Formula, Statement


def plain(value: Value) -> Any:
    """A value as JSON can hold it exactly."""
    return value if isinstance(value, int) else str(value)


def unmet(conditions: Sequence[Statement], possible: Callable[[list[Formula]], bool]) -> str:
    """Name the first condition that cannot hold with those before it, and those that it needs."""
    formulas = [condition.formula for condition in conditions]
    last = next(i for i in range(len(formulas)) if not possible(formulas[: i + 1]))
    needed = list(range(last))
    for i in range(last):
        if not possible([formulas[j] for j in (*needed, last) if j != i]):
            needed.remove(i)
    others = " and ".join(f'"{conditions[i].text}"' for i in needed)
    return f'the hypothesis "{conditions[last].text}"' + f" together with {others}" * bool(others)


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
