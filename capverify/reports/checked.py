"""A certificate that has just been checked. Only an accepted one has content to show."""

import hashlib
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from capverify.checker import Verdict
from capverify.checker.archive import File
from capverify.errors import InputError
from capverify.formats.certificate import Certificate, read_certificate
from capverify.formats.proofs import proof_cells
from capverify.model.scale import Number, exact
from capverify.verification.api import check


@dataclass(frozen=True)
class Checked:
    """`path` is where the certificate is saved, if anywhere."""

    file: File
    path: str | None
    verdict: Verdict
    content: Certificate | None

    @classmethod
    def of(cls, file: File) -> "Checked":
        verdict, path = check(file), None if isinstance(file, bytes) else os.fspath(file)
        return cls(file, path, verdict, read_certificate(file) if verdict.accepted else None)

    def accepted(self) -> Certificate:
        if self.content is None:
            raise InputError(f"{self.name}: {self.verdict.summary()}.")
        return self.content

    @property
    def file_name(self) -> str | None:
        """Without its folders, which mean nothing on a reader's machine."""
        return self.path and Path(self.path).name

    @property
    def name(self) -> str:
        return self.content.instance.name if self.content else self.path or "certificate"

    @property
    def gap(self) -> Number | None:
        if self.verdict.value is None or self.verdict.lower_bound is None:
            return None
        gap = exact(self.verdict.value) - exact(self.verdict.lower_bound)
        return int(gap) if gap.denominator == 1 else float(gap)

    @property
    def bottleneck(self) -> frozenset[int]:
        return frozenset(proof_cells(self.accepted().proof))

    def digest(self) -> str:
        if isinstance(self.file, bytes):
            return hashlib.sha256(self.file).hexdigest()
        with open(self.file, "rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()

    def to_dict(self) -> dict[str, Any]:
        instance = self.content and self.content.instance.name
        return {"file": self.path, "instance": instance, **self.verdict.to_dict(), "gap": self.gap}
