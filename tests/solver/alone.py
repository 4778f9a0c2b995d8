"""Running one method in this process, with a board that the checker keeps up to date."""

import random
from itertools import islice

from capverify.solver.board import Excluded, Found, Proof, Waiting
from capverify.solver.race.runner import checked, checked_case
from capverify.solver.race.standing import Standing


def alone(instance, body, start=None, turns=400):
    """The standing once it is settled, or the method has ended, waits or has had its turns."""
    standing = Standing(instance, None, start)
    reduction, network = standing.reduction, standing.network
    if standing.settled:
        return standing
    for report in islice(body(reduction.reduced, standing.board, random.Random(0)), turns):
        if isinstance(report, Found):
            assert standing.offer_plan(report.plan)
        elif isinstance(report, Proof):
            standing.offer_proof(checked(report, reduction, network))
        elif isinstance(report, Excluded):
            standing.offer_case(checked_case(report, reduction, network))
        if standing.settled or isinstance(report, Waiting):
            break
    return standing
