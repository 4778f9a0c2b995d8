"""Any text as LaTeX that pdflatex sets as that text, with no package and in any font encoding."""

import re
import unicodedata
from functools import cache

from capverify.figures.words import printable

FOREIGN = r"\capverifyletter"
"""The command for a character that pdflatex may have no font for."""

_LONG_WORD = re.compile(r"[^\s/-]{16,}")
_SLASH = re.compile(r"(?<=[a-z])/(?=[a-z])")
_LIGATURE = re.compile(r"([-',])(?=\1)")
_COMBINING = {
    "\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u",
    "\u0307": ".", "\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0323": "d",
    "\u0327": "c",
}  # fmt: skip
_IN_EVERY_ENCODING = "ßæÆœŒøØłŁı¡¿–—‘’“”…§¶°£©\xa0"
_IN_T1 = "ðÐþÞđĐŋŊąĄęĘįĮųŲ«»„‚"
_MATHS = {
    "·": "cdot", "×": "times", "≤": "leq", "≥": "geq", "≠": "neq", "≈": "approx", "±": "pm",
    "⌈": "lceil", "⌉": "rceil", "⌊": "lfloor", "⌋": "rfloor", "√": "surd", "∞": "infty",
    "∈": "in", "∪": "cup", "∩": "cap", "⊆": "subseteq", "→": "to", "∑": "sum", "µ": "mu",
    "λ": "lambda", "Λ": "Lambda", "ς": "varsigma", "ℓ": "ell",
}  # fmt: skip
_GREEK = "αβγδεζηθικμνξπρστυφχψωΓΔΘΞΠΣΥΦΨΩ"
_SYMBOLS = (
    {c: f"\\{c}" for c in "#%&"}
    # The typewriter font has these signs at their ASCII places in every encoding.
    | {c: rf"{{\normalfont\ttfamily\char{ord(c)}}}" for c in '"$\\^_{}~'}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "`": "{`}"}
    | {"[": "{[}", "]": "{]}", "*": "{*}"}  # which would be taken up by a `\\` before them
    | {"−": "$-$", "½": "1/2", "′": "$'$"}
    | {c: f"$^{sign}$" for c, sign in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True)}
    | {c: f"$_{digit}$" for digit, c in enumerate("₀₁₂₃₄₅₆₇₈₉")}
    | {c: f"$\\{name}$" for c, name in _MATHS.items()}
)


def escaped(text: str) -> str:
    text = unicodedata.normalize("NFC", printable(text))
    breaks = {i for word in _LONG_WORD.finditer(text) for i in range(*word.span(), 4)[2:]}
    breaks |= {slash.end() for slash in _SLASH.finditer(text)}
    apart = {found.end() for found in _LIGATURE.finditer(text)}
    return "".join(
        (r"\allowbreak{}" if i in breaks else r"\kern0pt{}" if i in apart else "") + _character(c)
        for i, c in enumerate(text)
    )


@cache
def _character(c: str) -> str:
    if c in _SYMBOLS:
        return _SYMBOLS[c]
    if c.isascii() or c in _IN_EVERY_ENCODING:
        return c
    if c in _IN_T1:
        return rf"{{\fontencoding{{T1}}\selectfont {c}}}"
    if c in _GREEK:
        name = unicodedata.name(c).split()[-1]
        return f"$\\{name.capitalize() if c.isupper() else name.lower()}$"
    base, *accents = list(unicodedata.normalize("NFD", c))
    if base.isascii() and base.isalpha() and accents and all(a in _COMBINING for a in accents):
        if c <= "ÿ":
            return c
        letter = rf"\{base}" if base in "ij" and accents[0] not in "\u0323\u0327" else base
        if len(accents) == 1:
            return rf"\{_COMBINING[accents[0]]}{{{letter}}}"
    return rf"{FOREIGN}{{{c}}}{{{ord(c):04X}}}"


def formula(text: str) -> str:
    """A `Formula` in math mode."""
    return "".join(f"\\{_MATHS[c]} " if c in _MATHS else c for c in text)
