"""Lines of a plant's size: time per part as the search goes on, beside CP-SAT's best. Two workers each."""

import argparse
import json
from statistics import geometric_mean, median
from time import perf_counter

import cpsat_general
from made_lines import FOLDER, PLANT_KINDS, plant, stored

import hoistsim

MOMENTS = (1, 5, 20)


def run(line: hoistsim.Line) -> tuple[list[float], hoistsim.Result]:
    began, seen = perf_counter(), []

    def note(progress: object) -> None:
        if time := getattr(progress, "cycle_time", None):
            seen.append((perf_counter() - began, float(time / getattr(progress, "parts_per_cycle", 1))))

    result = hoistsim.solve(line, MOMENTS[-1], 2, on_progress=note)
    early = [min(time for at, time in seen if at <= moment) for moment in MOMENTS[:-1]]
    return [*early, float(result.time_per_part or 0)], result


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fresh", type=int, metavar="SEED", help="generate a line of each kind instead")
    parser.add_argument("--no-cpsat", action="store_true")
    arguments = parser.parse_args()
    folder = FOLDER.parent / "plants"
    known = json.loads((folder / "known.json").read_text())
    lines = {name: hoistsim.load_line(folder / f"{name}.toml") for name in known}
    if arguments.fresh is not None:
        lines = {kind: plant(arguments.fresh + n, kind) for n, kind in enumerate(PLANT_KINDS)}
    hoistsim.solve(stored("made-12x2"))  # Compile or load the search first.
    print("| line | stations | hoists | known | 1 s | 5 s | 20 s | bound | gap (%) | CP-SAT, 20 s |")
    print("| --- |" + " ---: |" * 9)
    gaps, shares = [], []
    for name, line in lines.items():
        times, result = run(line)
        bound = float(result.time_per_part_bound or 0)
        gaps.append(100 * (1 - bound / times[-1]))
        shares.append(times[-1] / known.get(name, times[-1]))
        rival = (
            None if arguments.no_cpsat else cpsat_general.solve(line, MOMENTS[-1], zoned=True).time_per_part
        )
        cells = [known.get(name), *times, bound, gaps[-1], rival]
        figures = " | ".join("-" if cell is None else f"{cell:.1f}" for cell in cells)
        print(f"| {name} | {len(line.stations)} | {line.hoist_count} | {figures} |", flush=True)
    print(f"\nGap: median {median(gaps):.1f} %, worst {max(gaps):.1f} %.")
    if arguments.fresh is None:
        print(f"Geometric mean against the known values: {geometric_mean(shares):.3f}.")


if __name__ == "__main__":
    main()
