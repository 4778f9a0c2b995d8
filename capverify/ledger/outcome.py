"""What a way of deciding a claim comes back with."""

from dataclasses import dataclass

from capverify.ledger.finding import Counterexample, Verdict


class Undecided(Exception):
    """A solver gave up, or a limit was reached. The message says which."""


@dataclass(frozen=True)
class Outcome:
    """A verdict, how it was reached, and the other claims that the argument uses."""

    verdict: Verdict
    evidence: str
    counterexample: Counterexample | None = None
    rests_on: tuple[str, ...] = ()
