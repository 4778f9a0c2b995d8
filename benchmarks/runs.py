"""Running a solver on a case as a whole command, and keeping what was measured."""

import json
import os
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import psutil
from sets import SETS, Case

CAPVERIFY = (sys.executable, "-m", "capverify")
CP_SAT = (sys.executable, str(Path(__file__).with_name("cpsat.py")))
CORES = 2


@dataclass(frozen=True)
class Run:
    """`bound` is None if there is no plan at all. Only capverify has the last three."""

    group: str
    label: str
    solver: str
    limit: float
    seconds: float
    megabytes: float
    value: int | None
    bound: int | None
    accepted: bool = True
    check_seconds: float = 0
    kilobytes: float = 0

    @property
    def closed(self) -> bool:
        return self.bound == self.value and self.seconds <= self.limit

    @property
    def gap(self) -> float | None:
        """As a share of the best plan's value; None without a plan."""
        if self.bound == self.value:
            return 0
        return 1 - (self.bound or 0) / self.value if self.value else None

    @property
    def result(self) -> str:
        if self.bound == self.value:
            return "infeasible" if self.value is None else str(self.value)
        return f"{self.bound} to {'no plan' if self.value is None else self.value}"

    def contradicts(self, bound: int | None, value: int | None) -> bool:
        """Whether it clashes with another's lower bound (None: no plan exists) and plan."""
        return any(
            upper is not None and (lower is None or upper < lower)
            for lower, upper in ((bound, self.value), (self.bound, value))
        )

    def wrong(self, case: Case) -> bool:
        if (row := case.reference) is None:
            return not self.accepted
        if row["lower"] == "infeasible":
            return not self.accepted or self.contradicts(None, None)
        upper = int(row["upper"]) if row["upper"] else None
        return not self.accepted or self.contradicts(int(row["lower"] or 0), upper)


def measured(*command: str, patience: float = 1e9, **environment: str) -> tuple[str, float, float]:
    """A command's output, its seconds, and the peak memory of all its processes in MB."""
    with tempfile.TemporaryFile("w+") as output:
        began, peak, ticks = time.monotonic(), 0, 0
        process = psutil.Popen(
            command, stdout=output, stderr=subprocess.DEVNULL, env=os.environ | environment
        )
        while process.poll() is None:
            time.sleep(0.01)
            if (ticks := ticks + 1) % 40 == 20:
                with suppress(psutil.Error):
                    family = [process, *process.children(recursive=True)]
                    peak = max(peak, sum(member.memory_full_info().pss for member in family))
            if time.monotonic() - began > patience:
                process.kill()
        seconds = time.monotonic() - began
        output.seek(0)
        return output.read(), seconds, peak / 2**20


class Journal:
    """Runs so far. With a file, a benchmark resumes where it stopped and shares runs with others.

    No solver here plans by its limit, so a run that closed stands for any limit that it kept.
    """

    def __init__(self, path: Path | None, scratch: Path) -> None:
        self.path, self.certificate = path, str(scratch / "result.capcert")
        lines = path.read_text().splitlines() if path and path.exists() else []
        self.runs = [Run(**json.loads(line)) for line in lines]
        measured(sys.executable, "-m", "capverify.runtime.kernels")  # if one has been edited

    def run(self, case: Case, solver: str, limit: float) -> Run:
        for run in self.runs:
            same = (run.group, run.label, run.solver) == (case.group, case.label, solver)
            if same and (run.limit == limit or (run.closed and run.seconds <= limit)):
                return replace(run, limit=limit)
        options = [*SETS[case.group].options, "--jobs", str(CORES), "--time-limit", str(limit)]
        measure = self._capverify if solver == "capverify" else self._cp_sat
        run = Run(case.group, case.label, solver, limit, *measure(case, solver, options, limit))
        self.runs.append(run)
        if self.path:
            with self.path.open("a") as file:
                print(json.dumps(asdict(run)), file=file)
        return run

    def _capverify(self, case: Case, _: str, options: list[str], limit: float) -> tuple:
        solve = "solve", case.source, "-o", self.certificate, "--json", *options
        output, seconds, memory = measured(*CAPVERIFY, *solve)
        found = json.loads(output)
        output, checking, more = measured(*CAPVERIFY, "check", self.certificate, "--json")
        verdict = json.loads(output)
        agreed = all(verdict.get(key) == found[key] for key in ("status", "span", "lower_bound"))
        size = Path(self.certificate).stat().st_size / 1000
        value, bound = found["value"], found["lower_bound"]
        return seconds, max(memory, more), value, bound, agreed, checking, size

    def _cp_sat(self, case: Case, model: str, options: list[str], limit: float) -> tuple:
        command = *CP_SAT, case.source, model, *options
        output, seconds, memory = measured(*command, patience=1.1 * limit + 2)
        found = json.loads(output.splitlines()[-1])
        return seconds, memory, found["value"], found["bound"], found["valid"]
