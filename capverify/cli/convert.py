"""capverify convert"""

from pathlib import Path
from typing import Annotated, Unpack

from capverify.cli._common import Json, Reading, finish
from capverify.cli._declare import Argument, Option
from capverify.errors import InputError


def command(
    source: Annotated[str, Argument(metavar="SOURCE", help="An instance or a plan.")],
    target: Annotated[
        str | None,
        Argument(
            metavar="TARGET", help="The file to write: .toml .json .csv .tsv .xlsx .txt .col .ass."
        ),
    ] = None,
    output: Annotated[
        str | None,
        Option("-o", "--output", metavar="FILE", help="Another way to give TARGET."),
    ] = None,
    instance: Annotated[
        str | None,
        Option("--instance", metavar="INSTANCE", help="SOURCE is a plan for this instance."),
    ] = None,
    tables: Annotated[
        list[str] | None,
        Option("--with", metavar="FILE", help="A further table, such as demands. Repeatable."),
    ] = None,
    reuse: Annotated[
        list[str] | None,
        Option(
            "--reuse",
            metavar="DISTANCE:SEPARATION",
            help="Sites closer than DISTANCE need SEPARATION. Repeatable.",
        ),
    ] = None,
    cosite: Annotated[
        float | None,
        Option("--cosite", metavar="N", min=0, help="Co-site separation, if a table has none."),
    ] = None,
    as_json: Json = False,
    **reading: Unpack[Reading],
) -> None:
    """Rewrite an instance or a plan in another format, losing no constraint."""
    from capverify.formats.conversion import convert

    path = target or output
    if not path or (target and output):
        raise InputError("give one file to write, as in: capverify convert net.xlsx net.toml")
    rules = _rules(reuse or [])
    done = convert(
        source, path, instance=instance, tables=tables or (), reuse=rules, cosite=cosite, **reading
    )
    finish(done, as_json, plan=Path(path))


def _rules(options: list[str]) -> dict[float, float]:
    rules: dict[float, float] = {}
    for option in options:
        try:
            left, right = option.split(":")
            distance, separation = float(left), float(right)
        except ValueError:
            raise InputError(
                f"--reuse {option}: expected DISTANCE:SEPARATION, such as 2.5:1."
            ) from None
        if rules.setdefault(distance, separation) != separation:
            raise InputError(f"--reuse {option}: this distance is given two separations.")
    return rules
