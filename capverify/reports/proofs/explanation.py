"""Why a proved bound holds, in words that an engineer can check. Compound proofs are here."""

from collections.abc import Callable, Iterator
from typing import Any

from capverify.checker.proofs import pieces, proof_part
from capverify.figures.words import with_unit
from capverify.formats.certificate import network_of
from capverify.model.description import counted
from capverify.reports.case import Case
from capverify.reports.checked import Checked
from capverify.reports.document import Block, Formula, Paragraph, Table, listed
from capverify.reports.proofs import band, prices, refutation, stable
from capverify.reports.proofs.argument import Account, Argument, arguments, divided, written_sum
from capverify.reports.terms import Terms

_KINDS: dict[str, tuple[str, Callable[[Argument], Account]]] = {
    "prices": ("prices", prices.account),
    "band": ("prices in the band", band.account),
    "stable": ("prices on shared channels", stable.account),
    "refutation": ("refutation", refutation.account),
}
_PARTS_IN_FULL = 3


def account(argument: Argument) -> Account:
    return _KINDS[argument.proof["kind"]][1](argument)


def heading(case: Case) -> str:
    """It claims no more than is proved."""
    terms = Terms(case.instance)
    if case.bound is None:
        return "Why no plan exists"
    if case.status == "optimal":
        smaller = f"Why no smaller {terms.noun} exists"
        return smaller if case.instance.goal.extent else "Why no plan does better"
    if case.bound == 0:
        return "The lower bound"
    return f"Why no {terms.noun} below {terms.amount(case.bound)} exists"


def reasons(case: Case, checked: Checked) -> Iterator[Block]:
    proof, instance = checked.accepted().proof, case.instance
    lost = network_of(instance).lost() if instance.objective == "changes" else 0
    gone = "no longer allowed to their cells, or no longer demanded"
    if proof is None and lost:
        yield Paragraph(f"The channels on air that are {gone}, must change. There are {lost}.")
    elif proof is None:
        noun = Terms(instance).noun
        yield Paragraph(f"The certificate holds no proof: no {noun} is ever below 0.")
    elif proof["kind"] == "windows":
        yield from _windows(case, proof, list(arguments(checked)))
    elif proof["kind"] == "sum":
        yield from _sum(case, proof, list(arguments(checked)))
    else:
        told = account(argument := next(arguments(checked)))
        yield from told.blocks
        if "paired" in proof and told.bound is not None and told.bound % 2:
            yield from _in_pairs(argument, told.bound)
    if proof is not None and lost and case.bound is not None:
        yield Paragraph(f"Add the channels on air that are {gone}, which every plan must change:")
        yield Formula(f"{case.bound - lost} + {lost} = {case.bound}")


def _in_pairs(argument: Argument, bound: int) -> Iterator[Block]:
    distance = argument.instance.scale.amount(argument.proof["paired"] * argument.unit)
    yield Paragraph(
        f"Each of these cells must be exactly {distance} from another, and no allowed channel has "
        "allowed ones at that distance on both sides. So the channels in use come in pairs. Their "
        "number is even, and at least"
    )
    yield Formula(f"{bound} + 1 = {bound + 1}")


def _windows(case: Case, proof: dict[str, Any], parts: list[Argument]) -> Iterator[Block]:
    instance, scale, terms = case.instance, case.instance.scale, Terms(case.instance)
    text = f"A plan with a {terms.noun} below {terms.amount(case.bound or 0)} would "
    if not parts:
        yield Paragraph(
            f"{text}have to hold every preset, and an allowed channel of every cell. The checker "
            "has confirmed that these lie too far apart for that."
        )
        return
    cells = {*proof["cells"]}
    if instance.objective == "span" and cells.isdisjoint({*instance.allowed, *instance.presets}):
        text += "be as good if it were shifted to start at 0. The cells of the proof would then lie"
    else:
        text += "put the cells of the proof"
    where = f"one of these {len(parts):,} windows" if parts[1:] else "this window"
    yield Paragraph(
        f"{text} inside {where} of the band. The checker has confirmed that no position is left "
        f"out, and that there is no room for them in {'any window' if parts[1:] else 'it'}."
    )
    top = (case.view.band or [])[-1:]  # a window may reach far past the band

    def channel(k: int) -> str:
        return scale.digits(min([proof["offset"] + proof["unit"] * k, *top]))

    rows = [
        [
            str(number),
            channel(window["low"]),
            channel(window["high"]),
            _KINDS[part.proof["kind"]][0],
            str(len(part.cells)),
        ]
        for number, (window, part) in enumerate(zip(proof["cases"], parts, strict=True), 1)
    ]
    header = ["Window", with_unit("From", scale), with_unit("To", scale), "Argument", "Cells"]
    yield Table(header, rows)
    which = "This is the argument for window 1" + ", as an example" * bool(parts[1:])
    yield Paragraph(f"{which}. In it, only the channels of the window count as allowed.")
    yield from account(parts[0]).blocks


def _sum(case: Case, proof: dict[str, Any], parts: list[Argument]) -> Iterator[Block]:
    whole = proof_part(network_of(case.instance), proof)
    accounts = {part.leaf.piece: (part, account(part)) for part in parts}
    if impossible := [told for _, told in accounts.values() if told.bound is None]:
        yield from impossible[0].blocks
        return
    rows, bounds, details = [], [], list[Iterator[Block]]()
    for i, (start, _) in enumerate(pieces(whole, proof)):
        part, told = accounts.get(i, (None, Account(0, ())))
        bounds.append((told.bound or 0) + start.lost())
        weighted = [(name, w) for name, w in zip(start.names, start.weights, strict=True) if w]
        cells = listed(name if w == 1 else f"{name} (weight {w})" for name, w in weighted)
        kind = "presets" if part is None else _KINDS[part.proof["kind"]][0]
        rows.append([str(i + 1), cells, kind, str(bounds[-1]), str(proof["terms"][i]["times"])])
        if part is not None:
            details.append(_part(i + 1, told, part.leaf.lost))
    scale, times = proof["scale"], [term["times"] for term in proof["terms"]]
    total = sum(t * bound for t, bound in zip(times, bounds, strict=True))
    if (scale, times) == (1, [1]) and parts and parts[0].plain and not parts[0].leaf.lost:
        yield from accounts[0][1].blocks  # there is nothing to add up
        return
    cost = "what dropping its channel costs" if case.instance.goal.partial else "one change"
    yield Paragraph(
        f"The proof has {counted(len(rows), 'part')}. A part shows what some cells must lose, a "
        "channel weighing 1 unless another weight is given. The checker has confirmed that nothing "
        "is counted too often: over all parts, a cell's weight, taken as many times as the part "
        f"counts, adds up to at most {f'{scale} times ' * (scale > 1)}{cost}."
    )
    yield Table(["Part", "Cells", "Argument", "Loses at least", "Counts"], rows, words=(1,))
    written = " + ".join(f"{t}·" * (t > 1) + str(b) for t, b in zip(times, bounds, strict=True))
    written = divided(written if 0 < len(written) < 40 else written_sum(times, bounds), scale)
    if written == str(total):
        yield Paragraph(f"So what must be lost comes to {total}.")
    else:
        yield Paragraph("So what must be lost comes to")
        yield Formula(f"{written} = {-(-total // scale)}")
    for blocks in details[:_PARTS_IN_FULL]:
        yield from blocks
    if details[_PARTS_IN_FULL:]:
        yield Paragraph("The other parts are argued in such ways too. The certificate holds them.")


def _part(number: int, told: Account, barred: int) -> Iterator[Block]:
    first, *rest = told.blocks
    assert isinstance(first, Paragraph)
    yield Paragraph(f"Part {number}. {first.text}")
    yield from rest
    if barred:
        yield Paragraph(f"Channels on air that other cells' presets rule out add {barred}.")
