"""The instance in integer difference logic, as SMT-LIB text.

Every transmitter is an unbounded integer, so the model needs no estimate of the band. It has no
code in common with the SAT encoding or the integer programs.
"""

import json
from collections.abc import Iterator
from itertools import pairwise, product

from capverify.engines.errors import require_at_most
from capverify.model.instance import Instance

MAX_ASSERTIONS = 1_000_000


def transmitters(instance: Instance, v: int) -> list[str]:
    """The variables of cell v, from its lowest channel to its highest."""
    return [f"t_{v}_{k}" for k in range(instance.demands[v])]


def origin(instance: Instance) -> str:
    """The variable from which the objective is measured up to `high`."""
    return "zero" if instance.objective == "highest" else "low"


def at_most(instance: Instance, bound: int) -> str:
    """The formula "the objective is at most `bound`", for a bound that is not negative."""
    return f"(<= (- high {origin(instance)}) {bound})"


def statements(instance: Instance) -> Iterator[str]:
    """The declarations and assertions. A channel is its variable minus `zero`."""
    require_at_most(_size(instance), MAX_ASSERTIONS, "the Z3 model", "assertions")
    yield from (f"(declare-const {name} Int)" for name in ("zero", "low", "high"))
    yield f"(assert {_above('high', 'low', 0)})"
    yield f"(assert {_above('low', 'zero', 0) if instance.anchored else _is('low', 'zero', 0)})"
    cells = [transmitters(instance, v) for v in range(len(instance.cells))]
    for v, own in enumerate(cells):
        if own:
            yield f"; cell {json.dumps(instance.cells[v])}"
            yield from (f"(declare-const {t} Int)" for t in own)
            yield from (f"(assert {rule})" for rule in _cell_rules(instance, v, own))
    for (u, v), gap in instance.separations.items():
        for s, t in product(cells[u], cells[v]):
            yield f"(assert (or {_above(s, t, gap)} {_above(t, s, gap)}))"
    for (u, v), gap in instance.distances.items():
        [s], [t] = cells[u], cells[v]
        yield f"(assert (or {_is(s, t, gap)} {_is(t, s, gap)}))"


def _cell_rules(instance: Instance, v: int, own: list[str]) -> Iterator[str]:
    yield _above(own[0], "low", 0)
    yield _above("high", own[-1], 0)
    for lower, upper in pairwise(own):
        yield _above(upper, lower, instance.cosite[v])
    for channel in instance.presets.get(v, ()):
        yield f"(or false {' '.join(_is(t, 'zero', channel) for t in own)})"
    if v not in instance.allowed:
        return
    band = instance.allowed[v]
    if not band:
        yield "false"
        return
    yield _above(own[0], "zero", band[0])
    yield f"(<= (- {own[-1]} zero) {band[-1]})"
    for before, after in _holes(band):
        for t in own:
            yield f"(or (<= (- {t} zero) {before}) {_above(t, 'zero', after)})"


def _holes(band: tuple[int, ...]) -> list[tuple[int, int]]:
    return [(a, b) for a, b in pairwise(band) if b > a + 1]


def _above(upper: str, lower: str, gap: int) -> str:
    return f"(>= (- {upper} {lower}) {gap})"


def _is(upper: str, lower: str, gap: int) -> str:
    return f"(= (- {upper} {lower}) {gap})"


def _size(instance: Instance) -> int:
    demands = instance.demands
    bands = {id(band): band for band in instance.allowed.values()}
    holes = {key: len(_holes(band)) for key, band in bands.items()}
    return (
        sum(demands)
        + len(instance.distances)
        + sum(demands[u] * demands[v] for u, v in instance.separations)
        + sum(demands[v] * holes[id(band)] for v, band in instance.allowed.items())
        + sum(demands[v] * len(channels) for v, channels in instance.presets.items())
    )
