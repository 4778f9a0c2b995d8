"""Prove how little spectrum a radio network needs.

The names in `__all__` are the public interface; every submodule is private. Each name is
imported on first use, so that the checker runs where no third-party package is installed.
"""

import sys
from importlib import import_module
from types import ModuleType
from typing import TYPE_CHECKING

from capverify._version import __version__ as __version__

if TYPE_CHECKING:
    from capverify.assign import assign as assign
    from capverify.batch import batch as batch
    from capverify.bounds.tile_polytope import tile_vertices as tile_vertices
    from capverify.certify import certify as certify
    from capverify.check import check as check
    from capverify.compare_bounds import bounds as bounds
    from capverify.convert import convert as convert
    from capverify.crosscheck import crosscheck as crosscheck
    from capverify.errors import InputError as InputError
    from capverify.export import export as export
    from capverify.formats import read as read
    from capverify.formats import read_plan as read_plan
    from capverify.generate import generate as generate
    from capverify.instances import instances as instances
    from capverify.lattice import lattice as lattice
    from capverify.ledger import theorems as theorems
    from capverify.model.instance import Instance as Instance
    from capverify.report import figure as figure
    from capverify.report import report as report
    from capverify.solve import solve as solve

_HOMES = {
    "InputError": "errors",
    "Instance": "model.instance",
    "assign": "assign",
    "batch": "batch",
    "bounds": "compare_bounds",
    "certify": "certify",
    "check": "check",
    "convert": "convert",
    "crosscheck": "crosscheck",
    "export": "export",
    "figure": "report",
    "generate": "generate",
    "instances": "instances",
    "lattice": "lattice",
    "read": "formats",
    "read_plan": "formats",
    "report": "report",
    "solve": "solve",
    "theorems": "ledger",
    "tile_vertices": "bounds.tile_polytope",
}
__all__ = list(_HOMES)


class _Package(ModuleType):
    """Keeps `capverify.solve` the function after the module of that name has been imported."""

    def __getattr__(self, name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module 'capverify' has no attribute {name!r}")
        return getattr(import_module(f"capverify.{_HOMES[name]}"), name)

    def __setattr__(self, name: str, value: object) -> None:
        if not (name in _HOMES and isinstance(value, ModuleType)):
            super().__setattr__(name, value)

    def __dir__(self) -> list[str]:
        return [*__all__, "__version__"]


sys.modules[__name__].__class__ = _Package
