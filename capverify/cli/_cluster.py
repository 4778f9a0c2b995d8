"""The option of the commands that can run on a cluster."""

from typing import Annotated

from capverify.cli._declare import Option

Scheduler = Annotated[
    str | None,
    Option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster at this address."),
]
