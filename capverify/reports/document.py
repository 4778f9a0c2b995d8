"""A report, before it has a format: a list of blocks that hold plain text and never markup."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from capverify.figures.drawing import Drawing

Tone = Literal["settled", "open", "false"]

_LONGEST_WORD = 16
_NUMERALS = frozenset("0123456789.,/%+-")


@dataclass(frozen=True)
class Heading:
    """Level 1 is the title."""

    level: int
    text: str


@dataclass(frozen=True)
class Banner:
    """A verdict, with the few labelled figures that it rests on."""

    tone: Tone
    text: str
    figures: Sequence[tuple[str, str]] = ()


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Formula:
    """One line of arithmetic: digits, brackets and + - · / = ⌈ ⌉."""

    text: str


@dataclass(frozen=True)
class Code:
    """One line to be copied exactly."""

    text: str


@dataclass(frozen=True)
class Table:
    """`marked` holds the indices of the rows to emphasise."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    marked: Collection[int] = field(default_factory=frozenset)

    def flush_right(self) -> list[bool]:
        """Which columns hold numbers. The first names the row, and channel lists are text."""
        return [
            i > 0 and title != "Channels" and all(_NUMERALS.issuperset(r[i]) for r in self.rows)
            for i, title in enumerate(self.header)
        ]

    def widths(self, room: int) -> list[float] | None:
        """Share out `room` characters among the columns. None if no line needs wrapping."""
        columns = list(zip(self.header, *self.rows, strict=True))
        wanted = [max(map(len, column)) + 1 for column in columns]
        if sum(wanted) <= room:
            return None
        words = [max(len(w) for text in column for w in text.split(" ")) for column in columns]
        least = [min(word, _LONGEST_WORD) + 1 for word in words]
        if sum(least) >= room:
            return [room * width / sum(least) for width in least]
        # Short columns are served first, and what they leave goes to the longer ones.
        widths, spare = [float(width) for width in least], float(room - sum(least))
        order = sorted(range(len(columns)), key=lambda i: wanted[i] - least[i])
        for served, i in enumerate(order):
            extra = min(wanted[i] - least[i], spare / (2 * (len(order) - served) - 1))
            widths[i] += extra
            spare -= extra
        return widths


@dataclass(frozen=True)
class Picture:
    drawing: "Drawing"
    caption: str


Block = Heading | Banner | Paragraph | Formula | Code | Table | Picture


@dataclass(frozen=True)
class Rendered:
    """A report's own file, and by name the pictures that it expects in a folder beside it."""

    content: str | bytes
    pictures: dict[str, bytes] = field(default_factory=dict)


def listed(names: Iterable[str], most: int = 40) -> str:
    """Names as a sentence gives them."""
    every = list(names)
    if len(every) > most:
        return f"{', '.join(every[:most])} and {len(every) - most:,} more"
    return " and ".join(filter(None, [", ".join(every[:-1]), *every[-1:]]))
