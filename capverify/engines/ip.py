"""Minimising the objective with SCIP, in floating point."""

from collections.abc import Callable
from itertools import combinations

from capverify.engines.band import common_unit
from capverify.engines.errors import TooLarge
from capverify.engines.ip_channels import ChannelProgram
from capverify.engines.ip_path import MAX_TRANSMITTERS, PathProgram
from capverify.engines.outcome import Outcome
from capverify.engines.scip import Formulation, minimise
from capverify.model.instance import Instance
from capverify.model.objectives import Channels
from capverify.runtime.clock import Clock

_FEW = 10
_WIDE = 50


def solve_ip(
    instance: Instance,
    *,
    seed: int = 0,
    time_limit: float | None = None,
    start: Channels | None = None,
    on_plan: Callable[[Channels], None] | None = None,
) -> Outcome:
    """Use the formulation that suits the instance, or the other if that one is too large."""
    clock = Clock(time_limit)

    def run(program: type[Formulation]) -> Outcome:
        return minimise(
            program, instance, seed=seed, time_limit=clock.left, start=start, on_plan=on_plan
        )

    first, second = ranked_programs(instance)
    try:
        return run(first)
    except TooLarge as refusal:
        try:
            return run(second)
        except TooLarge:
            raise refusal from None


def ranked_programs(instance: Instance) -> tuple[type[Formulation], type[Formulation]]:
    """The better formulation first.

    The path program is strong on a clique where few paths have a deficit, since it is then close
    to a travelling salesman problem. Its size also does not grow with the separations.
    """
    if sum(instance.demands) > MAX_TRANSMITTERS or instance.constrained or not instance.goal.extent:
        return ChannelProgram, PathProgram
    cells = [v for v, demand in enumerate(instance.demands) if demand]
    gaps = [instance.separation(u, v) for u, v in combinations(cells, 2)]
    cosite = max((instance.cosite[v] for v in cells if instance.demands[v] > 1), default=0)
    tour_like = all(gap and 2 * gap >= cosite for gap in gaps)
    wide = max([cosite, *gaps]) > _WIDE * common_unit(instance)
    if tour_like or (wide and sum(instance.demands) <= _FEW):
        return PathProgram, ChannelProgram
    return ChannelProgram, PathProgram
