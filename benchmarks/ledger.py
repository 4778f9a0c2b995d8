"""Time the whole theorem ledger, and a claim about all graphs of up to 7 vertices.

Run python benchmarks/ledger.py. The targets are 180 and 120 seconds.
"""

import os
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import capverify

TARGET_SECONDS = 180
GRAPH_TARGET_SECONDS = 120
GRAPH_CLAIM = """
source = "Griggs and Yeh's conjecture"
expected = "tested"
network = "graph"
hypotheses = ["max_degree >= 2"]
statement = "span <= max_degree^2"
range = { c1 = 2, c2 = 1 }
"""


def graphs_in_time() -> bool:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "labelling.toml")
        path.write_text(GRAPH_CLAIM, encoding="utf-8")
        (found,) = capverify.theorems(path).claims
    print(f"L(2, 1) up to 7 vertices: {found.verdict} in {found.seconds:.0f} s")
    return found.as_expected and found.seconds <= GRAPH_TARGET_SECONDS


def main() -> int:
    start = time.monotonic()
    ledger = capverify.theorems()
    wall = time.monotonic() - start
    papers: Counter[str] = Counter()
    for claim in ledger.claims:
        papers[claim.id.partition("/")[0]] += round(1000 * claim.seconds)
    print(ledger.headline())
    print(f"{wall:.0f} s of wall clock, {sum(os.times()[:4]):.0f} s of CPU")
    for paper, milliseconds in sorted(papers.items()):
        print(f"  {paper:<14} {milliseconds / 1000:5.1f} s")
    for claim in sorted(ledger.claims, key=lambda claim: -claim.seconds)[:5]:
        print(f"  slow: {claim.id}, {claim.seconds:.1f} s")
    return int(not graphs_in_time() or ledger.status != "passed" or wall > TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
