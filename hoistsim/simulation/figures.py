"""The key figures of a replay, for one cycle of the full line."""

from dataclasses import dataclass
from fractions import Fraction

from hoistsim.model.line import has_positions
from hoistsim.simulation.plant import Plant


@dataclass(frozen=True)
class HoistUse:
    """Seconds and distance per cycle. Stepping aside counts as idle; `distance` needs positions."""

    hoist: int
    loaded: Fraction
    empty: Fraction
    idle: Fraction
    distance: Fraction | None


@dataclass(frozen=True)
class Slack:
    """How near the soak that one move ends came to its limits, over all cycles."""

    start: Fraction
    part: str
    step: int
    station: str
    min: Fraction
    max: Fraction | None
    shortest: Fraction
    longest: Fraction
    above_min: Fraction
    below_max: Fraction | None


@dataclass(frozen=True)
class Figures:
    cycle_time: Fraction
    parts_per_cycle: int
    parts_per_hour: Fraction
    lead_time: dict[str, Fraction]
    work_in_process: Fraction
    fill_time: Fraction
    hoists: tuple[HoistUse, ...]
    utilisation: dict[str, Fraction]
    slack: tuple[Slack, ...]


def measure(plant: Plant) -> Figures:
    program, tally = plant.program, plant.tally
    line, loads, seconds = program.line, program.loads, program.travel.seconds
    period = Fraction(program.period)
    if len(tally.laps) == 2:  # A hoist that falls ever further behind stretches the cycle.
        (first_cycle, first_time), (last_cycle, last_time) = tally.laps
        period = max(period, Fraction(last_time - first_time, last_cycle - first_cycle))
    lead = {
        index: Fraction(tally.lead_time[index], done) for index, done in enumerate(tally.delivered) if done
    }
    soaking = {name: Fraction(0) for name in line.station_index if name not in line.platforms}
    for slot in program.slots:
        if slot.soaks and slot.move.source in soaking:
            soaking[slot.move.source] += Fraction(slot.soak_total, slot.soaks)
    return Figures(
        cycle_time=seconds(period),
        parts_per_cycle=loads.total(),
        parts_per_hour=sum(loads[product] for product in lead) * 3600 / seconds(period),
        lead_time={line.parts[product].name: seconds(time) for product, time in lead.items()},
        work_in_process=sum(loads[product] * time for product, time in lead.items()) / period,
        fill_time=seconds(max(0, plant.filling.last_new_time - (tally.first_start or 0))),
        hoists=tuple(_hoist_use(plant, number, period) for number in range(1, line.hoist.count + 1)),
        utilisation={name: time / period for name, time in soaking.items()},
        slack=tuple(_slack(plant)),
    )


def _hoist_use(plant: Plant, number: int, period: Fraction) -> HoistUse:
    program, travel = plant.program, plant.program.travel
    trips = program.empty_trips(number)
    loaded = sum(slot.duration_as_run for slot, _ in trips)
    empty = sum(travel.empty[slot.target][following.source] for slot, following in trips)
    distance = None
    if has_positions(program.line):
        place = travel.place
        steps = sum(
            abs(place[a.source] - place[a.target]) + abs(place[a.target] - place[b.source]) for a, b in trips
        )
        distance = Fraction(steps, travel.grid)
    idle = max(Fraction(0), period - loaded - empty)
    return HoistUse(number, travel.seconds(loaded), travel.seconds(empty), travel.seconds(idle), distance)


def _slack(plant: Plant) -> list[Slack]:
    seconds, rows = plant.program.travel.seconds, []
    for slot in plant.program.slots:
        if slot.soaks:
            low, high = slot.window
            rows.append(
                Slack(
                    start=slot.move.start,
                    part=slot.move.part,
                    step=slot.step or 0,
                    station=slot.move.source,
                    min=seconds(low),
                    max=None if high is None else seconds(high),
                    shortest=seconds(slot.shortest),
                    longest=seconds(slot.longest),
                    above_min=seconds(slot.shortest - low),
                    below_max=None if high is None else seconds(high - slot.longest),
                )
            )
    return rows
