"""The options, exit codes and output that the commands share."""

import json
import sys
from collections.abc import Sequence
from enum import IntEnum
from typing import Annotated, Any, Literal, NoReturn, Protocol

from capverify.cli._declare import Argument, Option


class Exit(IntEnum):
    SETTLED = 0
    FALSE = 1
    BAD_INPUT = 2
    UNDECIDED = 3


class Printable(Protocol):
    """What every public function returns."""

    def summary(self) -> str: ...

    def to_dict(self) -> dict[str, Any]: ...


InstanceArgument = Annotated[
    str, Argument(metavar="INSTANCE", help="A file, a CELAR folder or a bundled name.")
]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
TimeLimit = Annotated[
    float, Option("--time-limit", metavar="SECONDS", min=0, help="Wall-clock limit.")
]
Jobs = Annotated[
    int | None, Option("--jobs", metavar="N", min=1, help="Cores to use; all by default.")
]
Seed = Annotated[int, Option("--seed", metavar="N", min=0, help="Seed of random choices.")]
UnitDemand = Annotated[bool, Option("--unit-demand", help="Give every cell demand 1.")]
Objective = Literal["span", "highest", "dropped", "changes", "distinct"]
FromPlan = Annotated[
    str | None, Option("--from", metavar="PLAN", help="The plan on air, to count changes from.")
]
ObjectiveOption = Annotated[
    Objective | None,
    Option("--objective", help="What to minimise; the instance's own by default."),
]


def finish(
    result: Printable, as_json: bool, code: Exit = Exit.SETTLED, footer: Sequence[str] = ()
) -> NoReturn:
    """Print a result, with the footer's lines under its summary, and end the command."""
    print(json.dumps(result.to_dict()) if as_json else "\n".join([result.summary(), *footer]))
    sys.exit(code)
