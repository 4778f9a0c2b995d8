"""What the quick commands import. `benchmarks/startup.py` has the targets that this protects."""

import subprocess
import sys
from importlib.metadata import packages_distributions

import pytest

import capverify

UNUSED_BY_AN_EASY_SOLVE = (
    "formats.tables.instance",
    "formats.cost259.scenario",
    "reports.api",
    "solver.counts.entrants",
    "solver.intermodulation.search",
)


def imported(*arguments):
    """The modules that a command and its children load beyond those of a bare Python."""

    def modules(*words):
        command = [sys.executable, "-X", "importtime", *map(str, words)]
        run = subprocess.run(command, capture_output=True, text=True, check=True)
        timed = (line for line in run.stderr.splitlines() if line.startswith("import time:"))
        return {line.split("|")[-1].strip() for line in timed}

    return modules("-m", "capverify", *arguments) - modules("-c", "pass")


def libraries(modules):
    """Names that are tried but not installed, such as another system's modules, do not count."""
    homes = packages_distributions()
    tops = {name.partition(".")[0] for name in modules} - {"capverify"}
    return {home.lower().replace("_", "-") for top in tops for home in homes.get(top, ())}


def test_help_imports_only_click():
    assert libraries(imported("--help")) == {"click"}


def test_check_imports_only_click_and_no_reader(tmp_path):
    capverify.solve("five-towns", time_limit=600).save(tmp_path / "c.capcert")
    modules = imported("check", tmp_path / "c.capcert")
    assert libraries(modules) == {"click"}
    assert not modules & {"capverify.formats", "capverify.solver"}


@pytest.mark.parametrize("name", ["five-towns", "philadelphia-p1"])
def test_an_easy_solve_imports_only_what_it_searches_with(name):
    modules = imported("solve", name, "--jobs", 1, "--time-limit", 600)
    assert {"click"} <= libraries(modules) <= {"click", "numpy", "pyscipopt", "python-sat"}
    assert not modules & {f"capverify.{part}" for part in UNUSED_BY_AN_EASY_SOLVE}
