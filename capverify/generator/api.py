"""`generate`: benchmark networks, from a density of towns or on a hexagonal grid."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from capverify.errors import InputError
from capverify.figures.style import require_picture_format, save_figure
from capverify.generator import hexagons
from capverify.generator.files import PAPER_SUFFIXES, Output, names, read_placement
from capverify.generator.placement import Placement, extent_of, place_transmitters
from capverify.generator.placement_files import read_parameters
from capverify.generator.region import MAX_SEED, MAX_SIDE, Region, Town, require_whole
from capverify.generator.result import Generated, Network
from capverify.generator.rules import ReuseDistances, Rules
from capverify.generator.voronoi import place_receivers
from capverify.model.limits import MAX_CELLS, MAX_PAIRS
from capverify.runtime.files import PathLike

MAX_PLACEMENTS = 1_000
_NEIGHBOURS_DIFFER = (("sqrt(3)", 1),)


def generate(
    source: PathLike | None = None,
    *,
    region: tuple[int, int] | None = None,
    towns: Iterable[Sequence[float]] | None = None,
    background: float | None = None,
    perturbation: float | None = None,
    hexagonal: int | tuple[int, int] | None = None,
    reuse: ReuseDistances = (),
    demand: int | tuple[int, int] = 1,
    cosite: int = 1,
    seed: int | None = None,
    placements: int = 1,
    output: PathLike | None = None,
    plot: PathLike | None = None,
) -> Generated:
    """Make networks. The same arguments give the same networks, and the same files.

    source:     a .prm file, whose parameters the arguments override, or a .trn or .rec file.
    towns:      each (x, y, x_length, y_length[, height, cutoff]); by default one, in the middle.
    hexagonal:  in place of towns, a number of cells or (rows, columns).
    reuse:      distances, each to the separation that cells strictly closer than it need.
    demand:     of each cell, or the least and the most, to draw it at random.
    placements: how many networks. Each has the seed after the last one's.
    output:     an instance file, or the root of the names of .prm, .trn, .rec and .toml files.
    """
    require_whole(placements, "the number of placements", 1, MAX_PLACEMENTS)
    options = {
        "region": region,
        "towns": towns,
        "background": background,
        "perturbation": perturbation,
    }
    given = {name: value for name, value in options.items() if value is not None}
    path = None if source is None else Path(source)
    if path is not None and path.suffix.lower() not in PAPER_SUFFIXES:
        raise InputError(f"{path}: the generator reads {', '.join(PAPER_SUFFIXES)} files only.")
    fixed = path is not None and path.suffix.lower() != ".prm"
    if hexagonal is not None and (given or path):
        raise InputError(f"a hexagonal network takes no {next(iter(given), 'file')}. Drop one.")
    if fixed and given:
        raise InputError(f"{path}: holds placed transmitters, so it takes no {next(iter(given))}.")
    rules = Rules.of(reuse or (_NEIGHBOURS_DIFFER if hexagonal is not None else ()), demand, cosite)
    drawn = hexagonal is None and not fixed
    target = None if output is None else Output(output, placements, numbered=drawn)
    if not rules.reuse and (demand != 1 or cosite != 1 or (target and target.instance_only)):
        raise InputError(
            "an instance needs reuse distances. Give, say, --reuse 1500:1: transmitters closer "
            "than 1500 then need a separation of 1."
        )
    if plot is not None:
        require_picture_format(plot)

    stem = path.stem if path else "towns" if drawn else "hexagonal"
    labels = target.names if target else names(stem, placements)
    if hexagonal is not None:
        networks = _hexagonal(hexagonal, rules, _seeds(labels, seed or 0))
    elif path is not None and fixed:
        placement = read_placement(path)
        first = placement.region.seed if seed is None and placement.region else seed or 0
        networks = (_network(*pair, placement, rules) for pair in _seeds(labels, first))
    else:
        parameters = _region(path, given if seed is None else given | {"seed": seed})
        networks = _placed(parameters, rules, _seeds(labels, parameters.seed))
    result = Generated(_within_limits(networks))
    files = [file for n in result.networks for file in target.write(n, rules)] if target else []
    if plot is not None:
        save_figure(result.figure(), plot)
        files.append(Path(plot))
    return replace(result, files=tuple(files))


def _seeds(labels: Sequence[str], first: int) -> list[tuple[str, int]]:
    require_whole(first, "the seed", 0, MAX_SEED + 1 - len(labels))
    return [(label, first + k) for k, label in enumerate(labels)]


def _region(path: Path | None, given: dict[str, Any]) -> Region:
    changes = dict(given)
    if "region" in changes:
        changes["width"], changes["height"] = _pair(changes.pop("region"), "the region")
    if "towns" in changes:
        changes["towns"] = tuple(map(_town, changes["towns"]))
    if path is not None:
        return replace(read_parameters(path), **changes)
    width, height = changes.setdefault("width", 100), changes.setdefault("height", 100)
    require_whole(width, "the region's width", 1, MAX_SIDE)
    require_whole(height, "the region's height", 1, MAX_SIDE)
    changes.setdefault("towns", (Town(width / 2, height / 2, width * 2 / 5, height * 2 / 5),))
    return Region(**changes)


def _pair(value: Any, what: str) -> tuple[int, int]:
    if not isinstance(value, tuple | list) or len(value) != 2:
        raise InputError(f"{what} is {value!r}; it must be two whole numbers.")
    return value[0], value[1]


def _town(values: Any) -> Town:
    if not isinstance(values, Iterable) or len(numbers := list(values)) not in (4, 6):
        raise InputError(
            f"a town is {values!r}; it needs x, y, x-length and y-length, and then may have "
            "height and cutoff."
        )
    return Town(*numbers)


def _placed(region: Region, rules: Rules, seeds: list[tuple[str, int]]) -> Iterator[Network]:
    for name, seed in seeds:
        own, extent = replace(region, seed=seed), extent_of(region)
        transmitters = place_transmitters(own)
        placement = Placement(extent, transmitters, place_receivers(transmitters, extent), own)
        yield _network(name, seed, placement, rules)


def _network(name: str, seed: int, placement: Placement, rules: Rules) -> Network:
    positions = {str(number): (x, y) for x, y, number in placement.transmitters}
    instance = rules.instance(name, positions, "plane", seed) if rules.reuse else None
    return Network(name, seed, instance, placement)


def _hexagonal(
    size: int | tuple[int, int], rules: Rules, seeds: list[tuple[str, int]]
) -> Iterator[Network]:
    if isinstance(size, int):
        cells = hexagons.cluster(size)
    else:
        cells = hexagons.rectangle(*_pair(size, "the hexagonal size"))
    positions = {str(number): cell for number, cell in enumerate(cells, 1)}
    for name, seed in seeds:
        yield Network(name, seed, rules.instance(name, positions, "hexagonal", seed))


def _within_limits(networks: Iterable[Network]) -> tuple[Network, ...]:
    """All placements are held at once, so together they have the limits of one instance."""
    kept: list[Network] = []
    cells = pairs = 0
    for network in networks:
        cells += len(network.instance.cells if network.instance else network.transmitters)
        pairs += len(network.instance.separations) if network.instance else 0
        if cells > MAX_CELLS or pairs > MAX_PAIRS:
            raise InputError(
                f"together the placements pass the limit of {MAX_CELLS:,} cells or {MAX_PAIRS:,} "
                f"pairs. Make {len(kept)} at a time, and go on from the next seed."
            )
        kept.append(network)
    return tuple(kept)
