"""The SAT model on its own: a formula to export, and an optimum on the solver's word."""

import time
from collections.abc import Iterator

from capverify.checker.cnf import Formula
from capverify.checker.fields import Unreadable
from capverify.constructions.first_plan import first_plan
from capverify.engines.band import free_reach
from capverify.engines.cadical import Cadical
from capverify.engines.outcome import Outcome
from capverify.errors import InputError
from capverify.formats.certificate import network_of
from capverify.model.instance import Instance
from capverify.model.intermodulation import free_transmitter
from capverify.model.objectives import value_of


def _formula(instance: Instance, bound: int | None) -> tuple[list[int], Formula | None]:
    cells = [v for v, demand in enumerate(instance.demands) if demand]
    if free_transmitter(instance):
        free_reach(bound if instance.goal.extent else None)
    network = network_of(instance)
    bound = None if bound is None else bound - network.lost()
    try:
        return cells, Formula(network.part(cells, 1, 0), bound) if cells else None
    except Unreadable as error:
        raise InputError(f"{instance.name}: the SAT model is {error}.") from error


def formula(instance: Instance, bound: int) -> tuple[int, Iterator[list[int]]]:
    """The number of variables and the clauses of "some plan scores at most `bound`"."""
    if bound < network_of(instance).lost():
        return 1, iter([[1], [-1]])
    _, built = _formula(instance, bound)
    return (1, iter([[1]])) if built is None else (built.variables, built.clauses())


def solve_sat(instance: Instance, *, seed: int = 0, time_limit: float | None = None) -> Outcome:
    """Ask for ever better plans until there is none, in this process and without a proof."""
    deadline = None if time_limit is None else time.monotonic() + time_limit
    best = first_plan(instance) if free_transmitter(instance) else None
    floor = network_of(instance).lost()
    while best is None or value_of(instance, best) > floor:
        cells, built = _formula(instance, None if best is None else value_of(instance, best) - 1)
        if built is None:
            return Outcome([[] for _ in instance.cells], settled=True)
        with Cadical(built.clauses(), seed) as solver:
            while (answer := solver.run(2_000)) is None:
                if deadline is not None and time.monotonic() > deadline:
                    return Outcome(best, settled=False)
            if not answer:
                break
            found = dict(zip(cells, solver.plan(built), strict=True))
        best = [found.get(v, []) for v in range(len(instance.cells))]
    return Outcome(best, settled=True)
