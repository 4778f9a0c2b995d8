"""Run `capverify solve` and `check` as whole commands on the benchmark sets.

Prints a Markdown table per set. Fails if a set misses its target, or if a result lies outside the
interval in the data folder's reference.csv.
"""

import argparse
import sys
import tempfile
from math import nan
from pathlib import Path
from statistics import median

from runs import Journal, Run
from sets import SETS, Case, add_options, cases

MEMORY_TARGET_MB = 2048


def is_near(case: Case, run: Run) -> bool:
    if run.value is None:
        return run.bound is None
    if case.reference and case.reference["upper"]:
        return run.value <= int(case.reference["upper"])
    return run.value - (run.bound or 0) <= max(2, run.value / 10)


def run_set(found: list[Case], limit: float, journal: Journal) -> tuple[list[Run], bool]:
    """Return the runs, and whether all were right, high enough and within memory."""
    print(f"\n{found[0].group}, {limit:g} s each\n")
    print("| Instance | Result | Solve, s | Check, s | Certificate, kB | Memory, MB |")
    print("|---|---|--:|--:|--:|--:|")
    runs, near, sound = [], 0, True
    for case in found:
        run = journal.run(case, "capverify", limit)
        runs.append(run)
        near += is_near(case, run)
        sound &= not run.wrong(case) and run.megabytes < MEMORY_TARGET_MB
        if SETS[case.group].reaches_reference and case.reference:
            sound &= (run.bound or 0) >= int(case.reference["lower"])
        times = f"{run.seconds:.1f} | {run.check_seconds:.1f}"
        sizes = f"{run.kilobytes:,.0f} | {run.megabytes:.0f}"
        result = run.result + " WRONG" * run.wrong(case)
        print(f"| {case.label} | {result} | {times} | {sizes} |", flush=True)
    if target := SETS[found[0].group].near:
        print(f"\n{near} of {len(found)} are near the best; the whole set's target is {target}")
    return runs, sound and near >= min(target, len(found))


def print_summary(sets: list[list[Run]]) -> None:
    print("\n| Set | Closed | In 2 s | In 30 s | Median, s | Check, s | Certificate, kB | MB |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|")
    for runs in sets:
        seconds = [run.seconds for run in runs if run.closed]
        print(
            f"| `{runs[0].group}` | {len(seconds)} of {len(runs)} "
            f"| {sum(s <= 2 for s in seconds)} | {sum(s <= 30 for s in seconds)} "
            f"| {median(seconds or [nan]):.1f} | {max(run.check_seconds for run in runs):.1f} "
            f"| {max(run.kilobytes for run in runs):,.0f} "
            f"| {max(run.megabytes for run in runs):,.0f} |"
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_options(parser)
    parser.add_argument("--time-limit", type=float, help="by default, each set's target")
    parser.add_argument("--journal", type=Path, help="keep runs in this file, and reuse them")
    arguments = parser.parse_args()
    passed, sets = True, []
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        journal = Journal(arguments.journal, scratch)
        for group in arguments.sets or SETS:
            if found := cases(group, arguments, scratch):
                target = SETS[group]
                runs, sound = run_set(found, arguments.time_limit or target.seconds, journal)
                sets.append(runs)
                closed = sum(run.closed for run in runs)
                print(
                    f"\n{closed} of {len(found)} closed; the whole set's target is {target.closed}"
                )
                passed &= sound and (
                    closed >= target.closed or bool(arguments.match) or arguments.every > 1
                )
    print_summary(sets)
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
