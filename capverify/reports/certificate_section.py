"""What a report says about a certificate: the verdict, then the evidence for it."""

import shlex
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from capverify._version import __version__
from capverify.figures.network import MOST_LINES, names_every_cell, network_drawing, view_of
from capverify.figures.plan import charted_cells, plan_drawings
from capverify.formats.certificate import Certificate
from capverify.model.description import counted
from capverify.model.instance import Instance
from capverify.reports import explanation
from capverify.reports.checked import Checked
from capverify.reports.document import Banner, Block, Code, Heading, Paragraph, Picture, Table

if TYPE_CHECKING:
    from capverify.lower_bounds.api import Comparison

MOST_TABLE_ROWS = 6_000
_CHANNELS_PER_ROW = 120


def summary_table(certificates: Sequence[Checked]) -> Table:
    measures = {checked.measure for checked in certificates if checked.content}
    mixed = len(measures) > 1
    rows = []
    for checked in certificates:
        row = [checked.name, _status(checked), "-", "-", "-", "-", "-"]
        if checked.content:
            instance = checked.content.instance
            row[2:4] = str(len(instance.cells)), str(sum(instance.demands))
            row[4:] = map(_number, (checked.value, checked.verdict.lower_bound, checked.gap))
        rows.append(row + [checked.verdict.objective or "-"] * mixed)
    measure = "Plan" if mixed else "Highest" if "highest channel" in measures else "Span"
    header = ["Network", "Verdict", "Cells", "Demand", measure, "Bound", "Gap"]
    rejected = {i for i, checked in enumerate(certificates) if not checked.content}
    return Table(header + ["Objective"] * mixed, rows, rejected)


def _status(checked: Checked) -> str:
    if checked.status == "infeasible" and checked.verdict.lower_bound is not None:
        return f"infeasible within span {checked.verdict.max_span}"
    return {"feasible": "gap remains", "unknown": "undecided"}.get(checked.status, checked.status)


def _number(value: float | None) -> str:
    return "-" if value is None else str(value)


def certificate_section(
    checked: Checked, level: int, comparison: "Comparison | None" = None
) -> Iterator[Block]:
    """The blocks under a certificate's own heading. `level` is that of their headings."""
    content = checked.content
    if content is None:
        yield Banner("false", f"Rejected: {checked.verdict.reason}.")
        yield Paragraph("This certificate establishes nothing, so none of its content is shown.")
        yield from _recheck(checked)
        return
    yield _banner(checked)
    yield Heading(level, "The network")
    yield Paragraph(_description(content.instance))
    if content.instance.cells:
        drawing = network_drawing(content.instance, checked.bottleneck)
        yield Picture(drawing, _caption(content.instance, bool(checked.bottleneck)))
    yield Heading(level, explanation.question(checked))
    yield from explanation.reasons(checked, content)
    few = 1 < len(checked.bottleneck) < min(31, len(content.instance.cells))
    if few and not names_every_cell(content.instance):
        part = content.instance.restricted(sorted(checked.bottleneck))
        drawing = network_drawing(part, range(len(part.cells)))
        yield Picture(drawing, "The bottleneck cells on their own.")
    if content.proof is not None:
        yield Heading(level, "What follows for the planner")
        yield from explanation.consequences(checked, content)
    if comparison is not None:
        yield Heading(level, "The classical bounds")
        yield from _classical(checked, comparison)
    if (channels := checked.channels()) is not None:
        yield Heading(level, "The plan")
        yield from _plan(checked, content.instance, channels)
    yield Heading(level, "Checking this report")
    yield from _provenance(checked, content)


def _banner(checked: Checked) -> Banner:
    verdict, measure, value = checked.verdict, checked.measure, checked.value
    bound, limit = verdict.lower_bound, verdict.max_span
    if bound is None:
        return Banner(checked.tone, "Infeasible: no plan meets all the constraints.")
    if verdict.status == "optimal":
        text = f"Optimal: the plan has {measure} {value}, and no plan does better."
    elif verdict.status == "infeasible":
        text = f"Infeasible within span {limit}: every plan needs at least {bound}."
    elif value is None:
        text = (
            f"Undecided: there is no plan here, and any would need a {measure} of {bound} or more."
        )
    else:
        text = f"A gap remains: the least {measure} lies between {bound} and {value}."
    if limit is not None and verdict.status == "unknown":
        text += f" Whether a span of {limit} is enough is open."
    elif limit is not None and verdict.status != "infeasible":
        text += f" The plan fits in the span of {limit} that was asked for."
    figures = [(measure.capitalize(), value), ("Proved bound", bound), ("Gap", checked.gap)]
    if verdict.objective == "highest":
        figures.append(("Span", verdict.span))
    return Banner(checked.tone, text, [(name, str(n)) for name, n in figures if n is not None])


def _description(instance: Instance) -> str:
    def between(values: Sequence[int]) -> str:
        return str(values[0]) if min(values) == max(values) else f"{min(values)} to {max(values)}"

    cells, channels = counted(len(instance.cells), "cell"), sum(instance.demands)
    sentences = [f"The demand is {counted(channels, 'channel')} in {cells}."]
    if cosite := [c for c, w in zip(instance.cosite, instance.demands, strict=True) if w > 1]:
        sentences.append(f"Channels of one cell need a separation of {between(cosite)}.")
    if separations := list(instance.separations.values()):
        pairs = counted(len(separations), "pair")
        sentences.append(
            f"Between cells it is {between(separations)}, for {pairs}."
            if cosite
            else f"The separation is {between(separations)} for {pairs} of cells."
        )
    for what, count, noun in (
        ("Only listed channels are allowed in", len(instance.allowed), "cell"),
        ("Channels are preset in", len(instance.presets), "cell"),
        ("An exact distance links", len(instance.distances), "pair"),
    ):
        if count:
            sentences.append(f"{what} {counted(count, noun)}.")
    return " ".join([*sentences, "A plan's span is its highest channel minus its lowest."])


def _caption(instance: Instance, with_bottleneck: bool) -> str:
    view = view_of(instance)
    text = {
        "hexagons": "The cells and their demands.",
        "sites": "The sites, shaded by demand.",
        "graph": "The cells, shaded by demand; their positions are not known.",
        "matrix": "The separation matrix, with neighbours kept together and demand on the left.",
    }[view]
    pairs = len(instance.separations) + len(instance.distances)
    if view in ("sites", "graph") and 0 < pairs <= MOST_LINES:
        text += " A heavier line is a larger separation." * bool(instance.separations)
        text += " A dashed line is an exact distance." * bool(instance.distances)
    return (
        text + " The outlined cells are the bottleneck: the proof uses no other." * with_bottleneck
    )


def _classical(checked: Checked, comparison: "Comparison") -> Iterator[Block]:
    yield Paragraph(
        "These lower bounds on the span were computed for this report, and are no part of the "
        "certificate. They use demands and separations only. A bound is checked if the checker "
        "accepted prices that prove as much."
    )
    bound = checked.verdict.lower_bound
    own = "no plan" if bound is None else str(bound)
    title = "This certificate" + " (highest channel)" * (checked.verdict.objective == "highest")
    rows = [[title, own, str(len(checked.bottleneck)), "yes", ""]]
    rows += [
        [row.name, str(row.value), str(len(row.cells)), "yes" if row.checked else "no", row.source]
        for row in sorted(comparison.rows, key=lambda row: -row.value)
    ]
    yield Table(["Bound", "Value", "Cells", "Checked", "Source"], rows, {0})
    if comparison.skipped:
        skipped = "; ".join(f"{name} ({why})" for name, why in comparison.skipped.items())
        yield Paragraph(f"Not computed: {skipped}.")


def _plan(checked: Checked, instance: Instance, channels: list[list[int]]) -> Iterator[Block]:
    marked, used = checked.bottleneck, sum(map(bool, channels))
    if not used:
        yield Paragraph("No cell demands a channel, so the plan is empty.")
        return
    highest, span = checked.verdict.highest or 0, checked.verdict.span or 0
    text = f"The plan uses channels {highest - span} to {highest} and meets every constraint."
    text += " Bottleneck cells are in bold, and their marks in orange." * bool(marked)
    if (shown := len(charted_cells(channels, marked))) < used:
        text += f" The chart shows {shown:,} of the {used:,} cells that have channels."
    yield Paragraph(text)
    sheets = plan_drawings(instance, channels, marked)
    for number, sheet in enumerate(sheets, 1):
        part = f", sheet {number} of {len(sheets)}" if sheets[1:] else ""
        yield Picture(sheet, f"The channels of each cell{part}.")
    rows: list[list[str]] = []
    bold: set[int] = set()
    for v, own in enumerate(channels):
        for start in range(0, len(own) or 1, _CHANNELS_PER_ROW):
            if len(rows) == MOST_TABLE_ROWS:
                yield Table(["Cell", "Demand", "Channels"], rows, bold)
                yield Paragraph("The table ends here. The certificate holds the whole plan.")
                return
            if v in marked:
                bold.add(len(rows))
            cell = ["", ""] if start else [instance.cells[v], str(len(own))]
            rows.append([*cell, " ".join(map(str, own[start : start + _CHANNELS_PER_ROW]))])
    yield Table(["Cell", "Demand", "Channels"], rows, bold)


def _provenance(checked: Checked, content: Certificate) -> Iterator[Block]:
    producer = ", ".join(f"{tool} {version}" for tool, version in content.producer.items())
    yield Paragraph(
        f"The certificate names {producer or 'no program'} as its producer. It was checked for "
        f"this report by capverify {__version__}. The instance's fingerprint, a SHA-256 of its "
        "cells, demands and constraints, is"
    )
    yield Code(str(checked.verdict.fingerprint))
    yield from _recheck(checked)


def _recheck(checked: Checked) -> Iterator[Block]:
    path = checked.path
    saved = "" if path else ", once it is saved as CERT"
    yield Paragraph(f"This command checks the certificate again{saved}, and needs no other file:")
    path = f"./{path}" if path and path.startswith("-") else path
    yield Code(f"capverify check {shlex.quote(path or 'CERT')}")
