"""Solving a folder of instances into one certificate each."""

import math
import os
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Unpack

from capverify.batches.folder import TABLE, certificate_paths, old_plan_for, write_table
from capverify.batches.result import SETTLED, Batch, Entry
from capverify.checker.verdict import Verdict
from capverify.errors import InputError, Notice
from capverify.formats.options import given
from capverify.formats.source import GivenPlan, Reading, load
from capverify.model.fields import Objective
from capverify.model.instance import Instance
from capverify.model.objectives import require_question
from capverify.runtime.cluster import open_pool
from capverify.runtime.files import PathLike, write_atomically
from capverify.runtime.folders import make_folder
from capverify.runtime.pool import Lost, Task, cores, load_before_forking, run_tasks
from capverify.solver.api import solve
from capverify.verification.api import check

_GRACE_SECONDS = 300
"""How long past its limit a task may run, since checking and packing its proof come after."""
_TABLE_SECONDS = 2


@dataclass(frozen=True)
class _Job:
    """An instance to solve. `earlier` is what its present certificate shows, if that checks."""

    name: str
    instance: Instance
    certificate: Path
    earlier: Entry | None


@dataclass(frozen=True)
class _Solved:
    certificate: bytes
    entry: Entry
    seconds: float


def batch(
    folder: PathLike,
    output: PathLike = "certificates",
    *,
    retry: bool = False,
    time_limit: float = 60,
    jobs: int | None = None,
    scheduler: str | None = None,
    seed: int = 0,
    unit_demand: bool = False,
    objective: Objective | None = None,
    from_plan: GivenPlan | None = None,
    progress: Callable[[Entry], None] | None = None,
    **reading: Unpack[Reading],
) -> Batch:
    """Solve each instance below `folder` for up to `time_limit` seconds, `jobs` at a time.

    `output` gets the certificates as they arrive, and summary.csv. An instance whose certificate
    there already checks is skipped; with `retry`, only if it is also settled. `from_plan` is
    the plan on air for all, or a folder that holds each one's under the instance's own name.
    """
    if not time_limit >= 0:
        raise InputError("a time limit must be a positive number of seconds.")
    given(reading)  # An unknown keyword is no fault of a file.
    plans = [Path(from_plan)] if isinstance(from_plan, str | os.PathLike) else []
    if plans and not os.path.exists(plans[0]):
        raise InputError(f"{from_plan}: no such plan, or folder of plans.")
    if from_plan is not None and objective not in (None, "changes"):
        raise InputError(f'--from goes with the objective "changes", not "{objective}".')
    targets = certificate_paths(Path(folder), Path(output), plans)
    make_folder(output)
    table = Path(output, TABLE)
    entries: dict[str, Entry] = {}
    written = -math.inf

    def ordered() -> tuple[Entry, ...]:
        return tuple(entries[name] for name in sorted(entries))

    def record(entry: Entry) -> None:
        nonlocal written
        entries[entry.instance] = entry
        if time.monotonic() - written > _TABLE_SECONDS:
            write_table(table, ordered())
            written = time.monotonic()
        if progress is not None:
            progress(entry)

    def tasks() -> Iterator[tuple[_Job, Task]]:
        for source, certificate in targets.items():
            name = source.relative_to(folder).as_posix()
            try:
                old = from_plan
                if plans and os.path.isdir(plans[0]):
                    old = old_plan_for(source, Path(folder), plans[0])
                instance = load(source, unit_demand, objective, old, **reading)
                require_question(instance)
            except Exception as error:  # Whatever is wrong with one file, the others go on.
                record(Entry(name, "error", message=str(error) or type(error).__name__))
                continue
            earlier = _earlier(name, instance, certificate)
            if earlier is not None and (earlier.status in SETTLED or not retry):
                record(earlier)
                continue
            share = 1 if scheduler else max(1, cores(jobs) // len(targets))
            if scheduler is None:
                load_before_forking()
            work = partial(_solved, instance, time_limit, share, seed)
            job = _Job(name, instance, certificate, earlier)
            yield job, Task(work, 2 * time_limit + _GRACE_SECONDS)

    with open_pool(jobs, scheduler) as pool:
        for job, result in run_tasks(pool, tasks()):
            record(_received(job, result, recheck=scheduler is not None))
    write_table(table, ordered())
    return Batch(ordered(), str(table))


def _solved(instance: Instance, time_limit: float, jobs: int, seed: int) -> _Solved:
    warnings.simplefilter("ignore", Notice)
    began = time.monotonic()
    solution = solve(instance, time_limit=time_limit, jobs=jobs, seed=seed)
    seconds = round(time.monotonic() - began, 1)
    return _Solved(solution.certificate, _entry("", solution._verdict), seconds)


def _entry(name: str, verdict: Verdict) -> Entry:
    keys = "status", "span", "highest", "lower_bound", "objective", "value", "unit"
    return Entry(name, **{key: getattr(verdict, key) for key in keys})


def _checked(name: str, instance: Instance, certificate: Path | bytes) -> Entry:
    """What the certificate shows about this very instance and objective, or why it is rejected."""
    try:
        verdict = check(certificate, instance, objective=instance.objective)
    except InputError as error:
        return Entry(name, "rejected", message=str(error))
    if not verdict.accepted or verdict.max_span is not None:
        return Entry(name, "rejected", message=verdict.reason or "it answers another question")
    return _entry(name, verdict)


def _earlier(name: str, instance: Instance, certificate: Path) -> Entry | None:
    if not os.path.isfile(certificate):
        return None
    entry = _checked(name, instance, certificate)
    if entry.status == "rejected":
        warnings.warn(f"{certificate} will be replaced: {entry.message}", Notice, stacklevel=2)
        return None
    return replace(entry, reused=True, certificate=str(certificate))


def _received(job: _Job, result: _Solved | Lost, recheck: bool) -> Entry:
    """Save a certificate that checks, unless the earlier one leaves a smaller gap."""
    if isinstance(result, Lost):
        return Entry(job.name, "failed", message=result.reason)
    entry = replace(result.entry, instance=job.name)
    if recheck:
        entry = _checked(job.name, job.instance, result.certificate)
        if entry.status == "rejected":
            return entry
    if job.earlier is not None and _gap(job.earlier) < _gap(entry):
        return job.earlier
    try:
        make_folder(job.certificate.parent)
        write_atomically(job.certificate, result.certificate)
    except (InputError, OSError) as error:
        return Entry(job.name, "error", message=str(error))
    return replace(entry, seconds=result.seconds, certificate=str(job.certificate))


def _gap(entry: Entry) -> tuple[float, float]:
    """Smaller is better. Without a plan, the higher bound decides."""
    if entry.lower_bound is None:
        return 0, 0
    return math.inf if entry.value is None else entry.value - entry.lower_bound, -entry.lower_bound
