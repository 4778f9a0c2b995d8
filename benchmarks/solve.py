"""Run `capverify solve` and `check` as whole commands on the benchmark sets.

    python benchmarks/solve.py [SET...] [--match REGEX] [--time-limit SECONDS] [--data FOLDER]

Prints a Markdown table per set. Fails if a set misses its target, or if a result lies outside the
interval in the data folder's reference.csv.
"""

import argparse
import csv
import json
import os
import random
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import psutil

import capverify
from capverify.formats import write_instance

COMMAND = [sys.executable, "-m", "capverify"]
MEMORY_TARGET_MB = 2048


@dataclass(frozen=True)
class Target:
    """At least `closed` instances are settled, each within `seconds`."""

    seconds: float
    closed: int
    folder: str | None = None
    options: tuple[str, ...] = ()


SETS = {
    "philadelphia": Target(60, 9),
    "perturbed": Target(60, 18),
    "large": Target(60, 0),
    "mscap": Target(60, 19, "mscap"),
    "colouring": Target(60, 10, "colouring"),
    "geom": Target(60, 20, "geom"),
    "geom-unit": Target(120, 27, "geom", ("--unit-demand",)),
    "celar": Target(120, 24, "celar", ("--objective", "highest")),
    "celar-span": Target(120, 0, "celar"),
}
Case = tuple[str, str, dict[str, str] | None]
"""A label, the instance to solve, and its row of reference.csv."""


def measured(*arguments: str, **environment: str) -> tuple[str, float, float]:
    """A command's output, its seconds, and the peak memory of all its processes in MB."""
    with tempfile.TemporaryFile("w+") as output:
        began, peak, ticks = time.monotonic(), 0, 0
        process = psutil.Popen(
            [*COMMAND, *arguments],
            stdout=output,
            stderr=subprocess.DEVNULL,
            env=os.environ | environment,
        )
        while process.poll() is None:
            time.sleep(0.01)
            if (ticks := ticks + 1) % 50 == 20:
                with suppress(psutil.Error):
                    family = [process, *process.children(recursive=True)]
                    peak = max(peak, sum(member.memory_full_info().pss for member in family))
        seconds = time.monotonic() - began
        output.seek(0)
        return output.read(), seconds, peak / 2**20


def made_here(name: str) -> Iterator[capverify.Instance]:
    rng = random.Random(0)
    if name == "large":
        sites = {str(i): (rng.uniform(0, 70), rng.uniform(0, 70)) for i in range(5_000)}
        near = {
            (a, b): 2 if square < 1 else 1
            for a, (x, y) in sites.items()
            for b, (u, v) in sites.items()
            if a < b and (square := (x - u) ** 2 + (y - v) ** 2) < 4
        }
        demands = {cell: rng.randint(1, 19) for cell in sites}
        yield capverify.Instance.build(demands, near, cosite=3, name="5000-cells")
        in_khz = {pair: 25 * separation for pair, separation in near.items()}
        yield capverify.Instance.build(demands, in_khz, cosite=75, name="5000-cells-khz")
        return
    for number in range(1, 10):
        instance = capverify.read(f"philadelphia-p{number}")
        yield replace(instance.restricted(rng.sample(range(21), 21)), name=f"p{number}-shuffled")
        demands = tuple(round(w * rng.uniform(0.95, 1.05)) for w in instance.demands)
        yield replace(instance, demands=demands, name=f"p{number}-demands-5%")


def cases(name: str, data: Path, scratch: Path) -> Iterator[Case]:
    target = SETS[name]
    if name == "philadelphia":
        yield from ((f"P{number}", f"philadelphia-p{number}", None) for number in range(1, 10))
    elif target.folder is None:
        for instance in made_here(name):
            write_instance(path := scratch / f"{instance.name}.json", instance)
            yield instance.name, str(path), None
    else:
        demand = "unit" if "--unit-demand" in target.options else "given"
        for row in csv.DictReader((data / "reference.csv").read_text().splitlines()):
            if row["instance"].startswith(f"{target.folder}/") and row["demand"] == demand:
                comparable = (row["objective"] == "highest") == ("highest" in target.options)
                path = data / row["instance"]
                yield path.name.removesuffix(".col"), str(path), row if comparable else None


def contradicts(result: dict[str, Any], reference: dict[str, str]) -> bool:
    value, bound = result[result["objective"]], result["lower_bound"]
    if reference["lower"] == "infeasible":
        return value is not None
    too_low = value is not None and value < int(reference["lower"] or 0)
    return too_low or bound is None or bound > int(reference["upper"] or bound)


def run_set(name: str, arguments: argparse.Namespace, scratch: Path) -> bool:
    target = SETS[name]
    if target.folder and not arguments.data.is_dir():
        print(f"\n{name}: skipped, because {arguments.data} is absent")
        return True
    limit = arguments.time_limit or target.seconds
    print(f"\n{name}, {limit:g} s each\n")
    print("| Instance | Result | Solve, s | Check, s | Certificate, kB | Memory, MB |")
    print("|---|---|--:|--:|--:|--:|")
    certificate, closed, count, sound = scratch / "result.capcert", 0, 0, True
    for label, source, reference in cases(name, arguments.data, scratch):
        if not re.search(arguments.match, label):
            continue
        options = [*target.options, "--jobs", "2", "--time-limit", str(limit), "--json"]
        output, seconds, memory = measured("solve", source, "-o", str(certificate), *options)
        result = json.loads(output)
        output, checking, check_memory = measured("check", str(certificate), "--json")
        value, memory = result[result["objective"]], max(memory, check_memory)
        settled = result["status"] in ("optimal", "infeasible")
        text = f"{result['lower_bound']} to {value}"
        if settled:
            text = "infeasible" if value is None else str(value)
        wrong = json.loads(output).get("status") != result["status"]
        if wrong or (reference and contradicts(result, reference)):
            text, sound = f"{text} WRONG", False
        sound &= memory < MEMORY_TARGET_MB
        count, closed = count + 1, closed + (settled and seconds <= limit)
        size = certificate.stat().st_size / 1000
        row = f"{label} | {text} | {seconds:.1f} | {checking:.1f} | {size:,.0f} | {memory:.0f}"
        print(f"| {row} |", flush=True)
    print(f"\n{closed} of {count} closed; the target for the whole set is {target.closed}")
    return sound and (closed >= target.closed or bool(arguments.match))


def start_up(scratch: Path) -> None:
    cache = str(scratch / "compiled")
    first, second = (measured("solve", "philadelphia-p1", NUMBA_CACHE_DIR=cache) for _ in range(2))
    print(f"\nP1: {first[1]:.1f} s on the first run, {second[1]:.1f} s on the second")
    print(f"--help: {sorted(measured('--help')[1] for _ in range(5))[2]:.2f} s, median of 5")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sets", nargs="*", metavar="SET", help=", ".join(["start-up", *SETS]))
    parser.add_argument("--match", default="", help="run only instances whose name matches")
    parser.add_argument("--time-limit", type=float)
    parser.add_argument("--data", type=Path, default=Path(__file__).parents[2] / "shared" / "data")
    arguments = parser.parse_args()
    measured("solve", "philadelphia-p1")  # compiles, if need be
    passed = True
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.sets or ["start-up", *SETS]:
            if name == "start-up":
                start_up(Path(scratch))
            else:
                passed &= run_set(name, arguments, Path(scratch))
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
