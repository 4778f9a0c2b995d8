"""Why a proved bound holds, and what follows from it, in words that an engineer can check."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from capverify.formats.certificate import Certificate
from capverify.formats.proofs import leaves
from capverify.model.description import counted
from capverify.model.instance import Instance
from capverify.reports.checked import Checked
from capverify.reports.document import Block, Formula, Paragraph, Table, listed

_MOST_ROWS = 40
_MOST_LISTED = 1_000


@dataclass(frozen=True)
class PricedCell:
    """`rate` is the span that each channel accounts for.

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
            cosite * unit <= instance.cosite[v],
        )
        for v, price, cosite in sorted(entries, key=lambda entry: (-entry[1], entry[0]))
    ]


def question(checked: Checked) -> str:
    """The heading of the explanation, which claims no more than is proved."""
    verdict = checked.verdict
    if verdict.lower_bound is None:
        return "Why no plan exists"
    if verdict.status == "optimal":
        return f"Why no smaller {checked.measure} exists"
    if verdict.lower_bound == 0:
        return "The lower bound"
    return f"Why no {checked.measure} below {verdict.lower_bound} exists"


def reasons(checked: Checked, content: Certificate) -> Iterator[Block]:
    if content.proof is None:
        yield Paragraph(f"The certificate holds no proof: no {checked.measure} is ever below 0.")
    elif content.proof["kind"] == "prices":
        yield from _prices(checked, content.instance, content.proof)
    else:
        yield from _refutation(checked, content, content.proof)


def _prices(checked: Checked, instance: Instance, proof: dict[str, Any]) -> Iterator[Block]:
    cells, scale, unit = priced_cells(instance, proof), proof["scale"], proof["unit"]
    allowance = proof["potentials"][0] - min(proof["potentials"])
    worth = "its cell's price" + (f" divided by {scale}" if scale > 1 else "")
    steps = f", counted in steps of {unit}," if unit > 1 else ""
    yield Paragraph(
        f"The proof gives a price to {counted(len(cells), 'cell')}. Read their channels from the "
        "lowest to the highest: the separations force room between them. In whatever order they "
        f"come, a channel uses up on average at least as much span{steps} as {worth}. The only "
        f"saving is at the two ends of the band, and it takes at most {allowance} off the sum. "
        "The checker has confirmed this for every order, by testing each step from each "
        f"of the {counted(len(proof['potentials']), 'state')} that these cells can be in."
    )
    rows = [[c.name, str(c.price), str(c.demand), str(c.price * c.demand)] for c in cells]
    total = sum(cell.price * cell.demand for cell in cells)
    rows.append(["Total", "", str(sum(cell.demand for cell in cells)), str(total)])
    yield Table(["Cell", "Price", "Demand", "Price × demand"], rows, {len(cells)})

    span = -((allowance - total) // scale) * unit
    rounded = ", rounded up since channels are whole numbers," if scale > 1 else ""
    yield Paragraph(f"With the demands of equal price added up, the span{rounded} is at least")
    yield Formula(f"{_sum(cells, allowance, scale, unit)} = {span}")
    if span < 0:
        yield Paragraph("No span is negative, so this says only that it is at least 0.")
    if proof["search"] is not None:
        span = (proof["search"] + 1) * unit
        yield Paragraph(
            "The sum is an average, and these exact demands cannot be ordered that well. The "
            "checker has followed every order that the prices leave possible for a span below "
            f"{span}, and each one fails. So the span is at least {span}."
        )
    if checked.verdict.lower_bound is None:
        yield Paragraph(_too_narrow(instance, proof["cells"]))
    elif instance.objective == "highest" and not proof["offset"]:
        yield Paragraph("No channel is below 0, so the highest channel is at least the span.")
    elif instance.objective == "highest":
        yield Paragraph(
            f"None of these cells may use a channel below {proof['offset']}, so the highest "
            f"channel is at least {proof['offset']} + {max(span, 0)} = "
            f"{checked.verdict.lower_bound}."
        )


def _sum(cells: list[PricedCell], allowance: int, scale: int, unit: int) -> str:
    demands: dict[int, int] = {}
    for cell in cells:
        demands[cell.price] = demands.get(cell.price, 0) + cell.demand
    terms = [f"{price}·{w}" if price > 1 else str(w) for price, w in demands.items() if price]
    text = f"{' + '.join(terms) or 0} - {allowance}"
    if scale > 1:
        text = f"⌈({text}) / {scale}⌉"
    if unit > 1:
        text = f"{unit}·{text}" if scale > 1 else f"{unit}·({text})"
    return text


def _too_narrow(instance: Instance, cells: list[int]) -> str:
    ends = [own[i] for v in cells if (own := instance.allowed[v]) for i in (0, -1)]
    if not ends:
        return "But these cells are allowed no channel at all."
    return (
        f"But the channels allowed to these cells lie between {min(ends)} and {max(ends)}, "
        f"a span of only {max(ends) - min(ends)}."
    )


def _refutation(checked: Checked, content: Certificate, proof: dict[str, Any]) -> Iterator[Block]:
    instance, cells, bound = content.instance, sorted(proof["cells"]), checked.verdict.lower_bound
    claim = "cannot all be served, whatever the span"
    if bound is not None:
        claim = f"cannot be served with a {checked.measure} below {bound}"
    start = "The"
    if len(cells) < len(instance.cells):
        start = "Even with the rest of the network switched off, the"
    yield Paragraph(
        f"{start} {counted(len(cells), 'cell')} listed here "
        f"{claim}. The checker wrote the constraints of these cells as a logical formula "
        "that any such plan would satisfy, and followed the certificate's refutation, step by "
        "step, to a contradiction."
    )
    for refutation in leaves(checked.file):
        (variables, _), lines = refutation.formula(), refutation.lrat()
        steps = sum(line.split(maxsplit=2)[1:2] not in ([], ["d"]) for line in lines)
        yield Paragraph(
            f"The formula has {counted(variables, 'variable')}. The refutation has "
            f"{counted(steps, 'step')} and takes {counted(content.proof_bytes, 'byte')} in the "
            "LRAT format."
        )
    if len(cells) > _MOST_ROWS:
        yield Paragraph(
            f"The cells are {listed((instance.cells[v] for v in cells), _MOST_LISTED)}."
        )
        return
    inside = set(cells)
    rows = [
        [
            instance.cells[v],
            str(instance.demands[v]),
            str(instance.cosite[v]) if instance.demands[v] > 1 else "-",
            str(len(inside.intersection(instance.neighbours[v]))),
        ]
        for v in cells
    ]
    yield Table(["Cell", "Demand", "Co-site separation", "Neighbours among these"], rows)


def consequences(checked: Checked, content: Certificate) -> Iterator[Block]:
    """What a planner can change. A price moves the proved bound, which the best plan may exceed."""
    instance, proof, bound = content.instance, content.proof, checked.verdict.lower_bound
    if proof is None:
        return
    others = len(proof["cells"]) < len(instance.cells)
    if bound is None:
        text = "A plan needs less demand, or looser constraints, among these cells."
        yield Paragraph(text + " No change to any other cell can help." * others)
    else:
        text = (
            f"To bring the {checked.measure} below {bound}, these cells need less demand or looser "
            "constraints."
        )
        yield Paragraph(text + " No change to any other cell can do it." * others)
    if proof["kind"] == "prices" and proof["search"] is None:
        yield from _rates(checked, priced_cells(instance, proof), proof)
    else:
        yield Paragraph(
            "This proof holds for these exact demands, and gives no rate per channel. To learn "
            "what one channel less would save, change the demand and solve again."
        )


def _rates(checked: Checked, cells: list[PricedCell], proof: dict[str, Any]) -> Iterator[Block]:
    total = sum(cell.price * cell.demand for cell in cells)
    if not total:
        return
    groups: dict[Fraction, list[PricedCell]] = {}
    for cell in cells:
        groups.setdefault(cell.rate, []).append(cell)
    driver = max(cells, key=lambda cell: cell.price * cell.demand)
    drivers = [c.name for c in cells if (c.price, c.demand) == (driver.price, driver.demand)]
    rounding = "" if all(c.price % proof["scale"] == 0 for c in cells) else ", before rounding"
    yield Paragraph(
        f"The demand of {'cells' if drivers[1:] else 'cell'} {listed(drivers)} weighs most: each "
        f"channel there adds {driver.rate} to the proved bound{rounding}."
    )
    rows = [
        [
            listed(cell.name for cell in group),
            str(rate),
            f"{sum(cell.price * cell.demand for cell in group) / total:.0%}",
        ]
        for rate, group in groups.items()
    ]
    yield Table(["Cells", "Bound per channel", "Share of the sum"], rows)
    if checked.verdict.lower_bound is None:
        caveat = "Bringing it within the allowed channels is necessary, and may not be enough."
    else:
        caveat = (
            f"The least {checked.measure} is never below the bound, but need not move with it: "
            "another part of the network can be the bottleneck."
        )
    yield Paragraph(f"These rates say how this bound moves with demand. {caveat}")
    if lone := [cell.name for cell in cells if not cell.may_grow]:
        yield Paragraph(
            f"The proof relies on there being a single channel in {listed(lone)}. There the rate "
            "holds for taking that channel away, and not for adding one."
        )
