"""CSV, TSV and plain text, whatever separates their fields."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from capverify.errors import InputError
from capverify.formats import limits
from capverify.formats.drafting.quantities import HERTZ, unit_named
from capverify.formats.origin import TWO_READINGS, is_numeral
from capverify.formats.tables.headings import meaning
from capverify.formats.tables.sheets import Sheet, guarded
from capverify.formats.text import numbered_lines

Value = str | int | float

_DELIMITERS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?[;,\t]*\n', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_LABEL = re.compile(r'\s*+([^\s":=][^":=]{0,200}+)([:=])')
_PUNCTUATION = re.compile(r'[\[\](){};&|\\":=,]')
_WORD = re.compile(r'"([^"]*)"|([^\s\[\](){};&|\\]+)')
_PRINTED = re.compile(r"[\[({][-+0-9.,; \t]++[\])}]|=[ \t]*[0-9\[({]|: +[0-9]")


def read_delimited(text: str, label: str, title: str = "") -> Sheet:
    declared = _DECLARED.match(text)
    if declared:
        text = "\n" + text[declared.end() :]
    delimiter = declared[1] if declared and declared[1] in _DELIMITERS else _detect(text)
    require_table_within_limits(text, label, delimiter)
    sheet = Sheet(title, delimiter)
    shared: dict[str, str] = {}  # names and numbers repeat: keep one copy of each
    count = 0
    for number, fields in _plain(text) if delimiter == " " else _records(text, delimiter, label):
        if (count := count + len(fields)) > limits.MAX_VALUES:
            raise _too_many_fields(label)
        stripped = [field.strip().strip("\ufeff\u200b") for field in fields]
        sheet.add(number, list(map(shared.setdefault, stripped, stripped)))
    return sheet


def require_table_within_limits(text: str, label: str, delimiter: str) -> None:
    lines = text.count("\n")
    if lines > limits.MAX_ROWS:
        raise InputError(f"{label}: has more lines than the limit of {limits.MAX_ROWS:,}.")
    if delimiter != " " and lines + text.count(delimiter) > limits.MAX_VALUES:
        raise _too_many_fields(label)


def _too_many_fields(label: str) -> InputError:
    return InputError(f"{label}: has more fields than the limit of {limits.MAX_VALUES:,}.")


def _detect(text: str) -> str:
    """A header of known words settles the delimiter. Otherwise the first lines vote."""
    lines = [line[:2000] for _, line in islice(numbered_lines(text), 200)]
    lines = [line for line in lines if not line.startswith(("# ", "//"))]
    for line in lines:
        known = {
            d: sum(bool(meaning(field.strip('" '))) for field in line.split(d)) for d in _DELIMITERS
        }
        best = max(known, key=known.__getitem__)
        if known[best] >= 2:
            return best
    votes = Counter(filter(None, map(_vote, lines)))
    if not votes:
        return next((d for d in _DELIMITERS if any(d in line for line in lines)), " ")
    # A title has spaces in it whatever the delimiter, so spaces lose a tie.
    return max(_DELIMITERS + " ", key=votes.__getitem__)


def _vote(line: str) -> str | None:
    """The delimiter of one line that holds a number."""
    line = _QUOTED.sub(lambda found: "0" if re.search("[0-9]", found[0]) else "a", line)
    if _PRINTED.search(line) and all(map(is_numeral, _words(line)[1:])):
        return " "
    words = line.rstrip("; ").split()
    if len(words) > line.count("\t") + 1 and all(map(is_numeral, words)) and ", " not in line:
        return " "
    for delimiter in _DELIMITERS:
        first, *rest = (field.strip() for field in line.split(delimiter))
        inner = delimiter != "," and re.search(r"[,;](?! )|[,;] [0-9]", first)
        if rest and not (inner and not is_numeral(first)):
            numbers = (re.split("[ ,;]", field.strip("[]"))[0] for field in (first, *rest))
            return delimiter if any(map(is_numeral, numbers)) else None
    return " " if len(words) > 1 and all(map(is_numeral, words[1:])) else None


def _records(text: str, delimiter: str, label: str) -> Iterator[tuple[int, list[str]]]:
    lines = (line[0] for line in re.finditer(r"[^\n]*\n|[^\n]+", text))
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for fields in reader:
            # The parser lets an unclosed quote swallow the rest of the file.
            if fields and fields[-1].endswith("\n") and not text.rstrip().endswith('"'):
                tail = fields[-1].replace('"', '""')
                if text.endswith(f'"{tail}'):
                    raise csv.Error
            yield number, fields
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{label}, line {number}: a quote is not closed, or a field is past the limit of "
            f"{csv.field_size_limit():,} characters."
        ) from None


def _plain(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in numbered_lines(text):
        if not line.lstrip().startswith(("#", "%", "//")):
            words = _words(line.split(" #", 1)[0])
            yield number, _with_units(words) if "z" in line.lower() else words


def _with_units(words: list[str]) -> list[str]:
    """Join a unit to the heading or the number before it."""
    joined: list[str] = []
    for word in words:
        if joined and unit_named(word) in HERTZ and meaning(joined[-1]) != "unit":
            joined[-1] += f" {word}"
        else:
            joined.append(word)
    return joined


def _words(line: str) -> list[str]:
    """Split at spaces and at the punctuation of printed vectors. "D =" stays one word, "D="."""
    if not _PUNCTUATION.search(line):
        return line.split(maxsplit=limits.MAX_VALUES)
    words = []
    if label := _LABEL.match(line):
        name = label[1].strip()
        words.append(name + "=" if label[2] == "=" and not meaning(name) else name)
        line = line[label.end() :]
    commas_separate = bool(re.search(r"[\[\](){}]", line)) and not re.search("[0-9] +[0-9]", line)
    for found in islice(_WORD.finditer(line), limits.MAX_VALUES + 1):
        word = found[2]
        if word is None:
            words.append(found[1])
        elif commas_separate or word.strip(",").count(",") > 1:
            words += filter(None, word.split(",", limits.MAX_VALUES))
        elif word.strip(","):
            words.append(word.strip(","))
        if len(words) > limits.MAX_VALUES:
            break
    return words


def to_delimited(rows: Iterable[Sequence[Value]], delimiter: str) -> str:
    """Rows of names and numbers. A `Word` is written as it is, any other text guarded."""
    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=delimiter, lineterminator="\n")
    writer.writerows([_field(value) for value in row] for row in rows)
    text = stream.getvalue()
    # Without the mark, spreadsheets read UTF-8 in the local code page.
    return text if text.isascii() else "\ufeff" + text


class Word(str):
    """A heading or keyword, as opposed to a cell name."""


def _field(value: Value) -> str:
    if isinstance(value, str):
        return value if isinstance(value, Word) else guarded(value)
    return unambiguous(str(value))


def unambiguous(numeral: str) -> str:
    """Write 1.250 as 1.2500, which nobody takes for 1250."""
    return f"{numeral}0" if TWO_READINGS.fullmatch(numeral) else numeral
