"""Minimising the objective with SCIP, in floating point."""

from collections.abc import Callable

from capverify.exact.clock import Clock
from capverify.exact.errors import TooLarge
from capverify.exact.ip_channels import ChannelProgram
from capverify.exact.ip_path import PathProgram
from capverify.exact.outcome import Outcome
from capverify.exact.scip import Formulation, minimise
from capverify.model.instance import Instance
from capverify.model.plan import Channels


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
    return ChannelProgram, PathProgram
