"""hoistsim against CP-SAT, two workers each, side by side. Prints Markdown tables."""

import argparse
from collections.abc import Callable
from functools import partial
from statistics import geometric_mean, median
from time import perf_counter
from typing import TypeVar

import cpsat_general
import cpsat_models
from made_lines import FOLDER, KINDS, fresh, stored

import hoistsim
from hoistsim.planning.cycles.mix import mixes_per_cycle

T = TypeVar("T")
LIMIT = 30
Models = dict[str, Callable[..., cpsat_models.Answer]]


def timed(work: Callable[[], T]) -> tuple[float, T]:
    """The median of five runs, three if they are slow, or one if they are very slow."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < (10 if len(times) < 3 else 1):
        began = perf_counter()
        result = work()
        times.append(perf_counter() - began)
    return median(times), result


def usual_size(line: hoistsim.Line) -> int:
    """CP-SAT's models have one size of cycle, so hoistsim is held to it too."""
    return mixes_per_cycle(line) * sum(part.count for part in line.parts)


def compare(title: str, lines: dict[str, hoistsim.Line], models: Models) -> None:
    print(
        f"\n{title}\n\n| line | moves | per part (s) | hoistsim (ms) | CP-SAT (ms) | its best model | ratio |"
    )
    print("| --- | ---: | ---: | ---: | ---: | --- | ---: |")
    ratios = []
    for name, line in lines.items():
        parts = usual_size(line)
        ours, result = timed(partial(hoistsim.solve, line, LIMIT, 2, parts_per_cycle=parts))
        rivals = [
            (*timed(partial(model, line, time_limit=LIMIT)), variant) for variant, model in models.items()
        ]
        theirs, answer, variant = min(rivals, key=lambda rival: (not rival[1].optimal, rival[0]))
        assert result.schedule is not None and result.time_per_part is not None
        if result.status == "optimal":
            assert (answer.time_per_part or float("inf")) >= result.time_per_part - 1e-9, (
                f"CP-SAT wins on {name}"
            )
        ratios.append(theirs / ours)
        unproved = [
            "" if proved else " (no proof)" for proved in (result.status == "optimal", answer.optimal)
        ]
        print(
            f"| {name} | {len(result.schedule.moves)} | {float(result.time_per_part):.2f} "
            f"| {1000 * ours:.0f}{unproved[0]} "
            f"| {1000 * theirs:.0f}{unproved[1]} | {variant} | {ratios[-1]:.1f} |",
            flush=True,
        )
    print(f"\nGeometric mean {geometric_mean(ratios):.1f}, least {min(ratios):.1f}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=["one-hoist", "several-hoists", "fresh", "layouts"])
    parser.add_argument("--seed", type=int, default=0, help="of the fresh lines")
    parser.add_argument("--models", nargs="+", choices=cpsat_models.VARIANTS, default=["order", "no-overlap"])
    arguments = parser.parse_args()
    models: Models = {variant: partial(cpsat_models.solve, variant=variant) for variant in arguments.models}
    hoistsim.solve(stored("made-12x2"))  # Compile or load the search first.
    if arguments.part == "one-hoist":
        names = ["phillips-unger-x2", "phillips-unger-x4", *(f"made-{kind}" for kind in KINDS)]
        compare("One hoist", {name: stored(name) for name in names}, models)
    elif arguments.part == "several-hoists":
        names = ["jiang-liu-1", "jiang-liu-2", "jiang-liu-3", "pcb-panel-a", "pcb-panel-b"]
        lines = {name: stored(name) for name in names} | {"three-hoists": hoistsim.load_line("three-hoists")}
        compare("Several hoists and banks", lines, models)
    elif arguments.part == "fresh":
        compare("Fresh lines", {kind: fresh(kind, arguments.seed) for kind in KINDS}, models)
    else:
        lines = {path.stem: hoistsim.load_line(path) for path in sorted(FOLDER.parent.glob("layouts/*.toml"))}
        compare("Layouts", lines, {"general": cpsat_general.solve})


if __name__ == "__main__":
    main()
