"""Seeded networks for the objectives `dropped`, `changes` and `distinct`."""

import csv
import math
import random
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import capverify
from capverify import Instance
from capverify.solver.counts.slots import Slots, SlotSearch

BEST_DISTINCT = {
    "scen01": 16,
    "scen02": 14,
    "scen03": 14,
    "scen04": 46,
    "scen05": 40,
    "scen11": 22,
    "graph01": 18,
    "graph02": 14,
    "graph03": 20,
    "graph04": 22,
    "graph08": 18,
    "graph09": 18,
    "graph10": 22,
    "graph14": 8,
}
"""The fewest distinct channels that are known for the CELAR networks."""
_PHILADELPHIA_SPANS = (426, 426, 257, 252, 239, 179, 855, 524, 1713)
_GEOM = [f"GEOM{size}{kind}" for size in range(20, 61, 10) for kind in ("", "a", "b")]


def _classics(data: Path) -> Iterator[tuple[Instance, int]]:
    """Philadelphia, and GEOM up to 60 cells if the data is there, with their best known spans."""
    for number, span in enumerate(_PHILADELPHIA_SPANS, 1):
        yield replace(capverify.read(f"philadelphia-p{number}"), name=f"P{number}"), span
    if data.is_dir():
        for row in csv.DictReader((data / "reference.csv").read_text().splitlines()):
            path = data / row["instance"]
            if path.stem in _GEOM and (path.parent.name, row["demand"]) == ("geom", "given"):
                yield replace(capverify.read(path), name=path.stem), int(row["upper"])


def _banded(instance: Instance, channels: range | list[int]) -> Instance:
    return replace(instance, allowed=dict.fromkeys(range(len(instance.cells)), tuple(channels)))


def _on_air(instance: Instance, rng: random.Random) -> dict[int, tuple[int, ...]]:
    """A plan that spreads over the band, or what there is of one after a fixed effort."""
    slots = Slots(instance, sorted(set().union(*instance.allowed.values())))
    search = SlotSearch(slots, slots.table(()), rng)
    search.rate, search.heaviest = 8, 1_000
    for _ in range(200):
        if search.trouble:
            search.run(0, 10_000)
    return {v: tuple(own) for v, own in enumerate(search.plan()) if own}


def dropped(seed: int, data: Path) -> Iterator[Instance]:
    for instance, span in _classics(data):
        yield replace(_banded(instance, range(int(0.9 * span) + 1)), objective="dropped")


def changes(seed: int, data: Path, spread: bool = False) -> Iterator[Instance]:
    """The old plan is within 2% of the least span, unless it is `spread` over the whole band."""
    for instance, span in _classics(data):
        rng = random.Random(f"{seed}/{instance.name}")
        band = range(math.ceil(1.1 * span) + 1)
        if spread:
            old = _on_air(_banded(instance, band), rng)
        else:
            plan = capverify.solve(
                instance, max_span=math.ceil(1.02 * span), jobs=1, seed=seed
            ).plan
            old = {instance.index[cell]: tuple(own) for cell, own in plan.items()}
        instance = replace(_banded(instance, band), objective="changes", old_plan=old)
        blocked = rng.sample(sorted(set().union(*old.values())), 3)
        left = [channel for channel in band if channel not in blocked]
        yield replace(_banded(instance, left), name=f"{instance.name}-blocked")
        raised = rng.sample(range(len(instance.cells)), 3)
        demands = tuple(w + (v in raised) for v, w in enumerate(instance.demands))
        yield replace(instance, demands=demands, name=f"{instance.name}-raised")


def _small(kind: str, rng: random.Random) -> Instance:
    """A race, where all pairs conflict; a venue, with stages; or access points on a floor."""
    cells = [f"c{i}" for i in range(rng.randint(8, 30))]
    channels = list(range(40))
    if kind == "race":
        channels = sorted(rng.sample(range(5645, 5946), 40))
        separations = dict.fromkeys(combinations(cells, 2), rng.randint(8, 37))
    elif kind == "venue":
        stage = {cell: rng.randrange(3) for cell in cells}
        gaps = rng.choice([(3, 1, 0), (4, 2, 1), (2, 1, 1), (4, 1, 0)])
        separations = {(a, b): gaps[abs(stage[a] - stage[b])] for a, b in combinations(cells, 2)}
    else:
        at = {cell: (rng.random(), rng.random()) for cell in cells}
        most = rng.choice((5, 8, 12))
        separations = {
            (a, b): round(most * (1 - math.dist(at[a], at[b]) / 0.6))
            for a, b in combinations(cells, 2)
        }
    tunable = rng.choice((40, 40, 24, 12))
    return Instance.build(
        dict.fromkeys(cells, 1),
        {pair: gap for pair, gap in separations.items() if gap > 0},
        allowed={cell: rng.sample(channels, tunable) for cell in cells},
        priorities={cell: rng.randint(1, 5) for cell in cells} if rng.random() < 0.5 else None,
    )


def small(seed: int, data: Path) -> Iterator[Instance]:
    """Under `changes`, two cells are new and two channels are gone."""
    for objective in ("dropped", "changes", "distinct"):
        for kind in ("race", "venue", "floor"):
            for number in range(7):
                name = f"{objective}-{kind}-{number}"
                rng = random.Random(f"{seed}/{name}")
                instance = _small(kind, rng)
                # The other two questions are asked of networks that had a plan.
                while objective != "dropped" and len(old := _on_air(instance, rng)) < len(
                    instance.cells
                ):
                    instance = instance.restricted(sorted(old))
                if objective == "changes":
                    gone = {old[v][0] for v in rng.sample(sorted(old), 2)}
                    allowed = {
                        v: tuple(sorted({*own} - gone)) for v, own in instance.allowed.items()
                    }
                    old = {v: old[v] for v in sorted(old)[2:]}
                    instance = replace(instance, allowed=allowed, old_plan=old, objective=objective)
                yield replace(instance, objective=objective, name=name)


def distinct(seed: int, data: Path) -> Iterator[Instance]:
    for name in BEST_DISTINCT if data.is_dir() else ():
        yield replace(capverify.read(data / "celar" / name), objective="distinct", name=name)


def intermodulation(seed: int, data: Path) -> Iterator[Instance]:
    """The Golomb rulers, and microphones in 24 MHz, which all fit if none is dropped."""
    for marks in range(2, 9):
        rule = {"products": ["2a-b", "a+b-c"], "spacing": 1}
        cells = dict.fromkeys(range(marks), 1)
        yield Instance.build(cells, all_pairs=1, intermodulation=[rule], name=f"golomb-{marks}")
    yield Instance.build(
        dict.fromkeys(range(20), 1),
        name="microphones-20",
        unit="MHz",
        allowed=[470 + k / 40 for k in range(961)],
        all_pairs=0.35,
        intermodulation=[
            {"products": ["2a-b"], "spacing": 0.1},
            {"products": ["a+b-c"], "spacing": 0.05},
        ],
        objective="dropped",
    )
