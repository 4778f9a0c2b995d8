"""Prove how little spectrum a radio network needs.

The names in `__all__` are the public interface; every submodule is private. Each name is
imported on first use, so that the checker runs where no third-party package is installed.

PYTEST_DONT_REWRITE: without this mark, pytest warns in any project that imports capverify first.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from capverify._version import __version__ as __version__

if TYPE_CHECKING:
    from capverify.batches.api import batch as batch
    from capverify.campaign.api import crosscheck as crosscheck
    from capverify.constructions.api import assign as assign
    from capverify.engines.api import export as export
    from capverify.errors import InputError as InputError
    from capverify.formats.catalogue import instances as instances
    from capverify.formats.conversion import convert as convert
    from capverify.formats.reading import read as read
    from capverify.formats.reading import read_plan as read_plan
    from capverify.formats.writing import write_plan as write_plan
    from capverify.generator.api import generate as generate
    from capverify.lattices.api import lattice as lattice
    from capverify.ledger.api import theorems as theorems
    from capverify.lower_bounds.api import bounds as bounds
    from capverify.lower_bounds.tiles.polytope import tile_vertices as tile_vertices
    from capverify.model.instance import Instance as Instance
    from capverify.reports.api import figure as figure
    from capverify.reports.api import report as report
    from capverify.solver.api import solve as solve
    from capverify.solver.assessment import certify as certify
    from capverify.verification.api import check as check

_HOMES = {
    "InputError": "errors",
    "Instance": "model.instance",
    "assign": "constructions.api",
    "batch": "batches.api",
    "bounds": "lower_bounds.api",
    "certify": "solver.assessment",
    "check": "verification.api",
    "convert": "formats.conversion",
    "crosscheck": "campaign.api",
    "export": "engines.api",
    "figure": "reports.api",
    "generate": "generator.api",
    "instances": "formats.catalogue",
    "lattice": "lattices.api",
    "read": "formats.reading",
    "read_plan": "formats.reading",
    "report": "reports.api",
    "solve": "solver.api",
    "theorems": "ledger.api",
    "tile_vertices": "lower_bounds.tiles.polytope",
    "write_plan": "formats.writing",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'capverify' has no attribute {name!r}")
    return getattr(import_module(f"capverify.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
