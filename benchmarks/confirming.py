"""How long `confirm` takes to confirm an optimum, and to refute a slightly slower schedule.

It takes every line in scenarios/ and tests/data/ with one hoist and up to 26 moves in its mix, and two with
more hoists, each at the size of cycle that `solve` chooses. The slower schedule is the best with a margin of
0.01 s, or where a window is too narrow for that, with empty trips 0.1 % slower.
Name lines to run only those.
"""

import sys
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

import hoistsim
from hoistsim import Line, Schedule
from hoistsim.model.quantities import plain

ROOT = Path(__file__).parents[1]
MOST_MOVES = 26
WITH_MORE_HOISTS = ("jiang-liu-2", "u-line-16")
TIME_LIMIT = 60


def lines() -> Iterator[tuple[str, Line]]:
    paths = {path.stem: path for top in ("tests/data", "scenarios") for path in (ROOT / top).rglob("*.toml")}
    for name, path in sorted(paths.items()):
        line = hoistsim.load_line(path, on_note=lambda note: None)
        moves = sum(part.count * (len(part.route) - 1) for part in line.parts)
        if (line.hoist_count == 1 and moves <= MOST_MOVES) or name in WITH_MORE_HOISTS:
            yield name, line


def timed(line: Line, schedule: Schedule) -> str:
    began = perf_counter()
    verdict = hoistsim.confirm(line, schedule, TIME_LIMIT).verdict
    return f"{verdict} | {perf_counter() - began:.1f}"


def row(name: str, line: Line) -> str:
    best = hoistsim.solve(line, TIME_LIMIT)
    slower = hoistsim.solve(line, TIME_LIMIT, margin="0.01", parts_per_cycle=best.parts_per_cycle)
    if slower.schedule is None:
        slower = hoistsim.solve(
            line.at_speed(empty="0.999"), TIME_LIMIT, parts_per_cycle=best.parts_per_cycle
        )
    assert best.schedule is not None and slower.schedule is not None
    excess = slower.schedule.cycle_time - best.schedule.cycle_time
    size = f"{len(best.schedule.moves)} | {plain(best.schedule.cycle_time)}"
    cells = name, size, timed(line, best.schedule), plain(excess), timed(line, slower.schedule)
    return f"| {' | '.join(cells)} |"


def main(only: list[str]) -> None:
    print("| line | moves | optimum (s) | verdict | time (s) | slower by (s) | verdict | time (s) |")
    print("| --- | ---: | ---: | --- | ---: | ---: | --- | ---: |")
    for name, line in lines():
        if not only or name in only:
            print(row(name, line), flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
