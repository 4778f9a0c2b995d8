"""Duplex links use their channels in pairs, so they use an even number (Lemma 17)."""

from capverify.checker.fields import Rejected
from capverify.checker.network import Network


def is_paired(part: Network, distance: int) -> bool:
    """Whether every channel in use must have exactly one other in use at this distance."""
    linked = {v for pair, d in part.distances.items() if d == distance for v in pair}
    channels = part.channels()
    if channels is None or len(linked) < len(part.names):
        return False
    allowed = set(channels)
    return not any(a - distance in allowed and a + distance in allowed for a in channels)


def made_even(part: Network, distance: int, bound: int) -> int:
    if part.objective != "distinct" or not is_paired(part, distance):
        raise Rejected("the proof counts distinct channels in pairs, and these need not be")
    return bound + bound % 2
