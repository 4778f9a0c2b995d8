"""Brendan McKay's graph6 and sparse6, which pack a graph six bits to a character.

NetworkX reads both, but it builds the graph before a limit can be checked.
"""

import math
import re
from collections.abc import Iterator
from itertools import islice

from capverify.formats.drafting.draft import Draft
from capverify.formats.options import Reading
from capverify.formats.origin import Origin, shown
from capverify.formats.text import numbered_lines
from capverify.model.fields import Pair
from capverify.model.limits import MAX_CELLS, MAX_PAIRS

_HEADER = re.compile(r">>(?:graph|sparse)6<<")
_PACKED = re.compile(r"[?-~]*+")


def is_graph6(text: str) -> bool:
    """Whether a text has a header, or is one word that has a graph's length."""
    word = text.strip()
    if _HEADER.match(word) or (word[:1] == ":" and _PACKED.fullmatch(word, 1)):
        return True
    if not _PACKED.fullmatch(word):
        return False
    size, rest = _size(word)
    return size > 1 and len(rest) == _length(size)


def draft_from_graph6(text: str, label: str, name: str, reading: Reading) -> Draft:
    """The cells are 0 to n - 1."""
    origin = Origin(label)
    lines = list(islice(numbered_lines(_HEADER.sub("", text)), 2))
    if len(lines) != 1:
        raise origin.error(
            lines[1][0] if lines else None, "expected exactly one graph. Give each its own file."
        )
    number, word = lines[0][0], lines[0][1].strip()
    sparse = word.startswith(":")
    word = word.removeprefix(":")
    if odd := _PACKED.sub("", word, count=1)[:1]:
        raise origin.error(number, f"{shown(odd)} has no place in graph6 or sparse6.")
    size, rest = _size(word)
    if size < 0 or (not sparse and len(rest) != _length(size)):
        raise origin.error(number, "the line does not have the length of a graph. Is it cut short?")
    if size > MAX_CELLS:
        raise origin.error(number, f"more cells than the limit of {MAX_CELLS:,}.")
    if sparse and 6 * len(rest) > 2 * (size.bit_length() + 1) * (MAX_PAIRS + 6):
        raise origin.error(number, f"more pairs than the limit of {MAX_PAIRS:,}.")
    draft = Draft(origin, name, reading)
    for v in range(size):
        draft.add_cell(str(v), number)
    for u, v in _sparse_edges(size, rest) if sparse else _dense_edges(size, rest):
        if u != v:  # a loop binds nothing in a cell of one channel
            draft.link(u, v, number)
    return draft


def _size(word: str) -> tuple[int, str]:
    """The number of vertices, or -1 if that is cut short, and the rest of the word."""
    start, stop = (2, 8) if word[:2] == "~~" else (1, 4) if word[:1] == "~" else (0, 1)
    return (int(_bits(word[start:stop]), 2) if len(word) >= stop else -1), word[stop:]


def _length(size: int) -> int:
    return (size * (size - 1) // 2 + 5) // 6


def _bits(word: str) -> str:
    return word.translate({63 + value: f"{value:06b}" for value in range(64)})


def _dense_edges(size: int, word: str) -> Iterator[Pair]:
    """The bits are the upper triangle, column by column."""
    for found in re.finditer("[^?]", word):
        value = ord(found[0]) - 63
        for bit in (6 * found.start() + i for i in range(6) if value >> (5 - i) & 1):
            v = (math.isqrt(8 * bit + 1) + 1) // 2
            if v < size:
                yield bit - v * (v - 1) // 2, v


def _sparse_edges(size: int, word: str) -> Iterator[Pair]:
    """Each record has a bit that moves on to the next vertex, then a neighbour or a jump."""
    width = max(size - 1, 1).bit_length() + 1
    bits, v = _bits(word), 0
    for start in range(0, len(bits) - width + 1, width):
        v += bits[start] == "1"
        u = int(bits[start + 1 : start + width], 2)
        if max(u, v) >= size:
            return
        if u > v:
            v = u
        else:
            yield u, v
