"""What is asked of a plan, and where it starts from once each load has made its kept moves."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.loads import rail_onto_shuttle
from hoistsim.model.options import option
from hoistsim.model.orders import Order
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import Move
from hoistsim.model.shift import Shift
from hoistsim.planning.rules.book import Rules, plan_rules
from hoistsim.planning.work.situation import Departure, Held, InLine, Job, Situation
from hoistsim.planning.work.timetable import Placed
from hoistsim.planning.workshop import workshop_for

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

    @cached_property
    def kept(self) -> list[Move]:
        return [move for move in self.earlier if move.start < self.now]

    @property
    def later(self) -> Sequence[Move]:
        """The rest of the earlier plan."""
        return self.earlier[len(self.kept) :]


def situation_for(brief: Brief) -> Situation:
    shift = brief.shift
    kept_times = [time for move in brief.kept for time in (move.start, move.hold, move.end) if time]
    shop = workshop_for(brief.line, brief.margin, brief.now, *shift.times, *kept_times)
    rules = plan_rules(shop, shop.travel.ticks(brief.margin), shift.outages)
    history = _History(rules, shift.loads, now=shop.travel.ticks(brief.now))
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

    def __init__(self, rules: Rules, loads: Sequence[Order], now: int) -> None:
        self._rules = rules
        self._shop = rules.shop
        self._line = rules.shop.line
        self._products = {part.name: product for product, part in enumerate(self._line.parts)}
        self._leads = rules.pool.leads if rules.pool else [0] * len(self._products)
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
        job = Job(load.load or "", self._products[load.part], max(ticks(load.release), self.now), due)
        if load.at is None:
            return job
        station = self._line.station_index[load.at]
        if not load.step:
            return replace(job, ready_at=station)
        came_by = rail_onto_shuttle(self._line, self._line.parts[job.product], load.step, station)
        there = InLine(
            station,
            lowered=_BEFORE_THE_PLAN,
            landed=-ticks(load.soaked),
            pooled=_BEFORE_THE_PLAN - max(self._leads),
            came_by=came_by.hoists[0] if came_by else None,
        )
        return replace(job, release=self.now, step=load.step, in_line=there)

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
            self.jobs[move.load] = replace(job, step=job.step + 1, in_line=there, ready_at=None)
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
