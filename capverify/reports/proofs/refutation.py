"""A refutation of a logical formula (Lemmas 6 to 9 of docs/certificates.md)."""

from collections.abc import Iterator

from capverify.figures.words import with_unit
from capverify.model.description import counted
from capverify.reports.document import Block, Paragraph, Table, listed
from capverify.reports.proofs.argument import Account, Argument
from capverify.reports.terms import Terms

_MOST_ROWS = 40
_MOST_LISTED = 1_000


def account(argument: Argument) -> Account:
    bound = None if argument.proof["bound"] is None else argument.proof["bound"] + 1
    return Account(bound, _blocks(argument, bound))


def _claim(argument: Argument, bound: int | None) -> str:
    instance, part = argument.instance, argument.leaf.part
    if bound is None:
        return "have no plan that keeps the rules"
    if instance.goal.extent:
        bound = bound * argument.unit + argument.offset * (part.objective == "highest")
    terms = Terms(instance)
    noun = terms.noun
    if argument.leaf.piece is not None:
        noun = "number" if argument.plain else "total weight"
        noun += " of dropped channels" if instance.goal.partial else " of changes"
    kept = ", counting only channels that they could still keep" * bool(argument.leaf.lost)
    return f"have no plan with a {noun} below {terms.amount(bound)}{kept}"


def _blocks(argument: Argument, bound: int | None) -> Iterator[Block]:
    instance, cells = argument.instance, sorted(argument.cells)
    inside, start = set(cells), "The"
    if len(cells) < len(instance.cells):
        presets = " but for its presets" * bool(instance.presets.keys() - inside)
        start = f"Even with the rest of the network switched off{presets}, the"
    claim = _claim(argument, bound)
    claim = (
        f"{len(cells):,} cells listed here {claim}" if cells[1:] else f"cell here has{claim[4:]}"
    )
    free = " This holds in any band." * bool(argument.proof.get("free") and instance.allowed)
    yield Paragraph(
        f"{start} {claim}.{free} The checker wrote the rules of these cells as a logical formula "
        "that any such plan would satisfy, and followed the certificate's refutation, step by "
        "step, to a contradiction."
    )
    steps = size = 0
    for line in argument.leaf.lrat():
        steps += line.split(maxsplit=2)[1:2] not in ([], ["d"])
        size += len(line)
    yield Paragraph(
        f"The formula has {counted(argument.leaf.formula()[0], 'variable')}. The refutation has "
        f"{counted(steps, 'step')} and takes {counted(size, 'byte')} in the LRAT format."
    )
    if len(cells) > _MOST_ROWS:
        names = listed((instance.cells[v] for v in cells), _MOST_LISTED)
        yield Paragraph(f"The cells are {names}.")
        return
    rows = [
        [
            instance.cells[v],
            str(instance.demands[v]),
            instance.scale.digits(instance.cosite[v]) if instance.demands[v] > 1 else "-",
            str(len(inside.intersection(instance.neighbours[v]))),
        ]
        for v in cells
    ]
    cosite = with_unit("Co-site separation", instance.scale)
    yield Table(["Cell", "Demand", cosite, "Neighbours among these"], rows)
