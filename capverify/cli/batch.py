"""`capverify batch`"""

import sys
from typing import TYPE_CHECKING, Annotated, Unpack

from capverify.cli._cluster import Scheduler
from capverify.cli._common import Exit, Json, ObjectiveOption, Reading, Seed, UnitDemand, finish
from capverify.cli._declare import Argument, Option

if TYPE_CHECKING:
    from capverify.batches.result import Entry

_EXITS = {
    "rejected": Exit.FALSE,
    "error": Exit.BAD_INPUT,
    "failed": Exit.UNDECIDED,
    "unknown": Exit.UNDECIDED,
    "feasible": Exit.UNDECIDED,
}
"""The first of these that an instance has decides."""


def _announce(entry: "Entry") -> None:
    if entry.status == "error":
        print(entry.message, file=sys.stderr)
    elif sys.stderr.isatty():
        print(f"{entry.instance}: {entry.status}", file=sys.stderr)


def command(
    folder: Annotated[str, Argument(metavar="FOLDER", help="Searched with its subfolders.")],
    output: Annotated[
        str,
        Option("-o", "--output", metavar="FOLDER", help="For certificates and summary.csv."),
    ] = "certificates",
    retry: Annotated[
        bool, Option("--retry", help="Also solve those whose certificate leaves a gap.")
    ] = False,
    time_limit: Annotated[
        float, Option(metavar="SECONDS", min=0, help="Wall-clock limit for each instance.")
    ] = 60,
    jobs: Annotated[
        int | None, Option(metavar="N", min=1, help="Instances at a time; one per core.")
    ] = None,
    scheduler: Scheduler = None,
    seed: Seed = 0,
    unit_demand: UnitDemand = False,
    objective: ObjectiveOption = None,
    from_plan: Annotated[
        str | None,
        Option("--from", metavar="PLAN", help="The plan on air, or a folder with one for each."),
    ] = None,
    as_json: Json = False,
    **reading: Unpack[Reading],
) -> None:
    """Solve a folder of instances into one certificate each. A stopped run resumes."""
    from capverify.batches.api import batch

    result = batch(
        folder,
        output,
        retry=retry,
        time_limit=time_limit,
        jobs=jobs,
        scheduler=scheduler,
        seed=seed,
        unit_demand=unit_demand,
        objective=objective,
        from_plan=from_plan,
        progress=_announce,
        **reading,
    )
    codes = (code for status, code in _EXITS.items() if status in result.counts)
    finish(result, as_json, next(codes, Exit.SETTLED))
