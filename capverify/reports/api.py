"""`report` and `figure`: certificates and other results, for people to read."""

import os
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Unpack

from capverify.errors import InputError
from capverify.figures.network import network_drawing
from capverify.figures.plan import plan_drawings
from capverify.formats.graphs.networkx import is_graph
from capverify.formats.options import require_none
from capverify.formats.source import Reading, Source, load
from capverify.ledger.result import Ledger
from capverify.model.instance import Instance
from capverify.reports.certificate_section import certificate_section, summary_table
from capverify.reports.checked import Checked
from capverify.reports.document import Block, Heading, Paragraph
from capverify.reports.outputs import WRITERS, picture_folder, require_report
from capverify.reports.result_sections import campaign_section, ledger_section
from capverify.reports.sources import (
    Certified,
    Reportable,
    Subject,
    checked_certificate,
    is_archive,
    subjects_of,
)
from capverify.runtime.files import PathLike, write_atomically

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
        return tuple(s.name for s in self._subjects if isinstance(s, Checked) and not s.content)

    def summary(self) -> str:
        lines = [f"{_name(subject)}: {_headline(subject)}" for subject in self._subjects]
        if self.files:
            beside = f", with its pictures in {self.files[1].parent}" if self.files[1:] else ""
            lines.append(f"wrote {self.files[0]}{beside}")
        return "\n".join(lines)

    def __repr__(self) -> str:
        return self.summary()

    def to_dict(self) -> dict[str, Any]:
        certificates = [s.to_dict() for s in self._subjects if isinstance(s, Checked)]
        return {"files": [str(file) for file in self.files], "certificates": certificates}

    def _repr_html_(self) -> str:
        from capverify.reports.to_html import fragment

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

    sources: one or several of a certificate (a path, its bytes, or the result of `solve` or
             `certify`), and the result of `theorems` or `crosscheck` or its saved JSON.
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


def write_up(result: "Certified", output: Path, certificate: Path | None) -> None:
    """The report of `--report`. `certificate` is where `-o` saved the result's, if anywhere."""
    report(result, output)


def figure(
    source: "Certified | Source",
    kind: Literal["network", "plan"] = "network",
    **reading: Unpack[Reading],
) -> "Figure":
    """A report's picture of the network or of the plan, as a Matplotlib figure.

    The source is a certificate, which is checked first. For the network it may be any instance.
    """
    if kind not in ("network", "plan"):
        raise InputError(f'there is no figure {kind!r}. Choose "network" or "plan".')
    if (
        isinstance(source, Instance)
        or is_graph(source)
        or (isinstance(source, str | os.PathLike) and not _names_certificate(source))
    ):
        if kind == "plan":
            raise InputError("an instance has no plan to draw. Give a certificate or a solution.")
        return network_drawing(load(source, **reading)).figure
    require_none(reading, "a certificate")
    checked = checked_certificate(source)
    if checked.content is None:
        raise InputError(f"{checked.name}: {checked.verdict.summary()}.")
    instance, marked = checked.content.instance, checked.bottleneck
    if kind == "network":
        return network_drawing(instance, marked).figure
    sheets = plan_drawings(instance, checked.channels() or [], marked, one_sheet=True)
    if not sheets:
        raise InputError(f"{checked.name}: the certificate holds no channels to draw.")
    return sheets[0].figure


def _names_certificate(path: PathLike) -> bool:
    suffix = Path(path).suffix.lower()
    return suffix == ".capcert" or (suffix != ".xlsx" and is_archive(path))


def _name(subject: Subject) -> str:
    if isinstance(subject, Checked):
        return subject.name
    return "Theorem ledger" if isinstance(subject, Ledger) else "Cross-check campaign"


def _headline(subject: Subject) -> str:
    if isinstance(subject, Checked):
        return subject.verdict.headline() if subject.content else subject.verdict.summary()
    return subject.headline()


def _classical_bounds(subjects: Sequence[Subject], deadline: float) -> dict[int, "Comparison"]:
    from capverify.lower_bounds.api import bounds
    from capverify.lower_bounds.table import BOUNDS, PRICES

    instances = {
        i: subject.content.instance
        for i, subject in enumerate(subjects)
        if isinstance(subject, Checked) and subject.content
    }
    comparisons: dict[int, Comparison] = {}
    for i, instance in instances.items():
        share = max(0, deadline - time.monotonic()) / (len(instances) - len(comparisons))
        comparisons[i] = bounds(instance, only=BOUNDS.keys() - {PRICES}, time_limit=share)
    return comparisons


def _blocks(
    subjects: Sequence[Subject], comparisons: dict[int, "Comparison"], title: str | None
) -> Iterator[Block]:
    alone = len(subjects) == 1
    yield Heading(1, title or (_name(subjects[0]) if alone else "Channel assignment report"))
    certificates = [subject for subject in subjects if isinstance(subject, Checked)]
    if len(certificates) > 1:
        yield summary_table(certificates)
        yield Paragraph(
            "Each certificate was checked for this report. The bound is the proved lower bound, "
            "and the gap is by how much the plan exceeds it."
        )
    level = 2 if alone else 3
    for i, subject in enumerate(subjects):
        if not alone:
            yield Heading(2, _name(subject))
        if isinstance(subject, Checked):
            yield from certificate_section(subject, level, comparisons.get(i))
        elif isinstance(subject, Ledger):
            yield from ledger_section(subject, level)
        else:
            yield from campaign_section(subject, level)


def _write(blocks: Sequence[Block], output: Path) -> tuple[Path, ...]:
    """The pictures go first, so that a report never lacks one."""
    folder = picture_folder(output)
    writer = import_module(f"capverify.reports.{WRITERS[output.suffix.lower()]}")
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
