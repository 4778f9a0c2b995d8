"""`capverify lattice` and its subcommands."""

from typing import TYPE_CHECKING, Annotated, Unpack

from capverify.cli._common import (
    Exit,
    InstanceArgument,
    Jobs,
    Json,
    Reading,
    Seed,
    TimeLimit,
    UnitDemand,
    finish,
    plan_file,
)
from capverify.cli._declare import Argument, Option, as_group
from capverify.errors import InputError
from capverify.runtime.files import require_writable

if TYPE_CHECKING:
    from capverify.lattices.api import Lattice
    from capverify.lattices.facts import ChiBounds
    from capverify.lattices.results import Labelling


Text = str | None
_DISTANCES = Argument(
    metavar="DISTANCES...", help='d0 d1 ...: each like 3, 2.5, 5/2 or "2*sqrt(3)".'
)
Distances = Annotated[list[str], _DISTANCES]
TilingArgument = Annotated[str, Argument(metavar="TILING", help="A file from `tile -o`.")]
Name = Annotated[
    Text,
    Option("--lattice", metavar="NAME", help="triangular (default), square or honeycomb."),
]
Basis = Annotated[Text, Option("--basis", metavar="X,Y;X,Y", help="A lattice by its basis a, b.")]
Gram = Annotated[
    Text, Option("--gram", metavar="AA,AB,BB", help="A lattice by its inner products.")
]
Offsets = Annotated[
    list[str] | None,
    Option("--offset", metavar="P,Q", help="Add a copy shifted by P*a + Q*b. Repeatable."),
]
Hops = Annotated[bool, Option("--hops", help="Distances count edges of the lattice graph.")]
Plot = Annotated[Text, Option("--plot", metavar="FILE", help="Draw to .png, .svg or .pdf.")]


def _lattice(
    name: Text = None, basis: Text = None, gram: Text = None, offsets: list[str] | None = None
) -> "Lattice":
    from capverify.lattices.api import lattice

    return lattice(name, basis=basis, gram=gram, offsets=";".join(offsets) if offsets else ())


def _require_outputs(file: Text = None, plot: Text = None) -> None:
    if file is not None:
        require_writable(file)
    if plot is not None:
        from capverify.figures.style import require_picture_format

        require_picture_format(plot)


def _draw(result: "Labelling | ChiBounds", plot: Text) -> None:
    if plot is not None:
        from capverify.figures.style import save_figure

        save_figure(result.figure(), plot)


def info(
    name: Name = None,
    basis: Basis = None,
    gram: Gram = None,
    offsets: Offsets = None,
    up_to: Annotated[
        Text, Option("--up-to", metavar="D", help="List the distances up to this one.")
    ] = None,
    distance: Annotated[
        Text, Option("--distance", metavar="D", help="Round up to a distance that occurs.")
    ] = None,
    point: Annotated[
        Text, Option("--point", metavar="P,Q", help="Find the site nearest to P*a + Q*b.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show the minimal basis, gamma, density and distances."""
    lattice = _lattice(name, basis, gram, offsets)
    finish(lattice.info(up_to=up_to, distance=distance, point=point), as_json)


def tile(
    distances: Distances,
    name: Name = None,
    basis: Basis = None,
    gram: Gram = None,
    offsets: Offsets = None,
    hops: Hops = False,
    method: Annotated[
        str,
        Option(
            "--method",
            metavar="NAME",
            help="search; periodic, which also tries tilings that are not strict; or theorem-N "
            "with N one of 3.1, 3.2, 4.1, 4.3, 4.4, 6.1, 6.2, 6.9.",
        ),
    ] = "search",
    period: Annotated[
        Text, Option("--period", metavar="P,Q;P,Q", help="Use this co-channel lattice.")
    ] = None,
    steps: Annotated[
        Text, Option("--steps", metavar="P,Q;...", help="The set B of Theorems 6.1 and 6.9.")
    ] = None,
    centre: Annotated[
        Text, Option("--centre", metavar="P,Q", help="The point z of Theorem 6.2.")
    ] = None,
    output: Annotated[
        Text, Option("-o", "--output", metavar="FILE", help="Save the tiling as JSON.")
    ] = None,
    plot: Plot = None,
    time_limit: TimeLimit = 60,
    seed: Seed = 0,
    as_json: Json = False,
) -> None:
    """Find the strict tiling with the fewest channels, or build one by a theorem."""
    _require_outputs(output, plot)
    result = _lattice(name, basis, gram, offsets).tile(
        ",".join(distances),
        hops=hops,
        method=method,
        period=period,
        steps=steps,
        centre=centre,
        time_limit=time_limit,
        seed=seed,
    )
    if output is not None:
        result.save(output)
    _draw(result, plot)
    settled = result.status == "least" or result.method != "search"
    finish(result, as_json, Exit.SETTLED if settled else Exit.UNDECIDED)


def bound(
    distances: Distances,
    name: Name = None,
    basis: Basis = None,
    gram: Gram = None,
    offsets: Offsets = None,
    hops: Hops = False,
    patch: Annotated[
        int | None,
        Option("--patch", metavar="SITES", help="Examine one patch of this size; 0: none."),
    ] = None,
    output: Annotated[
        Text, Option("-o", "--output", metavar="CERT", help="Save the patch's certificate.")
    ] = None,
    time_limit: TimeLimit = 60,
    jobs: Jobs = None,
    seed: Seed = 0,
    as_json: Json = False,
) -> None:
    """Prove how many channels the whole lattice needs, from a finite patch and from theorems."""
    if output is not None and patch == 0:
        raise InputError("a certificate needs a patch. Leave out -o or --patch 0.")
    _require_outputs(output)
    result = _lattice(name, basis, gram, offsets).bound(
        ",".join(distances), hops=hops, patch=patch, time_limit=time_limit, jobs=jobs, seed=seed
    )
    if output is not None:
        result.save(output)
    finish(result, as_json, Exit.SETTLED if result.status == "optimal" else Exit.UNDECIDED)


def verify(
    tiling: TilingArgument,
    distances: Annotated[
        list[str] | None,
        Argument(metavar="[DISTANCES...]", help="In place of those in the file."),
    ] = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Decide whether a periodic labelling is feasible on the whole infinite lattice."""
    _require_outputs(plot=plot)
    result = _lattice().verify(tiling, ",".join(distances) if distances else None)
    _draw(result, plot)
    finish(result, as_json, Exit.FALSE if result.status == "invalid" else Exit.SETTLED)


def apply(
    tiling: TilingArgument,
    instance: InstanceArgument,
    spacing: Annotated[
        float,
        Option("--spacing", metavar="LENGTH", help="The lattice's unit, in plane positions."),
    ] = 1,
    plan: Annotated[
        Text, Option("--plan", metavar="FILE", help="Write the plan, if it is valid.")
    ] = None,
    unit_demand: UnitDemand = False,
    as_json: Json = False,
    **reading: Unpack[Reading],
) -> None:
    """Lay a tiling on a finite network, giving an ordinary plan."""
    from capverify.formats import write_plan
    from capverify.runtime.files import require_distinct

    target = plan_file(plan, as_json)
    require_distinct([tiling, instance], target)
    result = _lattice().apply(tiling, instance, spacing=spacing, unit_demand=unit_demand, **reading)
    if target is not None and result.plan is not None:
        write_plan(target, result.plan)
    finish(result, as_json, Exit.FALSE if result.plan is None else Exit.SETTLED, plan=target)


def chi(
    x: Annotated[Text, Argument(metavar="[X]", help="d1/d0, from 0 to 1.")] = None,
    plot: Plot = None,
    as_json: Json = False,
) -> None:
    """Show the bounds on chi(1, x), which governs two large distances."""
    _require_outputs(plot=plot)
    result = _lattice().chi(x)
    _draw(result, plot)
    finish(result, as_json)


command = as_group(
    "lattice",
    "Tilings and lower bounds for infinite lattices.\n\n"
    "Sites closer than the i-th distance, counting from 0, may not have labels exactly i apart. "
    "Results count channels, which is the span of the other commands + 1.",
    info,
    tile,
    bound,
    verify,
    apply,
    chi,
)
