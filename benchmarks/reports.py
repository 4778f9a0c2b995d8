"""Time `capverify report` on Philadelphia P9 and on a hexagonal network of 1,000 cells.

Target: under 15 s in each format, start-up and the check of the certificate included.
Exits with 1 on a miss.

    python benchmarks/reports.py
"""

import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from capverify import generate, solve

MAX_SECONDS = 15


def cpu_of_children() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def main() -> int:
    reuse = {"sqrt(3)": 2, "sqrt(7)": 1}
    large = generate(hexagonal=(25, 40), reuse=reuse, demand=(2, 18), cosite=5).instance
    slowest = 0.0
    with tempfile.TemporaryDirectory() as folder:
        certificate = Path(folder, "net.capcert")
        for source in ("philadelphia-p9", large):
            solution = solve(source, time_limit=10)
            solution.save(certificate)
            print(solution.summary().partition("\n")[0])
            for suffix in ("html", "pdf", "tex", "md"):
                command = [
                    "capverify",
                    "report",
                    str(certificate),
                    "-o",
                    f"{folder}/report.{suffix}",
                ]
                started, cpu = time.monotonic(), cpu_of_children()
                subprocess.run([sys.executable, "-m", *command], check=True, capture_output=True)
                seconds = time.monotonic() - started
                print(f"  {suffix:<5} {seconds:5.1f} s, CPU {cpu_of_children() - cpu:5.1f} s")
                slowest = max(slowest, seconds)
    return int(slowest >= MAX_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
