"""Time `assign` on hexagon graphs of 10,000 and 100,000 cells.

Targets: the large one in under 20 s, and in at most 13 times the time of the small one.
Each run is a fresh process; the least CPU time of several counts. Exits with 1 on a miss.

    python benchmarks/assign.py [--repeats N]
"""

import argparse
import random
import resource
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

from capverify import Instance, assign
from capverify.formats import write_instance

SMALL, LARGE = 10_000, 100_000
MAX_SECONDS, MAX_GROWTH = 20, 13
CASES = {
    "Theorem 5.1": (6, 2),
    "Theorem 5.2": (5, 2),
    "Theorem 5.3": (15, 7),
    "Theorem 5.4": (3, 2),
    "(4ω + 1)/3": (1, 1),
}


def network(cells: int, c0: int, c1: int) -> Instance:
    """A rhombus of hexagons, 100 wide, with demands from 1 to 20."""
    rng = random.Random(1)
    points = {(v % 100, v // 100): v for v in range(cells)}
    steps = ((1, 0), (0, 1), (-1, 1))
    return Instance(
        cells=tuple(map(str, range(cells))),
        demands=tuple(rng.randint(1, 20) for _ in points),
        cosite=(c0,) * cells,
        separations={
            (v, points[x + dx, y + dy]): c1
            for (x, y), v in points.items()
            for dx, dy in steps
            if (x + dx, y + dy) in points
        },
        positions=tuple(points),
        geometry="hexagonal",
    )


def function_seconds(cells: int, c0: int, c1: int) -> float:
    """Recognition, lower bound, construction and validation."""
    instance = network(cells, c0, c1)
    started = time.process_time()
    assign(instance)
    return time.process_time() - started


def command_seconds(path: Path) -> float:
    """The whole command, from reading the file to printing the plan."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [sys.executable, "-m", "capverify", "assign", str(path), "--json"]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def report(label: str, small: float, large: float) -> bool:
    met = large < MAX_SECONDS and large <= MAX_GROWTH * small
    verdict = "" if met else "  MISSED"
    print(f"{label:<22}{small:7.2f} s{large:8.2f} s{large / small:8.1f}{verdict}", flush=True)
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description="Time assign on large hexagon graphs.")
    parser.add_argument("--repeats", type=int, default=3)
    repeats = range(parser.parse_args().repeats)
    print(f"{'cells':<22}{SMALL:9,}{LARGE:10,}  growth")
    met = []
    with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
        for label, separations in CASES.items():
            times = [
                min(pool.submit(function_seconds, cells, *separations).result() for _ in repeats)
                for cells in (SMALL, LARGE)
            ]
            met.append(report(label, *times))
    with tempfile.TemporaryDirectory() as folder:
        times = []
        for cells in (SMALL, LARGE):
            path = Path(folder) / f"{cells}.json"
            write_instance(path, network(cells, *CASES["Theorem 5.4"]))
            times.append(min(command_seconds(path) for _ in repeats))
        met.append(report("command, Theorem 5.4", *times))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
