"""Time the whole theorem ledger: python benchmarks/ledger.py. The target is 180 seconds."""

import os
import sys
import time
from collections import Counter

import capverify

TARGET_SECONDS = 180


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
    return int(ledger.status != "passed" or wall > TARGET_SECONDS)


if __name__ == "__main__":
    sys.exit(main())
