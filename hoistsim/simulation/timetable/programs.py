"""Where the rules differ between a cycle and a plan."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from math import inf

from hoistsim.model.errors import InputError
from hoistsim.model.line import Line
from hoistsim.model.loads import route_of
from hoistsim.model.part import Step
from hoistsim.model.quantities import plain
from hoistsim.model.schedule import Move, Plan, Schedule, Stamps
from hoistsim.model.shift import Shift
from hoistsim.simulation.timetable.program import Allowances, Program, Slot, SoakWindow

# A faulty schedule can pile parts up in a tank for ever; the oldest are then written off.
PILE_IN_TANK = 8
# A move whose end is not in the log may have taken this share more or less than the line says.
_UNMEASURED_DOUBT = Fraction(1, 32)


class PlanProgram(Program):
    """Runs once, and each move names its load. With `stamps`, its moves up to any `kept_until` are a log."""

    noun = "plan"

    def __init__(
        self,
        line: Line,
        plan: Plan,
        allowances: Allowances,
        shift: Shift,
        stamps: Stamps | None,
        also: Iterable[Fraction] = (),
    ) -> None:
        self.stamps = stamps
        resolution = (stamps and stamps.resolution) or Fraction(0)
        super().__init__(line, plan.moves, allowances, (*shift.times, resolution, *also))
        self.resolution = self.travel.ticks(resolution)
        self.names_hoists = stamps is None or stamps.names_hoists
        self._logged_until = self.travel.per_second * shift.kept_until or inf
        # With no cycle to keep, a loading place may stand idle for any time.
        self.windows = [[loading._replace(most=None), *later] for loading, *later in self.windows]
        self._own_routes = {
            load.load: route_of(line.parts[self.products[load.part]], load)
            for load in shift.loads
            if load.soaks
        }

    def route_of(self, product: int, load: str | None) -> Sequence[Step]:
        return self._own_routes.get(load) or super().route_of(product, load)

    def windows_of(self, product: int, load: str | None) -> Sequence[SoakWindow]:
        if load not in self._own_routes:
            return self.windows[product]
        soaks = [SoakWindow(*self.travel.window(step)) for step in self._own_routes[load][1:]]
        return [self.windows[product][0], *soaks]

    def is_logged(self, time: int | Fraction) -> bool:
        return self.stamps is not None and time < self._logged_until

    def is_stamped(self, time: int | Fraction) -> bool:
        """Whether what happens then is only known to the stamps' resolution."""
        return self.resolution > 0 and time < self._logged_until

    def doubt_of(self, slot: Slot) -> Fraction:
        """The soak that this move ends is wrong by less than this."""
        if not self.is_stamped(slot.start):
            return Fraction(0)
        return self.resolution + _UNMEASURED_DOUBT * self._unmeasured_by_load.get(slot, 0)

    def unmeasured_before(self, slot: Slot) -> int:
        """The time of its hoist's last move, if that is only the line's word."""
        return self._unmeasured_by_hoist.get(slot, 0)

    @cached_property
    def longest_move(self) -> int:
        return max(slot.run.duration for slot in self.slots)

    @cached_property
    def _unmeasured_by_load(self) -> dict[Slot, int]:
        return self._unmeasured_before_each(lambda move: move.load)

    @cached_property
    def _unmeasured_by_hoist(self) -> dict[Slot, int]:
        return self._unmeasured_before_each(lambda move: move.hoist)

    def _unmeasured_before_each(self, owner: Callable[[Move], Hashable]) -> dict[Slot, int]:
        latest: dict[Hashable, int] = {}
        times = {}
        for slot in self.slots:
            times[slot] = latest.get(owner(slot.move), 0)
            latest[owner(slot.move)] = slot.run.duration if slot.move.end is None else 0
        return times

    def _turn(self, move: Move) -> tuple[int | str, ...]:
        """Where a log's stamps are the same, its rows say which move came first."""
        is_coarse = self.stamps is not None and self.stamps.resolution
        return (self.travel.ticks(move.start),) if is_coarse else super()._turn(move)

    def takes_turns(self, station: int) -> bool:
        return False

    def most_piled(self, station: int) -> float:
        return inf

    def ends_strays(self, station: int) -> bool:
        return False

    def empty_trips(self, hoist: int) -> list[tuple[Slot, Slot]]:
        return list(pairwise(self.carrying_slots_of(hoist)))


class CycleProgram(Program):
    """Repeats every `period`, and a move takes whichever part it finds."""

    noun = "cycle"

    def __init__(
        self, line: Line, schedule: Schedule, allowances: Allowances, also: Iterable[Fraction]
    ) -> None:
        super().__init__(line, schedule.moves, allowances, (schedule.cycle_time, *also))
        self.period = self.travel.ticks(schedule.cycle_time)
        for slot in self.slots:
            if slot.source in line.queues:
                self._settle_step(slot)
                slot.starts_part = 0 in (slot.runs or self._steps_from[slot.product, slot.source])
        # Per cycle, by product.
        self.new_parts = Counter(slot.product for slot in self.slots if slot.starts_part)
        longest_wait = max(window.least for windows in self.windows for window in windows)
        self._longest_queue = len(self.slots) * (3 + longest_wait // self.period)

    def takes_turns(self, station: int) -> bool:
        return self.line.loading_places.get(self.line.stations[station].name, False)

    def most_piled(self, station: int) -> float:
        return self._longest_queue if station in self.line.queues else PILE_IN_TANK

    def ends_strays(self, station: int) -> bool:
        return self.line.stations[station].name in self.line.platforms

    def empty_trips(self, hoist: int) -> list[tuple[Slot, Slot]]:
        slots = self.carrying_slots_of(hoist)
        return list(pairwise(slots + slots[:1]))

    def _settle_step(self, slot: Slot) -> None:
        """Where parts at several steps may be waiting, tell which one is meant by where it is taken next."""
        if len(slot.runs) < 2:
            return
        fitting = [step for step in slot.runs if self._leads_on(slot, step)]
        if len(fitting) > 1:
            raise InputError(
                f"the move that starts at {plain(slot.move.start)} s could leave step {fitting[0]} or "
                f"step {fitting[1]} of {slot.move.part!r}; add 'step' to it"
            )
        step = fitting[0] if fitting else min(slot.runs)
        slot.runs, slot.run = {step: slot.runs[step]}, slot.runs[step]

    def _leads_on(self, slot: Slot, step: int) -> bool:
        """Whether the moves that follow would take a part that leaves `step` along its route to a queue."""
        while slot.target not in self.line.queues:
            taker = next((own for own in self._next_takers(slot, step) if step + 1 in own.runs), None)
            if taker is None:
                return False
            slot, step = taker, step + 1
        return True

    def _next_takers(self, slot: Slot, step: int) -> list[Slot]:
        """The first moves to come to the slot's target once it has set its part down."""
        arrival = slot.start + slot.runs[step].duration
        takers_after = dict[int, list[Slot]]()
        for taker in self.slots:
            if taker.source == slot.target:
                takers_after.setdefault((taker.start - arrival) % self.period, []).append(taker)
        # Without a gap, a pick-up at the instant of the set-down may be for the part before.
        may_swap = 0 in takers_after and not slot.rail.gap and len(slot.rail.hoists) > 1
        waits = sorted(takers_after)[: 2 if may_swap else 1]
        return [taker for wait in waits for taker in takers_after[wait]]
