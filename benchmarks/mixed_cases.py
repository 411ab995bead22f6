"""Holds many mixed cases against the second model, and counts how each ended. Exits with 1 on a fault."""

import argparse
import os
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))
os.environ.setdefault("HOISTSIM_STRICT", "1")

from tests.mixed.holding import findings_for


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--cases", type=int, default=5_000)
    parser.add_argument("--workers", type=int, default=2)
    options = parser.parse_args()
    seeds = range(options.first, options.first + options.cases)
    counts = Counter[str]()
    with ProcessPoolExecutor(options.workers) as pool:
        for seed, findings in zip(seeds, pool.map(findings_for, seeds, chunksize=10), strict=True):
            counts += findings.counts
            counts["cases with a fault"] += bool(findings.faults)
            for fault in findings.faults:
                print(f"seed {seed}: {fault}", flush=True)
    print("| what | count |\n| --- | ---: |")
    for what, count in sorted(counts.items()):
        print(f"| {what} | {count} |")
    return int(counts["cases with a fault"] > 0)


if __name__ == "__main__":
    sys.exit(main())
