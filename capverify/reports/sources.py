"""Sorting out what a report is asked to show."""

import json
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias

from capverify.campaign import result as campaigns
from capverify.campaign.result import Campaign
from capverify.errors import InputError
from capverify.formats.text import read_text
from capverify.ledger import result as ledgers
from capverify.ledger.result import Ledger
from capverify.reports.case import Case
from capverify.reports.checked import Checked
from capverify.runtime.files import PathLike
from capverify.solver.assessment import Assessment
from capverify.solver.solution import Solution

Certified: TypeAlias = "PathLike | bytes | Solution | Assessment"
Reportable: TypeAlias = "Certified | Ledger | Campaign"
Subject = Case | Checked | Ledger | Campaign
"""A `Checked` is a certificate that was rejected."""


def subjects_of(sources: "Reportable | Iterable[Reportable]") -> list[Subject]:
    """Check each certificate, and read each saved ledger or campaign."""
    several = isinstance(sources, Iterable) and not isinstance(sources, str | bytes)
    every: list[Any] = list(sources) if several else [sources]  # type: ignore[arg-type]
    if not every:
        raise InputError("there is nothing to report on. Give at least one certificate.")
    return [_subject(one) for source in every for one in _unfolded(source)]


def _unfolded(source: Any) -> list[Any]:
    if not isinstance(source, str | os.PathLike) or not os.path.isdir(source):
        return [source]
    if not (found := sorted(Path(source).rglob("*.capcert"))):
        raise InputError(f"{source}: this folder holds no .capcert file.")
    return found


def _subject(source: Any) -> Subject:
    if isinstance(source, Ledger | Campaign):
        return source
    is_path = isinstance(source, str | os.PathLike)
    if is_path and Path(source).suffix.lower() == ".json" and not is_archive(source):
        return _saved_result(source)
    return case_of(source)


def is_archive(path: PathLike) -> bool:
    try:
        if not os.path.isfile(path):
            return False
        with open(path, "rb") as stream:
            return stream.read(4) == b"PK\3\4"
    except OSError:
        return False


def case_of(source: Any) -> Case | Checked:
    if isinstance(source, Assessment):
        return Case.of_assessment(source)
    if not isinstance(source, str | os.PathLike | bytes):
        certificate = getattr(getattr(source, "solution", source), "certificate", None)
        if not isinstance(certificate, bytes):
            raise InputError(
                f"this {type(source).__name__} has no certificate. Give a .capcert file, or what "
                "`solve` or `certify` returns."
            )
        source = certificate
    checked = Checked.of(source)
    return Case.of(checked) if checked.content else checked


def _saved_result(path: PathLike) -> Ledger | Campaign:
    try:
        content = json.loads(read_text(path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: is not JSON: {error.msg}.") from None
    except RecursionError:
        raise InputError(f"{path}: is nested too deeply.") from None
    except InputError:
        raise
    except ValueError as error:
        raise InputError(f"{path}: is not JSON: {error}.") from None
    kind = content.get("format") if isinstance(content, dict) else None
    if kind not in (ledgers.FORMAT, campaigns.FORMAT):
        raise InputError(
            f"{path}: is not the --json output of `theorems` or `crosscheck`. To report on a "
            "network, give the certificate that `solve -o` writes."
        )
    try:
        return (Ledger if kind == ledgers.FORMAT else Campaign).from_dict(content)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
