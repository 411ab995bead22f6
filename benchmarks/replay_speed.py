"""The replay against a bare SimPy loop, and its time and memory against the number of cycles."""

import tracemalloc
from collections.abc import Callable, Generator
from functools import partial
from time import process_time

import simpy

import hoistsim


def bare_loop(moves: int) -> None:
    def hoist(env: simpy.Environment) -> Generator[simpy.Event, None, None]:
        for _ in range(moves):
            yield env.timeout(3)
            yield env.timeout(22)

    env = simpy.Environment()
    env.process(hoist(env))
    env.run()


def quickest(work: Callable[[], object]) -> float:
    times = []
    for _ in range(5):
        began = process_time()
        work()
        times.append(process_time() - began)
    return min(times)


def main() -> None:
    line = hoistsim.load_line("phillips-unger")
    schedule = hoistsim.solve(line).schedule
    assert schedule is not None
    print(
        "| cycles | replay (s) | bare loop (s) | ratio | peak memory "
        "(kB) |\n| ---: | ---: | ---: | ---: | ---: |"
    )
    for cycles in (1_000, 10_000, 100_000):
        replay = partial(hoistsim.verify, line, schedule, cycles)
        ours, bare = quickest(replay), quickest(partial(bare_loop, cycles * len(schedule.moves)))
        tracemalloc.start()
        assert replay().valid
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        print(f"| {cycles:,} | {ours:.3f} | {bare:.3f} | {ours / bare:.1f} | {peak / 1000:.0f} |", flush=True)


if __name__ == "__main__":
    main()
