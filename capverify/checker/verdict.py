"""From a certificate's plan and proof to what it establishes."""

import zipfile
from dataclasses import asdict, dataclass
from typing import Any

from capverify.checker.archive import PROOF, member
from capverify.checker.cnf import Formula
from capverify.checker.fields import Rejected, Unreadable, choice, integer, integers, record
from capverify.checker.lrat import check_refutation
from capverify.checker.network import Network
from capverify.checker.prices import check_prices

_KEYS = {"prices": "cap cosite scale prices potentials search", "refutation": "bound"}


@dataclass(frozen=True)
class Verdict:
    """What the checker concluded. A rejected certificate has a `reason` and establishes nothing."""

    accepted: bool
    status: str | None = None
    span: int | None = None
    highest: int | None = None
    lower_bound: int | None = None
    objective: str | None = None
    max_span: int | None = None
    fingerprint: str | None = None
    reason: str | None = None

    def headline(self) -> str:
        measure = "highest channel" if self.objective == "highest" else "span"
        value = self.highest if self.objective == "highest" else self.span
        if self.status == "optimal":
            return f"optimal, {measure} {value}"
        if self.status == "feasible":
            return f"feasible, {measure} {value}, proved lower bound {self.lower_bound}"
        if self.status == "unknown":
            plan = "no plan" if value is None else f"no plan within span {self.max_span}"
            return f"unknown, {plan}, proved lower bound {self.lower_bound} on the {measure}"
        if self.lower_bound is None:
            return "infeasible, no plan exists"
        return f"infeasible within span {self.max_span}, proved lower bound {self.lower_bound}"

    def summary(self) -> str:
        if not self.accepted:
            return f"rejected: {self.reason}"
        return f"accepted: {self.headline()}\n  instance fingerprint {self.fingerprint}"

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    __str__ = summary


def proof_part(network: Network, proof: Any) -> Network:
    """The subnetwork that a proof is about."""
    if type(proof) is not dict:
        raise Unreadable("proof: expected an object")
    kind = choice(proof.get("kind"), "proof.kind", *_KEYS)
    record(proof, "proof", f"kind cells unit offset {_KEYS[kind]}")
    cells = integers(proof["cells"], "proof.cells", 0, len(network.names) - 1)
    unit = integer(proof["unit"], "proof.unit", 1)
    return network.part(cells, unit, integer(proof["offset"], "proof.offset", 0))


def refuted_formula(part: Network, proof: dict[str, Any]) -> Formula:
    bound = proof["bound"]
    return Formula(part, None if bound is None else integer(bound, "proof.bound", 0))


def proved_bound(network: Network, proof: Any, archive: zipfile.ZipFile) -> int | None:
    """The lower bound on the objective that a proof establishes, or None if no plan exists."""
    if proof is None:
        return 0
    part = proof_part(network, proof)
    if proof["kind"] == "prices":
        bound = max(0, check_prices(part, proof))
        if len(part.band) == len(part.names):
            ends = [own[i] for own in part.bands if own for i in (0, -1)]
            if not ends or bound > max(ends) - min(ends):
                return None
    else:
        formula = refuted_formula(part, proof)
        with member(archive, PROOF) as stream:
            check_refutation(formula.variables, formula.clauses(), stream)
        if proof["bound"] is None:
            return None
        bound = formula.bound + 1
    return int(bound * proof["unit"] + (proof["offset"] if part.objective == "highest" else 0))


def conclude(
    network: Network, plan: tuple[int, int] | None, bound: int | None, max_span: int | None
) -> Verdict:
    """Name the outcome, given the results of `check_plan` and `proved_bound`."""
    if max_span is not None and network.objective != "span":
        raise Unreadable('max_span: needs the objective "span"')
    span, highest = plan or (None, None)
    value = highest if network.objective == "highest" else span
    if value is not None and (bound is None or bound > value):
        raise Rejected("the plan contradicts the proof, which is a fault in the checker")
    if bound is None or (max_span is not None and bound > max_span):
        status = "infeasible"
    elif value is None or (max_span is not None and value > max_span):
        status = "unknown"
    else:
        status = "optimal" if bound == value else "feasible"
    fingerprint = network.fingerprint()
    return Verdict(True, status, span, highest, bound, network.objective, max_span, fingerprint)
