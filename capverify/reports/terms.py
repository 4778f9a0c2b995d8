"""How a report speaks of each objective, and of its values."""

from dataclasses import dataclass

from capverify.model.description import counted
from capverify.model.instance import Instance


@dataclass(frozen=True)
class _Words:
    """`result` takes a value, which counts `things` unless it is an extent."""

    label: str
    noun: str
    question: str
    result: str
    things: str = ""
    definition: str = ""


_WORDS = {
    "span": _Words(
        "Span",
        "span",
        "How narrow can a plan be?",
        "has span {}",
        definition="A plan's span is its highest channel minus its lowest.",
    ),
    "highest": _Words(
        "Highest channel",
        "highest channel",
        "How low can a plan's highest channel be?",
        "has highest channel {}",
    ),
    "dropped": _Words(
        "Dropped",
        "number of dropped channels",
        "What is the least that must be given up?",
        "drops {}",
        "channel",
        "A channel is dropped if a cell asks for it and does not get it.",
    ),
    "priorities": _Words(
        "Priority dropped",
        "total priority of dropped channels",
        "What is the least that must be given up?",
        "drops channels of total priority {}",
        definition="Each channel that a cell asks for and does not get counts its priority.",
    ),
    "changes": _Words(
        "Changes",
        "number of changes",
        "How little of the plan on air must change?",
        "makes {}",
        "change",
        "Each channel on air that its cell does not keep is one change.",
    ),
    "distinct": _Words(
        "Different channels",
        "number of different channels",
        "How few different channels can a plan use?",
        "uses {}",
        "different channel",
    ),
}


class Terms:
    """Values are in the instance's steps."""

    def __init__(self, instance: Instance) -> None:
        weighted = instance.objective == "dropped" and instance.priorities
        self._instance, self._words = (
            instance,
            _WORDS["priorities" if weighted else instance.objective],
        )
        self.label, self.noun = self._words.label, self._words.noun
        self.question, self.definition = self._words.question, self._words.definition

    def amount(self, value: int) -> str:
        return self._instance.scale.amount(value) if self._instance.goal.extent else str(value)

    def result(self, value: int) -> str:
        """What a plan of this value does."""
        things = self._words.things
        return self._words.result.format(counted(value, things) if things else self.amount(value))
