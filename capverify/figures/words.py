"""Small helpers for text that people read."""


def printable(text: str) -> str:
    """Spell out what cannot be shown, such as a line feed or a change of writing direction."""
    if text.isprintable():
        return text
    return "".join(
        c if c.isprintable() or c in "\xa0\u200c\u200d" else ascii(c)[1:-1] for c in text
    )
