"""Finding the best plan, with a certificate."""

from typing import Unpack

from capverify.errors import InputError, Interrupted
from capverify.formats.source import GivenPlan, Reading, Source, load
from capverify.model.fields import Objective
from capverify.model.objectives import require_question
from capverify.model.scale import Given
from capverify.solver.conflicts import disjoint_conflicts
from capverify.solver.race.methods import MethodName
from capverify.solver.race.run import Race, Watcher
from capverify.solver.race.standing import Standing
from capverify.solver.solution import Solution, solution_of


def solve(
    instance: Source,
    *,
    method: MethodName = "auto",
    time_limit: float = 60,
    jobs: int | None = None,
    seed: int = 0,
    unit_demand: bool = False,
    objective: Objective | None = None,
    max_span: Given | None = None,
    from_plan: GivenPlan | None = None,
    progress: Watcher | None = None,
    **reading: Unpack[Reading],
) -> Solution:
    """Search for plans and lower bounds until they meet or `time_limit` seconds have passed.

    With `max_span`, stop at the first plan of at most that span, or at a proof that none exists.
    `from_plan` is the plan on air, for the objective "changes". `reading` is as in `read`.
    `progress` is called several times a second with `lower_bound`, `best` and `seconds`. Ctrl-C
    raises a KeyboardInterrupt whose `result` is the solution so far.
    """
    race = Race(time_limit, jobs, seed, progress)
    if max_span is not None:
        if objective not in (None, "span") or from_plan is not None:
            other = objective or "changes"
            raise InputError(f'a largest span needs the objective "span". Leave out "{other}".')
        objective = "span"
    network, limit = load(instance, unit_demand, objective, from_plan, **reading), None
    require_question(network)
    if max_span is not None:
        network, limit = network.limited(max_span, "the largest span")
    standing = Standing(network, limit, None)
    race.run(standing, method)
    solution = solution_of(standing, method, disjoint_conflicts(standing, race))
    if race.interrupted:
        raise Interrupted(solution)
    return solution
