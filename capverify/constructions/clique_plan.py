"""A plan for a clique from the cellular program, and its extension to the whole network."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

from capverify.constructions import two_matching as steps
from capverify.constructions.construction import Construction, NoPlanFound, NotApplicable
from capverify.constructions.first_fit import FirstFit
from capverify.constructions.greedy import loads
from capverify.constructions.network import require_unconstrained
from capverify.lower_bounds.cellular import cellular_solution
from capverify.lower_bounds.cliques import heaviest_clique
from capverify.lower_bounds.survey import demanding
from capverify.model.instance import Instance

MAX_CELLS = 200
MAX_CHANNELS = 20_000


@dataclass(frozen=True)
class CliquePlan:
    """A clique's channels, the program's value, and the circuits left by steps 1 and 2."""

    channels: dict[int, list[int]]
    span: int
    program_value: int
    circuits: int
    merged: int


def plan_clique(instance: Instance, cells: Sequence[int]) -> CliquePlan:
    """Dunkin, Allen, Smith and Hurley (1998), section 16."""
    cells = demanding(instance, cells)
    total = sum(instance.demands[v] for v in cells)
    if len(cells) > MAX_CELLS or total > MAX_CHANNELS:
        raise NotApplicable(
            f"the clique has {total:,} channels in {len(cells):,} cells, and the limits are "
            f"{MAX_CHANNELS:,} and {MAX_CELLS:,}"
        )
    for u, v in combinations(cells, 2):
        if not instance.separation(u, v):
            raise NotApplicable(f'"{instance.cells[u]}" and "{instance.cells[v]}" do not interfere')
    if total < 2:
        return CliquePlan({v: [0] for v in cells}, 0, 0, total, total)
    solution = cellular_solution(instance, cells)
    if solution is None:
        raise NoPlanFound("the cellular program gave no integer solution")
    circuits = steps.two_matching(instance, solution)
    merged = steps.merged_at_common_cells(instance, circuits)
    path = steps.opened(steps.merged_into_one(instance, merged))
    path = steps.untangled(instance, path, solution.value)
    along = steps.channels_along(instance, path)
    channels: dict[int, list[int]] = {v: [] for v in cells}
    for v, channel in zip(path, along, strict=True):
        channels[v].append(channel)
    return CliquePlan(channels, along[-1], solution.value, len(circuits), len(merged))


def plan_from_clique(instance: Instance) -> Construction:
    """Plan the heaviest clique, fix it, and serve the other cells largest first."""
    require_unconstrained(instance)
    clique = plan_clique(instance, heaviest_clique(instance, 1))
    plan, load = FirstFit(instance), loads(instance)
    for v, own in clique.channels.items():
        plan.channels[v] = own
    for v in sorted(range(len(load)), key=lambda v: -load[v]):
        plan.serve(v)
    note = (
        f"span {clique.span} on a clique of {len(clique.channels)} cell(s), "
        f"where the cellular program has the value {clique.program_value}"
    )
    return Construction(plan.channels, note=note)
