"""How a schedule fares on a shop floor where nothing is quite on time."""

from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import lru_cache, partial
from math import inf
from statistics import NormalDist, stdev

from hoistsim.model import limits
from hoistsim.model.errors import InputError, shown
from hoistsim.model.line import Line
from hoistsim.model.orders import loads_of
from hoistsim.model.quantities import Number, to_amount, to_seconds, to_whole
from hoistsim.model.schedule import Plan, Schedule
from hoistsim.simulation.cyclic import CyclicPlant
from hoistsim.simulation.dispatch import Dispatcher
from hoistsim.simulation.finite import FinitePlant, Shift
from hoistsim.simulation.noise import RESOLUTION, Noise
from hoistsim.simulation.program import Program
from hoistsim.simulation.replay import Replay, verify
from hoistsim.simulation.verdict import TOLERANCE, Verdict
from hoistsim.whatif.batch import Batch, OnProgress, Row, run_cases

RUNS = 200
_CONFIDENCE = 0.975
_STUDENT_T = {1: 12.706, 2: 4.303, 3: 3.182, 4: 2.776, 5: 2.571}
_OTHER_FAULTS = {
    "tank_occupied": "a part reached a tank before the last one was out",
    "no_part": "a move found no part",
    "hoist_collision": "two hoists came too close",
    "shuttle_late": "a shuttle was not there in time",
    "no_carrier": "a part had no carrier",
}


@dataclass(frozen=True, kw_only=True)
class Stress(Batch):
    """`scrap_rate` is the share of parts with a soak outside its window. Rows are the tanks, worst first."""

    scrap_rate: float | None
    scrap_rate_interval: tuple[float, float] | None
    runs: int
    parts: int
    scrapped: int
    controller: str
    schedule_valid: bool

    def _summary(self) -> Row:
        names = (
            "scrap_rate",
            "scrap_rate_interval",
            "runs",
            "parts",
            "scrapped",
            "controller",
            "schedule_valid",
        )
        return {name: getattr(self, name) for name in names}


def stress(
    line: Line,
    schedule: Schedule | Plan,
    *,
    jitter: Number = 0,
    travel_noise: Number = 0,
    stoppage: Number = 0,
    controller: str = "clock",
    runs: int = RUNS,
    seed: int = 0,
    cycles: int | None = None,
    max_hold: Number = 0,
    executor: Executor | None = None,
    on_progress: OnProgress | None = None,
) -> Stress:
    """Replay the schedule or plan `runs` times under noise.

    Each move starts up to `jitter` seconds late, each trip overruns by up to the share `travel_noise`,
    and once per run a hoist stands still for `stoppage` seconds. The "clock" controller starts a move
    as soon as it is due and the hoist is there; "order" also waits for the minimum soak.
    """
    if controller not in ("clock", "order"):
        raise InputError(f"controller is {shown(controller)}; write clock or order")
    noise = Noise(
        to_seconds(jitter, "jitter"),
        to_amount(travel_noise, "travel noise"),
        to_seconds(stoppage, "stoppage"),
        "clock" if controller == "clock" else "order",
    )
    runs = to_whole(runs, "runs")
    limits.check_limit(runs, limits.BATCH_CASES, "runs")
    calm: Verdict = verify(line, schedule, cycles, max_hold=max_hold)
    if isinstance(calm, Replay):
        cycles = calm.cycles
        limits.check_limit(cycles * len(schedule.moves), limits.TRACED_MOVES, "moves in one run")
    work = partial(_run, line, schedule, noise, cycles)
    done = run_cases(work, [f"{seed}/{run}" for run in range(runs)], executor, on_progress, chunk=10)
    finished = [row for _, row in done.rows if row.get("parts")]
    parts, scrapped = (sum(row[key] for row in finished) for key in ("parts", "scrapped"))
    by_station: Counter[str] = sum((row["by_station"] for row in finished), Counter())
    notes = (
        [] if calm.valid else [f"The schedule is not valid even without noise: {calm.violations[0].message}"]
    )
    if errors := [row["error"] for _, row in done.rows if "error" in row]:
        notes.append(f"{len(errors)} runs failed and are left out; the first: {errors[0]}")
    for kind, words in _OTHER_FAULTS.items():
        if count := sum(kind in row["faults"] for row in finished):
            notes.append(f"In {count} of {len(finished)} runs {words}; the scrap rate does not count that.")
    is_random = bool(noise.jitter or noise.travel or noise.stoppage)
    rates = [row["scrapped"] / row["parts"] for row in finished]
    rate = scrapped / parts if parts else None
    return Stress(
        rows=[
            {"station": station, "scrapped": number, "scrap_rate": number / parts}
            for station, number in sorted(
                by_station.items(), key=lambda item: (-item[1], line.station_index[item[0]])
            )
        ],
        columns=("station", "scrapped", "scrap_rate"),
        interrupted=done.interrupted,
        lost=done.lost,
        notes=tuple(notes),
        scrap_rate=rate,
        scrap_rate_interval=None if rate is None else _interval(rate, rates) if is_random else (rate, rate),
        runs=len(finished),
        parts=parts,
        scrapped=scrapped,
        controller=controller,
        schedule_valid=calm.valid,
    )


@lru_cache(maxsize=1)
def _rehearsal(
    line: Line, timetable: Schedule | Plan, noise: Noise, cycles: int | None
) -> tuple[Program, Shift, Dispatcher]:
    """The calm run, which all the noisy ones of a batch start from."""
    shift = Shift(loads_of(line, timetable.orders)) if isinstance(timetable, Plan) else Shift()
    program = Program(line, timetable, (RESOLUTION, noise.jitter, noise.stoppage, *shift.times))
    if isinstance(timetable, Plan):
        once = FinitePlant(program, shift, tolerance=TOLERANCE, trace=True)
        once.run()
        carries = once.carries or []
        return program, shift, Dispatcher(program, carries, noise, range(len(carries)), inf)
    plant = CyclicPlant(program, cycles=cycles, tolerance=TOLERANCE, trace=True)
    plant.run()
    carries = plant.carries or []
    # The run's one stoppage falls before a random move of the first full cycle.
    first = next(
        (i for i, carry in enumerate(carries) if carry.cycle > plant.filling.full_after), len(carries)
    )
    stoppable = range(first, min(first + len(program.slots), len(carries)))
    return (
        program,
        shift,
        Dispatcher(program, carries, noise, stoppable, plant.filling.cycles * program.period),
    )


def _run(line: Line, timetable: Schedule | Plan, noise: Noise, cycles: int | None, seed: str) -> Row:
    program, shift, dispatcher = _rehearsal(line, timetable, noise, cycles)
    plant = FinitePlant(program, shift, tolerance=TOLERANCE)
    plant.run(dispatcher.calls(seed))
    tally = plant.tally
    return {
        "parts": sum(tally.delivered),
        "scrapped": tally.spoiled,
        "by_station": Counter(
            {line.stations[index].name: number for index, number in tally.spoiled_in.items()}
        ),
        "faults": {found.kind for found in plant.inspector.log.violations()},
    }


def _interval(rate: float, rates: Sequence[float]) -> tuple[float, float]:
    """95 %, from the spread between runs, since the parts of one run share their delays."""
    if len(set(rates)) == 1:
        # With no spread to go by: the share of runs that could differ without one having shown up.
        unseen = 1 - (1 - _CONFIDENCE) ** (1 / len(rates))
        return rate * (1 - unseen), rate + (1 - rate) * unseen
    freedom, z = len(rates) - 1, NormalDist().inv_cdf(_CONFIDENCE)
    t = _STUDENT_T.get(freedom) or z + (z**3 + z) / (4 * freedom) + (5 * z**5 + 16 * z**3 + 3 * z) / (
        96 * freedom**2
    )
    half = t * stdev(rates) / len(rates) ** 0.5
    return max(0.0, rate - half), min(1.0, rate + half)
