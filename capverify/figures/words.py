"""Small helpers for text that people read."""

from collections.abc import Sequence

from capverify.model.scale import Scale


def channel_list(scale: Scale, channels: Sequence[int]) -> str:
    """Channels without their unit, each after its name if it has one."""
    if scale.names.keys().isdisjoint(channels):
        return (", " if scale.unit else " ").join(map(scale.digits, channels))
    return ", ".join(
        f"{scale.names[a]} ({scale.digits(a)})" if a in scale.names else scale.digits(a)
        for a in channels
    )


def with_unit(heading: str, scale: Scale) -> str:
    return f"{heading} ({scale.unit})" if scale.unit else heading


def printable(text: str) -> str:
    """Spell out what cannot be shown, such as a line feed or a change of writing direction."""
    if text.isprintable():
        return text
    return "".join(
        c if c.isprintable() or c in "\xa0\u200c\u200d" else ascii(c)[1:-1] for c in text
    )
