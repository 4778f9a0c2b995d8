from typing import Annotated, Literal, Unpack

from capverify.cli import _common as common
from capverify.cli import _racing as racing
from capverify.cli._common import Exit
from capverify.cli._declare import Option


def command(
    instance: common.InstanceArgument,
    output: racing.CertificateOption = None,
    plan: racing.PlanOption = None,
    report: racing.ReportOption = None,
    method: Annotated[
        Literal["auto", "sat", "smt", "ip"],
        Option(help="Every search method, or CaDiCaL, Z3 or SCIP."),
    ] = "auto",
    max_span: Annotated[
        float | None, Option(metavar="S", min=0, help="Only decide if a span of S is enough.")
    ] = None,
    time_limit: common.TimeLimit = 60,
    jobs: common.Jobs = None,
    seed: common.Seed = 0,
    unit_demand: common.UnitDemand = False,
    objective: common.ObjectiveOption = None,
    from_plan: common.FromPlan = None,
    as_json: common.Json = False,
    **reading: Unpack[common.Reading],
) -> None:
    """Find the best plan, and prove it."""
    from capverify.solver.api import solve

    plan = common.plan_file(plan, as_json)
    racing.require_outputs(output, plan, report, instance, from_plan)
    solution = racing.watched(
        lambda progress: solve(
            instance,
            method=method,
            time_limit=time_limit,
            jobs=jobs,
            seed=seed,
            unit_demand=unit_demand,
            objective=objective,
            max_span=max_span,
            from_plan=from_plan,
            progress=progress,
            **reading,
        )
    )
    written = racing.write_outputs(solution, output, plan)
    written += racing.write_report(solution, report, output)
    settled = solution.status in ("optimal", "infeasible") or solution.fits
    common.finish(solution, as_json, Exit.SETTLED if settled else Exit.UNDECIDED, written, plan)
