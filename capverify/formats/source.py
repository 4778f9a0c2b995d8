"""Turning what a caller passes as an instance into the instance to work on."""

from dataclasses import replace

from capverify.formats import read
from capverify.model.fields import Objective
from capverify.model.instance import Instance
from capverify.runtime.files import PathLike

Source = Instance | PathLike


def load(source: Source, unit_demand: bool = False, objective: Objective | None = None) -> Instance:
    """Read a file, folder or bundled name if need be, and apply the common options."""
    instance = source if isinstance(source, Instance) else read(source)
    if unit_demand:
        instance = replace(instance, demands=(1,) * len(instance.cells))
    if objective is not None and objective != instance.objective:
        instance = replace(instance, objective=objective)
    return instance
