"""Prices in a band (Lemmas 10 to 12 of docs/certificates.md)."""

from collections.abc import Iterator

from capverify.checker.band import priced_band
from capverify.model.description import counted
from capverify.reports.document import Block, Formula, Paragraph
from capverify.reports.proofs.argument import (
    Account,
    Argument,
    loss,
    price_table,
    worth,
    written_sum,
)


def account(argument: Argument) -> Account:
    proof, part = argument.proof, argument.leaf.part
    prices, scale = proof["prices"], proof.get("scale", 1)
    if proof.get("search"):
        return Account(None, _search(argument))
    fillings, wanted, at_stake = priced_band(part, proof)
    most = fillings.most()
    excess, demanded = worth(prices, wanted) - most, written_sum(prices, wanted)
    possible = part.objective == "dropped" or excess <= 0

    def blocks() -> Iterator[Block]:
        bonus = ""
        if part.objective == "changes":
            bonus = f" A channel on air that is kept also earns {argument.cost}."
        yield Paragraph(
            f"{_opening(argument)}{bonus} Forget the demands, and fill the band with these cells "
            "in any way that keeps their separations. The checker went through the band channel by "
            f"channel, and found that no such filling earns more than {most}. Every plan is one of "
            "these fillings."
        )
        yield from _table(argument, wanted)
        taken = f"- {most}"
        if not possible:
            yield Paragraph("The demands are worth more than the band can earn, by")
            yield Formula(f"{demanded} {taken} = {excess}")
            yield Paragraph("So these cells cannot all be served.")
        elif part.objective == "dropped":
            yield Paragraph(
                f"The demands are worth {worth(prices, wanted)}. What the band cannot earn of that "
                f"must be dropped, and no channel is priced above {argument.cost}."
            )
            yield from loss(argument, f"{demanded} {taken}", excess)
        else:
            stake = f"{scale}·{at_stake}" if scale > 1 else str(at_stake)
            yield Paragraph(
                "A plan that met the demands and changed nothing would earn "
                f"{worth(prices, wanted)} in prices, and {scale * at_stake} for the channels kept. "
                "What the band cannot earn of that is lost by changes."
            )
            yield from loss(argument, f"{demanded} + {stake} {taken}", excess + scale * at_stake)

    bound = max(0, -(-(excess + scale * at_stake) // scale))
    return Account(bound if possible else None, blocks())


def _opening(argument: Argument) -> str:
    cells = counted(len(argument.cells), "cell")
    text = f"The proof gives a price to {cells}, which each of their channels earns."
    presets = " Only allowed channels that keep clear of every preset can be used."
    text += presets if argument.instance.presets else " Only allowed channels can be used."
    instance, assumed = (
        argument.instance,
        zip(argument.cells, argument.proof["cosite"], strict=True),
    )
    if any(
        instance.demands[v] == 1 and (c - 1) * argument.unit >= instance.cosite[v]
        for v, c in assumed
    ):
        text += " A cell of demand 1 is given a wider co-site separation, which binds no plan."
    return text


def _table(argument: Argument, wanted: list[int]) -> Iterator[Block]:
    part = argument.leaf.part
    heading = "Demand less presets" if part.presets else "Demand"
    return price_table(part.names, argument.proof["prices"], wanted, heading)


def _search(argument: Argument) -> Iterator[Block]:
    part = argument.leaf.part
    yield Paragraph(
        f"{_opening(argument)} The checker went up the band channel by channel, and followed every "
        "way of placing these cells that keeps their separations. It gave one up only when the "
        "rest of the band could no longer earn what the open demands were worth. None meets all "
        "the demands, so these cells cannot all be served."
    )
    wanted = [max(0, w - len(part.presets.get(v, ()))) for v, w in enumerate(part.demands)]
    yield from _table(argument, wanted)
