"""Solving a folder of instances into one certificate each."""

import math
import os
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

from capverify.batches.folder import TABLE, certificate_paths, write_table
from capverify.batches.result import SETTLED, Batch, Entry
from capverify.errors import InputError, Notice
from capverify.formats.source import load
from capverify.model.fields import Objective
from capverify.model.instance import Instance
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
    progress: Callable[[Entry], None] | None = None,
) -> Batch:
    """Solve each instance below `folder` for up to `time_limit` seconds, `jobs` at a time.

    `output` gets the certificates as they arrive, and summary.csv. An instance whose certificate
    there already checks is skipped; with `retry`, only if it is also settled.
    """
    if not time_limit >= 0:
        raise InputError("a time limit must be a positive number of seconds.")
    targets = certificate_paths(Path(folder), Path(output))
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
                instance = load(source, unit_demand, objective)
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
    figures = (solution.status, solution.span, solution.highest, solution.lower_bound)
    return _Solved(solution.certificate, Entry("", *figures), seconds)


def _checked(name: str, instance: Instance, certificate: Path | bytes) -> Entry:
    """What the certificate shows about this very instance and objective, or why it is rejected."""
    try:
        verdict = check(certificate, instance, objective=instance.objective)
    except InputError as error:
        return Entry(name, "rejected", message=str(error))
    if not verdict.accepted or verdict.max_span is not None:
        return Entry(name, "rejected", message=verdict.reason or "it answers another question")
    return Entry(name, str(verdict.status), verdict.span, verdict.highest, verdict.lower_bound)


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
    if job.earlier is not None and _gap(job.earlier, job.instance) < _gap(entry, job.instance):
        return job.earlier
    try:
        make_folder(job.certificate.parent)
        write_atomically(job.certificate, result.certificate)
    except (InputError, OSError) as error:
        return Entry(job.name, "error", message=str(error))
    return replace(entry, seconds=result.seconds, certificate=str(job.certificate))


def _gap(entry: Entry, instance: Instance) -> tuple[float, int]:
    """Smaller is better. Without a plan, the higher bound decides."""
    if entry.lower_bound is None:
        return 0, 0
    value = entry.highest if instance.objective == "highest" else entry.span
    return math.inf if value is None else value - entry.lower_bound, -entry.lower_bound
