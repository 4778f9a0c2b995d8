"""One process's share of a campaign: examine some instances, and shrink what goes wrong."""

from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass, replace

from capverify.campaign.answer import Method
from capverify.campaign.examiner import Examiner
from capverify.campaign.judge import Fault, Judgement, judge
from capverify.campaign.methods import ENGINES
from capverify.campaign.result import Disagreement, FaultKind
from capverify.campaign.shrink import shrink
from capverify.engines.brute import MAX_DEMAND
from capverify.model.instance import Instance
from capverify.runtime.clock import Clock
from capverify.runtime.pool import load_before_forking

FaultKey = tuple[int, FaultKind]
"""A method's position, and how it failed."""


@dataclass(frozen=True)
class Examined:
    """`complete` says that there was time to start every method."""

    judgement: Judgement
    complete: bool
    disagreements: dict[FaultKey, Disagreement]


@dataclass(frozen=True)
class Shift:
    """Called, it examines the instances in order until `seconds` are over.

    Each instance has at most `share` seconds. Faults in `known` have been shrunk already.
    """

    instances: Sequence[Instance]
    methods: Sequence[Method]
    seed: int
    method_limit: float
    seconds: float
    share: float
    known: frozenset[FaultKey]

    def __call__(self) -> list[Examined]:
        clock = Clock(self.seconds)
        load_before_forking()
        # Small candidates are also put to brute force, in case the first witness misses them.
        referee = Method("engine", "brute-force", ENGINES["brute-force"])
        seen, results = set(self.known), []
        with closing(Examiner([*self.methods, referee], self.seed, self.method_limit)) as examiner:
            for instance in self.instances:
                if not clock.left:
                    break
                everyone = range(len(self.methods))
                found = examiner.examine(instance, everyone, Clock(min(self.share, clock.left)))
                judgement = judge(instance, self.methods, found)
                new = {
                    (i, fault.kind): _shrunk(examiner, instance, i, fault, clock)
                    for i, fault in judgement.faults.items()
                    if (i, fault.kind) not in seen
                }
                seen.update(new)
                results.append(Examined(judgement, len(found) == len(everyone), new))
        return results


def _shrunk(
    examiner: Examiner, instance: Instance, culprit: int, fault: Fault, clock: Clock
) -> Disagreement:
    methods = examiner.methods
    smallest, message, minimal = instance, fault.message, True

    def still_fails(candidate: Instance) -> bool:
        nonlocal smallest, message, minimal
        clock.check()
        chosen = [culprit]
        if fault.witness is not None:
            small = sum(candidate.demands) <= MAX_DEMAND
            chosen += [fault.witness, len(methods) - 1] if small else [fault.witness]
        found = examiner.examine(candidate, chosen, clock)
        again = judge(candidate, methods, found).faults.get(culprit)
        if again is not None and again.kind == fault.kind:
            smallest, message, minimal = candidate, again.message, True
            return True
        if any(i not in found or found[i].state == "timed_out" for i in chosen):
            minimal = False
        return False

    try:
        shrink(instance, still_fails)
    except TimeoutError:
        minimal = False
    name = methods[culprit].name
    reduced = replace(smallest, name=f"{name}-{fault.kind}"[:100])
    return Disagreement(name, fault.kind, message, instance.name, 1, minimal, reduced, None)
