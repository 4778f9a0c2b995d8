"""The [proof] of a claim file: an invariant, a formula for the channels, or maps between plans."""

from collections.abc import Collection, Mapping
from typing import TypeVar

from capverify.ledger.claim import Argument, Claim
from capverify.ledger.files.fields import Fields
from capverify.ledger.language.formula import Formula
from capverify.ledger.proving import models, schemes

_Model = TypeVar("_Model")
_PLACE = ("proof",)


def read_argument(fields: Fields, claim: Claim) -> Argument | None:
    if "proof" not in fields.content:
        return None
    proof = fields.document.table(
        fields.content["proof"], _PLACE, ("invariant", "channel", "top", "maps")
    )
    subject = fields.content.get("network") or fields.content.get("experiment", "")
    own = {*fields.table("parameters"), *fields.table("definitions")}
    if claim.point or claim.experiment is None or own - {*claim.experiment.parameters}:
        cause = "it needs a statement about a network, in no names but those of the network."
        raise fields.error(_PLACE, cause)
    experiment = claim.experiment

    def model(table: Mapping[str, _Model]) -> _Model:
        if subject not in table:
            raise fields.error(_PLACE, f"this kind of proof is for {', '.join(table)}.")
        return table[subject]

    def formula(text: object, key: str, condition: bool, names: Collection[str]) -> Formula:
        """It may use the parameters and the given names, and no other quantity."""
        known = schemes.with_names(claim, names)
        allowed = {*claim.parameters, *names}
        scope = {name: meaning for name, meaning in known.items() if meaning.names <= allowed}
        return fields.formula(text, (*_PLACE, key), condition, scope)

    if proof.keys() == {"invariant"}:
        walk = model(models.WALKS)
        invariant = formula(proof["invariant"], "invariant", True, walk.state + experiment.numbers)
        return schemes.by_induction(claim, walk, invariant)
    if proof.keys() == {"channel", "top"}:
        graph = model(models.COLOURINGS)
        channel = formula(proof["channel"], "channel", False, schemes.CELL)
        top = formula(proof["top"], "top", False, experiment.numbers)
        return schemes.by_construction(claim, graph, channel, top)
    if proof.keys() == {"maps"}:
        targets = model(models.RELABELLINGS)
        maps = fields.document.table(proof["maps"], (*_PLACE, "maps"), targets)
        images = [(targets[name], formula(text, "maps", False, "x")) for name, text in maps.items()]
        return schemes.by_relabelling(claim, images)
    raise fields.error(_PLACE, "give an `invariant`, or a `channel` and a `top`, or `maps`.")
