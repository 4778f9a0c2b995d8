"""Prices on a walk through the channels (Lemmas 3 to 5 of docs/certificates.md)."""

from collections.abc import Iterator

from capverify.model.description import counted
from capverify.reports.document import Block, Formula, Paragraph
from capverify.reports.proofs.argument import (
    Account,
    Argument,
    divided,
    price_table,
    worth,
    written_sum,
)


def account(argument: Argument) -> Account:
    proof, part = argument.proof, argument.leaf.part
    allowance = proof["potentials"][0] - min(proof["potentials"])
    average = -((allowance - worth(proof["prices"], part.demands)) // proof["scale"])
    span = max(0, average if proof["search"] is None else proof["search"] + 1)
    band = part.channels()
    narrow = band is not None and (not band or span > band[-1] - band[0])

    def blocks() -> Iterator[Block]:
        yield from _span(argument, allowance, average)
        if narrow:
            yield Paragraph(_too_narrow(argument, band or []))
        elif argument.instance.goal.extent:
            yield from argument.highest(span * argument.unit)
        else:
            yield Paragraph("The band has room for that, so this adds nothing to the bound.")

    return Account(None if narrow else span * argument.instance.goal.extent, blocks())


def _span(argument: Argument, allowance: int, average: int) -> Iterator[Block]:
    proof, part, scale = argument.proof, argument.leaf.part, argument.instance.scale
    prices, divisor = proof["prices"], proof["scale"]
    price = "its cell's price" + (f" divided by {divisor}" if divisor > 1 else "")
    steps = f", counted in steps of {scale.amount(argument.unit)},"
    yield Paragraph(
        f"The proof gives a price to {counted(len(prices), 'cell')}. Read their channels from the "
        "lowest to the highest: the separations force room between them. In whatever order they "
        "come, a channel uses up on average at least as much span"
        f"{steps * bool(argument.step or scale.unit)} as {price}. The only "
        f"saving is at the two ends of the band, and it takes at most {allowance} off the sum. "
        "The checker has confirmed this for every order, by testing each step from each "
        f"of the {counted(len(proof['potentials']), 'state')} that these cells can be in."
    )
    yield from price_table(part.names, prices, part.demands)
    unit = f" in {scale.unit}" if scale.unit else ""
    rounded = ", rounded up to a whole step," if divisor > 1 else ""
    yield Paragraph(
        f"With the demands of equal price added up, the span{unit}{rounded} is at least"
    )
    text = argument.times_step(
        divided(f"{written_sum(prices, part.demands)} - {allowance}", divisor)
    )
    yield Formula(f"{text} = {scale.digits(average * argument.unit)}")
    if average < 0:
        yield Paragraph("No span is negative, so this says only that it is at least 0.")
    if proof["search"] is not None:
        span = scale.amount((proof["search"] + 1) * argument.unit)
        yield Paragraph(
            "The sum is an average, and these exact demands cannot be ordered that well. The "
            "checker has followed every order that the prices leave possible for a span below "
            f"{span}, and each one fails. So the span is at least {span}."
        )


def _too_narrow(argument: Argument, band: list[int]) -> str:
    instance, scale = argument.instance, argument.instance.scale
    clear = ", and clear of other cells' presets," * bool(
        instance.presets.keys() - {*argument.cells}
    )
    if not band:
        return f"But no channel is allowed to these cells{clear.rstrip(',')}."
    low, high = (argument.offset + argument.unit * band[i] for i in (0, -1))
    return (
        f"But the channels allowed to these cells{clear} lie between {scale.digits(low)} and "
        f"{scale.amount(high)}, a span of only {scale.amount(high - low)}."
    )
