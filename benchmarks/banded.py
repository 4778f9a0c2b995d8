"""Philadelphia and GEOM networks in restricted bands, by the recipe of the `band-plans` data.

With S the best span known on a clean band, the band is 0 to 2S and the objective is `highest`.
"""

import csv
import random
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import capverify
from capverify import Instance

_IN_BAND_PLANS = {"P1", "P3", "P5", "GEOM40", "GEOM60b"}
_DRAWN = {"philadelphia": 3, "geom": 2}
"""How many networks of each folder get each kind of band: the mix of `band-plans`."""


def banded(seed: int, data: Path) -> Iterator[Instance]:
    if not data.is_dir():
        return
    rng = random.Random(seed)
    rows = csv.DictReader((data / "reference.csv").read_text().splitlines())
    spans = {Path(row["instance"]): row["upper"] for row in rows if row["demand"] == "given"}
    others = [path for path in spans if path.stem not in _IN_BAND_PLANS]
    for kind, restrict in _KINDS.items():
        for folder, count in _DRAWN.items():
            for path in rng.sample([path for path in others if path.parent.name == folder], count):
                span, clean = int(spans[path]), capverify.read(data / path)
                band = dict.fromkeys(range(len(clean.cells)), tuple(range(2 * span + 1)))
                name = f"{path.stem}-{kind}-{seed}"
                wide = replace(clean, name=name, allowed=band, objective="highest")
                yield restrict(wide, span, rng)


def _without(instance: Instance, cells: list[int], missing: set[int] | range) -> Instance:
    left = tuple(a for a in instance.allowed[cells[0]] if a not in missing)
    return replace(instance, allowed={**instance.allowed, **dict.fromkeys(cells, left)})


def _hole(instance: Instance, span: int, rng: random.Random) -> Instance:
    first = rng.randint(span // 3, 2 * span // 3)
    return _without(instance, list(instance.allowed), range(first, first + 20))


def _blocked(instance: Instance, span: int, rng: random.Random) -> Instance:
    missing = {a for a in range(2 * span + 1) if rng.random() < 0.1}
    return _without(instance, list(instance.allowed), missing)


def _local(instance: Instance, span: int, rng: random.Random) -> Instance:
    for v in rng.sample(list(instance.allowed), len(instance.cells) // 2):
        first = rng.randrange(span)
        instance = _without(instance, [v], range(first, first + span // 8))
    return instance


def _presets(instance: Instance, span: int, rng: random.Random) -> Instance:
    calls = [v for v, demand in enumerate(instance.demands) for _ in range(demand)]
    fixed: list[tuple[int, int]] = []
    for v in rng.sample(calls, len(calls) // 20):
        free = [
            a for a in range(span) if all(abs(a - b) >= instance.separation(u, v) for u, b in fixed)
        ]
        fixed.append((v, rng.choice(free)))
    presets = {v: tuple(sorted(a for u, a in fixed if u == v)) for v, _ in sorted(fixed)}
    return replace(instance, presets=presets)


_KINDS = {"hole": _hole, "blocked": _blocked, "local": _local, "presets": _presets}
