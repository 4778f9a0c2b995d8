"""Experiments: what a claim is tested on.

An experiment turns values of its parameters into cases, and measures quantities on each. It holds
no statement. That stands in the claim file, as a formula in the parameters and the quantities.
"""

import inspect
import pkgutil
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cache
from importlib import import_module
from typing import Any, TypeVar

from capverify.ledger.language.evaluation import Value
from capverify.ledger.outcome import Undecided
from capverify.model.instance import Instance

__all__ = ["Case", "Experiment", "Undecided", "experiment", "experiments"]


@dataclass(frozen=True)
class Case:
    """A quantity may be a function, which is called only if it is needed.

    A case with an `instance` has the quantity `span`, its certified least span, without saying so.
    `about`, `instance` and `plan` are shown if the case is a counterexample.
    """

    quantities: Mapping[str, Value | Callable[[], Value]]
    about: Mapping[str, Any] = field(default_factory=dict)
    instance: Instance | None = None
    plan: Any = None


@dataclass(frozen=True)
class Experiment:
    """`defaults` has formulas for the parameters that need no range."""

    cases: Callable[..., Iterable[Case]]
    parameters: tuple[str, ...]
    numbers: tuple[str, ...]
    truths: tuple[str, ...]
    subject: str
    defaults: Mapping[str, str] = field(default_factory=dict)


_Cases = TypeVar("_Cases", bound=Callable[..., Iterable[Case]])
_TABLE: dict[str, Experiment] = {}


def experiment(name: str, numbers: str = "", truths: str = "") -> Callable[[_Cases], _Cases]:
    """Register a function. Its arguments are the parameters, and its docstring the subject."""

    def register(cases: _Cases) -> _Cases:
        if name in _TABLE:
            raise ValueError(f"two experiments are named {name}")
        subject = (cases.__doc__ or name).strip().splitlines()[0].rstrip(".")
        parameters = inspect.signature(cases).parameters
        defaults = {n: str(p.default) for n, p in parameters.items() if p.default is not p.empty}
        quantities = tuple(numbers.split()), tuple(truths.split())
        _TABLE[name] = Experiment(cases, tuple(parameters), *quantities, subject, defaults)
        return cases

    return register


@cache
def experiments() -> Mapping[str, Experiment]:
    package = import_module("capverify.ledger.experiments")
    for module in pkgutil.iter_modules(package.__path__):
        import_module(f"{package.__name__}.{module.name}")
    return _TABLE
