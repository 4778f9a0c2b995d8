"""Time whole commands on easy instances, as multiples of `python -c "import numpy"`.

Run it straight after installing, with that installation's Python, to see the first run too. The
commands take turns, so that a change in the machine's load falls on all. Fails on a missed target.
"""

import argparse
import subprocess
import sys
import tempfile
import time
from statistics import median

BASELINE = "-c", "import numpy"
FIRST_RUN_EXTRA_SECONDS = 2
TARGETS = {
    "solve five-towns": 3,
    "solve philadelphia-p1": 5,
    "check five-towns.capcert": 1.5,
    "check philadelphia-p1.capcert": 1.5,
    "--help": 1.5,
}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=11)
    rounds = parser.parse_args().rounds
    with tempfile.TemporaryDirectory() as folder:

        def seconds(*arguments: str) -> float:
            began = time.perf_counter()
            subprocess.run(
                [sys.executable, *arguments], cwd=folder, capture_output=True, check=True
            )
            return time.perf_counter() - began

        def command(text: str) -> float:
            return seconds("-m", "capverify", *text.split())

        first, second = command("solve five-towns"), command("solve five-towns")
        for name in ("five-towns", "philadelphia-p1"):
            command(f"solve {name} -o {name}.capcert")
        rows = [[seconds(*BASELINE), *map(command, TARGETS)] for _ in range(rounds)]
    baseline, *medians = map(median, zip(*rows, strict=True))
    print(f"solve five-towns: {first:.2f} s on the first run, {second:.2f} s on the second")
    print(f"import numpy: {baseline:.3f} s; medians of {rounds}\n")
    print("| Command | Seconds | Multiple | Target |\n|---|--:|--:|--:|")
    passed = first - second <= FIRST_RUN_EXTRA_SECONDS
    for (text, target), taken in zip(TARGETS.items(), medians, strict=True):
        print(f"| `{text}` | {taken:.2f} | {taken / baseline:.1f} | {target} |")
        passed &= taken <= target * baseline
    return int(not passed)


if __name__ == "__main__":
    sys.exit(main())
