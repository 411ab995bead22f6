"""One run of a timetable under noise."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

from hoistsim.model import limits
from hoistsim.simulation.findings.verdict import Verdict
from hoistsim.simulation.line.finite import FinitePlant
from hoistsim.simulation.line.setups import Setup
from hoistsim.simulation.noise.dispatch import RESOLUTION, Dispatcher, Noise


class RunOutcome(NamedTuple):
    """`scrapped` parts had a soak outside its window. `faults` are the kinds of violation that occurred."""

    parts: int
    scrapped: int
    by_station: Counter[str]
    faults: set[str]


def setup_for_noise(calm: Verdict) -> Setup:
    """What `run_with_noise` needs, which can be sent to another process."""
    plant = calm._plant
    limits.check_limit(plant.passes * len(plant.program.slots), limits.TRACED_MOVES, "moves in one run")
    return calm._setup


def run_with_noise(setup: Setup, noise: Noise, seed: str) -> RunOutcome:
    dispatcher = _rehearsed(setup, noise)
    plant = FinitePlant(dispatcher.program, "totals", setup.shift)
    plant.run(dispatcher.calls(seed))
    tally, stations = plant.tally, setup.line.stations
    return RunOutcome(
        parts=sum(tally.delivered),
        scrapped=tally.spoiled,
        by_station=Counter({stations[index].name: number for index, number in tally.spoiled_in.items()}),
        faults={found.kind for found in plant.inspector.log.violations()},
    )


@lru_cache(maxsize=1)
def _rehearsed(setup: Setup, noise: Noise) -> Dispatcher:
    """All the noisy runs of a batch start from one calm run."""
    return Dispatcher(setup.run("waits", also=(RESOLUTION, noise.jitter, noise.stoppage)), noise)
