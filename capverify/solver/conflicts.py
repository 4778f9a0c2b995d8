"""Disjoint sets of cells that each have no plan, once a network is known to have none."""

import math
import time
from dataclasses import replace

from capverify.formats.proofs import proof_cells
from capverify.solver.race.run import Progress, Race
from capverify.solver.race.standing import Standing

_SHARE_OF_LIMIT = 1 / 30
_LEAST_SECONDS = 1.0
_SECONDS_TO_SHRINK = 1.0
_SECONDS_TO_START = 0.03


def bottleneck_of(standing: Standing) -> list[int]:
    """The cells of the proof. A conflict also holds those whose lists it may rely on."""
    instance, proof = standing.instance, standing.proof
    cells = set(proof_cells(proof.content))
    if proof.bound is None or standing.max_span is not None:
        if proof.content and proof.content["kind"] == "windows":
            cells |= {*proof.content["cells"], *instance.presets}
        banded = cells & instance.allowed.keys()
        cells |= {u for v in banded for u in instance.neighbours[v] if u in instance.presets}
    return sorted(cells)


def _refuted(standing: Standing) -> bool:
    bound = standing.proof.bound
    return bound is None or (standing.max_span is not None and bound > standing.max_span)


class _Search:
    """Races on parts of a network. The checker accepts each proof about the part alone.

    Their budgets are in `Race.spent`, so one core stays reproducible.
    """

    def __init__(self, standing: Standing, race: Race) -> None:
        self.instance, self.max_span, self.race = standing.instance, standing.max_span, race
        if not self.instance.goal.extent and not self.instance.goal.partial:
            self.instance = replace(self.instance, objective="highest", old_plan=None)
        limit = race.deadline - race.began
        self.left = max(_SHARE_OF_LIMIT * limit, _LEAST_SECONDS, race.spent)

    @property
    def over(self) -> bool:
        return self.left <= 0 or self.race.interrupted or time.monotonic() >= self.race.deadline

    def conflict_in(self, cells: list[int], seconds: float) -> tuple[list[int], bool] | None:
        """A conflict, and whether SAT has shrunk it. None if there is a plan or time is up."""
        outer = self.race
        if not cells or self.over:
            return None

        def watch(now: Progress) -> None:
            planned = now.best is not None and self.max_span is None
            if planned or outer.interrupted or race.spent > min(seconds, self.left):
                race.end_within(-math.inf)
            if outer.progress:
                outer.progress(Progress(None, None, time.monotonic() - outer.began))

        race = Race(max(0, outer.deadline - time.monotonic()), outer.jobs, outer.seed, watch)
        standing = Standing(self.instance.restricted(cells), self.max_span, None)
        race.run(standing)
        self.left -= race.spent + _SECONDS_TO_START
        if not _refuted(standing):
            return None
        return [cells[v] for v in bottleneck_of(standing)], _by_sat(standing)

    def shrunk(self, cells: list[int]) -> list[int]:
        """Leave out ever shorter runs of cells, the least demands first, while a conflict stays."""
        demands, until = self.instance.demands, max(self.left - _SECONDS_TO_SHRINK, self.left / 2)
        doubtful = sorted(cells, key=demands.__getitem__)
        run = len(cells) // 2
        while doubtful and len(cells) > 1 and self.left > until and not self.over:
            rest = sorted(set(cells).difference(doubtful[:run]))
            if found := self.conflict_in(rest, _SECONDS_TO_SHRINK / 4):
                cells = found[0]
                doubtful = [v for v in doubtful if v in cells]
            elif run > 1:
                run //= 2
            else:
                del doubtful[0]
        return cells


def _by_sat(standing: Standing) -> bool:
    """Whether the proof is of the kind whose cells `conflicting_cells` has chosen."""
    proof = standing.proof.content or {}
    return proof.get("kind") == "refutation" and proof["bound"] is None


def disjoint_conflicts(standing: Standing, race: Race) -> list[list[int]]:
    """Set each conflict aside and search the rest, until that has a plan or the time is up."""
    if not _refuted(standing):
        return []
    search, conflicts = _Search(standing, race), []
    rest = [v for v, demand in enumerate(standing.instance.demands) if demand]
    found: tuple[list[int], bool] | None = bottleneck_of(standing), _by_sat(standing)
    with race.catching_interrupts():
        while found:
            cells, small = found
            conflicts.append(cells if small else search.shrunk(cells))
            rest = sorted(set(rest).difference(conflicts[-1]))
            found = search.conflict_in(rest, search.left)
    return conflicts
