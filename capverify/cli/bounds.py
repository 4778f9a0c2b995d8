"""`capverify bounds`."""

from typing import Annotated, Unpack

from capverify.cli._common import Json, Reading, TimeLimit, UnitDemand, finish
from capverify.cli._declare import Argument, Option
from capverify.errors import InputError


def command(
    instance: Annotated[
        str | None,
        Argument(metavar="INSTANCE", help="A file, a CELAR folder or a bundled name."),
    ] = None,
    only: Annotated[
        list[str] | None,
        Option("--only", metavar="NAME", help="Compute this bound only. May be repeated."),
    ] = None,
    cell: Annotated[
        list[str] | None,
        Option("--cells", metavar="A,B,...", help="Keep to the subnetwork on these cells."),
    ] = None,
    vertices: Annotated[
        tuple[int, int, int, int, int] | None,
        Option(
            "--tile-vertices",
            metavar="K U A INNER OUTER",
            help="In place of an instance: list the vertices of a tile-cover polytope.",
        ),
    ] = None,
    time_limit: TimeLimit = 60,
    unit_demand: UnitDemand = False,
    as_json: Json = False,
    **reading: Unpack[Reading],
) -> None:
    """Show every lower bound on the span, with the cells that give it."""
    if vertices is not None:
        if instance is not None or only or cell or unit_demand or {*reading.values()} - {None}:
            raise InputError(
                "--tile-vertices takes no instance, --only, --cells or other option about one."
            )
        from capverify.lower_bounds.tiles.polytope import tile_vertices

        finish(tile_vertices(*vertices, time_limit=time_limit), as_json)
    if instance is None:
        raise InputError("give an instance: a file, a CELAR folder or a bundled name.")
    from capverify.lower_bounds.api import bounds

    result = bounds(
        instance,
        only=_split(only),
        cells=_split(cell),
        time_limit=time_limit,
        unit_demand=unit_demand,
        **reading,
    )
    finish(result, as_json)


def _split(values: list[str] | None) -> list[str] | None:
    return [name.strip() for value in values for name in value.split(",")] if values else None
