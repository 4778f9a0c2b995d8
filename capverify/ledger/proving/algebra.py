"""Deciding a claim that is about numbers alone."""

from collections.abc import Mapping, Sequence

from capverify.ledger.claim import Claim
from capverify.ledger.failures import plain, reason
from capverify.ledger.language.evaluation import Value
from capverify.ledger.language.formula import Formula
from capverify.ledger.outcome import Outcome
from capverify.ledger.proving.prover import Prover
from capverify.ledger.result import Counterexample


def prove_algebra(claim: Claim) -> Outcome:
    """Prove or refute it for all values of the parameters. Raises Undecided."""
    prover = Prover(claim.parameters)
    for statement in claim.statements:
        hypotheses = [*claim.hypotheses, *statement.premises]
        if failure := prover.smallest_failure(hypotheses, statement.conclusion):
            found, minimal = failure
            values = {name: plain(value) for name, value in found.items()}
            why = reason(statement.conclusion, found)
            example = Counterexample(values, statement.text, why, minimal)
            return Outcome("refuted", "by values at which it fails in exact arithmetic", example)
    return unless_vacuous(claim, f"for all values, in {_cases(prover.cases)}")


def unless_vacuous(claim: Claim, evidence: str, rests_on: tuple[str, ...] = ()) -> Outcome:
    """`proved`, once values are found for the hypotheses, alone and with each premise."""
    prover = Prover(claim.parameters)
    witness = prover.witness(claim.hypotheses)
    if witness is None:
        return Outcome("vacuous", "no values meet the hypotheses")
    for statement in claim.statements:
        conditions: Sequence[Formula] = [*claim.hypotheses, *statement.premises]
        if statement.premises and prover.witness(conditions) is None:
            return Outcome("vacuous", f'no values meet the premise of "{statement.text}"')
    return Outcome("proved", evidence + _witnessed(witness, claim), rests_on=rests_on)


def _cases(count: int) -> str:
    return f"{count} case{'s' * (count != 1)}"


def _witnessed(witness: Mapping[str, Value], claim: Claim) -> str:
    values = ", ".join(f"{name} = {value}" for name, value in witness.items())
    return f"; the hypotheses hold at {values}" if claim.hypotheses and values else ""
