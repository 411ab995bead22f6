"""The unknowns: when each move starts, in which way it is made, and the stays between the moves."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import product
from typing import NamedTuple, TypeVar

from hoistsim.model.line import Line
from hoistsim.model.orders import Order
from hoistsim.model.part import Part, Step
from hoistsim.model.schedule import Move
from hoistsim.model.shift import HoistOutage, Outage
from hoistsim.model.track import Track
from hoistsim.model.travel import Travel
from hoistsim.second_opinion.scope import Undecided
from hoistsim.second_opinion.terms import Formula, Term, any_of, either, shared, unknown_choice

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True)
class Way:
    """One way to make a move. Stations, rails and hoists are indices, and times count from its start."""

    source: int
    target: int
    rail: int
    hoist: int
    lifted: Fraction  # The part is clear of the source.
    leaves: Fraction  # It has dripped, and the hoist sets off.
    parks: Fraction  # The bridge is at the target's position, though its trolley may still run.
    arrives: Fraction  # It is over the target, and lowering starts.
    duration: Fraction
    path_unknown: bool

    def __hash__(self) -> int:
        # Fractions are slow to hash, and few ways differ in their times alone.
        return hash((self.source, self.target, self.hoist))

    @staticmethod
    def standing(station: int, rail: int, hoist: int) -> "Way":
        """A hoist that is over a station for an instant, as a move that takes no time."""
        times = dict.fromkeys(("lifted", "leaves", "parks", "arrives", "duration"), Fraction(0))
        return Way(source=station, target=station, rail=rail, hoist=hoist, path_unknown=False, **times)


@dataclass(frozen=True, eq=False)
class Task:
    """A move that must be made: it takes a part out of one step of its route."""

    name: str
    part: Part
    step: int
    start: Term  # In a cycle, a phase in [0, T).
    late: Fraction  # How late it may start: the margin, or 0 if it is kept.
    ways: tuple[Way, ...]
    kept: Move | None = None

    @cached_property
    def chosen(self) -> dict[Way, Formula]:
        if len(self.ways) == 1:
            return {self.ways[0]: True}
        return {way: unknown_choice(f"{self.name}_way{number}") for number, way in enumerate(self.ways)}

    def cases(self, key: Callable[[Way], Key]) -> dict[Key, Formula]:
        """Each value that `key` can have, and when it has it."""
        groups: dict[Key, list[Formula]] = {}
        for way, chosen in self.chosen.items():
            groups.setdefault(key(way), []).append(chosen)
        return {value: len(groups) == 1 or any_of(chosen) for value, chosen in groups.items()}

    def value(self, key: Callable[[Way], Fraction]) -> Term:
        """`key` of the way that is chosen."""
        (result, _), *others = self.cases(key).items()
        for value, condition in others:
            result = either(condition, value, result)
        return result

    @cached_property
    def sources(self) -> dict[int, Formula]:
        return self.cases(lambda way: way.source)

    @cached_property
    def targets(self) -> dict[int, Formula]:
        return self.cases(lambda way: way.target)

    @cached_property
    def hoists(self) -> dict[int, Formula]:
        return self.cases(lambda way: way.hoist)

    @cached_property
    def rails(self) -> dict[int, Formula]:
        return self.cases(lambda way: way.rail)

    @cached_property
    def stands(self) -> dict[Way, Formula]:
        """Each hoist and source over which it may stand as the move starts, and when it does."""
        return self.cases(lambda way: Way.standing(way.source, way.rail, way.hoist))

    @cached_property
    def lowering(self) -> Term:
        return self.start + self.value(lambda way: way.arrives)

    @cached_property
    def end(self) -> Term:
        return self.start + self.value(lambda way: way.duration)

    @cached_property
    def clearing(self) -> Term:
        """How long after its start the source is surely free."""

        def seconds(way: Way) -> Fraction:
            # A part that goes back into the same station is not in its own way, however late it is.
            latest = way.lifted + self.late
            return min(latest, way.arrives) if way.target == way.source else latest

        return self.value(seconds)

    @cached_property
    def carrying(self) -> Term:
        """How long after its start its own hoist can first lower a part into the source."""
        return self.value(lambda way: way.arrives if way.target == way.source else way.duration + self.late)

    @property
    def window(self) -> Step:
        return self.part.route[self.step]


@dataclass(frozen=True, eq=False)
class Stay:
    """A part in a station, mid-route. Its times count from the cycle in which `bring` starts."""

    bring: Task | None  # None if it is there at time 0.
    take: Task
    brought_by: dict[int, Formula]  # Each hoist that may bring it, and when it does.
    begin: Term  # Its lowering starts.
    soak_begin: Term
    soak_end: Term
    laps: Term  # How many cycles later than `bring` it is that `take` comes for it.

    @cached_property
    def end(self) -> Term:
        """The station is free again, even if `take` is late."""
        return self.soak_end + self.take.clearing

    def clearing_for(self, newcomer: "Stay") -> Term:
        """One hoist cannot swap two parts, even where lifting and lowering take no time."""
        return either(shared(self.take.hoists, newcomer.brought_by), self.take.carrying, self.take.clearing)

    @property
    def keeps_hoist(self) -> bool:
        return self.take.part.keeps_hoist_in(self.take.step)

    @property
    def late_in(self) -> Fraction:
        return Fraction(0) if self.bring is None else self.bring.late


@dataclass(frozen=True, eq=False)
class Job:
    """One part's way through the line. In a plan it is a `load`."""

    tasks: Sequence[Task]
    stays: Sequence[Stay]
    load: Order | None = None

    @property
    def is_in_the_line(self) -> bool:
        return self.tasks[0].step > 0


class Stop(NamedTuple):
    """A hoist is down over a station from `begin` to `end`, which is None for good."""

    hoist: int
    station: int
    begin: Fraction
    end: Fraction | None


def avoids(outage: Outage | HoistOutage | Stop, begin: Term, end: Term) -> Formula:
    return any_of([end <= outage.begin, outage.end is not None and begin >= outage.end])


def standing(line: Line, hoist: int, station: int) -> Way:
    rail = next(rail for rail, track in enumerate(line.tracks) if hoist in track.hoists)
    return Way.standing(station, rail, hoist)


def ways_of(line: Line, travel: Travel, part: Part, step: int, kept: Move | None = None) -> tuple[Way, ...]:
    """From any station of the step to any of the next, by any hoist that can get to both."""
    sources, targets = ([line.station_index[name] for name in part.route[s].at] for s in (step, step + 1))
    ways = []
    for (rail, track), source, target in product(enumerate(line.tracks), sources, targets):
        if source not in track.positions or target not in track.positions:
            continue
        run = travel.rails[rail].run(part.route[step], source, target)
        if kept is not None:
            run = run.held(travel.ticks(kept.hold))
        if kept is not None and kept.end is not None:
            run = run.lasting(travel.ticks(kept.end - kept.start))
        if run.duration == 0:
            raise Undecided(f"a move of {part.name} takes no time, so the moves have no order")
        ways += [
            Way(
                source=source,
                target=target,
                rail=rail,
                hoist=hoist,
                lifted=travel.seconds(run.lifted),
                leaves=travel.seconds(run.leaves),
                parks=travel.seconds(run.parks),
                arrives=travel.seconds(run.arrives),
                duration=travel.seconds(run.duration),
                path_unknown=run.unknown,
            )
            for hoist in track.hoists
            if can_reach(track, hoist, source) and can_reach(track, hoist, target)
        ]
    return tuple(ways)


def can_reach(track: Track, hoist: int, station: int) -> bool:
    """The station is within the hoist's reach, and the other hoists have room to step aside within theirs."""
    for other, (low, high) in zip(track.hoists, track.hoist.reach or (), strict=False):
        pushed_to = track.at(station) + (other - hoist) * track.hoist.gap
        if (other >= hoist and pushed_to > high) or (other <= hoist and pushed_to < low):
            return False
    return True


def is_made_so(line: Line, move: Move, way: Way) -> bool:
    source, target = line.stations[way.source].name, line.stations[way.target].name
    return (source, target, way.hoist + 1) == (move.source, move.target, move.hoist)


def move_of(line: Line, job: Job, task: Task, start: Fraction, way: Way) -> Move:
    if task.kept is not None:
        return task.kept
    return Move(
        start,
        task.part.name,
        line.stations[way.source].name,
        line.stations[way.target].name,
        hoist=way.hoist + 1,
        step=task.step,
        load=None if job.load is None else job.load.load,
    )
