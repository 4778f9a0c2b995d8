"""`capverify assign`."""

from typing import Annotated, Unpack

from capverify.cli._common import (
    Exit,
    InstanceArgument,
    Json,
    ObjectiveOption,
    Reading,
    TimeLimit,
    UnitDemand,
    finish,
    plan_file,
)
from capverify.cli._declare import Option

_ALGORITHM_HELP = (
    "a, b (bipartite); odd-cycle, c, d (odd cycles); e, f (3-colourable); hexagon,"
    " weighted-colouring (hexagon graphs); two-matching; tiling; greedy, or one ordering:"
    " greedy-largest-first, greedy-smallest-last, greedy-saturation, greedy-given, greedy-sweep."
    " By default, the one with the best guarantee."
)


def command(
    instance: InstanceArgument,
    algorithm: Annotated[
        str | None, Option("--algorithm", metavar="NAME", help=_ALGORITHM_HELP)
    ] = None,
    plan: Annotated[
        str | None, Option("--plan", metavar="FILE", help="Write the plan: JSON or a table.")
    ] = None,
    time_limit: TimeLimit = 60,
    unit_demand: UnitDemand = False,
    objective: ObjectiveOption = None,
    as_json: Json = False,
    **reading: Unpack[Reading],
) -> None:
    """Build a plan quickly, with a guarantee where one is known."""
    from capverify.constructions.api import assign
    from capverify.formats import write_plan
    from capverify.runtime.files import require_distinct

    target = plan_file(plan, as_json)
    require_distinct([instance], target)
    result = assign(
        instance,
        algorithm=algorithm,
        unit_demand=unit_demand,
        objective=objective,
        time_limit=time_limit,
        **reading,
    )
    if target is not None and result.plan is not None:
        write_plan(target, result.plan, result.instance)
    finish(result, as_json, Exit.UNDECIDED if result.plan is None else Exit.SETTLED, plan=target)
