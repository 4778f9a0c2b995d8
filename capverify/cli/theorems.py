"""`capverify theorems`."""

import sys
from pathlib import Path
from typing import Annotated

from capverify.cli._common import Exit, Jobs, Json, TimeLimit, finish
from capverify.cli._declare import Argument, Option

_CODES = {"passed": Exit.SETTLED, "failed": Exit.FALSE, "undecided": Exit.UNDECIDED}


def command(
    claims: Annotated[
        list[str] | None,
        Argument(
            metavar="[ID-PREFIX or FILE]...",
            help="Starts of ids, claim files or folders; by default all claims of the papers.",
        ),
    ] = None,
    junit: Annotated[
        Path | None, Option("--junit", metavar="FILE", help="Write JUnit XML.")
    ] = None,
    counterexamples: Annotated[
        Path | None,
        Option(
            "--counterexamples",
            metavar="FOLDER",
            help="Save each refuting network, with its plan or certificate.",
        ),
    ] = None,
    time_limit: TimeLimit = 600,
    jobs: Jobs = None,
    as_json: Json = False,
) -> None:
    """Prove, test or refute the claims of the papers, or your own."""
    from capverify.ledger.api import theorems
    from capverify.ledger.result import Finding

    def show(found: Finding) -> None:
        print(f"\r\033[K{found.verdict} {found.id}"[:79], end="", file=sys.stderr, flush=True)

    live = sys.stderr.isatty()
    try:
        ledger = theorems(
            *claims or (),
            time_limit=time_limit,
            jobs=jobs,
            junit=junit,
            counterexamples=counterexamples,
            progress=show if live else None,
        )
    finally:
        if live:
            print("\r\033[K", end="", file=sys.stderr, flush=True)
    finish(ledger, as_json, _CODES[ledger.status])
