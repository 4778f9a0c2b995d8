"""The options, exit codes and output that the commands share."""

import json
import sys
from collections.abc import Sequence
from enum import IntEnum
from pathlib import Path
from typing import Annotated, Any, Literal, NoReturn, Protocol, TypedDict

from capverify.cli._declare import Argument, Option
from capverify.runtime.files import is_standard_output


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


class Reading(TypedDict, total=False):
    """What every command that reads an instance passes on to `capverify.read`."""

    threshold: Annotated[
        float | None,
        Option(metavar="X", help="The signal level or interference from which a pair conflicts."),
    ]
    separation: Annotated[
        str | None,
        Option(metavar="S", help="For pairs that are linked without a number; 1 by default."),
    ]
    distance_two: Annotated[
        str | None, Option(metavar="S", help="The separation of cells that are two links apart.")
    ]


def plan_file(plan: str | Path | None, as_json: bool) -> Path | None:
    """Where `--plan` writes, checked before the work. JSON on standard output has the plan."""
    if plan is None:
        return None
    from capverify.formats.suffixes import require_plan_format

    require_plan_format(plan)
    return None if as_json and is_standard_output(plan) else Path(plan)


def finish(
    result: Printable,
    as_json: bool,
    code: Exit = Exit.SETTLED,
    footer: Sequence[str] = (),
    plan: Path | None = None,
) -> NoReturn:
    """Print a result, with the footer's lines under its summary, and end the command.

    If the `plan` went to standard output, it has that to itself.
    """
    text = json.dumps(result.to_dict()) if as_json else "\n".join([result.summary(), *footer])
    print(text, file=sys.stderr if is_standard_output(plan) else sys.stdout)
    sys.exit(code)
