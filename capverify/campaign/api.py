"""Confirming that unrelated methods agree."""

import math
import os
import re
import time
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Unpack, cast

from capverify.campaign.families import FAMILIES, ON_REQUEST, SMALLEST_SIZE, draw
from capverify.campaign.methods import builtin_names, lineup
from capverify.campaign.own import Functions, own_methods, resolved
from capverify.campaign.result import Campaign, Disagreement
from capverify.campaign.shift import Shift
from capverify.campaign.tally import Tally
from capverify.errors import InputError, Notice
from capverify.formats import write_instance
from capverify.formats.certificate import fingerprint
from capverify.formats.objects import is_graph
from capverify.formats.options import require_none
from capverify.formats.source import Reading, Source, load
from capverify.model.fields import Objective
from capverify.model.instance import Instance
from capverify.runtime.clock import Clock
from capverify.runtime.cluster import open_pool
from capverify.runtime.files import PathLike
from capverify.runtime.folders import make_folder, require_folder
from capverify.runtime.pool import Lost, Task, run_tasks

DEFAULT_COUNT = 70
LARGEST_SIZE = 200
GIVEN = "given"
_LONGEST_SHIFT = 50
_GRACE_SECONDS = 1
_START_UP_SECONDS = 5
"""What a task on a cluster may need to arrive and import the solvers."""


def crosscheck(
    instances: Source | Iterable[Source] = (),
    *,
    families: str | Iterable[str] = (),
    count: int | None = None,
    size: int = 7,
    bounds: Functions = (),
    heuristics: Functions = (),
    engines: str | Iterable[str] = (),
    output: PathLike | None = None,
    seed: int = 0,
    time_limit: float = 60,
    method_limit: float = 10,
    jobs: int | None = None,
    scheduler: str | None = None,
    unit_demand: bool = False,
    objective: Objective | None = None,
    progress: Callable[[int, int], None] | None = None,
    **reading: Unpack[Reading],
) -> Campaign:
    """Confirm that every bound ≤ the optimum ≤ every plan, and that the engines agree.

    Beside the given instances, `count` random ones of at most `size` channels are drawn from
    `families`: by default none if instances are given, and otherwise 70 from all families.
    `bounds` and `heuristics` are your own functions of an `Instance`, which return a number or a
    plan (cell name to channels), or None where they do not apply. Each disagreement is shrunk,
    and saved in the folder `output` if there is one. `progress` gets (examined, planned).
    """
    began = time.monotonic()
    own_bounds, own_heuristics = resolved(bounds), resolved(heuristics)
    single = isinstance(instances, Instance | str | os.PathLike) or is_graph(instances)
    sources = cast(Iterable[Source], [instances] if single else instances)
    given = [load(source, unit_demand, objective, **reading) for source in sources]
    if not given:
        require_none(reading, "crosscheck")
    names = _listed(families)
    if count is None:
        count = DEFAULT_COUNT if names or not given else 0
    # A heuristic is put to the optional constraints only on request: most do not know of them.
    spared = [*ON_REQUEST] if own_bounds or own_heuristics or objective else []
    spared += ["constrained"] if own_heuristics else []
    names = names or [name for name in FAMILIES if name not in spared]
    if objective in ("dropped", "changes") and count:
        raise InputError(f'random instances for "{objective}" come from --family {objective}.')
    _require_sane(names, count, len(given), size, time_limit, method_limit)
    if output is not None:
        require_folder(output)
    taken = builtin_names()
    own = own_methods("bound", own_bounds, taken)
    own += own_methods("heuristic", own_heuristics, [*taken, *(method.name for method in own)])
    tally = Tally(lineup(_listed(engines), own), len(given) + count)
    clock = Clock(time_limit - (time.monotonic() - began))
    last_call = Clock(clock.left + _GRACE_SECONDS)

    def family(number: int) -> str:
        return GIVEN if number < len(given) else names[(number - len(given)) % len(names)]

    def instance(number: int) -> Instance:
        if number < len(given):
            return given[number]
        drawn = draw(family(number), seed, (number - len(given)) // len(names), size)
        return load(drawn, unit_demand, objective)

    def shifts() -> Iterator[tuple[range, Task]]:
        start = 0
        while start < tally.planned and (seconds := clock.left):
            deadline = seconds + _GRACE_SECONDS
            if scheduler is not None:
                seconds -= min(_START_UP_SECONDS, seconds / 2)
            if start < len(given):
                rounds = math.ceil((len(given) - start) / pool.capacity) + (count > 0)
                numbers, share = range(start, start + 1), seconds / rounds
            else:
                length = min(_LONGEST_SHIFT, math.ceil(count / pool.capacity))
                numbers, share = range(start, min(start + length, tally.planned)), seconds
            batch, known = [*map(instance, numbers)], frozenset(tally.first_faults)
            shift = Shift(batch, tally.methods, seed, method_limit, seconds, share, known)
            yield numbers, Task(shift, deadline)
            start = numbers.stop

    with open_pool(jobs, scheduler, [*own_bounds, *own_heuristics]) as pool:
        for numbers, results in run_tasks(pool, shifts(), lambda: not last_call.left):
            if isinstance(results, Lost):
                message = f"{len(numbers)} instance(s) were not examined: {results.reason}"
                warnings.warn(message, Notice, stacklevel=2)
                continue
            for number, examined in zip(numbers, results, strict=False):
                tally.add(number, family(number), examined)
            if progress is not None:
                progress(tally.families.total(), tally.planned)
    campaign = tally.campaign(seed, time.monotonic() - began)
    if output is None:
        return campaign
    saved = tuple(_saved(found, Path(output)) for found in campaign.disagreements)
    return replace(campaign, disagreements=saved)


def _listed(names: str | Iterable[str]) -> list[str]:
    return [names] if isinstance(names, str) else list(dict.fromkeys(names))


def _require_sane(
    families: Sequence[str], count: int, given: int, size: int, time_limit: float, each: float
) -> None:
    for name in families:
        if name not in FAMILIES:
            raise InputError(f'unknown family "{name}". Choose from {", ".join(FAMILIES)}.')
    if count < 0 or count + given == 0:
        raise InputError(f"the count is {count}, which leaves nothing to check.")
    if not SMALLEST_SIZE <= size <= LARGEST_SIZE:
        raise InputError(f"the size is {size}; it must be from {SMALLEST_SIZE} to {LARGEST_SIZE}.")
    if not (time_limit >= 0 and each > 0):
        raise InputError("a time limit must be a positive number of seconds.")


def _saved(found: Disagreement, folder: Path) -> Disagreement:
    """Save the instance under a name that its content fixes, so that no other is replaced."""
    make_folder(folder)
    stem = re.sub(r"[^\w.-]", "_", found.instance.name)
    path = folder / f"{stem}-{fingerprint(found.instance)[:8]}.json"
    write_instance(path, found.instance)
    return replace(found, file=str(path))
