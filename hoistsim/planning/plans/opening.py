"""What is asked of a plan, and where it starts from once each load has made its kept moves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.loads import rail_onto_shuttle
from hoistsim.model.options import option
from hoistsim.model.orders import Order
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import Move, Plan, Stamps
from hoistsim.model.shift import HoistOutage, Shift
from hoistsim.planning.plans.recipes import with_own_recipes
from hoistsim.planning.rules.book import Rules, plan_rules
from hoistsim.planning.rules.priority import urgencies
from hoistsim.planning.work.situation import Departure, Held, InLine, Job, Situation
from hoistsim.planning.work.timetable import Placed
from hoistsim.planning.workshop import workshop_for
from hoistsim.simulation.timetable.passages import first_step_of

# Nothing is lowered before time 0, so any earlier time will do for a load that is in the line by then.
_BEFORE_THE_PLAN = -1


@dataclass(frozen=True)
class Brief:
    """Times are seconds.

    The moves of an `earlier` plan are in order of start, and spelt as the line spells.
    """

    line: Line
    shift: Shift
    earlier: Sequence[Move] = ()
    now: Fraction = Fraction(0)
    margin: Fraction = Fraction(0)
    in_order: bool = False
    # If the earlier plan is a log.
    stamps: Stamps | None = None
    # For a running line: how many moves are kept, whatever their times; a unit that all the times are in;
    # `Rules.in_turn`; and where idle hoists are bound for.
    kept_count: int | None = None
    tick: Fraction = Fraction(1)
    in_turn: bool = False
    sent: Sequence[HoistOutage] = ()

    @cached_property
    def kept(self) -> list[Move]:
        if self.kept_count is not None:
            return list(self.earlier[: self.kept_count])
        return [move for move in self.earlier if move.start < self.now]

    @property
    def later(self) -> Sequence[Move]:
        """The rest of the earlier plan."""
        return self.earlier[len(self.kept) :]

    def plan_of(self, moves: Sequence[Move]) -> Plan:
        """These new moves after the kept ones, with what the plan was made for."""
        return Plan(
            [*self.kept, *moves],
            self.shift.loads,
            self.shift.clock,
            staffed=map(str, self.shift.staffed),
            kept_until=self.now if self.kept else None,
            stamps=self.stamps if self.kept else None,
        )


def situation_for(brief: Brief) -> Situation:
    shift = replace(brief.shift, hoist_outages=[*brief.shift.hoist_outages, *brief.sent])
    kept_times = [time for move in brief.kept for time in (move.start, move.hold, move.end) if time]
    line, products = with_own_recipes(brief.line, shift.loads)
    shop = workshop_for(line, brief.margin, brief.now, brief.tick, *shift.times, *kept_times)
    rules = plan_rules(shop, shop.travel.ticks(brief.margin), shift, brief.now)
    rules = rules.in_turn() if brief.in_turn else rules
    history = _History(rules, shift.loads, products, now=shop.travel.ticks(brief.now))
    if brief.stamps is not None:
        history.find_loads_cut_off(brief.kept)
    for move in brief.kept:
        history.follow(move)
    return Situation(
        rules,
        jobs=list(history.jobs.values()),
        now=history.now,
        in_order=brief.in_order,
        hoist_at=shift.hoist_at,
        kept=history.kept,
        departures=history.departures,
        pool_held=history.pool_held,
        settled_end=history.end,
        settled_lateness=history.lateness,
    )


class _History:
    """The loads as they are at time 0, and then after each kept move. `jobs` are those with moves to make."""

    def __init__(
        self, rules: Rules, loads: Sequence[Order], products: Mapping[str | None, int], now: int
    ) -> None:
        self._rules = rules
        self._shop = rules.shop
        self._line = rules.shop.line
        self._products = products
        self._urgencies = urgencies(rules.shop, loads)
        self._leads = rules.pool.leads if rules.pool else [0] * len(self._line.parts)
        self.now = now
        self.jobs = {load.load: self._job_of(load) for load in loads}
        self.kept: list[Placed] = []
        self.departures: list[Departure] = []
        self.pool_held: list[Held] = []
        self.end = 0
        self.lateness = 0

    def _job_of(self, load: Order) -> Job:
        ticks = self._shop.travel.ticks
        due = None if load.due is None else ticks(load.due)
        release, urgency = max(ticks(load.release), self.now), self._urgencies.get(load.load)
        job = Job(load.load or "", self._products[load.load], release, due, urgency=urgency)
        if load.at is None:
            return job
        station = self._line.station_index[load.at]
        if not load.step:
            return replace(job, ready_at=station)
        return self._in_line(job, station, load.step, load.soaked)

    def _in_line(self, job: Job, station: int, step: int, soaked: Fraction) -> Job:
        came_by = rail_onto_shuttle(self._line, self._line.parts[job.product], step, station)
        there = InLine(
            station,
            lowered=_BEFORE_THE_PLAN,
            landed=-self._shop.travel.ticks(soaked),
            pooled=_BEFORE_THE_PLAN - max(self._leads),
            came_by=came_by.hoists[0] if came_by else None,
        )
        return replace(job, release=self.now, step=step, in_line=there, urgency=None)

    def find_loads_cut_off(self, log: Sequence[Move]) -> None:
        """A load whose first move in the log is mid-route was in the line when the log began."""
        by_load: dict[str | None, list[Move]] = {}
        for move in log:
            by_load.setdefault(move.load, []).append(move)
        for name, moves in by_load.items():
            job = self.jobs[name]
            step = first_step_of(self._line.parts[job.product], moves)
            if step and job.in_line is None:
                self.jobs[name] = self._in_line(
                    job, self._line.station_index[moves[0].source], step, Fraction(0)
                )

    def follow(self, move: Move) -> None:
        job = self._job_making(move)
        made = self._placed(job, move)
        self.kept.append(made)
        if job.in_line is None:
            pooled = made.start - self._leads[job.product]
        else:
            pooled = job.in_line.pooled
            self.departures.append(Departure(made, job.in_line.lowered))
        lowered, landed = made.start + made.run.arrives, made.start + made.run.duration
        if job.step < self._shop.last_move(job.product):
            there = InLine(made.run.target, lowered, landed, pooled, brought_by=made, came_by=made.hoist)
            self.jobs[move.load] = replace(job, step=job.step + 1, in_line=there, ready_at=None, urgency=None)
            return
        del self.jobs[move.load]
        self.pool_held.append(Held(pooled, landed))
        self.end = max(self.end, landed)
        if job.due is not None:
            self.lateness = max(self.lateness, landed - job.due)

    def _placed(self, job: Job, move: Move) -> Placed:
        ticks, index, hoist = self._shop.travel.ticks, self._line.station_index, move.hoist - 1
        run = self._shop.run(job.product, job.step, index[move.source], index[move.target], hoist)
        run = run.held(ticks(move.hold)) if move.end is None else run.lasting(ticks(move.end - move.start))
        return Placed(ticks(move.start), job.product, job.step, hoist, run)

    def _job_making(self, move: Move) -> Job:
        place = f"{option('keep')}: the move of {move.load} at {plain(move.start)} s"
        if (job := self.jobs.get(move.load)) is None:
            raise InputError(f"{place} comes after the load's last step; correct the plan")
        part = self._line.parts[job.product]
        sources = (
            part.route[0].at if job.in_line is None else (self._line.stations[job.in_line.station].name,)
        )
        targets = part.route[job.step + 1].at
        if move.source not in sources or move.target not in targets:
            raise InputError(
                f"{place} goes from {move.source} to {move.target}, but by the orders this {part.name} "
                f"goes from {' or '.join(sources)} to {' or '.join(targets)}; "
                "list each load as it was at time 0"
            )
        return job
