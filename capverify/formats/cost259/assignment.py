"""Assignments, which list each cell's carriers in order, the BCCH first."""

import re
from collections.abc import Iterator

from capverify.errors import InputError
from capverify.formats.cost259.syntax import Blocks
from capverify.formats.names import ROLES
from capverify.formats.origin import shown
from capverify.formats.plans import PlanDraft, PlanFile
from capverify.model.instance import Instance

_CARRIER = re.compile(r"\s*+\(\s*+([^\s,()]++)\s*+,\s*+([0+])\s*+\)")
_WORD = re.compile(r"[^\s{};#|(),]+")


def plan_from_assignment(blocks: Blocks, draft: PlanDraft) -> None:
    if blocks.kind != "ASSIGNMENT":
        raise blocks.error(None, "is a COST 259 scenario, not a plan.")
    blocks.require_sections(("FORMAT", "GENERAL_INFORMATION", "CELLS"))
    for block in blocks.members("CELLS"):
        v = draft.cell(block.head, block.offset, once=True)
        for channel, fixed, offset in _carriers(blocks, block.fields):
            if channel == "-":
                draft.pass_over(v)
            else:
                draft.add(v, channel, offset, fixed=fixed)


def _carriers(blocks: Blocks, fields: list[tuple[str, int]]) -> Iterator[tuple[str, bool, int]]:
    for text, offset in fields:
        start = 0
        while start < len(text):
            if not (found := _CARRIER.match(text, start)):
                raise blocks.error(
                    offset,
                    f"expected a carrier such as (16,0) or (-,+), not {shown(text[start:])}.",
                )
            yield found[1], found[2] == "0", offset
            start = found.end()


def to_assignment(content: PlanFile, instance: Instance | None, label: str) -> str:
    """The two parts of a cell become one again. Presets are marked as fixed."""
    plan = content.plan
    if content.unit:
        raise InputError(f"{label}: an assignment holds channel numbers, not {content.unit}.")
    carriers: dict[str, list[str]] = {}
    for cell in plan:
        whole = cell.rpartition("/")[0]
        parts = [whole + role for role in ROLES]
        if cell not in parts or whole in plan or not all(part in plan for part in parts):
            whole, parts = cell, [cell]
        if not _WORD.fullmatch(whole):
            raise InputError(f"{label}: an assignment cannot hold the cell name {shown(whole)}.")
        if parts[1:] and plan[parts[0]][1:]:
            raise InputError(f"{label}: {shown(parts[0])} has more than one channel.")
        carriers[whole] = []
        for part in parts:
            demand, fixed = int(part != parts[-1]), set(content.fixed.get(part, ()))
            if instance:
                demand = instance.demands[instance.index[part]]
                fixed.update(instance.presets.get(instance.index[part], ()))
            if any(type(channel) is not int for channel in plan[part]):
                raise InputError(f"{label}: an assignment holds whole channel numbers only.")
            carriers[whole] += [f"({a},{'0' if a in fixed else '+'})" for a in plan[part]]
            carriers[whole] += ["(-,+)"] * (demand - len(plan[part]))
    scenario = "_".join(_WORD.findall(instance.name if instance else "")) or "unknown"
    lines = (
        *("FORMAT {", "  TYPE ASSIGNMENT;", "  VERSION 1.0;", "}", "GENERAL_INFORMATION {"),
        *(f"  SCENARIO_ID {scenario};", "  NAME |Written by capverify|;", "}", "CELLS {"),
        *(f"  {cell} {{ {' '.join(own)}; }}" for cell, own in carriers.items()),
        "}",
    )
    return "\n".join(lines) + "\n"
