"""Compilation time, and what made-40x3 has to show at each time limit. POSIX only."""

import os
import resource
import sys
import tempfile
from time import perf_counter


def main() -> None:
    with tempfile.TemporaryDirectory() as empty_cache:
        os.environ["NUMBA_CACHE_DIR"] = empty_cache
        from made_lines import stored

        import hoistsim

        began = perf_counter()
        hoistsim.solve(stored("made-12x2"))
        print(f"First solve, compilation included: {perf_counter() - began:.1f} s\n")
    print("| time limit (s) | returned after (s) | status | cycle time (s) | lower bound (s) |")
    print("| ---: | ---: | --- | ---: | ---: |")
    for limit in (0.1, 1, 30):
        began = perf_counter()
        result = hoistsim.solve(stored("made-40x3"), limit)
        print(
            f"| {limit} | {perf_counter() - began:.2f} | {result.status} | "
            f"{result.cycle_time} | {result.lower_bound} |"
        )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    print(f"\nPeak memory of the process, compiler included: {peak:.0f} MB")


if __name__ == "__main__":
    main()
