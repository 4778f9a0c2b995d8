"""Prices on the cells that can share a channel (Lemmas 13 and 14 of docs/certificates.md)."""

from collections.abc import Iterator

from capverify.model.description import counted
from capverify.reports.document import Block, Formula, Paragraph
from capverify.reports.proofs.argument import (
    Account,
    Argument,
    divided,
    loss,
    price_table,
    worth,
    written_sum,
)


def account(argument: Argument) -> Account:
    proof, part, instance = argument.proof, argument.leaf.part, argument.instance
    prices, most, band = proof["prices"], proof["most"], part.channels()
    total, demanded = worth(prices, part.demands), written_sum(prices, part.demands)
    needed, held = -(-total // most), len(band or ())
    clear = " and clear of other cells' presets" * bool(instance.presets.keys() - {*argument.cells})
    allowed = f"{counted(held, 'channel')} allowed to them{clear}"
    bound: int | None = needed if part.objective == "distinct" else 0
    if part.objective == "dropped":
        bound = max(0, -(-(total - most * held) // proof.get("scale", 1)))
    elif band is not None and needed > held:
        bound = None
    elif instance.goal.extent:
        bound = max(0, needed - 1)

    def blocks() -> Iterator[Block]:
        cells = counted(len(prices), "cell")
        if set(prices) == {most} and prices[1:]:
            text = f"The checker has confirmed that no two of these {cells} may share a channel. "
            text += f"Each gets the price {most}, which is then the most that one channel can earn."
        else:
            text = (
                f"The proof gives a price to {cells}. Cells can share a channel only if no rule "
                "keeps them apart. The checker has confirmed, by an exact search, that the prices "
                f"of cells that can share one never add up to more than {most}."
            )
        yield Paragraph(text)
        yield from price_table(part.names, prices, part.demands)
        if part.objective == "dropped":
            yield Paragraph(
                f"With {allowed}, these cells can earn at most {most * held}. The rest of what the "
                f"demands are worth must be dropped, and no channel is priced above "
                f"{argument.cost}."
            )
            yield from loss(argument, f"{demanded} - {most}·{held}", total - most * held)
            return
        text = "So the number of different channels that these cells use is at least"
        if (written := divided(demanded, most)) == str(needed):
            yield Paragraph(f"{text} {needed}.")
        else:
            yield Paragraph(text)
            yield Formula(f"{written} = {needed}")
        if bound is None:
            yield Paragraph(f"But these cells have only {allowed}.")
        elif instance.goal.extent:
            yield from _span(argument, bound)
        elif part.objective == "changes":
            yield Paragraph("The band has room for that, so this adds nothing to the bound.")

    return Account(bound, blocks())


def _span(argument: Argument, gaps: int) -> Iterator[Block]:
    scale, unit = argument.instance.scale, argument.unit
    yield Paragraph(
        f"Channels are counted here in steps of {scale.amount(unit)}. So many different ones leave "
        f"at least {counted(gaps, 'step')} from the lowest to the highest, a span of "
        f"{scale.amount(gaps * unit)}."
    )
    yield from argument.highest(gaps * unit)
