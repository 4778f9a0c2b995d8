import re
from typing import Annotated, Any

from capverify.cli import _common as common
from capverify.cli._declare import Argument, Option
from capverify.errors import InputError


def _option(name: str, metavar: str, text: str) -> Any:
    return Option(name, metavar=metavar, help=text)


def command(
    source: Annotated[
        str | None, Argument(metavar="[FILE]", help="Start from a .prm, .trn or .rec file.")
    ] = None,
    output: Annotated[
        str | None,
        Option(
            "-o",
            "--output",
            metavar="NAME",
            help="An instance file such as net.toml, or a root: net gives net1.prm, .trn and .rec.",
        ),
    ] = None,
    region: Annotated[
        str | None, _option("--region", "WxH", "The region in squares; 100x100 by default.")
    ] = None,
    towns: Annotated[
        list[str] | None,
        _option(
            "--town",
            "X,Y,XLENGTH,YLENGTH[,HEIGHT,CUTOFF]",
            "Add a town; repeatable. By default there is one, in the middle; `none` gives none.",
        ),
    ] = None,
    background: Annotated[
        float | None, _option("--background", "P", "Chance added everywhere; 0.001 by default.")
    ] = None,
    perturbation: Annotated[
        float | None,
        _option("--perturbation", "SHARE", "0: at a square's centre. 1, the default: anywhere."),
    ] = None,
    hexagonal: Annotated[
        str | None, _option("--hexagonal", "N|ROWSxCOLUMNS", "A hexagonal network, not towns.")
    ] = None,
    reuse: Annotated[
        list[str] | None,
        _option("--reuse", "DISTANCE:SEPARATION", "What closer cells need; repeatable."),
    ] = None,
    demand: Annotated[
        str, _option("--demand", "N|LOW-HIGH", "Each cell's demand, or a range to draw it from.")
    ] = "1",
    cosite: Annotated[int, _option("--cosite", "N", "The co-site separation.")] = 1,
    seed: Annotated[
        int | None, _option("--seed", "N", "Of the first placement; the file's or 0 by default.")
    ] = None,
    placements: Annotated[int, _option("--placements", "N", "How many networks to make.")] = 1,
    plot: Annotated[str | None, _option("--plot", "FILE", "Draw to .png, .svg or .pdf.")] = None,
    as_json: common.Json = False,
) -> None:
    """Make benchmark networks: transmitters around towns, or hexagonal cells."""
    from capverify.generator.api import generate

    size = None if region is None else _one_or_two(region, "x", "--region", "100x80")
    result = generate(
        source,
        region=(size, size) if isinstance(size, int) else size,
        towns=[_town(text) for text in towns if text.lower() != "none"] if towns else None,
        background=background,
        perturbation=perturbation,
        hexagonal=None if hexagonal is None else _one_or_two(hexagonal, "x", "--hexagonal", "5x8"),
        reuse=[_reuse(text) for text in reuse or ()],
        demand=_one_or_two(demand, "-", "--demand", "5-20"),
        cosite=cosite,
        seed=seed,
        placements=placements,
        output=output,
        plot=plot,
    )
    hint = [] if result.files else ["  nothing was written: give -o or --plot"]
    common.finish(result, as_json, footer=hint)


def _one_or_two(text: str, between: str, flag: str, example: str) -> int | tuple[int, int]:
    found = re.fullmatch(rf"(\d{{1,18}})(?: *{between} *(\d{{1,18}}))?", text.strip().lower())
    if not found:
        raise InputError(f'{flag} is "{text}"; it must be one whole number, or like {example}.')
    return int(found[1]) if found[2] is None else (int(found[1]), int(found[2]))


def _town(text: str) -> list[float]:
    try:
        return [float(field) for field in text.split(",")]
    except ValueError:
        raise InputError(f'--town is "{text}"; it must be numbers, like 50,50,40,40.') from None


def _reuse(text: str) -> tuple[str, int]:
    if not (found := re.fullmatch(r"([^:]+): *(\d{1,18})", text.strip())):
        raise InputError(f'--reuse is "{text}"; it must be DISTANCE:SEPARATION, like 1500:2.')
    return found[1], int(found[2])
