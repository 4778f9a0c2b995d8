"""`report` and `figure`: certificates and other results, for people to read."""

import os
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Unpack

from capverify.errors import InputError
from capverify.figures.network import network_drawing
from capverify.figures.plan import band_drawing, plan_drawings
from capverify.figures.rows import PlanView
from capverify.formats.objects import is_graph
from capverify.formats.options import require_none
from capverify.formats.source import Reading, Source, load
from capverify.ledger.result import Ledger
from capverify.model.instance import Instance
from capverify.reports.case import Case
from capverify.reports.checked import Checked
from capverify.reports.document import Block, Heading, Paragraph
from capverify.reports.outputs import WRITERS, picture_folder, require_report, today
from capverify.reports.sections.case import case_section, rejected_section
from capverify.reports.sections.results import campaign_section, ledger_section
from capverify.reports.sections.verdict import summary_table
from capverify.reports.sources import (
    Certified,
    Reportable,
    Subject,
    case_of,
    is_archive,
    subjects_of,
)
from capverify.runtime.files import PathLike, write_atomically
from capverify.solver.assessment import Assessment
from capverify.solver.solution import Solution

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from capverify.lower_bounds.api import Comparison

_SHARE_FOR_BOUNDS = 0.75


@dataclass(frozen=True, repr=False)
class Report:
    """`files` are those written, the report first. `rejected` names the certificates that were."""

    files: tuple[Path, ...]
    _subjects: Sequence[Subject] = field(compare=False)
    _blocks: Sequence[Block] = field(compare=False)

    @property
    def rejected(self) -> tuple[str, ...]:
        return tuple(s.name for s in self._subjects if isinstance(s, Checked))

    def summary(self) -> str:
        lines = [f"{_name(subject)}: {_headline(subject)}" for subject in self._subjects]
        if self.files:
            beside = f", with its pictures in {self.files[1].parent}" if self.files[1:] else ""
            lines.append(f"wrote {self.files[0]}{beside}")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return self.summary()

    def to_dict(self) -> dict[str, Any]:
        every = (s.checked if isinstance(s, Case) else s for s in self._subjects)
        certificates = [s.to_dict() for s in every if isinstance(s, Checked)]
        return {"files": [str(file) for file in self.files], "certificates": certificates}

    def _repr_html_(self) -> str:
        from capverify.reports.writers.to_html import fragment

        return fragment(self._blocks)


def report(
    sources: "Reportable | Iterable[Reportable]",
    output: PathLike | None = None,
    *,
    bounds: bool = False,
    time_limit: float = 60,
    title: str | None = None,
) -> Report:
    """Check certificates again and write them up, as .html, .pdf, .tex or .md.

    sources: one or several of a certificate (a path, its bytes, or the result of `solve`), the
             result of `certify`, whose report is about the given plan, and the result of
             `theorems` or `crosscheck` or its saved JSON.
    output:  without it nothing is written, and the result shows the report in a notebook.
    bounds:  also compute the classical bounds, which share `time_limit`.

    A rejected certificate is reported as rejected. A malformed one raises InputError.
    """
    if not time_limit >= 0:
        raise InputError(f"the time limit is {time_limit}; it must be 0 seconds or more.")
    deadline = time.monotonic() + time_limit * _SHARE_FOR_BOUNDS
    if output is not None:
        require_report(output)
    subjects = subjects_of(sources)
    comparisons = _classical_bounds(subjects, deadline) if bounds else {}
    blocks = list(_blocks(subjects, comparisons, title))
    return Report(() if output is None else _write(blocks, Path(output)), subjects, blocks)


def write_up(result: Solution | Assessment, output: Path, certificate: Path | None) -> None:
    """The report of `--report`. `certificate` is where `-o` saved the result's, if anywhere."""
    case = case_of(result)
    if isinstance(case, Case) and case.checked and certificate and certificate.is_file():
        case = replace(case, checked=replace(case.checked, path=str(certificate)))
    _write(list(_blocks([case], {}, None)), output)


def figure(
    source: "Certified | Source",
    kind: Literal["network", "plan", "band"] = "network",
    **reading: Unpack[Reading],
) -> "Figure":
    """A report's picture of the network, of each cell's channels or of the band, for Matplotlib.

    The source is a certificate, which is checked first, or the result of `solve` or `certify`.
    For the network and the band it may be any instance.
    """
    if kind not in ("network", "plan", "band"):
        raise InputError(f'there is no figure {kind!r}. Choose "network", "plan" or "band".')
    if (
        isinstance(source, Instance)
        or is_graph(source)
        or (isinstance(source, str | os.PathLike) and not _names_certificate(source))
    ):
        if kind == "plan":
            raise InputError("an instance has no plan to draw. Give a certificate or a solution.")
        instance = load(source, **reading)
        view = PlanView(instance, [()] * len(instance.cells), planned=False)
    else:
        require_none(reading, "a certificate")
        case = case_of(source)
        if isinstance(case, Checked):
            raise InputError(f"{case.name}: {case.verdict.summary()}.")
        view = case.view
    if kind == "network":
        return network_drawing(view.instance, view.marked).figure
    drawings = [band_drawing(view)] if kind == "band" else plan_drawings(view, one_sheet=True)
    if not drawings or drawings[0] is None:
        raise InputError(f"{view.instance.name}: there are no channels to draw.")
    return drawings[0].figure


def _names_certificate(path: PathLike) -> bool:
    suffix = Path(path).suffix.lower()
    return suffix == ".capcert" or (suffix != ".xlsx" and is_archive(path))


def _name(subject: Subject) -> str:
    if isinstance(subject, Case):
        return subject.instance.name
    if isinstance(subject, Checked):
        return subject.name
    return "Theorem ledger" if isinstance(subject, Ledger) else "Cross-check campaign"


def _title(subject: Subject) -> str:
    return (subject.file_name if isinstance(subject, Checked) else None) or _name(subject)


def _headline(subject: Subject) -> str:
    if isinstance(subject, Checked):
        return subject.verdict.summary()
    if not isinstance(subject, Case):
        return subject.headline()
    if subject.checked is None or subject.status in ("valid", "suboptimal"):
        return f"the plan is {subject.status.replace('suboptimal', 'valid but suboptimal')}"
    return subject.checked.verdict.headline()


def _classical_bounds(subjects: Sequence[Subject], deadline: float) -> dict[int, "Comparison"]:
    from capverify.lower_bounds.api import bounds
    from capverify.lower_bounds.table import BOUNDS, PRICES

    cases = {i: case for i, case in enumerate(subjects) if isinstance(case, Case)}
    comparisons: dict[int, Comparison] = {}
    for i, case in cases.items():
        share = max(0, deadline - time.monotonic()) / (len(cases) - len(comparisons))
        plain = replace(case.instance, objective="span", old_plan=None)
        comparisons[i] = bounds(plain, only=BOUNDS.keys() - {PRICES}, time_limit=share)
    return comparisons


def _blocks(
    subjects: Sequence[Subject], comparisons: dict[int, "Comparison"], title: str | None
) -> Iterator[Block]:
    alone = len(subjects) == 1
    yield Heading(1, title or (_title(subjects[0]) if alone else "Channel assignment report"))
    networks = [subject for subject in subjects if isinstance(subject, Case | Checked)]
    if not (alone and isinstance(subjects[0], Case)):
        yield Paragraph(f"Written on {today().isoformat()}.")
    if len(networks) > 1:
        yield summary_table(networks)
        yield Paragraph(
            "Each certificate was checked for this report. The bound is the proved lower bound, "
            "and the gap is by how much the plan exceeds it."
        )
    level = 2 if alone else 3
    for i, subject in enumerate(subjects):
        if not alone:
            yield Heading(2, _title(subject))
        if isinstance(subject, Case):
            yield from case_section(subject, level, comparisons.get(i))
        elif isinstance(subject, Checked):
            yield from rejected_section(subject)
        elif isinstance(subject, Ledger):
            yield from ledger_section(subject, level)
        else:
            yield from campaign_section(subject, level)


def _write(blocks: Sequence[Block], output: Path) -> tuple[Path, ...]:
    """The pictures go first, so that a report never lacks one."""
    folder = picture_folder(output)
    writer = import_module(f"capverify.reports.writers.{WRITERS[output.suffix.lower()]}")
    rendered = writer.render(blocks, folder.name)
    if rendered.pictures:
        try:
            folder.mkdir(exist_ok=True)
        except OSError as error:
            raise InputError(f"{folder}: cannot be made a folder: {error.strerror}.") from error
    for name, picture in rendered.pictures.items():
        write_atomically(folder / name, picture)
    write_atomically(output, rendered.content)
    return (output, *(folder / name for name in rendered.pictures))
