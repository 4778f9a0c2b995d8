"""Finding the cell that a name refers to."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import get_close_matches
from itertools import islice

from capverify.formats.origin import Origin, Place, shown

ROLES = ("/BCCH", "/TCH")
"""A cell whose first carrier has separations of its own becomes two, with these endings."""
_WHOLE = re.compile(r"([0-9]++)(?:[.,]0+)?")


def folded(name: str) -> str:
    """A name without what typing or a spreadsheet may change: case, spacing, 7.0 or 007 for 7."""
    text = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    return (whole[1].lstrip("0") or "0") if (whole := _WHOLE.fullmatch(text)) else text


def node_name(node: object) -> str:
    """The name of a cell that Python knows as a number, a tuple or any other key."""
    if isinstance(node, tuple):
        return f"({', '.join(map(node_name, node))})"
    return str(node)


def suggestion(word: str, known: Iterable[str], cutoff: float = 0.7) -> str:
    """A sentence that offers the nearest known word, or nothing."""
    close = get_close_matches(word[:60], list(islice(known, 5000)), n=1, cutoff=cutoff)
    return f" Did you mean {shown(close[0])}?" if close else ""


class Names:
    """Cell names in order. A name refers to its exact match, or else to its only folded one."""

    def __init__(self, names: Iterable[str] = ()) -> None:
        self.index: dict[str, int] = {}
        self._alike: dict[str, list[str]] = {}
        for name in names:
            self.add(name)

    def add(self, name: str) -> int:
        self.index[name] = len(self.index)
        self._alike.setdefault(folded(name), []).append(name)
        return self.index[name]

    def alike(self, name: str) -> list[str]:
        return [name] if name in self.index else self._alike.get(folded(name), [])

    def find(self, value: object, origin: Origin, place: Place) -> int:
        if isinstance(value, str) and value in self.index:
            return self.index[value]
        name = origin.name(value, place)
        matches = self.alike(name)
        if not matches:
            hint = (
                suggestion(name, self.index)
                or " It is not among the cells of the instance. Add it there, or remove it here."
            )
            raise origin.error(place, f"unknown cell {shown(name)}.{hint}")
        if len(matches) > 1:
            raise origin.error(
                place,
                f"{shown(name)} may be {shown(matches[0])} or {shown(matches[1])}. "
                "Spell it as one of them.",
            )
        return self.index[matches[0]]
