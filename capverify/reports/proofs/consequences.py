"""What a planner can change. A price moves the proved bound, which the best plan may exceed."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from capverify.figures.words import with_unit
from capverify.formats.proofs import inner_proofs
from capverify.model.instance import Instance
from capverify.reports.case import Case
from capverify.reports.document import Block, Paragraph, Table, listed
from capverify.reports.terms import Terms


@dataclass(frozen=True)
class PricedCell:
    """`rate` is the span that each channel accounts for, in the instance's steps.

    The proof covers any demand of the cell, unless it assumes more co-site separation than the
    cell has, which it may for a lone channel. Then `may_grow` is false.
    """

    name: str
    price: int
    demand: int
    rate: Fraction
    may_grow: bool


def priced_cells(instance: Instance, proof: dict[str, Any]) -> list[PricedCell]:
    """The cells of a price proof, dearest first."""
    unit, scale = proof["unit"], proof["scale"]
    entries = zip(proof["cells"], proof["prices"], proof["cosite"], strict=True)
    return [
        PricedCell(
            instance.cells[v],
            price,
            instance.demands[v],
            Fraction(price * unit, scale),
            instance.demands[v] > 1 or cosite * unit <= instance.cosite[v],
        )
        for v, price, cosite in sorted(entries, key=lambda entry: (-entry[1], entry[0]))
    ]


def advice(case: Case, proof: dict[str, Any]) -> Iterator[Block]:
    instance, terms = case.instance, Terms(case.instance)
    aim = "For a plan to exist"
    if case.bound is not None:
        aim = f"To bring the {terms.noun} below {terms.amount(case.bound)}"
    levers = "; ".join(_levers(case, proof))
    text = f"{aim}, something that the proof uses must change: {levers}."
    # Windows rest on where every cell may lie, and changes on every cell's demand and band.
    narrow = proof["kind"] != "windows" and (instance.objective != "changes" or case.bound is None)
    if narrow and len(case.bottleneck) < len(instance.cells):
        text += " Less demand in the other cells would not be enough."
    if case.bound is None and instance.allowed and instance.objective != "dropped":
        text += ' Solving with the objective "dropped" finds the least demand to give up.'
    yield Paragraph(text)
    walk = proof["kind"] == "prices" and proof["search"] is None
    if walk and (instance.goal.extent or case.bound is None):
        yield from _rates(case, priced_cells(instance, proof), proof)
    else:
        yield Paragraph(
            "This proof holds for these exact demands, and gives no rate per channel. To learn "
            "what one channel less would save, change the demand and solve again."
        )


def _levers(case: Case, proof: dict[str, Any]) -> Iterator[str]:
    instance, cells = case.instance, case.bottleneck
    kinds = {each["kind"] for each in inner_proofs(proof) or [proof]}
    yield f"the demands or separations of {_named(instance, cells)}"
    if kinds & {"refutation", "stable"} and any(cells.issuperset(p) for p in instance.distances):
        yield "their exact distances"
    groups = (group.cells for group in instance.intermodulation)
    if "refutation" in kinds and any(map(cells.intersection, groups)):
        yield "the rules on intermodulation"
    sliding = proof["kind"] in ("prices", "stable") or proof.get("free")
    blind = sliding and case.bound is not None and not instance.goal.partial
    blind = blind and "paired" not in proof
    lowest = proof["offset"] and instance.objective == "highest"
    if proof["kind"] == "windows":
        cells = frozenset(proof["cells"])
    if not cells.isdisjoint(instance.allowed) and (not blind or lowest or proof["unit"] > 1):
        yield "the allowed channels"
    near = cells.union(*(instance.neighbours[v] for v in cells if v in instance.allowed))
    if not blind and (fixed := near.intersection(instance.presets)):
        yield f"the presets of {_named(instance, fixed)}"
    if instance.objective == "changes" and case.bound is not None:
        yield "what rules out a channel that is on air"


def _named(instance: Instance, cells: frozenset[int]) -> str:
    return f"cell{'s' * (len(cells) > 1)} {listed((instance.cells[v] for v in sorted(cells)), 12)}"


def _rates(case: Case, cells: list[PricedCell], proof: dict[str, Any]) -> Iterator[Block]:
    total, scale = sum(cell.price * cell.demand for cell in cells), case.instance.scale
    if not total:
        return

    def shown(rate: Fraction) -> str:
        return scale.digits(rate.numerator) + f"/{rate.denominator}" * (rate.denominator > 1)

    groups: dict[Fraction, list[PricedCell]] = {}
    for cell in cells:
        groups.setdefault(cell.rate, []).append(cell)
    driver = max(cells, key=lambda cell: cell.price * cell.demand)
    drivers = [c.name for c in cells if (c.price, c.demand) == (driver.price, driver.demand)]
    rounding = "" if all(c.price % proof["scale"] == 0 for c in cells) else ", before rounding"
    amount = shown(driver.rate) + f" {scale.unit}" * bool(scale.unit)
    bound = "proved bound" if case.bound is not None else "span that is needed"
    yield Paragraph(
        f"The demand of {'cells' if drivers[1:] else 'cell'} {listed(drivers)} weighs most: each "
        f"channel there adds {amount} to the {bound}{rounding}."
    )
    rows = [
        [
            listed(cell.name for cell in group),
            shown(rate),
            f"{sum(cell.price * cell.demand for cell in group) / total:.0%}",
        ]
        for rate, group in groups.items()
    ]
    yield Table(["Cells", with_unit("Bound per channel", scale), "Share of the sum"], rows)
    if case.bound is None:
        caveat = "Bringing it within the allowed channels is necessary, and may not be enough."
    else:
        caveat = (
            f"The least {Terms(case.instance).noun} is never below the bound, but need not move "
            "with it: another part of the network can be the bottleneck."
        )
    yield Paragraph(f"These rates say how this bound moves with demand. {caveat}")
    if lone := [cell.name for cell in cells if not cell.may_grow]:
        yield Paragraph(
            f"The proof relies on there being a single channel in {listed(lone)}. There the rate "
            "holds for taking that channel away, and not for adding one."
        )
