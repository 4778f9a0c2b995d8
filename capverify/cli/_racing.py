"""What `solve` and `certify` share: the progress display, Ctrl-C, and their output files."""

import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeVar, cast

from capverify.cli._declare import Option
from capverify.errors import InputError, Interrupted
from capverify.reports.outputs import require_report
from capverify.runtime.files import require_distinct, require_writable

if TYPE_CHECKING:
    from capverify.solver.assessment import Assessment
    from capverify.solver.race.run import Progress, Watcher
    from capverify.solver.solution import Solution

_T = TypeVar("_T")
CertificateOption = Annotated[
    Path | None, Option("--output", "-o", metavar="CERT", help="Write the certificate here.")
]
PlanOption = Annotated[
    Path | None,
    Option("--plan", metavar="FILE", help="Write the best plan: JSON, TOML, .ass or a table."),
]
ReportOption = Annotated[
    Path | None,
    Option("--report", metavar="FILE", help="Write a report: .pdf, .html, .tex or .md."),
]


def require_outputs(
    certificate: Path | None, plan: Path | None, report: Path | None, *inputs: str | Path | None
) -> None:
    from capverify.formats.suffixes import INSTANCE_SUFFIXES

    require_distinct(inputs, certificate, plan, report)
    if certificate is not None:
        require_writable(certificate)
        if certificate.suffix.lower() in INSTANCE_SUFFIXES:
            raise InputError(
                f"{certificate}: -o writes a certificate, so end its name in .capcert. "
                "To write the plan, use --plan."
            )
    if report is not None:
        require_report(report)


def write_outputs(solution: "Solution", certificate: Path | None, plan: Path | None) -> list[str]:
    """Write what was asked for, and return the lines that say so."""
    from capverify.solver.wording import row

    lines = []
    if certificate is not None:
        solution.save(certificate)
    if plan is not None and solution.plan is not None:
        from capverify.formats.writing import write_plan

        write_plan(plan, solution.plan, solution.instance)
        lines.append(row("plan file", str(plan)))
    elif plan is not None:
        lines.append(row("plan file", f"{plan} was not written, as there is no plan"))
    saved = f"{certificate}, checked" if certificate else "checked, not saved (-o FILE saves it)"
    return [*lines, row("certificate", saved)]


def write_report(
    result: "Solution | Assessment", report: Path | None, certificate: Path | None
) -> list[str]:
    if report is None:
        return []
    from capverify.reports.api import write_up
    from capverify.solver.wording import row

    write_up(result, report, certificate)
    return [row("report", str(report))]


def watched(call: Callable[["Watcher | None"], _T]) -> _T:
    """Run a search under the progress display. Ctrl-C and SIGTERM end it with what it has."""
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with _display() as watcher:
            return call(watcher)
    except Interrupted as interruption:
        print("note: interrupted; keeping the best plan and bound so far.", file=sys.stderr)
        return cast(_T, interruption.result)
    finally:
        signal.signal(signal.SIGTERM, previous)


@contextmanager
def _display() -> Iterator["Watcher | None"]:
    if not (sys.stderr.isatty() and sys.stdout.isatty()):
        yield None
        return
    from rich.console import Console
    from rich.live import Live
    from rich.spinner import Spinner

    spinner = Spinner("dots")
    drawn = -1.0
    # No refresh thread: the search forks.
    with Live(spinner, console=Console(stderr=True), auto_refresh=False, transient=True) as live:

        def draw(now: "Progress") -> None:
            nonlocal drawn
            if now.seconds - drawn >= 0.1:
                drawn = now.seconds
                best = "none yet" if now.best is None else now.best
                spinner.update(text=f"bound {now.lower_bound}   best {best}   {now.seconds:.1f} s")
                live.refresh()

        yield draw
