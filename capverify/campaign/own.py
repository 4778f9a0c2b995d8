"""Users' own bounds and heuristics."""

import math
import operator
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import redirect_stdout
from fractions import Fraction
from functools import partial, reduce
from importlib import import_module
from importlib.machinery import SourceFileLoader
from numbers import Rational, Real
from pathlib import Path
from types import ModuleType
from typing import Any, Literal

from capverify.campaign.answer import Answer, Method
from capverify.errors import InputError
from capverify.model.instance import Instance

Function = Callable[[Instance], Any]
Functions = Function | str | Iterable[Function | str]


def resolved(functions: Functions) -> list[Function]:
    """The functions themselves, where some may be named as `module:function`."""
    listed = [functions] if isinstance(functions, str) or callable(functions) else list(functions)
    found = [_imported(entry) if isinstance(entry, str) else entry for entry in listed]
    for entry, function in zip(listed, found, strict=True):
        if not callable(function):
            raise InputError(f"{entry!r} is not a function.")
    return found


def own_methods(
    kind: Literal["bound", "heuristic"], functions: Iterable[Function], taken: Iterable[str]
) -> list[Method]:
    """Name each function after itself, with a number if that name is taken."""
    names, methods = set(taken), []
    for function in functions:
        plain = function.func if isinstance(function, partial) else function
        name = stem = getattr(plain, "__name__", type(plain).__name__).strip("<>")
        copies = 1
        while name in names:
            copies += 1
            name = f"{stem}-{copies}"
        names.add(name)
        run = partial(_bound if kind == "bound" else _heuristic, function)
        methods.append(Method(kind, name, run, users_own=True))
    return methods


def _imported(reference: str) -> Any:
    """Look in the current folder first, as `python -m` does. The module may also be a .py file."""
    home, _, attribute = reference.rpartition(":")
    if not home or not attribute:
        raise InputError(f'"{reference}" must be module:function or file.py:function.')
    is_file = home.endswith(".py")
    folder = str(Path(home).resolve().parent if is_file else Path.cwd())
    if folder not in sys.path:
        sys.path.insert(0, folder)
    try:
        with redirect_stdout(sys.stderr):
            module = _from_file(home) if is_file else import_module(home)
    except (Exception, SystemExit) as error:
        raise InputError(f"{home}: cannot be imported: {type(error).__name__}: {error}") from error
    try:
        return reduce(getattr, attribute.split("."), module)
    except AttributeError:
        raise InputError(f'{home}: has no function "{attribute}".') from None


def _from_file(path: str) -> ModuleType:
    module = ModuleType(f"_crosschecked_{Path(path).stem}")
    module.__file__ = path
    sys.modules[module.__name__] = module
    SourceFileLoader(module.__name__, path).exec_module(module)
    return module


def _bound(function: Function, instance: Instance, seed: int, seconds: float) -> Answer:
    value = function(instance)
    if value is None:
        return Answer("skipped")
    if isinstance(value, Rational):
        return Answer(floor=Fraction(int(value.numerator), int(value.denominator)))
    if not isinstance(value, Real) or math.isnan(value):
        return Answer("error", note=f"it returned {value!r:.60}, where a number or None is due")
    return Answer(floor=max(float(value), 0))


def _heuristic(function: Function, instance: Instance, seed: int, seconds: float) -> Answer:
    plan = function(instance)
    if plan is None:
        return Answer("skipped")
    if not isinstance(plan, Mapping):
        return Answer("error", note=f"it returned {plan!r:.60}, where a dict or None is due")
    for cell in plan:
        if cell not in instance.index:
            return Answer("error", note=f"its plan has the key {cell!r:.60}, which names no cell")
    try:
        return Answer(plan=[[*map(operator.index, plan.get(cell, ()))] for cell in instance.cells])
    except TypeError:
        return Answer("error", note="its plan must give each cell a list of whole numbers")
