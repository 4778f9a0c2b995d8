"""A report, before it has a format: a list of blocks that hold plain text and never markup."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from capverify.figures.drawing import Drawing

Tone = Literal["settled", "unfinished", "open", "impossible", "false"]
"""Valid or as expected; valid with a gap; undecided; infeasible; invalid or rejected."""
SIGNS: dict[Tone, str] = {
    "settled": "✓",
    "unfinished": "✓",
    "open": "?",
    "impossible": "∅",
    "false": "✗",
}
"""With a frame of its own, a sign tells each tone from the others without colour."""
MOST_TABLE_ROWS = 6_000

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
class Facts:
    """A few sentences, each after its label."""

    rows: Sequence[tuple[str, str]]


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
    """`marked` holds the indices of the rows to emphasise, and `words` of columns that are text."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    marked: Collection[int] = field(default_factory=frozenset)
    words: Collection[int] = ()

    def flush_right(self) -> list[bool]:
        """Which columns hold numbers. The first names the row."""
        return [
            i > 0 and i not in self.words and all(_NUMERALS.issuperset(r[i]) for r in self.rows)
            for i in range(len(self.header))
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
    """One that `floats` may let the text after it go first, so that no page is left half empty."""

    drawing: "Drawing"
    caption: str
    floats: bool = False


Block = Heading | Banner | Facts | Paragraph | Formula | Code | Table | Picture


@dataclass(frozen=True)
class Rendered:
    """A report's own file, and by name the pictures that it expects in a folder beside it."""

    content: str | bytes
    pictures: dict[str, bytes] = field(default_factory=dict)


def cut_table(
    header: Sequence[str],
    rows: Iterable[Sequence[str]],
    marked: Collection[int] = frozenset(),
    words: Collection[int] = (),
) -> list[Block]:
    """A table of any number of rows, and a remark if they are too many to show."""
    shown = list(islice(rows, MOST_TABLE_ROWS + 1))
    blocks: list[Block] = [Table(header, shown[:MOST_TABLE_ROWS], marked, words)]
    return blocks + [Paragraph("The table ends here, at its limit.")] * (
        len(shown) > MOST_TABLE_ROWS
    )


def joiner(names: Iterable[str]) -> str:
    return "; " if any("," in name for name in names) else ", "


def listed(names: Iterable[str], most: int = 40) -> str:
    """Names as a sentence gives them."""
    every = list(names)
    joined = joiner(every).join
    if len(every) > most:
        return f"{joined(every[:most])} and {len(every) - most:,} more"
    return " and ".join(filter(None, [joined(every[:-1]), *every[-1:]]))
