"""One proof with no other inside it, and what its explanations share."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

from capverify.checker.network import LOSSES
from capverify.formats.proofs import Leaf, leaves
from capverify.model.instance import Instance
from capverify.reports.checked import Checked
from capverify.reports.document import Block, Formula, Paragraph, cut_table

_FEW = 10


@dataclass(frozen=True)
class Argument:
    """The proof calls the instance's channel `offset` + k × `unit` just k."""

    instance: Instance
    leaf: Leaf
    unit: int
    offset: int

    @property
    def proof(self) -> dict[str, Any]:
        return self.leaf.proof

    @property
    def cells(self) -> list[int]:
        return [self.instance.index[name] for name in self.leaf.part.names]

    @property
    def step(self) -> str:
        """The proof's unit in the user's, or nothing if they are the same."""
        scale = self.instance.scale
        return "" if self.unit == 10**scale.decimals else scale.digits(self.unit)

    @property
    def plain(self) -> bool:
        """Whether a bound on the weight of what is lost is simply one on its number."""
        part = self.leaf.part
        return max(part.weights) <= 1 and all(part.weights[v] for v in part.old)

    @property
    def cost(self) -> str:
        """What one dropped or changed channel is worth in the proof's money."""
        scale: int = self.proof.get("scale", 1)
        if self.plain:
            return str(scale)
        weight = "priority" if self.leaf.piece is None else "weight"
        return f"{scale} times " * (scale > 1) + f"its cell's {weight}"

    def times_step(self, text: str) -> str:
        if not self.step:
            return text
        return f"{self.step}·{text}" if text.endswith("⌉") else f"{self.step}·({text})"

    def highest(self, span: int) -> Iterator[Block]:
        """From a span, in steps, to the highest channel, if that is the objective."""
        scale = self.instance.scale
        if self.instance.objective == "highest" and not self.offset:
            yield Paragraph("No channel is below 0, so the highest channel is at least the span.")
        elif self.instance.objective == "highest":
            yield Paragraph(
                f"None of these cells may use a channel below {scale.amount(self.offset)}, so the "
                f"highest channel is at least {scale.digits(self.offset)} + {scale.digits(span)} = "
                f"{scale.amount(self.offset + span)}."
            )


class Account(NamedTuple):
    """What an argument shows, in its own unit, or None for "no plan"; and how, in words."""

    bound: int | None
    blocks: Iterable[Block]


def arguments(checked: Checked) -> Iterator[Argument]:
    content = checked.accepted()
    for leaf in leaves(checked.file):
        unit, offset = leaf.proof["unit"], leaf.proof["offset"]
        if leaf.piece is not None and (outer := content.proof):
            unit, offset = outer["unit"] * unit, outer["offset"] + outer["unit"] * offset
        yield Argument(content.instance, _in_lowest_terms(leaf), unit, offset)


def _in_lowest_terms(leaf: Leaf) -> Leaf:
    """The same proof, without a factor that all its amounts of money share."""
    proof = leaf.proof
    if proof["kind"] not in ("band", "stable"):
        return leaf
    amounts = {"most": proof["most"]} if "most" in proof else {}
    if leaf.part.objective in LOSSES:
        amounts["scale"] = proof.get("scale", 1)
    factor = math.gcd(*proof["prices"], *amounts.values()) or 1
    reduced = {key: amount // factor for key, amount in amounts.items()}
    return replace(leaf, proof=proof | reduced | {"prices": [p // factor for p in proof["prices"]]})


def worth(prices: Sequence[int], demands: Sequence[int]) -> int:
    return sum(price * demand for price, demand in zip(prices, demands, strict=True))


def written_sum(prices: Sequence[int], demands: Sequence[int]) -> str:
    """Σ price × demand, with the demands of equal price added up; or its value, if that is long."""
    totals: dict[int, int] = {}
    for price, demand in sorted(zip(prices, demands, strict=True), reverse=True):
        totals[price] = totals.get(price, 0) + demand
    terms = [
        f"{'-' if price < 0 else '+'} {f'{abs(price)}·' * (abs(price) > 1)}{demand}"
        for price, demand in totals.items()
        if price and demand
    ]
    text = " ".join(terms).removeprefix("+ ") or "0"
    text = f"-{text[2:]}" if text.startswith("-") else text
    return text if len(text) <= 44 else str(worth(prices, demands))


def divided(text: str, divisor: int) -> str:
    bracketed = f"({text})" if " " in text else text
    return text if divisor == 1 else f"⌈{bracketed} / {divisor}⌉"


def price_table(
    names: Sequence[str], prices: Sequence[int], demands: Sequence[int], demand: str = "Demand"
) -> Iterator[Block]:
    order = sorted(range(len(names)), key=lambda v: -prices[v])
    free = [v for v in order if not prices[v]]
    if grouped := len(free) > _FEW:
        order = [v for v in order if prices[v]]
    rows = [[names[v], str(prices[v]), str(demands[v]), str(prices[v] * demands[v])] for v in order]
    if grouped:
        rows.append([f"{len(free):,} others", "0", str(sum(demands[v] for v in free)), "0"])
    rows.append(["Total", "", str(sum(demands)), str(worth(prices, demands))])
    yield from cut_table(["Cell", "Price", demand, "Price × demand"], rows, {len(rows) - 1})


def loss(argument: Argument, text: str, total: int) -> Iterator[Block]:
    """The last step of a bound on what is dropped or changed."""
    scale, part = argument.proof.get("scale", 1), argument.leaf.part
    what = "dropped channels" if part.objective == "dropped" else "changes"
    measure = "number" if argument.plain else "total weight"
    weight = "priority" if argument.leaf.piece is None else "weight in this part"
    each = "" if argument.plain else f", each weighing its cell's {weight},"
    yield Paragraph(f"So the {measure} of {what} in these cells{each} is at least")
    yield Formula(f"{divided(text, scale)} = {-(-total // scale)}")
    if total < 0:
        yield Paragraph("That says only that it is at least 0.")
