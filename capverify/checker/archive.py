"""Opening a certificate from a stranger: nothing is unpacked to disk, and every read is bounded."""

import io
import json
import os
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from typing import IO, Any

from capverify.checker.fields import Unreadable, at_most, integer

FORMAT = "capverify-certificate"
VERSION = 2
DOCUMENT = "certificate.json"

MAX_DIRECTORY_BYTES = 2**20
MAX_DOCUMENT_BYTES = 100 * 2**20
MAX_PROOF_BYTES = 4 * 2**30
MAX_PACKING_RATIO = 50
MAX_MARKS = {"{": 250_000, "[": 3_000_000, '"': 4_000_000, ",": 14_000_000}
"""Counting these bounds the memory that parsing takes before it is taken."""

File = str | os.PathLike[str] | bytes


@contextmanager
def opened(file: File) -> Iterator[zipfile.ZipFile]:
    """The archive at a path or in memory. Damage found at any later read is Unreadable too."""
    if not isinstance(file, bytes) and not os.path.isfile(file):
        raise Unreadable("not a file" if os.path.exists(file) else "no such file")
    try:
        with io.BytesIO(file) if isinstance(file, bytes) else open(file, "rb") as stream:
            _bound_directory(stream)
            with zipfile.ZipFile(stream) as archive:
                if len(set(archive.namelist())) != len(archive.namelist()):
                    raise Unreadable("the archive holds two files of one name")
                yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeError) as error:
        raise Unreadable(f"not a whole certificate: {str(error) or 'it ends early'}") from error
    except (OSError, ValueError, OverflowError) as error:
        raise Unreadable(f"cannot be read: {error}") from error
    except MemoryError:
        raise Unreadable("too large for the memory available") from None


def _bound_directory(stream: IO[bytes]) -> None:
    """`zipfile` loads the whole list of members, so look at its size in the end record first."""
    size = stream.seek(0, os.SEEK_END)
    stream.seek(max(0, size - 70_000))
    tail = stream.read()
    end = len(tail) - 22 if tail[-22:-18] == b"PK\5\6" else tail.rfind(b"PK\5\6")
    for signature, at, start, stop in ((b"PK\5\6", end, 12, 16), (b"PK\6\6", end - 76, 40, 48)):
        if at >= 0 and tail.startswith(signature, at):
            listed = int.from_bytes(tail[at + start : at + stop], "little")
            at_most(listed, MAX_DIRECTORY_BYTES, "bytes in the list of members")


def proof_name(piece: int | None) -> str:
    """The member that holds the LRAT text of a whole proof, or of the one at this place in it."""
    return "proof.lrat" if piece is None else f"proof-{piece}.lrat"


def member(archive: zipfile.ZipFile, name: str) -> IO[bytes]:
    if name not in archive.namelist():
        raise Unreadable(f"{name} is missing from the archive")
    info = archive.getinfo(name)
    if info.flag_bits & 1 or info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise Unreadable(f"{name} must be stored or deflated, and not encrypted")
    limit = MAX_DOCUMENT_BYTES
    if name != DOCUMENT:
        packed = min(info.compress_size, archive.start_dir)
        limit = min(MAX_PROOF_BYTES, 2**20 + MAX_PACKING_RATIO * packed)
    at_most(info.file_size, limit, f"bytes in {name} once unpacked")
    return io.BufferedReader(archive.open(info), 2**16)  # type: ignore[type-var]


def document(archive: zipfile.ZipFile) -> dict[str, Any]:
    """The archive's JSON, if it is of a version that this checker knows."""
    with member(archive, DOCUMENT) as stream:
        data = stream.read(archive.getinfo(DOCUMENT).file_size + 1)
    for mark, limit in MAX_MARKS.items():
        at_most(data.count(mark.encode()), limit, f"of the character {mark} in {DOCUMENT}")
    try:
        content = json.loads(data, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise Unreadable(f"{DOCUMENT}: nested too deeply") from None
    except ValueError as error:
        raise Unreadable(f"{DOCUMENT}: {error}") from error
    if type(content) is not dict or content.get("format") != FORMAT:
        raise Unreadable(f'{DOCUMENT}: "format" is not "{FORMAT}"')
    if integer(content.get("version"), "version", 1) > VERSION:
        raise Unreadable(f"format version {content['version']} needs a newer capverify")
    return content


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    content = {}
    for key, value in pairs:
        if key in content:
            raise ValueError(f"the key {key!r:.40} is given twice")
        content[key] = value
    return content
