"""Looking for a failure among small integers, where it is much quicker than asking Z3."""

from collections.abc import Iterator, Mapping, Sequence

from capverify.ledger.language.evaluation import Value, all_hold
from capverify.ledger.language.formula import Formula

_STEPS = 40_000
_LARGEST_SIZE = 60


def small_failure(
    variables: Mapping[str, bool], hypotheses: Sequence[Formula], goal: Formula
) -> dict[str, Value] | None:
    """A failure with the least sum of absolute values, if a short search reaches one."""
    names = list(variables)
    if not names or not all(variables.values()):
        return None
    due: list[list[Formula]] = [[] for _ in names]
    for condition in (part for hypothesis in hypotheses for part in _conjuncts(hypothesis)):
        due[max(map(names.index, condition.names), default=0)].append(condition)
    values: dict[str, Value] = {}
    steps = 0

    def extend(i: int, left: int) -> bool:
        """Spend exactly `left` on the names from the i-th on, and say whether the goal fails."""
        nonlocal steps
        if i == len(names):
            return not all_hold([goal], values)
        for size in [left] if i == len(names) - 1 else range(left + 1):
            for value in dict.fromkeys((size, -size)):
                steps += 1
                if steps > _STEPS:
                    return False
                values[names[i]] = value
                if all_hold(due[i], values) and extend(i + 1, left - size):
                    return True
        return False

    return values if any(extend(0, size) for size in range(_LARGEST_SIZE)) else None


def _conjuncts(condition: Formula) -> Iterator[Formula]:
    if condition.operator == "and":
        for operand in condition.operands:
            yield from _conjuncts(operand)
    else:
        yield condition
