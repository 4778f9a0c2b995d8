"""`theorems`: prove, test or refute claims."""

import math
import re
import time
from collections.abc import Callable, Iterable
from pathlib import Path

from capverify.errors import InputError
from capverify.formats import write_instance, write_plan
from capverify.ledger.catalogue import select, with_support
from capverify.ledger.junit import junit_xml
from capverify.ledger.result import Finding, Ledger
from capverify.ledger.schedule import decide_all
from capverify.ledger.support import weighed
from capverify.runtime.files import PathLike, require_writable, write_atomically
from capverify.runtime.pool import cores


def theorems(
    *claims: PathLike | Iterable[PathLike],
    time_limit: float = 600,
    jobs: int | None = None,
    junit: PathLike | None = None,
    counterexamples: PathLike | None = None,
    progress: Callable[[Finding], None] | None = None,
) -> Ledger:
    """Decide claims, given as starts of ids, claim files or folders; by default the papers' own.

    time_limit:      seconds for the whole run. What is left then is `undecided`.
    junit:           a file for the verdicts as JUnit XML.
    counterexamples: a folder for each refuting network, with its plan or certificate.
    progress:        called with each finding as it arrives.
    """
    if math.isnan(time_limit) or time_limit < 0:
        raise InputError(f"the time limit is {time_limit}; it must be at least 0.")
    deadline = time.monotonic() + time_limit
    workers = cores(jobs)
    groups = (c if isinstance(c, Iterable) and not isinstance(c, str) else [c] for c in claims)
    selected = select([selector for group in groups for selector in group])
    known = with_support(selected)
    if junit is not None:
        require_writable(junit)
    if counterexamples is not None:
        _make_folder(Path(counterexamples))
    findings = {}
    for found in decide_all(selected, workers, deadline):
        findings[found.id] = found
        if progress:
            progress(weighed(found, findings, known))
    ledger = Ledger(tuple(weighed(findings[claim.id], findings, known) for claim in selected))
    if junit is not None:
        write_atomically(junit, junit_xml(ledger))
    if counterexamples is not None:
        for found in ledger.claims:
            _save_counterexample(found, Path(counterexamples))
    return ledger


def _make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot be made a folder: {error.strerror}.") from error
    require_writable(folder / "counterexample.toml")


def _save_counterexample(found: Finding, folder: Path) -> None:
    example = found.counterexample
    if example is None or example.instance is None:
        return
    stem = folder / re.sub(r"[^\w.+-]", "_", found.id)
    write_instance(f"{stem}.toml", example.instance)
    if example.plan and all(isinstance(c, int) for own in example.plan.values() for c in own):
        write_plan(f"{stem}.plan.json", example.plan)
    if example.certificate:
        write_atomically(f"{stem}.capcert", example.certificate)
