"""Adding up the judgements of a campaign."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from capverify.campaign.answer import Method
from capverify.campaign.result import Campaign, Disagreement, MethodRecord, Status
from capverify.campaign.shift import Examined, FaultKey


class Tally:
    """The totals do not depend on the order in which the instances are added."""

    def __init__(self, methods: Sequence[Method], planned: int) -> None:
        self.methods = methods
        self.planned = planned
        self.families: Counter[str] = Counter()
        self.first_faults: dict[FaultKey, tuple[int, Disagreement]] = {}
        self._settled = self._infeasible = self._complete = 0
        self._counts: list[Counter[str]] = [Counter() for _ in methods]
        self._ratios: list[Counter[float]] = [Counter() for _ in methods]
        self._faults: Counter[FaultKey] = Counter()

    def add(self, number: int, family: str, examined: Examined) -> None:
        judgement, optimum = examined.judgement, examined.judgement.optimum
        self.families[family] += 1
        self._complete += examined.complete
        self._settled += optimum is not None
        self._infeasible += optimum == math.inf
        for counts, grade in zip(self._counts, judgement.grades, strict=True):
            counts[grade] += 1
        for i, value in judgement.values.items():
            self._counts[i]["tight"] += value == optimum
            if optimum and optimum < math.inf:
                self._ratios[i][value / optimum] += 1
        self._faults.update((i, fault.kind) for i, fault in judgement.faults.items())
        for key, disagreement in examined.disagreements.items():
            if key not in self.first_faults or number < self.first_faults[key][0]:
                self.first_faults[key] = number, disagreement

    def campaign(self, seed: int, seconds: float) -> Campaign:
        kinds = ("engine", "bound", "heuristic")
        records = map(self._record, range(len(self.methods)))
        return Campaign(
            status=self._status(),
            seed=seed,
            instances=self.planned,
            examined=self.families.total(),
            settled=self._settled,
            infeasible=self._infeasible,
            families=dict(sorted(self.families.items())),
            seconds=round(seconds, 1),
            methods=tuple(sorted(records, key=lambda record: kinds.index(record.kind))),
            disagreements=tuple(
                replace(self.first_faults[key][1], count=self._faults[key])
                for key in sorted(self.first_faults)
            ),
        )

    def _status(self) -> Status:
        if self._faults:
            return "failed"
        untested = any(
            method.users_own and (counts["timed_out"] or not counts["passed"])
            for method, counts in zip(self.methods, self._counts, strict=True)
        )
        whole = self._settled == self._complete == self.planned
        return "passed" if whole and not untested else "undecided"

    def _record(self, i: int) -> MethodRecord:
        method, counts, ratios = self.methods[i], self._counts[i], self._ratios[i]
        mean = worst = None
        if ratios:
            mean = math.fsum(ratio * times for ratio, times in ratios.items()) / ratios.total()
            worst = min(ratios) if method.kind == "bound" else max(ratios)
        return MethodRecord(
            method.name,
            method.kind,
            counts["passed"],
            counts["failed"],
            counts["skipped"],
            counts["timed_out"],
            counts["unconfirmed"],
            counts["tight"],
            mean,
            worst,
        )
