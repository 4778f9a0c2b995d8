from pathlib import Path
from typing import Annotated, Unpack

from capverify.cli import _common as common
from capverify.cli import _racing as racing
from capverify.cli._common import Exit
from capverify.cli._declare import Argument, Option

_EXITS = {"valid": Exit.SETTLED, "optimal": Exit.SETTLED, "undecided": Exit.UNDECIDED}


def command(
    instance: common.InstanceArgument,
    given: Annotated[Path, Argument(metavar="PLAN", help="The plan: JSON or a table.")],
    valid_only: Annotated[
        bool, Option(help="Only judge whether it is valid, and search for no better one.")
    ] = False,
    output: racing.CertificateOption = None,
    plan: racing.PlanOption = None,
    report: racing.ReportOption = None,
    time_limit: common.TimeLimit = 60,
    jobs: common.Jobs = None,
    seed: common.Seed = 0,
    unit_demand: common.UnitDemand = False,
    objective: common.ObjectiveOption = None,
    from_plan: common.FromPlan = None,
    as_json: common.Json = False,
    **reading: Unpack[common.Reading],
) -> None:
    """Prove your own plan valid and optimal, or show why it is not."""
    from capverify.solver.assessment import certify
    from capverify.solver.wording import row

    plan = common.plan_file(plan, as_json)
    racing.require_outputs(output, plan, report, instance, given, from_plan)
    result = racing.watched(
        lambda progress: certify(
            instance,
            given,
            valid_only=valid_only,
            time_limit=time_limit,
            jobs=jobs,
            seed=seed,
            unit_demand=unit_demand,
            objective=objective,
            from_plan=from_plan,
            progress=progress,
            **reading,
        )
    )
    written = racing.write_outputs(result.solution, output, plan) if result.solution else []
    if output and not result.valid:
        written.append(row("certificate", f"{output} was not written, as the plan is invalid"))
    written += racing.write_report(result, report, output)
    common.finish(result, as_json, _EXITS.get(result.status, Exit.FALSE), written, plan)
