import json
import warnings
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from capverify.cli import main
from capverify.errors import Notice
from capverify.runtime.kernels.loading import refresh
from capverify.verification.coq.building import executable, missing_tools
from capverify.verification.coq.running import Checker
from tests.verification.coq.shadow import Shadow

refresh()  # so that no test spends its time limit on compiling an edited kernel

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capfd):
    """Run a command in this process."""

    def run(*arguments):
        capfd.readouterr()
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(int(stop.value.code or 0), *capfd.readouterr())

    return run


@pytest.fixture(scope="session")
def verified_checker():
    """The program that is extracted from proofs/coq, which is built on first use."""
    if missing := missing_tools():
        pytest.skip(missing)
    with warnings.catch_warnings(action="ignore", category=Notice):
        return executable()


@pytest.fixture(scope="session")
def shadow(verified_checker):
    with Checker(verified_checker) as checker:
        yield Shadow(checker)


@pytest.fixture
def public_data():
    """The folder of public benchmark files, which is not part of the project."""
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the public benchmark files are not in ../shared/data")
    return folder
