from pathlib import Path
from typing import Annotated

from capverify.cli import _common as common
from capverify.cli import _racing as racing
from capverify.cli._common import Exit
from capverify.cli._declare import Argument

_EXITS = {"optimal": Exit.SETTLED, "undecided": Exit.UNDECIDED}


def command(
    instance: common.InstanceArgument,
    given: Annotated[Path, Argument(metavar="PLAN", help="The plan: JSON or a table.")],
    output: racing.CertificateOption = None,
    plan: racing.PlanOption = None,
    time_limit: common.TimeLimit = 60,
    jobs: common.Jobs = None,
    seed: common.Seed = 0,
    unit_demand: common.UnitDemand = False,
    objective: common.ObjectiveOption = None,
    from_plan: common.FromPlan = None,
    as_json: common.Json = False,
) -> None:
    """Prove your own plan optimal, or show why it is not."""
    from capverify.solver.assessment import certify

    racing.require_outputs(output, plan, instance, given, from_plan)
    result = racing.watched(
        lambda progress: certify(
            instance,
            given,
            time_limit=time_limit,
            jobs=jobs,
            seed=seed,
            unit_demand=unit_demand,
            objective=objective,
            from_plan=from_plan,
            progress=progress,
        )
    )
    written = racing.write_outputs(result.solution, output, plan) if result.solution else []
    common.finish(result, as_json, _EXITS.get(result.status, Exit.FALSE), written)
