"""Methods of `solve` alone, so that their proofs are compared even if another would come first."""

import math
import time
import warnings
from functools import partial

from capverify.campaign.answer import Answer
from capverify.errors import Notice
from capverify.model.instance import Instance
from capverify.solver.band_pricing import raise_band_prices
from capverify.solver.board import Method
from capverify.solver.race.schedule import Schedule
from capverify.solver.race.standing import Standing
from capverify.solver.stable.method import stable_sets
from capverify.verification.api import check


def band_prices(instance: Instance, seed: int, seconds: float) -> Answer:
    standing = Standing(instance, None, None)
    if not (standing.reduction.reduced.allowed or standing.reduction.reduced.presets):
        return Answer("skipped")
    return _bound(standing, Method("band prices", raise_band_prices), seed, seconds)


def stable_prices(instance: Instance, seed: int, seconds: float) -> Answer:
    method = Method("stable-set prices", partial(stable_sets, plans=False))
    return _bound(Standing(instance, None, None), method, seed, seconds)


def _bound(standing: Standing, method: Method, seed: int, seconds: float) -> Answer:
    """The bound in the certificate that a method makes, as the checker reads it."""
    instance = standing.instance
    deadline = time.monotonic() + seconds / 2
    with warnings.catch_warnings():
        warnings.simplefilter("error", Notice)  # A method that drops out is a fault here.
        schedule = Schedule(standing, [method], 1, seed)
        schedule.run(lambda: time.monotonic() < deadline)
    verdict = check(standing.certificate()[0], instance)
    if not verdict.accepted:
        return Answer("error", note=f"its certificate is rejected: {verdict.reason}")
    if verdict.lower_bound is None:
        return Answer(floor=math.inf)
    return Answer(floor=instance.limited(verdict.lower_bound, "the bound")[1])
