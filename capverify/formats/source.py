"""Turning what a caller passes as an instance into the instance to work on."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from numbers import Integral
from typing import Any

from capverify.errors import InputError
from capverify.formats import read, read_plan
from capverify.model.fields import Objective
from capverify.model.instance import Instance
from capverify.model.limits import MAX_CHANNEL
from capverify.model.plan import Plan, indexed
from capverify.model.scale import Given, exact
from capverify.runtime.files import PathLike

Source = Instance | PathLike
GivenPlan = Mapping[Any, Iterable[Given | str] | Given | str] | PathLike


def load(
    source: Source,
    unit_demand: bool = False,
    objective: Objective | None = None,
    from_plan: GivenPlan | None = None,
) -> Instance:
    """Read a file, folder or bundled name if need be, and apply the common options."""
    instance = source if isinstance(source, Instance) else read(source)
    if unit_demand:
        instance = replace(instance, demands=(1,) * len(instance.cells))
    if from_plan is not None:
        instance, channels = load_plan(from_plan, instance)
        old = {v: tuple(sorted(set(own))) for v, own in enumerate(channels) if own}
        instance, objective = replace(instance, old_plan=old), objective or "changes"
    elif objective not in (None, "changes") and instance.old_plan is not None:
        instance = replace(instance, old_plan=None)
    if objective is not None and objective != instance.objective:
        instance = replace(instance, objective=objective)
    return instance


def load_plan(plan: GivenPlan, instance: Instance) -> tuple[Instance, list[list[int]]]:
    """The instance in steps fine enough for the plan, and the plan in those steps."""
    given = _checked(instance, plan) if isinstance(plan, Mapping) else read_plan(plan, instance)
    instance = instance.holding(given)
    return instance, indexed(instance, given)


def _checked(instance: Instance, plan: Mapping[Any, Any]) -> Plan:
    """A plan passed from Python, held to the rules for a plan file."""
    checked: Plan = {}
    for key, channels in plan.items():
        cell = str(key) if type(key) is int else key
        if cell not in instance.index:
            raise InputError(f"the plan names {cell!r}, which is not a cell of {instance.name}.")
        several = isinstance(channels, Iterable) and not isinstance(channels, str)
        checked[cell] = [_channel(instance, cell, a) for a in (channels if several else [channels])]
    return checked


def _channel(instance: Instance, cell: str, given: object) -> Fraction:
    if isinstance(given, str) and given in instance.channel_names:
        return Fraction(instance.channel_names[given], 10**instance.decimals)
    with suppress(InputError):
        if (instance.unit or isinstance(given, Integral)) and abs(exact(given)) <= MAX_CHANNEL:
            return exact(given)
    raise InputError(f'the plan gives "{cell}" {given!r}, which is not a channel.')
