"""Lets pytest collect claim files.

Every pytest run loads this wherever capverify is installed, whatever pytest's version. So it
imports little, and leaves alone any file that is not evidently a claim. PYTEST_DONT_REWRITE
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from capverify.errors import InputError

_DEFAULT = ["*.claim.toml"]
_OWN_KEY = re.compile(
    rb"""^\s*["']?(hypotheses|rests_on)\b"""
    rb"""|^\s*["']?expected["']?\s*=\s*["']+(prove|test|refute|cite)"""
    rb"""|^\s*["']?statement["']?\s*=.*[<=>]""",
    re.MULTILINE,
)


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini(
        "capverify_claims", "Patterns of the claim files to collect.", type="args", default=_DEFAULT
    )


if hasattr(pytest, "version_tuple"):  # Before version 7, pytest would refuse this hook's arguments.

    def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
        patterns = parent.config.getini("capverify_claims")
        if not any(map(file_path.match, patterns)):
            return None
        asked_for = patterns != _DEFAULT or parent.session.isinitpath(file_path)
        if asked_for or _is_claim(file_path):
            return ClaimFile.from_parent(parent, path=file_path)
        return None


def _is_claim(path: Path) -> bool:
    """Another project may have its own use for the name. A claim with a slip in it still counts."""
    try:
        return bool(_OWN_KEY.search(path.read_bytes()))
    except OSError:
        return False


class ClaimFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from capverify.ledger.catalogue import select

        try:
            (claim,) = select([self.path])
        except InputError as error:
            raise self.CollectError(str(error)) from None
        yield ClaimItem.from_parent(self, name=claim.id)


class ClaimItem(pytest.Item):
    def runtest(self) -> None:
        from capverify.ledger.api import theorems

        ledger = theorems(self.path)
        if ledger.status != "passed":
            pytest.fail(ledger.summary(), pytrace=False)

    def reportinfo(self) -> tuple[Any, int, str]:
        return self.path, 0, f"claim {self.name}"
