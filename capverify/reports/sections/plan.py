"""The plan in the user's terms: what is wrong with it, what it gives up, and all of it."""

from collections.abc import Iterator

from capverify.figures.plan import band_drawing, fits_at_a_glance, plan_drawings
from capverify.figures.words import channel_list, with_unit
from capverify.model.differences import dropped, moves
from capverify.model.objectives import Channels
from capverify.reports.case import Case
from capverify.reports.document import (
    MOST_TABLE_ROWS,
    Block,
    Heading,
    Paragraph,
    Picture,
    Table,
    cut_table,
)

MOST_VIOLATIONS = 1_000
_CHANNELS_PER_ROW = 120
_RULES = {
    "count": "Demand",
    "separation": "Separation",
    "distance": "Exact distance",
    "allowed": "Band",
    "preset": "Preset",
    "intermodulation": "Intermodulation",
}


def plan_blocks(case: Case, level: int) -> Iterator[Block]:
    view, channels = case.view, case.channels
    whole = fits_at_a_glance(view)
    drawing = band_drawing(view)
    if drawing and (channels is not None or drawing.figure.legends):  # else it is an empty frame
        content = "the channels of each cell" if whole else "every channel in use"
        yield Picture(drawing, "The band." if channels is None else f"The band, with {content}.")
    if channels is None:
        return
    if case.violations:
        yield Heading(level, "The violations")
        yield from _violations(case)
    if case.instance.objective in ("dropped", "changes"):
        yield from _given_up(case, channels, level)
    yield Heading(level, "The submitted plan" if case.own else "The plan")
    if not view.cells:
        yield Paragraph("No cell demands a channel, so the plan is empty.")
        return
    yield from _table(case, channels)
    sheets = [] if whole else plan_drawings(view)
    if sheets and (shown := len(view.charted())) < len(view.cells):
        yield Paragraph(f"The chart shows {shown:,} of the {len(view.cells):,} cells.")
    for number, sheet in enumerate(sheets, 1):
        part = f", sheet {number} of {len(sheets)}" if sheets[1:] else ""
        yield Picture(sheet, f"The channels of each cell{part}.")


def _violations(case: Case) -> Iterator[Block]:
    shown = case.violations[:MOST_VIOLATIONS]
    rows = [[_RULES[broken.kind], broken.describe(case.instance.scale)] for broken in shown]
    yield Table(["Rule", "What is wrong"], rows)
    if more := len(case.violations) - len(shown):
        yield Paragraph(f"There are {more:,} more, which capverify certify lists.")


def _given_up(case: Case, channels: Channels, level: int) -> Iterator[Block]:
    instance, scale = case.instance, case.instance.scale
    if instance.objective == "dropped":
        title, header, rows = "What is dropped", ["Cell", "Demand", "Dropped", "Priority"], []
        for cell, count in dropped(instance, channels).items():
            v = instance.index[cell]
            rows.append(
                [cell, *map(str, (instance.demands[v], count, instance.priorities.get(v, 1)))]
            )
        if not instance.priorities:
            header, rows = header[:3], [row[:3] for row in rows]
    else:
        title = "What changes"
        header = ["Cell", "Action", with_unit("From", scale), with_unit("To", scale)]
        rows = [
            [
                instance.cells[v],
                "add" if old is None else "switch off" if new is None else "retune",
                *("-" if a is None else channel_list(scale, [a]) for a in (old, new)),
            ]
            for v, old, new in moves(instance, channels)
        ]
    if rows:
        yield Heading(level, title)
        yield from cut_table(header, rows)


def _table(case: Case, channels: Channels) -> Iterator[Block]:
    instance, scale = case.instance, case.instance.scale
    plans = {"Channels": channels}
    if case.better is not None:
        plans["Better plan"] = case.better
    stressed = case.view.faults or case.view.stressed
    length, rows, bold = _CHANNELS_PER_ROW // len(plans), list[list[str]](), set()
    for v, cell in enumerate(instance.cells):
        lists = [plan[v] for plan in plans.values()]
        if len(rows) > MOST_TABLE_ROWS:
            break
        if v in stressed:
            bold.add(len(rows))
        for start in range(0, max(map(len, lists)) or 1, length):
            texts = [channel_list(scale, own[start : start + length]) for own in lists]
            if start:
                rows.append(["", "", *texts])
            else:
                rows.append([cell, str(instance.demands[v]), *(text or "none" for text in texts)])
    if stressed:
        why = (
            "have a part in a violation"
            if case.violations
            else "are the bottleneck: the proof at the end works on them"
        )
        yield Paragraph(f"The cells in bold {why}.")
    header = ["Cell", "Demand", *(with_unit(title, scale) for title in plans)]
    yield from cut_table(header, rows, bold, words=(2, 3))
