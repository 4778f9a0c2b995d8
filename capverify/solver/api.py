"""Finding a plan of least span, with a certificate."""

from capverify.errors import InputError, Interrupted
from capverify.formats.source import Source, load
from capverify.model.fields import Objective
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
    max_span: int | None = None,
    progress: Watcher | None = None,
) -> Solution:
    """Search for plans and lower bounds until they meet or `time_limit` seconds have passed.

    With `max_span`, stop at the first plan of at most that span, or at a proof that none exists.
    `progress` is called several times a second with `lower_bound`, `best` and `seconds`. Ctrl-C
    raises a KeyboardInterrupt whose `result` is the solution so far.
    """
    race = Race(time_limit, jobs, seed, progress)
    if max_span is not None:
        if type(max_span) is not int or not 0 <= max_span <= 10**18:
            raise InputError(f"the largest span must be a whole number from 0, not {max_span!r}.")
        if objective == "highest":
            raise InputError('a largest span needs the objective "span". Leave out "highest".')
        objective = "span"
    standing = Standing(load(instance, unit_demand, objective), max_span, None)
    race.run(standing, method)
    solution = solution_of(standing, method)
    if race.interrupted:
        raise Interrupted(solution)
    return solution
