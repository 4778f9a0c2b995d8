"""The instance as SMT-LIB text: in difference logic, unless it has a count or intermodulation.

Every transmitter is an unbounded integer, so the model needs no estimate of the band. It has no
code in common with the SAT encoding or the integer programs.
"""

import json
from collections.abc import Iterable, Iterator
from itertools import pairwise, product

from capverify.engines.errors import require_at_most
from capverify.engines.products import product_count, product_forms
from capverify.model.instance import Instance

MAX_ASSERTIONS = 1_000_000


def transmitters(instance: Instance, v: int) -> list[str]:
    """The variables of cell v, from its lowest channel to its highest."""
    return [f"t_{v}_{k}" for k in range(instance.demands[v])]


def served(instance: Instance, t: str) -> list[str]:
    """The variable that says whether a transmitter is on, unless all must be."""
    return [f"on_{t}"] if instance.goal.partial else []


def logic(instance: Instance) -> str:
    return "QF_IDL" if instance.goal.extent and not instance.intermodulation else "QF_LIA"


def objective(instance: Instance) -> str:
    if instance.goal.extent:
        return f"(- high {'zero' if instance.objective == 'highest' else 'low'})"
    cells = [transmitters(instance, v) for v in range(len(instance.cells))]
    if instance.objective == "dropped":
        costs = [
            (f"on_{t}", instance.priorities.get(v, 1)) for v, own in enumerate(cells) for t in own
        ]
    elif instance.objective == "changes":
        costs = [
            (_any(_is(t, "zero", channel) for t in cells[v]), 1)
            for v, old in (instance.old_plan or {}).items()
            for channel in old
        ]
    else:
        every = [t for own in cells for t in own]
        costs = [(_any(_is(t, s, 0) for s in every[:i]), 1) for i, t in enumerate(every)]
    return f"(+ 0 0 {' '.join(f'(ite {unless} 0 {cost})' for unless, cost in costs)})"


def at_most(instance: Instance, bound: int) -> str:
    """The formula "the objective is at most `bound`", for a bound that is not negative."""
    return f"(<= {objective(instance)} {bound})"


def statements(instance: Instance) -> Iterator[str]:
    """The declarations and assertions. A channel is its variable minus `zero`."""
    require_at_most(_size(instance), MAX_ASSERTIONS, "the Z3 model", "assertions")

    def either(among: Iterable[str], *options: str) -> str:
        """One of the options holds, or one of these transmitters is off."""
        off = [f"(not {on})" for t in dict.fromkeys(among) for on in served(instance, t)]
        return f"(assert {_any([*off, *options])})"

    yield from (f"(declare-const {name} Int)" for name in ("zero", "low", "high"))
    yield f"(assert {_above('high', 'low', 0)})"
    yield f"(assert {_above('low', 'zero', 0) if instance.anchored else _is('low', 'zero', 0)})"
    cells = [transmitters(instance, v) for v in range(len(instance.cells))]
    for v, own in enumerate(cells):
        if own:
            yield f"; cell {json.dumps(instance.cells[v])}"
            yield from (f"(declare-const {t} Int)" for t in own)
            yield from (f"(declare-const {on} Bool)" for t in own for on in served(instance, t))
            yield from (either(among, *options) for among, options in _cell_rules(instance, v, own))
    for (u, v), gap in instance.separations.items():
        for s, t in product(cells[u], cells[v]):
            yield either((s, t), _above(s, t, gap), _above(t, s, gap))
    for (u, v), gap in instance.distances.items():
        [s], [t] = cells[u], cells[v]
        yield either((s, t), _is(s, t, gap), _is(t, s, gap))
    for group in instance.intermodulation:
        sent = [t for v in group.cells for t in cells[v]]
        for forms in product_forms(group, len(sent)):
            a, b = (f"(+ {sent[i]} {sent[j]})" for i, j in forms)
            among = [sent[i] for pair in forms for i in pair]
            yield either(among, _above(a, b, group.spacing), _above(b, a, group.spacing))


def _cell_rules(
    instance: Instance, v: int, own: list[str]
) -> Iterator[tuple[list[str], list[str]]]:
    """Each rule's transmitters, and the ways to keep it. Those that are off come last."""
    yield [], [_above(own[0], "low", 0)]
    yield [], [_above("high", own[-1], 0)]
    for lower, upper in pairwise(own):
        yield [], [_above(upper, lower, instance.cosite[v])]
        yield from (([upper], [on]) for on in served(instance, lower))
    for channel in instance.presets.get(v, ()):
        yield [], [_all([_is(t, "zero", channel), *served(instance, t)]) for t in own]
    if v not in instance.allowed:
        return
    band = instance.allowed[v]
    if not band:
        yield own[:1], []
        return
    yield own[:1], [_above(own[0], "zero", band[0])]
    for t in own:
        yield [t], [f"(<= (- {t} zero) {band[-1]})"]
        for before, after in _holes(band):
            yield [t], [f"(<= (- {t} zero) {before})", _above(t, "zero", after)]


def _any(options: Iterable[str]) -> str:
    given = list(options) or ["false"]
    return given[0] if len(given) == 1 else f"(or {' '.join(given)})"


def _all(conditions: list[str]) -> str:
    return conditions[0] if len(conditions) == 1 else f"(and {' '.join(conditions)})"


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
        + (sum(demands) ** 2 // 2 if instance.objective == "distinct" else 0)
        + sum(demands[v] * len(old) for v, old in (instance.old_plan or {}).items())
        + sum(
            product_count(group, sum(demands[v] for v in group.cells))
            for group in instance.intermodulation
        )
        + sum(demands[u] * demands[v] for u, v in instance.separations)
        + sum(demands[v] * holes[id(band)] for v, band in instance.allowed.items())
        + sum(demands[v] * len(channels) for v, channels in instance.presets.items())
    )
