"""Time the checker proved in Coq against the Python one.

The target: every certificate verifies, within 5 times the Python checker's time or 5 s.
"""

import argparse
import os
import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from sets import SETS, add_options, cases

from capverify.checker import verify
from capverify.checker.archive import document, opened
from capverify.verification.coq.agreement import second_opinion
from capverify.verification.coq.building import executable

RATIO, SECONDS = 5, 5
GROUPS = ("philadelphia", "mscap", "band-plans", "band-plans-span", "multicolouring")


def timed(function: Callable, *arguments: object) -> tuple[object, float]:
    """The result, and the processor time that this process and its children spent on it."""

    def used() -> float:
        return time.process_time() + os.times().children_user + os.times().children_system

    start = used()
    return function(*arguments), used() - start


def solved(arguments: argparse.Namespace, folder: Path) -> Iterator[Path]:
    """A certificate for each instance of the sets, unless the folder already holds one."""
    for group in arguments.sets or GROUPS:
        target = SETS[group]
        for case in cases(group, arguments, folder):
            if not (path := folder / f"{group}-{case.label}.capcert").exists():
                limit = str(arguments.seconds or target.seconds)
                options = [*target.options, "--time-limit", limit, "-o", str(path)]
                command = [sys.executable, "-m", "capverify", "solve", case.source, *options]
                subprocess.run(command, capture_output=True)
            yield path


def kinds(path: Path) -> str:
    with opened(path) as archive:
        proof = document(archive)["proof"] or {"kind": "none"}
    pieces = [piece["proof"] for piece in proof.get("cases", proof.get("terms", []))]
    names = [p["kind"] + "+search" * bool(p.get("search")) for p in (proof, *pieces) if p]
    return " ".join(dict.fromkeys(names))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    add_options(parser)
    parser.add_argument(
        "--certificates", type=Path, help="time those in this folder; solve nothing"
    )
    parser.add_argument("--keep", type=Path, help="keep the solved certificates in this folder")
    parser.add_argument("--seconds", type=float, help="for each solve, in place of the set's limit")
    arguments = parser.parse_args()
    executable()
    count = missed = 0
    print(f"{'certificate':44}{'proof':28}{'Python s':>9}{'Coq s':>8}{'ratio':>7}")
    with TemporaryDirectory() as scratch:
        if arguments.certificates:
            found = sorted(arguments.certificates.glob("*.capcert"))
            paths = (path for path in found if re.search(arguments.match, path.name))
        else:
            (folder := arguments.keep or Path(scratch)).mkdir(parents=True, exist_ok=True)
            paths = solved(arguments, folder)
        for path in paths:
            verdict, python = timed(verify, path)
            joint, coq = timed(second_opinion, path, verdict)
            fault = "" if coq <= max(RATIO * python, SECONDS) else "too slow"
            fault = fault if joint.verified else joint.reason
            count, missed = count + 1, missed + bool(fault)
            times = f"{python:9.2f}{coq:8.2f}{coq / python:7.1f}"
            print(f"{path.stem:44}{kinds(path):28}{times} {fault}", flush=True)
    print(f"\n{count - missed} of {count} verify within {RATIO} times Python's time or {SECONDS} s")
    return int(bool(missed) or not count)


if __name__ == "__main__":
    sys.exit(main())
