"""The default study, and a long one on one and on two workers, as whole commands."""

import subprocess
import sys
from time import perf_counter


def study(*options: str) -> tuple[float, bytes]:
    began = perf_counter()
    output = subprocess.check_output([sys.executable, "-m", "hoistsim", "study", "--json", *options])
    return perf_counter() - began, output


def main() -> None:
    study("--lines", "1")  # Compile first.
    print(f"Default study: {study()[0]:.1f} s")
    (one, first), (two, second) = (study("--tanks", "3..8", "--workers", workers) for workers in "12")
    assert first == second
    print(f"3 to 8 tanks: {one:.1f} s on one worker, {two:.1f} s on two, ratio {one / two:.2f}; same output")


if __name__ == "__main__":
    main()
