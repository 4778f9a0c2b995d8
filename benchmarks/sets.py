"""The benchmark sets: their instances, their targets and their reference values."""

import argparse
import csv
import random
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import questions
from banded import banded

import capverify
from capverify.formats import write_instance


@dataclass(frozen=True)
class Target:
    """At least `closed` instances are settled, each within `seconds`.

    With `reaches_reference`, every lower bound is also at least that of reference.csv.
    At least `near` plans are as good as the best known or, with none known, within 2 or 10% of
    their bound.
    """

    seconds: float
    closed: int
    folder: str | None = None
    options: tuple[str, ...] = ()
    reaches_reference: bool = False
    near: int = 0


SETS = {
    "philadelphia": Target(15, 9),
    "perturbed": Target(15, 18),
    "mscap": Target(60, 20, "mscap"),
    "colouring": Target(60, 10, "colouring"),
    "geom": Target(60, 28, "geom"),
    "geom-unit": Target(600, 30, "geom", ("--unit-demand",)),
    "celar": Target(300, 25, "celar", ("--objective", "highest")),
    "celar-span": Target(30, 25, "celar"),
    "cost259": Target(60, 5, "cost259"),
    "multicolouring": Target(30, 34, "multicolouring"),
    "colouring-hard": Target(30, 6, "colouring-hard", reaches_reference=True),
    "band-plans": Target(30, 18, "band-plans", ("--objective", "highest")),
    "band-plans-span": Target(30, 16, "band-plans", ("--objective", "span")),
    "other-bands": Target(30, 16),
    "towns": Target(60, 0),
    "hexagons": Target(60, 0),
    "large": Target(60, 0),
    "small-counts": Target(2, 60),
    "dropped": Target(60, 12, near=24),
    "changes": Target(60, 39),
    "changes-spread": Target(60, 0),
    "distinct": Target(60, 8, near=12),
    "intermodulation": Target(60, 8),
}

_SPANS = {
    "graph01": 378, "graph02": 364, "graph03": 364, "graph04": 378, "graph08": 636, "graph09": 636,
    "graph10": 378, "graph14": 336, "scen01": 608, "scen02": 378, "scen03": 608, "scen04": 776,
    "scen05": 776, "scen11": 776, "Tiny": 10, "K": 12, "siemens1": 18, "siemens2": 54,
}  # fmt: skip
"""The least spans that the data folder's README gives, which reference.csv lacks."""


@dataclass(frozen=True)
class Case:
    """`reference` is the instance's row of reference.csv, if it has one."""

    group: str
    label: str
    source: str
    reference: dict[str, str] | None = None


def add_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("sets", nargs="*", metavar="SET", help=", ".join(SETS))
    parser.add_argument("--match", default="", help="run only instances whose name matches")
    parser.add_argument("--every", type=int, default=1, help="run only each Nth instance of a set")
    parser.add_argument("--data", type=Path, default=Path(__file__).parents[2] / "shared" / "data")
    parser.add_argument(
        "--seed", type=int, default=100, help="of the generated networks; tune below 100"
    )


def cases(group: str, arguments: argparse.Namespace, scratch: Path) -> list[Case]:
    target, found = SETS[group], []
    if group == "philadelphia":
        found = [Case(group, f"P{number}", f"philadelphia-p{number}") for number in range(1, 10)]
    elif group in _QUESTIONS:
        made = _QUESTIONS[group](arguments.seed, arguments.data)
        found = [_question(group, instance, scratch) for instance in made]
    elif target.folder is None:
        for instance in _MAKERS[group](arguments.seed):
            write_instance(path := scratch / f"{instance.name}.json", instance)
            found.append(Case(group, instance.name, str(path)))
    elif arguments.data.is_dir():
        found = list(_public(group, arguments.data))
    else:
        print(f"\n{group}: skipped, because {arguments.data} is absent")
    found = [case for case in found if re.search(arguments.match, case.label)]
    return found[(arguments.every - 1) // 2 :: arguments.every]


def _question(group: str, instance: capverify.Instance, scratch: Path) -> Case:
    write_instance(path := scratch / f"{group}-{instance.name}.json", instance)
    best = questions.BEST_DISTINCT.get(instance.name)
    reference = {"lower": "", "upper": str(best)} if best else None
    return Case(group, instance.name, str(path), reference)


def _public(group: str, data: Path) -> Iterator[Case]:
    target = SETS[group]
    demand = "unit" if "--unit-demand" in target.options else "given"
    if group == "cost259":
        for path in sorted((data / group).glob("*.scen")):
            yield Case(group, path.stem, str(path), _span_row(path.stem))
    for row in csv.DictReader((data / "reference.csv").read_text().splitlines()):
        if row["instance"].startswith(f"{target.folder}/") and row["demand"] == demand:
            comparable = (row["objective"] == "highest") == ("highest" in target.options)
            path = data / row["instance"]
            reference = row if comparable or row["lower"] == "infeasible" else _span_row(path.name)
            yield Case(group, path.name.removesuffix(".col"), str(path), reference)


def _span_row(name: str) -> dict[str, str] | None:
    return dict.fromkeys(("lower", "upper"), str(_SPANS[name])) if name in _SPANS else None


def _perturbed(seed: int) -> Iterator[capverify.Instance]:
    rng = random.Random(seed)
    for number in range(1, 10):
        instance = capverify.read(f"philadelphia-p{number}")
        shuffled = instance.restricted(rng.sample(range(21), 21))
        yield replace(shuffled, name=f"P{number}-shuffled-{seed}")
        demands = tuple(round(w * rng.uniform(0.95, 1.05)) for w in instance.demands)
        yield replace(instance, demands=demands, name=f"P{number}-demands-{seed}")


def _towns(seed: int) -> Iterator[capverify.Instance]:
    for i, (side, most) in enumerate([(100, 1), (100, 4), (100, 12), (200, 4), (200, 12)]):
        made = capverify.generate(
            region=(side, side), reuse={600: 2, 1500: 1}, demand=(1, most), cosite=3, seed=seed + i
        )
        yield replace(made.instance, name=f"town-{len(made.instance.cells)}-seed-{seed + i}")


def _hexagons(seed: int) -> Iterator[capverify.Instance]:
    shapes = [(37, 7, 8), (37, 12, 30), (61, 7, 30), (127, 12, 8), (271, 7, 16)]
    for i, (cells, reuse, most) in enumerate(shapes):
        made = capverify.generate(
            hexagonal=cells,
            reuse={"sqrt(3)": 2, f"sqrt({reuse})": 1},
            demand=(1, most),
            cosite=5,
            seed=seed + i,
        )
        yield replace(made.instance, name=f"hexagons-{cells}-seed-{seed + i}")


def _large(seed: int) -> Iterator[capverify.Instance]:
    rng = random.Random(seed)
    sites = {str(i): (rng.uniform(0, 70), rng.uniform(0, 70)) for i in range(5_000)}
    near = {
        (a, b): 2 if square < 1 else 1
        for a, (x, y) in sites.items()
        for b, (u, v) in sites.items()
        if a < b and (square := (x - u) ** 2 + (y - v) ** 2) < 4
    }
    demands = {cell: rng.randint(1, 19) for cell in sites}
    yield capverify.Instance.build(demands, near, cosite=3, name=f"5000-cells-{seed}")
    in_khz = {pair: 25 * separation for pair, separation in near.items()}
    yield capverify.Instance.build(demands, in_khz, cosite=75, name=f"5000-cells-khz-{seed}")


_MAKERS = {"perturbed": _perturbed, "towns": _towns, "hexagons": _hexagons, "large": _large}
_QUESTIONS = {
    "other-bands": banded,
    "small-counts": questions.small,
    "dropped": questions.dropped,
    "changes": questions.changes,
    "changes-spread": partial(questions.changes, spread=True),
    "distinct": questions.distinct,
    "intermodulation": questions.intermodulation,
}
