from typing import Annotated

from capverify.cli import _common as common
from capverify.cli._common import Exit
from capverify.cli._declare import Argument, Option


def command(
    sources: Annotated[
        list[str],
        Argument(
            metavar="CERT...",
            help="Certificates, folders of them, or saved --json output of theorems or crosscheck.",
        ),
    ],
    output: Annotated[
        str, Option("-o", "--output", metavar="FILE", help="A .html, .pdf, .tex or .md file.")
    ],
    bounds: Annotated[
        bool, Option("--bounds", help="Show the classical bounds beside the proved one.")
    ] = False,
    title: Annotated[
        str | None, Option("--title", metavar="TEXT", help="The report's heading.")
    ] = None,
    time_limit: Annotated[
        float, Option("--time-limit", metavar="SECONDS", min=0, help="Limits --bounds.")
    ] = 60,
    as_json: common.Json = False,
) -> None:
    """Re-check certificates, and write them up for a reader."""
    from capverify.reports.api import report

    result = report(sources, output, bounds=bounds, time_limit=time_limit, title=title)
    common.finish(result, as_json, Exit.FALSE if result.rejected else Exit.SETTLED)
