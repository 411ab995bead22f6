"""The key figures of a replay, for one cycle of the full line."""

from dataclasses import dataclass
from fractions import Fraction

from hoistsim.simulation.cyclic import CyclicPlant
from hoistsim.simulation.plant import Plant


@dataclass(frozen=True)
class HoistUse:
    """Seconds and distance per cycle. Stepping aside counts as idle; `distance` needs positions."""

    hoist: int
    loaded: Fraction
    empty: Fraction
    idle: Fraction
    distance: Fraction | None
    # Over parts in steps with `keep_hoist`.
    standing: Fraction


@dataclass(frozen=True)
class ShuttleUse:
    """Seconds per cycle that it crosses with a part and without, and that it holds one."""

    station: str
    loaded: Fraction
    empty: Fraction
    occupied: Fraction
    # The share of the time in which it holds a part or is on its way back.
    use: Fraction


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
    nominal: Fraction | None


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
    shuttles: tuple[ShuttleUse, ...]
    carriers_in_use: int


def measure(plant: CyclicPlant) -> Figures:
    program, tally = plant.program, plant.tally
    line, loads, seconds = program.line, program.loads, program.travel.seconds
    period = Fraction(program.period)
    if len(tally.laps) == 2:  # A hoist that falls ever further behind stretches the cycle.
        (first_cycle, first_time), (last_cycle, last_time) = tally.laps
        period = max(period, Fraction(last_time - first_time, last_cycle - first_cycle))
    lead = {
        index: Fraction(tally.lead_time[index], done) for index, done in enumerate(tally.delivered) if done
    }
    return Figures(
        cycle_time=seconds(period),
        parts_per_cycle=loads.total(),
        parts_per_hour=sum(loads[product] for product in lead) * 3600 / seconds(period),
        lead_time={line.parts[product].name: seconds(time) for product, time in lead.items()},
        work_in_process=sum(loads[product] * time for product, time in lead.items()) / period,
        fill_time=seconds(max(0, plant.filling.last_new_time - (tally.first_start or 0))),
        hoists=hoist_uses(plant, period),
        utilisation=utilisation(plant, period),
        slack=slack_of(plant),
        shuttles=shuttle_uses(plant, period),
        carriers_in_use=plant.carriers.most,
    )


def _soaking(plant: Plant) -> dict[int, Fraction]:
    line = plant.program.line
    soaking = {index: Fraction(0) for name, index in line.station_index.items() if name not in line.platforms}
    for slot in plant.program.slots:
        if slot.soaks and slot.source in soaking:
            soaking[slot.source] += Fraction(slot.soak_total, slot.soaks)
    return soaking


def utilisation(plant: Plant, period: Fraction) -> dict[str, Fraction]:
    line = plant.program.line
    return {
        line.stations[station].name: time / period / (line.capacities[station] or 1)
        for station, time in _soaking(plant).items()
    }


def shuttle_uses(plant: Plant, period: Fraction) -> tuple[ShuttleUse, ...]:
    program, uses = plant.program, []
    soaking = _soaking(plant) if plant.shuttles else {}
    for station, shuttle in plant.shuttles.items():
        crossing = program.travel.crossing[station]
        crossings = [is_loaded for own in shuttle.crossings.values() for is_loaded in own]
        loaded, empty = crossing * crossings.count(True), crossing * crossings.count(False)
        occupied = soaking.get(station, Fraction(loaded))
        if program.period and program.line.loading_places.get(program.line.stations[station].name):
            occupied = sum(
                (Fraction(s.soak_total, s.soaks) for s in program.slots if s.soaks and s.source == station),
                Fraction(0),
            )
        for slot in (slot for slot in program.slots if slot.has_carried):
            run = slot.as_run
            occupied += (slot.source == station) * run.leaves + (slot.target == station) * (
                run.duration - run.arrives
            )
        times = (
            program.travel.seconds(loaded),
            program.travel.seconds(empty),
            program.travel.seconds(occupied),
        )
        uses.append(ShuttleUse(program.line.stations[station].name, *times, (occupied + empty) / period))
    return tuple(uses)


def hoist_uses(plant: Plant, period: Fraction) -> tuple[HoistUse, ...]:
    program, travel, uses = plant.program, plant.program.travel, []
    for number, rail in enumerate(travel.rail_of, 1):
        slots, trips = [s for s in program.slots_of(number) if s.has_carried], program.empty_trips(number)
        loaded = sum(slot.as_run.duration for slot in slots)
        empty = sum(rail.empty[slot.target][following.source] for slot, following in trips)
        ways = [*((slot.source, slot.target) for slot in slots), *((a.target, b.source) for a, b in trips)]
        distance = Fraction(sum(abs(rail.place[a] - rail.place[b]) for a, b in ways), travel.grid)
        standing = sum(slot.stood for slot in slots)
        idle = max(Fraction(0), period - loaded - empty - standing)
        times = travel.seconds(loaded), travel.seconds(empty), travel.seconds(idle)
        uses.append(
            HoistUse(number, *times, distance if rail.track.has_positions else None, travel.seconds(standing))
        )
    return tuple(uses)


def slack_of(plant: Plant) -> tuple[Slack, ...]:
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
                    nominal=plant.program.line.parts[slot.product].route[slot.step or 0].nominal
                    if slot.step in slot.runs
                    else None,
                )
            )
    return tuple(rows)
