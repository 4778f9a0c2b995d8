"""Turning what a caller passes as an instance into the instance to work on."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Unpack

from capverify.errors import InputError, Notice
from capverify.formats.options import Reading as Reading
from capverify.formats.plans import PlanFile
from capverify.formats.reading import Source as Source
from capverify.formats.reading import plan_from_mapping, read, read_plan_file
from capverify.model.fields import Objective
from capverify.model.instance import Instance
from capverify.model.plan import indexed
from capverify.model.scale import Given
from capverify.runtime.files import PathLike

GivenPlan = Mapping[Any, Iterable[Given | str] | Given | str] | PathLike


def load(
    source: Source,
    unit_demand: bool = False,
    objective: Objective | None = None,
    from_plan: GivenPlan | None = None,
    **reading: Unpack[Reading],
) -> Instance:
    """Read a file, folder, bundled name or graph if need be, and apply the common options."""
    if from_plan is not None and objective not in (None, "changes"):
        raise InputError(f'--from goes with the objective "changes", not "{objective}".')
    instance = read(source, **reading)
    if unit_demand:
        instance = replace(instance, demands=(1,) * len(instance.cells))
    if from_plan is not None:
        instance, objective = _with_old_plan(instance, from_plan), objective or "changes"
    elif objective not in (None, "changes") and instance.old_plan is not None:
        instance = replace(instance, old_plan=None)
    if objective is not None and objective != instance.objective:
        instance = replace(instance, objective=objective)
    return instance


def load_plan(plan: GivenPlan, instance: Instance) -> tuple[Instance, list[list[int]]]:
    """The instance in steps fine enough for the plan, and the plan in those steps."""
    given = _given(plan, instance)
    if loose := sum(
        channel not in instance.presets.get(instance.index[cell], ())
        for cell, own in given.fixed.items()
        for channel in own
    ):
        remark = "are marked as fixed. Only with --from does that bind other plans."
        warnings.warn(f"{plan}: {loose:,} carrier(s) {remark}", Notice, stacklevel=2)
    instance = instance.holding(given.plan)
    return instance, indexed(instance, given.plan)


def _given(plan: GivenPlan, instance: Instance) -> PlanFile:
    if isinstance(plan, Mapping):
        return plan_from_mapping(plan, instance, "the plan")
    return read_plan_file(plan, instance)


def _with_old_plan(instance: Instance, plan: GivenPlan) -> Instance:
    """Channels that the plan marks as unchangeable become presets."""
    given = _given(plan, instance)
    instance = instance.holding(given.plan)
    old, fixed = (dict(enumerate(indexed(instance, own))) for own in (given.plan, given.fixed))
    presets = {v: {*own, *instance.presets.get(v, ())} for v, own in fixed.items()}
    if count := sum(map(len, fixed.values())):
        remark = "are marked as fixed, and are taken as presets."
        warnings.warn(f"{plan}: {count:,} carrier(s) {remark}", Notice, stacklevel=2)
    return replace(
        instance,
        old_plan={v: tuple(sorted(set(own))) for v, own in old.items() if own},
        presets={v: tuple(sorted(own)) for v, own in presets.items() if own},
    )
