import pytest

from capverify.ledger.catalogue import select
from capverify.ledger.decide import decide


@pytest.fixture
def claim_file(tmp_path):
    """Write a claim, supplying the keys that a test does not care about."""

    def write(body, expected="proved", name="mine"):
        path = tmp_path / f"{name}.toml"
        path.write_text(f'source = "a test"\nexpected = "{expected}"\n{body}\n', encoding="utf-8")
        return path

    return write


@pytest.fixture
def decided(claim_file):
    """Decide a claim in this process, where the optima stay cached."""
    return lambda body, expected="proved": decide(select([claim_file(body, expected)])[0])
