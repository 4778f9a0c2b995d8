"""Parsing TOML and JSON within limits, and finding the line of a value afterwards."""

import json
import re
import tomllib
import unicodedata
from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import Any

from capverify.errors import InputError
from capverify.formats import limits
from capverify.formats.names import suggestion
from capverify.formats.origin import Origin, Place, shown
from capverify.formats.text import line_at

Keys = tuple[str | int, ...]
"""The way from the top of a document to one of its values."""

# No string pattern needs its closing quote, so an unclosed one is scanned once, not once a quote.
_QUOTED = (
    r'"""(?:[^"\\]|\\.|"(?!""))*+"{0,5}|'
    r"'''(?:[^']|'(?!''))*+'{0,5}|"
    r'"(?:[^"\\\n]|\\.)*+"?|'
    r"'[^'\n]*+'?|#[^\n]*+"
)
_TEXT_OR_COMMENT = re.compile(_QUOTED, re.DOTALL)
_TOKEN = re.compile(_QUOTED + r"""|[\[\]{},=:.\n]|[^\s\[\]{},=:."'#]++""", re.DOTALL)
_BRACKET = re.compile(r"[\[\]{}]")
_LONG_KEY = re.compile(rf"(?:\.[^.=,\n\[\]{{}}]*+){{{limits.MAX_NESTING}}}")
_TOML_KEY = re.compile(r"^[ \t]*+(?:\[[^=,\n]*+$|[^=\n\[{]*+=)", re.MULTILINE)
_TOML_PLACE = re.compile(r"(.*) \(at (.*)\)", re.DOTALL)
_ONE_SEPARATION = re.compile("(?:min|minimum|default)_(?:separation|spacing)|spacing")
_LOOKALIKES = {
    "[\u00a0\u2000-\u200d\u202f\u205f\u2060\u3000\ufeff]": "an ordinary space",
    "[“”„‘’«»]": "a straight quote",
    "[−–—]": "a hyphen",
}


class Document(Origin):
    """A TOML or JSON text. A place is the keys that lead to a value."""

    def __init__(self, label: str, text: str = "") -> None:
        super().__init__(label)
        self.text = text

    def describe(self, place: Place) -> str:
        path = "".join(f"[{key}]" if isinstance(key, int) else f".{key:.60}" for key in place)
        path = path.removeprefix(".") if path.isprintable() else ascii(path)
        for keys, offset in _walk(self.text):
            if keys[: len(place)] == place:
                return f"line {line_at(self.text, offset)}" + (f" ({path})" if path else "")
        return path or "top level"

    def table(self, value: object, place: Keys, known: Collection[str]) -> dict[str, Any]:
        """Check a table's keys, in any letter case. A null is the same as no value."""
        if not isinstance(value, dict):
            raise self.error(
                place, f"expected a table with keys {', '.join(known)}; found {shown(value)}."
            )
        table = {}
        for written, entry in value.items():
            key = re.sub("(?<=[a-z]{3})[ -]", "_", written.strip().lower())
            if key not in known:
                meant = "all_pairs" if _ONE_SEPARATION.fullmatch(key) else key
                hint = suggestion(meant, known) or f" The keys here are {', '.join(known)}."
                raise self.error((*place, written), f"unknown key {shown(written)}.{hint}")
            if key in table:
                raise self.error((*place, written), f"the key {shown(key)} is repeated.")
            table[key] = entry
        return {key: entry for key, entry in table.items() if entry is not None}

    def items(self, value: object, place: Keys) -> Iterator[tuple[Keys, Any]]:
        if not isinstance(value, list):
            raise self.error(place, f"expected a list, found {shown(value)}.")
        return (((*place, i), entry) for i, entry in enumerate(value))


def parse_toml(text: str, label: str) -> tuple[dict[str, Any], Document]:
    require_within_limits(text, label, toml=True)
    try:
        return tomllib.loads(text, parse_float=_exact), Document(label, text)
    except tomllib.TOMLDecodeError as error:
        cause, place = found.groups() if (found := _TOML_PLACE.match(str(error))) else (error, "")
        if not place.startswith("line"):
            place = f"line {line_at(text, len(text.rstrip()))}, at the end"
        if odd := _odd_character(text, int(re.findall("[0-9]+", place)[0])):
            cause = odd
        raise InputError(f"{label}, {place}: is not valid TOML: {cause!s:.200}.") from None
    except ValueError:
        raise _long_number(text, label) from None


def parse_json(text: str, label: str) -> tuple[Any, Document]:
    require_within_limits(text, label, toml=False)
    document = Document(label, text)

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        table = dict(pairs)
        if len(table) < len(pairs):
            raise _repeated_key(document)
        return table

    try:
        return json.loads(text, object_pairs_hook=without_repeats, parse_float=_exact), document
    except json.JSONDecodeError as error:
        cause = _odd_character(text, error.lineno) or error.msg.removesuffix(" at")
        raise InputError(
            f"{label}, line {error.lineno}, column {error.colno}: is not valid JSON: {cause}."
        ) from None
    except InputError:
        raise
    except ValueError:
        raise _long_number(text, label) from None


def _odd_character(text: str, line: int) -> str:
    """Name what a word processor put in place of a space, a quote or a minus on this line."""
    bare = _TEXT_OR_COMMENT.sub("", text.split("\n", line)[line - 1][:100_000])
    for pattern, plain in _LOOKALIKES.items():
        if found := re.search(pattern, bare):
            name = unicodedata.name(found[0]).lower()
            return f"the line holds a {name} (U+{ord(found[0]):04X}). Type {plain} instead"
    return ""


def _exact(numeral: str) -> float | Decimal:
    """A float, unless that would round 3.0000000000000000001, or a large channel, to another."""
    number = float(numeral)
    return Decimal(numeral) if 15 < len(numeral) < 99 and number % 1 == 0 and number else number


def _long_number(text: str, label: str) -> InputError:
    found = re.search("[0-9_]{600}", text)
    line = line_at(text, found.start() if found else 0)
    return InputError(f"{label}, line {line}: a number has far too many digits.")


def _repeated_key(document: Document) -> InputError:
    seen: dict[Keys, int] = {}
    for keys, offset in _walk(document.text, fold=False):
        if keys and isinstance(keys[-1], str) and seen.setdefault(keys, offset) != offset:
            return InputError(
                f"{document.label}, line {line_at(document.text, offset)}: {shown(keys[-1])} is "
                f"repeated: it is also given on line {line_at(document.text, seen[keys])}."
            )
    return document.error(None, "a key is repeated.")


def require_within_limits(text: str, label: str, *, toml: bool) -> None:
    """Refuse, before parsing, what would cost the parser too much stack or memory."""
    if sum(map(text.count, ",[{")) > limits.MAX_VALUES or (
        sum(map(text.count, "\"'#")) > 2 * limits.MAX_VALUES
    ):
        raise InputError(f"{label}: holds more values than the limit of {limits.MAX_VALUES:,}.")
    bare = _TEXT_OR_COMMENT.sub(lambda found: "\n" * found[0].count("\n"), text)
    too_deep = _LONG_KEY.search(bare) if toml else None
    depth = 0
    for bracket in _BRACKET.finditer(bare):
        depth += 1 if bracket[0] in "[{" else -1
        if depth > limits.MAX_NESTING:
            too_deep = bracket
        if not 0 <= depth <= limits.MAX_NESTING:
            break
    if too_deep:
        raise InputError(
            f"{label}, line {line_at(bare, too_deep.start())}: nesting is deeper than the limit "
            f"of {limits.MAX_NESTING}."
        )
    keys = 0
    for key in _TOML_KEY.finditer(bare) if toml else ():
        if (keys := keys + 1 + key[0].count(".")) > limits.MAX_TOML_KEYS:
            raise InputError(
                f"{label}: holds more keys than the limit of {limits.MAX_TOML_KEYS:,}. Use JSON."
            )


def _walk(text: str, fold: bool = True) -> Iterator[tuple[Keys, int]]:
    """Yield the keys and offset of each value of a well-formed text. The parsers keep neither.

    With `fold`, a key is yielded in lower case as well as in its own.
    """
    section: Keys = ()
    lengths: dict[Keys, int] = {}
    opened: list[tuple[Keys, int | None]] = []  # each open bracket, with a list's next index
    words: list[str] = []
    header = 0
    current: Keys | None = None
    for found in _TOKEN.finditer(text):
        token = found[0]
        parent, position = opened[-1] if opened else (section, None)
        keys: Keys | None = None
        if token[0] in "#." or (token == "\n" and opened):
            continue
        if token == "\n":
            words, header, current = [], 0, None
        elif not opened and current is None and token == "[":
            header += 1
        elif header and token == "]":
            if words:
                keys = section = _section(words, lengths, repeated=header == 2)
                words = []
        elif token in ("]", "}"):
            current = opened.pop()[0] if opened else None
        elif token == ",":
            words, current = [], None
        elif current is None and position is not None:
            opened[-1] = parent, position + 1
            keys = current = (*parent, position)
        elif current is None and token in ("=", ":"):
            keys = current = (*parent, *words)
        elif current is None and token != "{":
            words.append(_unquoted(token))
        if not header and token in ("[", "{"):
            opened.append((current or (), 0 if token == "[" else None))
            words, current = [], None
        if keys is not None:
            yield keys, found.start()
            if (
                fold
                and (low := tuple(k.lower() if isinstance(k, str) else k for k in keys)) != keys
            ):
                yield low, found.start()


def _section(words: list[str], lengths: dict[Keys, int], repeated: bool) -> Keys:
    """The keys of a TOML table header, where `lengths` counts the [[tables]] so far."""
    keys: Keys = ()
    for i, word in enumerate(words, 1):
        keys = (*keys, word)
        if repeated and i == len(words):
            lengths[keys] = lengths.get(keys, 0) + 1
        if keys in lengths:
            keys = (*keys, lengths[keys] - 1)
    return keys


def _unquoted(token: str) -> str:
    try:
        return str(json.loads(token)) if token[0] == '"' else token.strip("'")
    except ValueError:
        return token


def toml_value(value: object) -> str:
    """A number, text, list or table, as inline TOML."""
    if isinstance(value, dict):
        keys = (key if re.fullmatch("[A-Za-z0-9_-]+", key) else toml_value(key) for key in value)
        members = (f"{key} = {toml_value(v)}" for key, v in zip(keys, value.values(), strict=True))
        return "{ " + ", ".join(members) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
