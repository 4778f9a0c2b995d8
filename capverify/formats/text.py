"""The one place where files are read and decoded."""

import codecs
import re
import warnings
from collections.abc import Iterator
from pathlib import Path

from capverify.errors import InputError, Notice
from capverify.formats.limits import MAX_FILE_BYTES
from capverify.runtime.files import PathLike

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_BINARY = re.compile("[\x00-\x08\x0e-\x1a]")
_NOT_WESTERN = re.compile("\ufffd|[^\x00-\x7f\xa0]{4}|[¨¸¹¼¤¦¬¯ƒ†‡ˆ˜][^\x00-\x7f]")
_CHUNK = 1 << 16


def read_bytes(path: PathLike) -> bytes:
    """Read a file or a pipe, never more of it than the limit."""
    try:
        with Path(path).open("rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}.") from None
    except ValueError:
        raise InputError(f"{str(path)!r} is not a file name.") from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path}: is larger than the limit of {MAX_FILE_BYTES // 10**6} MB.")
    return data


def read_text(path: PathLike) -> str:
    return decode(read_bytes(path), str(path))


def decode(data: bytes, label: str) -> str:
    """Decode a text file, and end its lines with a line feed."""
    encoding = _marked_encoding(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            line = data[: error.start].decode(encoding, "replace").count("\n") + 1
            raise InputError(
                f"{label}, line {line}: is not valid {encoding.upper()}. Save the file as UTF-8."
            ) from None
        text = data.decode("cp1252", "replace")
        if not _BINARY.search(text.rstrip("\0\x1a")):
            _report_code_page(data, re.sub("\r(?!\n)", "\n", text), error.start, label)
    # Old tools end a file with NUL or Ctrl-Z.
    text = text.lstrip("\ufeff").rstrip("\0\x1a").replace("\r\r\n", "\n")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if found := _BINARY.search(text):
        raise InputError(
            f"{label}, line {line_at(text, found.start())}: holds the control character "
            f"{found[0]!r}, so this is not a text file, or it is damaged."
        )
    return text


def _marked_encoding(data: bytes) -> str | None:
    """The encoding shown by a byte-order mark, or by the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) <= len(head) / 40:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _report_code_page(data: bytes, text: str, offset: int, label: str) -> None:
    """Show how the guess reads, and refuse it where it is plainly wrong.

    Only names can suffer, since digits are the same in every code page.
    """
    if all(line.isascii() or line.startswith(("# ", "c ")) for _, line in numbered_lines(text)):
        return
    wrong = _NOT_WESTERN.search(text)
    if wrong or not data.decode("utf-8", "ignore").isascii():
        raise InputError(
            f"{label}, line {line_at(text, wrong.start() if wrong else offset)}: "
            "is neither UTF-8 nor Western European text. Save the file as UTF-8."
        )
    start = max(text.rfind("\n", 0, offset) + 1, offset - 15)
    sample = text[start : offset + 15].splitlines()[0]
    warnings.warn(
        f"{label}, line {line_at(text, offset)}: is not UTF-8 and was read as Windows-1252: "
        f'"{sample}". If that looks wrong, save the file as UTF-8.',
        Notice,
        stacklevel=2,
    )


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """Yield the lines that are not blank, with their numbers, without listing them all."""
    start, first = 0, 1
    while start < len(text):
        end = text.find("\n", start + _CHUNK)
        end = len(text) if end < 0 else end
        chunk = text[start:end]
        if not chunk.isspace():
            for number, line in enumerate(chunk.split("\n"), first):
                if line.strip():
                    yield number, line
        start, first = end + 1, first + chunk.count("\n") + 1
