"""`capverify export`"""

from typing import Annotated, Unpack

from capverify.cli._common import FromPlan, Json, ObjectiveOption, Reading, UnitDemand, finish
from capverify.cli._declare import Argument, Option


def command(
    source: Annotated[
        str, Argument(metavar="INSTANCE|CERT", help="An instance, or a .capcert file.")
    ],
    output: Annotated[
        str,
        Option(
            "-o",
            "--output",
            metavar="FILE",
            help="A .cnf, .smt2, .lp or .mps file. A certificate's .lrat goes beside its .cnf.",
        ),
    ],
    bound: Annotated[
        float | None,
        Option(metavar="B", min=0, help="Admit only plans whose objective is at most B."),
    ] = None,
    unit_demand: UnitDemand = False,
    objective: ObjectiveOption = None,
    from_plan: FromPlan = None,
    as_json: Json = False,
    **reading: Unpack[Reading],
) -> None:
    """Write a model, or a certificate's CNF and LRAT, for outside tools."""
    from capverify.engines.api import export

    written = export(
        source,
        output,
        bound=bound,
        unit_demand=unit_demand,
        objective=objective,
        from_plan=from_plan,
        **reading,
    )
    finish(written, as_json)
