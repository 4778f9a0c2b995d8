"""Lets pytest collect claim files. Every pytest run loads this, so it imports little."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from capverify.errors import InputError


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini(
        "capverify_claims",
        "Patterns of the claim files to collect.",
        type="args",
        default=["*.claim.toml"],
    )


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    if any(file_path.match(pattern) for pattern in parent.config.getini("capverify_claims")):
        return ClaimFile.from_parent(parent, path=file_path)
    return None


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
