"""Handing certificates to the verified checker. proofs/coq/driver/main.ml is the other end."""

import json
import subprocess
import zipfile
import zlib
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import IO, Any, NamedTuple, Self

from capverify.checker.archive import member
from capverify.checker.fields import Unreadable

CHUNK_BYTES = 2**16


class Answer(NamedTuple):
    """`outcome` is accepted, misclaimed, rejected, uncovered or failed.

    The first two come with what the checker derived, in steps of the instance's unit. For
    `uncovered`, the `detail` is the kind of proof.
    """

    outcome: str
    detail: str = ""
    status: str | None = None
    lower_bound: int | None = None
    value: int | None = None
    span: int | None = None


class Checker:
    """One process, which answers any number of certificates in turn."""

    def __init__(self, program: Path) -> None:
        # Extracted code recurses along its lists, so it gets all the stack that is allowed.
        command = ["/bin/sh", "-c", 'ulimit -s "$(ulimit -H -s)"; exec "$0"', str(program)]
        pipe = subprocess.PIPE
        self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.STDOUT)
        assert self._process.stdin
        assert self._process.stdout
        self._requests, self._replies = self._process.stdin, self._process.stdout

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._process.kill()
        self._process.communicate()

    def answer(self, content: dict[str, Any], archive: zipfile.ZipFile) -> Answer:
        """`content` is certificate.json. LRAT text is read from the archive as it is asked for."""
        self._send(json.dumps(content, separators=(",", ":")).encode() + b"\n")
        streams: dict[str, IO[bytes]] = {}
        with ExitStack() as stack:
            while (line := self._replies.readline().decode(errors="replace")).startswith("read "):
                name, chunk = line.split()[1], b""
                with suppress(Unreadable, zipfile.BadZipFile, zlib.error, EOFError):
                    if name not in streams:
                        streams[name] = stack.enter_context(member(archive, name))
                    chunk = b"".join(streams[name].readlines(CHUNK_BYTES))
                self._send(b"%d\n%s" % (len(chunk), chunk))
        outcome, _, detail = line.strip().partition(" ")
        if outcome in ("accepted", "misclaimed"):
            status, *numbers = detail.split()
            return Answer(outcome, "", status, *(None if x == "null" else int(x) for x in numbers))
        if outcome in ("rejected", "uncovered", "failed"):
            return Answer(outcome, detail)
        return Answer("failed", line.strip() or f"it ended with code {self._process.wait()}")

    def _send(self, data: bytes) -> None:
        with suppress(BrokenPipeError):  # the reply then says how it ended
            self._requests.write(data)
            self._requests.flush()
