"""What a report says about a network: the verdict, the plan, the rules, and last the proof."""

import shlex
from collections.abc import Iterator
from typing import TYPE_CHECKING

from capverify._version import __version__
from capverify.figures.network import names_every_cell, network_drawing
from capverify.figures.words import with_unit
from capverify.formats.certificate import fingerprint
from capverify.reports.case import Case
from capverify.reports.checked import Checked
from capverify.reports.document import Banner, Block, Code, Heading, Paragraph, Picture, Table
from capverify.reports.proofs import consequences, explanation
from capverify.reports.sections.plan import plan_blocks
from capverify.reports.sections.rules import rule_blocks
from capverify.reports.sections.verdict import banner, facts
from capverify.reports.terms import Terms

if TYPE_CHECKING:
    from capverify.lower_bounds.api import Comparison


def rejected_section(checked: Checked) -> Iterator[Block]:
    yield Banner("false", f"Rejected: {checked.verdict.reason}.")
    yield Paragraph("This certificate establishes nothing, so none of its content is shown.")
    yield from _recheck(checked)


def case_section(case: Case, level: int, comparison: "Comparison | None" = None) -> Iterator[Block]:
    """The blocks under a network's own heading. `level` is that of their headings."""
    instance, marked = case.instance, case.bottleneck
    yield banner(case)
    yield facts(case)
    yield from plan_blocks(case, level)
    yield Heading(level, "The rules that were checked")
    yield from rule_blocks(instance, marked, case.channels is not None)
    if case.checked is not None and case.status != "valid":
        yield Heading(level, explanation.heading(case))
        yield from explanation.reasons(case, case.checked)
        if 1 < len(marked) < min(31, len(instance.cells)) and not names_every_cell(instance):
            drawing = network_drawing(instance.restricted(sorted(marked)), range(len(marked)))
            yield Picture(drawing, "The bottleneck cells on their own.", floats=True)
        if (proof := case.checked.accepted().proof) is not None and case.bound != 0:
            yield Heading(level, "What follows for the planner")
            yield from consequences.advice(case, proof)
    if comparison is not None:
        yield Heading(level, "The classical bounds")
        yield from _classical(case, comparison)
    yield Heading(level, "Checking this report")
    yield from _provenance(case)


def _classical(case: Case, comparison: "Comparison") -> Iterator[Block]:
    yield Paragraph(
        "These lower bounds on the span were computed for this report, and are no part of the "
        "certificate. They use demands and separations only. A bound is checked if the checker "
        "accepted prices that prove as much."
    )
    instance, rows = case.instance, []
    if instance.goal.extent and case.checked is not None:
        own = "no plan" if case.bound is None else instance.scale.digits(case.bound)
        title = "This certificate" + f" ({Terms(instance).noun})" * (instance.objective != "span")
        rows.append([title, own, str(len(case.bottleneck)), "yes", ""])
    bold = set(range(len(rows)))
    rows += [
        [row.name, str(row.value), str(len(row.cells)), "yes" if row.checked else "no", row.source]
        for row in sorted(comparison.rows, key=lambda row: -row.value)
    ]
    header = ["Bound", with_unit("Value", instance.scale), "Cells", "Checked", "Source"]
    yield Table(header, rows, bold)
    if comparison.skipped:
        skipped = "; ".join(f"{name} ({why})" for name, why in comparison.skipped.items())
        yield Paragraph(f"Not computed: {skipped}.")


def _provenance(case: Case) -> Iterator[Block]:
    checked = case.checked
    if checked is None:
        text = (
            "There is no certificate, because the plan is invalid. Each violation can be confirmed "
            f"from the plan and the rules above. They were found by capverify {__version__}."
        )
    else:
        tools = checked.accepted().producer.items()
        producer = ", ".join(f"{tool} {version}" for tool, version in tools) or "no program"
        text = (
            f"The certificate names {producer} as its producer. It was checked for this report by "
            f"capverify {__version__}."
        )
    yield Paragraph(
        f"{text} The network's fingerprint, a SHA-256 of its cells, demands and rules, is"
    )
    yield Code(str(checked.verdict.fingerprint) if checked else fingerprint(case.instance))
    if checked is not None:
        yield Paragraph("The SHA-256 of the certificate's file is")
        yield Code(checked.digest())
        yield from _recheck(checked)
    if case.better is not None:
        yield Paragraph(
            "That certificate holds the better plan. The checker accepted the submitted plan "
            "separately. Given the two files, this command does so again, and saves it as CERT:"
        )
        yield Code("capverify certify NETWORK PLAN --valid-only -o CERT")


def _recheck(checked: Checked) -> Iterator[Block]:
    name = checked.file_name
    saved = "" if name else ", once it is saved as CERT (by the option -o)"
    yield Paragraph(f"This command checks the certificate again{saved}, and needs no other file:")
    name = f"./{name}" if name and name.startswith("-") else name
    yield Code(f"capverify check {shlex.quote(name or 'CERT')}")
