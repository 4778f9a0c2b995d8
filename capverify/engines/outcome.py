"""What an exact engine says on its own word."""

from dataclasses import dataclass

from capverify.model.objectives import Channels


@dataclass(frozen=True)
class Outcome:
    """A solver's answer, which nothing has checked.

    With `settled`, the solver holds `plan` to be optimal or, if that is None, that no plan exists.
    """

    plan: Channels | None
    settled: bool
