"""Deciding a claim that is about numbers alone, or whose argument has reduced it to numbers."""

from collections.abc import Mapping

from capverify.ledger.claim import Argument, Claim
from capverify.ledger.failures import plain, reason, unmet
from capverify.ledger.finding import Counterexample
from capverify.ledger.language.evaluation import Value
from capverify.ledger.outcome import Outcome, Undecided
from capverify.ledger.proving.prover import Prover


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


def prove_steps(argument: Argument) -> str:
    """The evidence for the argument. Raises Undecided: a step that fails refutes nothing."""
    prover = Prover(argument.variables)
    for step in argument.steps:
        if any(leaf.is_condition for f in (*step.hypotheses, step.goal) for leaf in f.leaves()):
            raise Undecided(f"the argument says nothing about {step.name}")
        if prover.failure(step.hypotheses, step.goal) is not None:
            raise Undecided(f"the argument fails at {step.name}")
    return f"for all networks, by {argument.method}, in {len(argument.steps)} steps"


def unless_vacuous(claim: Claim, evidence: str, rests_on: tuple[str, ...] = ()) -> Outcome:
    """`proved`, once values are found for the hypotheses, alone and with each premise."""
    prover = Prover(claim.parameters)
    witness = prover.witness(claim.hypotheses)
    if witness is None:
        cause = unmet(claim.conditions, lambda some: prover.witness(some) is not None)
        return Outcome("vacuous", f"no values meet {cause}")
    for statement in claim.statements:
        if statement.premises and prover.witness([*claim.hypotheses, *statement.premises]) is None:
            return Outcome("vacuous", f'no values meet the premise of "{statement.text}"')
    return Outcome("proved", evidence + _witnessed(witness, claim), rests_on=rests_on)


def _cases(count: int) -> str:
    return f"{count} case{'s' * (count != 1)}"


def _witnessed(witness: Mapping[str, Value], claim: Claim) -> str:
    values = ", ".join(f"{name} = {value}" for name, value in witness.items())
    return f"; the hypotheses hold at {values}" if claim.hypotheses and values else ""
