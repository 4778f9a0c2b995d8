from pathlib import Path
from typing import Annotated, Unpack

from capverify.cli import _common as common
from capverify.cli._common import Exit
from capverify.cli._declare import Argument, Option


def command(
    certificate: Annotated[Path, Argument(metavar="CERT", help="A .capcert file.")],
    instance: Annotated[
        str | None,
        Option("--instance", metavar="INSTANCE", help="Confirm that it is about this one."),
    ] = None,
    unit_demand: common.UnitDemand = False,
    objective: Annotated[
        common.Objective | None,
        Option("--objective", help="Confirm that it minimises this."),
    ] = None,
    from_plan: common.FromPlan = None,
    verified: Annotated[
        bool, Option("--verified", help="Also run the checker that is proved correct in Coq.")
    ] = False,
    as_json: common.Json = False,
    **reading: Unpack[common.Reading],
) -> None:
    """Re-check a certificate."""
    from capverify.verification.api import check

    verdict = check(
        certificate,
        instance,
        unit_demand=unit_demand,
        objective=objective,
        from_plan=from_plan,
        verified=verified,
        **reading,
    )
    code = Exit.SETTLED if getattr(verdict, "verified", True) else Exit.UNDECIDED
    common.finish(verdict, as_json, code if verdict.accepted else Exit.FALSE)
