"""Time `capverify bounds` on the Philadelphia instances, or on the instances given.

    python benchmarks/bounds.py [INSTANCE...]

Prints a Markdown table. Exits with 1 if a Philadelphia instance takes 10 s or more.
"""

import json
import subprocess
import sys
import time

PHILADELPHIA = [f"philadelphia-p{number}" for number in range(1, 10)]
SHOWN = ["clique", "spanning-tree", "two-matching", "tile-cover", "cellular", "prices"]
TARGET_SECONDS = 10


def run(*arguments: str) -> tuple[dict[str, int], float]:
    """The value of each bound, and the wall time of the whole command."""
    command = [sys.executable, "-m", "capverify", "bounds", *arguments, "--json"]
    started = time.monotonic()
    output = subprocess.run(command, check=True, capture_output=True).stdout
    seconds = time.monotonic() - started
    return {row["name"]: row["value"] for row in json.loads(output)["bounds"]}, seconds


def main() -> int:
    run(PHILADELPHIA[0], "--only", "cosite")  # compiles a kernel that has been edited
    print("| Instance |", " | ".join(f"`{name}`" for name in SHOWN), "| Seconds |")
    print("|---" * (len(SHOWN) + 2) + "|")
    missed = False
    for instance in sys.argv[1:] or PHILADELPHIA:
        values, seconds = run(instance)
        cells = [instance, *(str(values.get(name, "-")) for name in SHOWN), f"{seconds:.1f}"]
        print("|", " | ".join(cells), "|", flush=True)
        missed |= instance in PHILADELPHIA and seconds >= TARGET_SECONDS
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
