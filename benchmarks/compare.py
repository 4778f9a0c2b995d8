"""Run capverify and OR-Tools CP-SAT in turn on the benchmark sets, with the same cores and limit.

CP-SAT is credited with the better of its two models on each instance. Fails if a result lies
outside reference.csv, or if the solvers contradict each other.
"""

import argparse
import sys
import tempfile
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from statistics import geometric_mean, median

from runs import Journal, Run
from sets import Case, add_options, cases

from capverify.figures.notebook_figure import new_figure
from capverify.figures.style import BLUE, VERMILION, save_figure, styled

GROUPS = ["philadelphia", "mscap", "colouring", "geom", "geom-unit", "celar", "towns", "hexagons"]
GROUPS += ["celar-span", "cost259", "multicolouring", "colouring-hard"]
GROUPS += ["band-plans", "band-plans-span", "other-bands"]
GROUPS += ["small-counts", "dropped", "changes", "changes-spread", "distinct", "intermodulation"]
SLOW = 5
"""Speed is compared where CP-SAT needs more seconds than this, so that start-up does not decide."""


def cp_sat(case: Case, limit: float, journal: Journal) -> tuple[Run, list[Run]]:
    """The better model's run, and both. Once one has closed, the other gets only that long."""
    first = journal.run(case, "intervals", limit)
    second = journal.run(case, "indexed", first.seconds if first.closed else limit)
    runs = [first, replace(second, limit=limit)]
    best = min(runs, key=lambda run: (not run.closed, run.gap is None, run.gap, run.seconds))
    return best, runs


def summary(runs: list[Run]) -> str:
    closed, gaps = [run for run in runs if run.closed], [run.gap for run in runs]
    seconds = f"{median(run.seconds for run in closed):.1f}" if closed else ""
    gap = "no plan" if None in gaps else f"{max(gap or 0 for gap in gaps):.1%}"
    return f"{len(closed)} | {seconds} | {gap} | {max(run.megabytes for run in runs):,.0f}"


def print_tables(pairs: list[tuple[Run, Run]]) -> None:
    print("\n| Set | Solver | Closed | Median, s | Widest gap | Memory, MB |")
    print("|---|---|--:|--:|--:|--:|")
    for group in dict.fromkeys(own.group for own, _ in pairs):
        ours, theirs = zip(*(pair for pair in pairs if pair[0].group == group), strict=True)
        print(f"| `{group}`, {len(ours)} | capverify | {summary(list(ours))} |")
        print(f"| | CP-SAT | {summary(list(theirs))} |")
    both = [(own.seconds, other.seconds) for own, other in pairs if own.closed and other.closed]
    for what, kept in (
        ("", both),
        (f" and CP-SAT needs over {SLOW} s", [p for p in both if p[1] > SLOW]),
    ):
        if kept:
            speed = geometric_mean(other / own for own, other in kept)
            print(f"\nOn the {len(kept)} that both close{what}: {speed:.1f} times CP-SAT's speed.")


@styled()
def cactus(pairs: list[tuple[Run, Run]], limit: float, path: Path) -> None:
    figure = new_figure(6, 3.4)
    axes = figure.subplots()
    sides = zip(*pairs, strict=True)
    styles = ("capverify, with a checked certificate", BLUE, "-"), ("CP-SAT", VERMILION, "--")
    for runs, (name, colour, line) in zip(sides, styles, strict=True):
        seconds = sorted(run.seconds for run in runs if run.closed)
        counts = [0, *range(1, len(seconds) + 1), len(seconds)]
        label = f"{name}: {len(seconds)}"
        axes.step([0, *seconds, limit], counts, line, where="post", color=colour, label=label)
    axes.set(xlim=(0, limit), ylim=(0, len(pairs)), xlabel="Seconds, whole command")
    axes.set_ylabel(f"Instances closed, of {len(pairs)}")
    axes.legend(loc="lower right")
    save_figure(figure, path)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_options(parser)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--journal", type=Path, help="keep runs in this file, and reuse them")
    parser.add_argument("--plot", type=Path, help="draw the cactus plot to this file")
    arguments = parser.parse_args()
    if find_spec("ortools") is None:
        parser.error('CP-SAT is missing; run: pip install ".[benchmark]"')
    limit, pairs, sound = arguments.time_limit, [], True
    print("| Instance | capverify | s | Check, s | Certificate, kB | CP-SAT | s | Model |")
    print("|---|---|--:|--:|--:|---|--:|---|")
    with tempfile.TemporaryDirectory() as folder:
        journal = Journal(arguments.journal, Path(folder))
        for group in arguments.sets or GROUPS:
            for case in cases(group, arguments, Path(folder)):
                own = journal.run(case, "capverify", limit)
                other, runs = cp_sat(case, limit, journal)
                wrong = any(
                    r.wrong(case) or r.contradicts(own.bound, own.value) for r in [own, *runs]
                )
                sound &= not wrong
                pairs.append((own, other))
                print(
                    f"| {group} {case.label}{' WRONG' * wrong} | {own.result} | {own.seconds:.1f} "
                    f"| {own.check_seconds:.1f} | {own.kilobytes:,.0f} "
                    f"| {other.result} | {other.seconds:.1f} | {other.solver} |",
                    flush=True,
                )
    print_tables(pairs)
    if arguments.plot:
        cactus(pairs, limit, arguments.plot)
    return int(not sound)


if __name__ == "__main__":
    sys.exit(main())
