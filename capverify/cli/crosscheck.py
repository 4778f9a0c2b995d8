"""`capverify crosscheck`"""

import sys
import time
from typing import Annotated, Unpack

from capverify.cli._cluster import Scheduler
from capverify.cli._common import (
    Exit,
    Jobs,
    Json,
    ObjectiveOption,
    Reading,
    Seed,
    TimeLimit,
    UnitDemand,
    finish,
)
from capverify.cli._declare import Argument, Option

_EXITS = {"passed": Exit.SETTLED, "failed": Exit.FALSE, "undecided": Exit.UNDECIDED}


def _count_up(examined: int, planned: int) -> None:
    print(f"{examined:,} of {planned:,} examined", end="\r", file=sys.stderr, flush=True)


def command(
    instances: Annotated[
        list[str] | None,
        Argument(metavar="[INSTANCE...]", help="Random instances if none is given."),
    ] = None,
    family: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="general, cliques, nested-cliques, bipartite, odd-cycles, hexagon, constrained, "
            "banded, dense, dropped, changes, distinct or intermodulation. May be repeated.",
        ),
    ] = None,
    count: Annotated[
        int | None, Option(metavar="N", help="Random instances in all; 70 by default.")
    ] = None,
    size: Annotated[int, Option(metavar="N", help="Most channels in a random one.")] = 7,
    bound: Annotated[
        list[str] | None,
        Option(metavar="MODULE:FUNCTION", help="Your own lower bound. May be repeated."),
    ] = None,
    heuristic: Annotated[
        list[str] | None,
        Option(metavar="MODULE:FUNCTION", help="Your own heuristic. May be repeated."),
    ] = None,
    engine: Annotated[
        list[str] | None,
        Option(
            metavar="NAME",
            help="Only these of certified, brute-force, sat, z3, scip-channels and scip-path.",
        ),
    ] = None,
    output: Annotated[
        str, Option("-o", "--output", metavar="FOLDER", help="For shrunk disagreements.")
    ] = "disagreements",
    time_limit: TimeLimit = 60,
    method_limit: Annotated[
        float, Option(metavar="SECONDS", help="For one method on one instance.")
    ] = 10,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    seed: Seed = 0,
    unit_demand: UnitDemand = False,
    objective: ObjectiveOption = None,
    as_json: Json = False,
    **reading: Unpack[Reading],
) -> None:
    """Confirm that bounds, heuristics and exact engines agree."""
    began = time.monotonic()
    from capverify.campaign.api import crosscheck

    campaign = crosscheck(
        instances or (),
        families=family or (),
        count=count,
        size=size,
        bounds=bound or (),
        heuristics=heuristic or (),
        engines=engine or (),
        output=output,
        seed=seed,
        time_limit=max(time_limit - (time.monotonic() - began), 0),  # The solvers load slowly.
        method_limit=method_limit,
        jobs=jobs,
        scheduler=scheduler,
        unit_demand=unit_demand,
        objective=objective,
        progress=_count_up if sys.stderr.isatty() else None,
        **reading,
    )
    finish(campaign, as_json, _EXITS[campaign.status])
