"""Channel assignment on infinite lattices."""

import time
import warnings
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Unpack

from capverify.errors import InputError, Notice
from capverify.formats.source import Reading, Source, load
from capverify.lattices.facts import ChiBounds, LatticeFacts, facts
from capverify.lattices.results import Labelling, LatticeBounds, Result, Rows, TiledNetwork
from capverify.model.objectives import span_of
from capverify.model.plan import named, violations
from capverify.runtime.files import PathLike
from capverify.tilings import parsing, patches
from capverify.tilings.constraints import Constraints
from capverify.tilings.estimates import estimates, theorem_bounds
from capverify.tilings.limits import MAX_PATCH
from capverify.tilings.methods import Request, build
from capverify.tilings.networks import applied
from capverify.tilings.parsing import Number, Numbers, Vectors
from capverify.tilings.periodic import PeriodicSearch
from capverify.tilings.sites import Site, Sites
from capverify.tilings.tiling import Tiling, first_clash
from capverify.tilings.tiling_file import read_tiling

_LISTED_VIOLATIONS = 100


def lattice(
    name: str | None = None,
    *,
    basis: Vectors | None = None,
    gram: Numbers | None = None,
    offsets: Vectors = (),
) -> "Lattice":
    """The triangular (by default), "square" or "honeycomb" lattice, or one of your own.

    basis:   two vectors in the plane, whose inner products are rational.
    gram:    those inner products: a·a, a·b and b·b.
    offsets: further copies of the lattice, shifted by these fractions of the basis.

    Numbers are exact, and may be text such as "5/2" or "2*sqrt(3)".
    """
    return Lattice(parsing.sites(name, basis, gram, offsets))


@dataclass(frozen=True, repr=False)
class Lattice(Result):
    """Sites closer than `distances[i]` may not have labels exactly i apart."""

    _sites: Sites

    def info(
        self,
        *,
        up_to: Number | None = None,
        distance: Number | None = None,
        point: Numbers | None = None,
    ) -> LatticeFacts:
        """The geometry, the distances `up_to` a length, d⁺ and the site nearest to a point."""
        return facts(
            self._sites,
            None if up_to is None else parsing.squared_distance(up_to, "the longest distance"),
            None if distance is None else parsing.squared_distance(distance, "the distance"),
            None if point is None else parsing.vector(point, "the point"),
        )

    def tile(
        self,
        distances: Numbers,
        *,
        hops: bool = False,
        method: str = "search",
        period: Vectors | None = None,
        steps: Vectors | None = None,
        centre: Numbers | None = None,
        time_limit: float = 60,
        seed: int = 0,
    ) -> Labelling:
        """The strict tiling with the fewest channels, or that of a method like "theorem-4.4".

        The method "periodic" goes on to tilings that are not strict.
        """
        request = Request(
            Constraints(self._sites, parsing.squared_distances(distances), hops),
            _deadline(time_limit),
            None if period is None else parsing.sublattice(period),
            None if steps is None else parsing.points(steps, "the step"),
            None if centre is None else parsing.vector(centre, "the centre"),
            seed,
        )
        try:
            tiling, least = build(method, request)
        except TimeoutError:
            remark = f"{method} found nothing in time; this tiling is the search's starting point."
            warnings.warn(remark, Notice, stacklevel=2)
            method = "search"
            tiling, least = build(method, replace(request, steps=None, centre=None))
        return Labelling(tiling, request.constraints, method, least, None, period is not None)

    def bound(
        self,
        distances: Numbers,
        *,
        hops: bool = False,
        patch: int | None = None,
        time_limit: float = 60,
        jobs: int | None = None,
        seed: int = 0,
    ) -> LatticeBounds:
        """Bound the channels of any labelling: above by a tiling, below by finite patches.

        patch: how many sites to examine, or 0 for none. By default patches grow until the
               bounds meet.
        """
        if patch is not None and (type(patch) is not int or not 0 <= patch <= MAX_PATCH):
            raise InputError(f"the patch is {patch!r}; it must have 0 to {MAX_PATCH} sites.")
        deadline = _deadline(time_limit)
        share = 2 / 3 if patch == 0 else 1 / 3
        tiling = self.tile(distances, hops=hops, time_limit=time_limit * share, seed=seed)
        constraints = tiling._constraints
        known = None if hops else estimates(self._sites, constraints.squares[0])
        result = LatticeBounds(tiling, 1, 0, None, None, theorem_bounds(constraints), known)
        if patch is None:
            queue = patches.attempts(constraints)
        else:
            queue = [(constraints, patches.central_sites(self._sites, patch))] if patch else []
        search = PeriodicSearch(constraints, tiling._tiling)
        for attempt in queue:
            seconds = (deadline - time.monotonic()) * (4 / 5 if attempt is queue[-1] else 1 / 2)
            result = _with_patch(result, *attempt, seconds, jobs, seed)
            pause = time.monotonic() + (deadline - time.monotonic()) / 4
            result = _with_tiling(result, search.round(result._best_bound, pause))
            proved = max(result.lower_bound, result.solver_bound or 0)
            if proved == result.upper_bound or time.monotonic() > deadline:
                break
        finish = search.to_the_end if patch is None else search.round
        return _with_tiling(result, finish(result._best_bound, deadline))

    @staticmethod
    def verify(tiling: Labelling | PathLike, distances: Numbers | None = None) -> Labelling:
        """Decide a periodic labelling on all of its own lattice, for its own or other distances."""
        labelling, constraints = _unpacked(tiling)
        if distances is not None:
            constraints = replace(constraints, squares=parsing.squared_distances(distances))
        return Labelling(labelling, constraints, _clash=first_clash(labelling, constraints))

    @staticmethod
    def apply(
        tiling: Labelling | PathLike,
        network: Source,
        *,
        spacing: float = 1,
        unit_demand: bool = False,
        **reading: Unpack[Reading],
    ) -> TiledNetwork:
        """Plan a network whose cells stand on the tiling's sites, `spacing` being its unit."""
        if not isinstance(spacing, int | float) or not 1e-18 <= spacing <= 1e18:
            raise InputError(f"the spacing is {spacing!r}; it must be a positive number.")
        instance = load(network, unit_demand, **reading)
        if instance.unit:
            raise InputError(
                f"{instance.name}: is in {instance.unit}, and a tiling gives channel numbers. "
                "`capverify assign` and `capverify solve` plan in frequencies."
            )
        channels = applied(_unpacked(tiling)[0], instance, spacing)
        if broken := tuple(islice(violations(instance, channels), _LISTED_VIOLATIONS)):
            return TiledNetwork(instance.name, None, None, broken)
        return TiledNetwork(instance.name, named(instance, channels), span_of(channels), ())

    @staticmethod
    def chi(x: Number | None = None) -> ChiBounds:
        """The bounds on χ(1, x), which are the same for every lattice."""
        square = None if x is None else parsing.squared_distance(x, "x")
        if square is not None and square > 1:
            raise InputError(f"x is {x}; it is d1/d0, and must be from 0 to 1.")
        return ChiBounds(square)

    def to_dict(self) -> dict[str, Any]:
        return self.info().to_dict()

    def _headline(self) -> str:
        return self.info()._headline()

    def _rows(self) -> Rows:
        return self.info()._rows()


def _deadline(time_limit: float) -> float:
    if not isinstance(time_limit, int | float) or not time_limit >= 0:
        raise InputError(f"the time limit is {time_limit!r}; it must be 0 or more seconds.")
    return time.monotonic() + time_limit


def _unpacked(tiling: Labelling | PathLike) -> tuple[Tiling, Constraints]:
    if isinstance(tiling, Labelling):
        return tiling._tiling, tiling._constraints
    return read_tiling(tiling)


def _with_tiling(result: LatticeBounds, tiling: Tiling) -> LatticeBounds:
    if tiling.channels == result.upper_bound:
        return result
    return replace(result, tiling=replace(result.tiling, _tiling=tiling, method="periodic"))


def _with_patch(
    result: LatticeBounds,
    constraints: Constraints,
    patch: list[Site],
    seconds: float,
    jobs: int | None,
    seed: int,
) -> LatticeBounds:
    """The bounds once this patch has had its time."""
    from capverify.solver.api import solve

    deadline = time.monotonic() + seconds
    instance = patches.patch_instance(constraints, patch)
    left = max(0, deadline - time.monotonic()) / (1 if constraints.non_increasing else 2)
    solution = solve(instance, time_limit=left, jobs=jobs, seed=seed)
    channels = int(solution.lower_bound or 0) + 1
    if channels > result.upper_bound:
        raise RuntimeError(f"a patch needs more channels than a tiling of the {constraints} has")
    if result.certificate is None or channels > result.lower_bound:
        result = replace(
            result,
            lower_bound=channels,
            patch=len(patch),
            certificate=solution.certificate,
            _proved_for=constraints.relaxed(),
        )
    if not constraints.non_increasing:
        low = max(result.lower_bound, result.solver_bound or 0)
        raised = patches.solver_bound(constraints, patch, low, result.upper_bound, deadline)
        result = replace(result, solver_bound=raised if raised > result.lower_bound else None)
    return result
